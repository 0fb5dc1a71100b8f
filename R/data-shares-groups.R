# Survey shares and path estimates are matrices with a column per group, beside
# a data frame `groups` with a row per group (and no columns without `by`).

path_table_names <- c(
  "childhood", "first", "second", "measure", "from", "to", "share", "term",
  "estimate", "minimum", "maximum", "gap", "std_error", "lower", "upper",
  "observed", "fitted", "error", "error_sd", "prior", "probability",
  "converged", "divergence", "weight", "cluster", "stratum", "previous",
  "current", "moved"
)

check_path_by <- function(by, data, call = caller_env()) {
  if (!is.character(by) || anyNA(by) || anyDuplicated(by)) {
    abort_argument(by, "NULL or distinct column names", "by", call)
  }
  for (column in by) get_column(data, column, "by", call)
  check_free_names(by, path_table_names, call)
}

#' The distinct `rows` of the `by` columns, and each row's `index` among them
#' @noRd
path_groups <- function(data, by, call = caller_env()) {
  if (length(by) == 0L) {
    return(list(rows = list2DF(nrow = 1L), index = rep(1L, nrow(data))))
  }
  check_path_by(by, data, call)
  columns <- as.list(data)[by]
  for (name in by) as_id(columns[[name]], name, call)
  distinct_rows(columns)
}

#' A long table: each group's columns, `table`, and a column per matrix
#'
#' @param values Named list of matrices with a row per row of `table` and a
#'   column per group.
#' @noRd
stack_groups <- function(groups, table, values) {
  list2DF(c(
    take_rows(groups, rep(seq_len(nrow(groups)), each = nrow(table))),
    take_rows(table, rep(seq_len(nrow(table)), nrow(groups))),
    lapply(values, as.vector)
  ))
}

#' For each of `groups`, its row in `others`, by the columns of `others`
#' @noRd
match_groups <- function(groups, others, arg, call = caller_env()) {
  if (ncol(others) == 0L) {
    return(rep(1L, nrow(groups)))
  }
  strangers <- setdiff(names(others), names(groups))
  if (length(strangers) > 0L) {
    abort_migrata("column", c(
      "{.arg {arg}} is grouped by {name_some(strangers)}, but {.arg x} is not."
    ), call = call)
  }
  key <- function(columns) {
    ids <- lapply(columns, as_id, arg = arg, call = call)
    do.call(paste, c(unname(ids), sep = "\r"))
  }
  found <- match(key(groups[names(others)]), key(others))
  if (anyNA(found)) {
    abort_migrata(
      "unmatched",
      "{.arg {arg}} has nothing{for_groups(groups, is.na(found))}.",
      call = call
    )
  }
  found
}

#' Rescale each column to sum to 1, if only rounding keeps it from that
#'
#' @param what String: the subject of "... sum to 0.7".
#' @noRd
rescale_shares <- function(shares, groups, what, call = caller_env()) {
  total <- colSums(shares)
  off <- abs(total - 1) > share_rounding
  if (any(off)) {
    abort_migrata("sum", c(
      "{what} sum to {name_some(signif(total[off], 4L))}, not
       1{for_groups(groups, off)}.",
      i = "Look for a row that is missing or mistyped.",
      i = if (ncol(groups) == 0L) "Several surveys need {.arg by}."
    ), call = call)
  }
  off <- abs(total - 1) > 1e-9
  if (any(off)) {
    inform_migrata(
      "rescaled", "{what} were rescaled to sum to 1{for_groups(groups, off)}."
    )
  }
  shares / rep(total, each = nrow(shares))
}

# Enough for a few shares printed as whole percentages.
share_rounding <- 0.0201

#' A column of shares as fractions
#' @noRd
read_share_column <- function(data, column, percent, call = caller_env()) {
  check_flag(percent, call = call)
  values <- get_column(data, column, "share", call)
  check_numbers(values, 0, 100, arg = column, call = call)
  if (percent) {
    return(as.double(values) / 100)
  }
  abort_rows(
    values > 1 + 1e-12, "percent", "{.arg {column}} exceeds 1",
    "If the shares are percentages, set {.code percent = TRUE}.",
    call = call
  )
  pmin(as.double(values), 1)
}
