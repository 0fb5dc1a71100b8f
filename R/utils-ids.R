#' Turn identifiers into text
#'
#' @param x Character, factor or numeric vector, without missing values.
#' @noRd
as_id <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (!is.atomic(x) || is.null(x)) {
    abort_argument(x, "a vector of identifiers", arg, call)
  }
  ids <- plain_text(x, call)
  abort_rows(
    !validUTF8(ids), "encoding", "{.arg {arg}} is not valid text",
    "Read the file again in its own encoding, such as Windows-1252.",
    call = call
  )
  abort_rows(
    is.na(x) | is.na(ids) | !nzchar(ids), "missing", "{.arg {arg}} is missing",
    "If \"NA\" is a real code, read the column as text.",
    call = call
  )
  ids
}

#' Sort identifiers the same way in every locale
#' @noRd
sort_ids <- function(ids) sort(unique(ids), method = "radix")

#' Positions of `ids` in `known`, or an error that names the strangers
#'
#' @param ids,known Character vectors.
#' @param among String: what `known` is, for the message.
#' @noRd
match_ids <- function(ids, known, among = "the zones", arg = caller_arg(ids),
                      call = caller_env()) {
  position <- match(ids, known)
  if (anyNA(position)) {
    rows <- which(is.na(position))
    strangers <- unique(ids[rows])
    abort_migrata("unmatched", c(
      "{.arg {arg}} has ids not among {among}: {name_some(strangers)}.",
      x = "See {cli::qty(length(rows))}row{?s} {name_some(rows)}.",
      i = mismatch_hint(strangers, known)
    ), ids = strangers, rows = rows, call = call)
  }
  position
}

mismatch_hint <- function(strangers, known) {
  unpadded <- function(x) sub("^0+(?=.)", "", x, perl = TRUE)
  folded <- function(x) tolower(trimws(x))
  if (any(unpadded(strangers) %in% unpadded(known))) {
    paste(
      "They differ by leading zeros. Read ids as text,",
      "or pad them with zeros to one width."
    )
  } else if (any(folded(strangers) %in% folded(known))) {
    "They differ by letter case or surrounding spaces."
  }
}

#' Fail if `keys` repeat, naming every row involved
#'
#' @param keys Atomic vector.
#' @param problem,hint Strings, as for `abort_rows()`.
#' @noRd
check_unique <- function(keys, problem, hint = NULL, call = caller_env(),
                         .envir = parent.frame()) {
  if (anyDuplicated(keys)) {
    abort_rows(
      keys %in% keys[duplicated(keys)], "duplicate", problem, hint,
      call = call, .envir = .envir
    )
  }
}
