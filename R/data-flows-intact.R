# Flows are plain lists, which users can edit. Whatever reads them gets storage
# that means what it says, or an error.

#' Validate a `flows` argument
#'
#' @param zones Zones to attach in place of the flows' own, or `NULL`.
#' @noRd
as_flows <- function(flows, zones = NULL, arg = caller_arg(flows),
                     call = caller_env()) {
  force(arg)
  if (is_flow_set(flows)) flows <- only_member(flows, arg, call)
  if (!inherits(flows, "migration_flows")) {
    if (!is.data.frame(flows) && !is.matrix(flows)) {
      check_class(flows, "migration_flows", arg = arg, call = call)
    }
    return(migration_flows(flows, zones))
  }
  flows <- intact_flows(flows, call)
  counts <- flows$matrix %||% flows$pairs$flow
  check_intact(
    min(counts, 0, na.rm = TRUE) == 0 && max(counts, 0, na.rm = TRUE) < Inf,
    if (is_dense(flows)) "matrix" else "pairs", call
  )
  edited <- !is.null(flows$zones) && !identical(flows$zones[["id"]], flows$ids)
  if (edited || !is.null(zones)) migration_flows(flows, zones) else flows
}

#' The flows with their counts as `new_flows()` lays them out
#'
#' The order of `ids` is kept, and the zones are not looked at.
#' @noRd
intact_flows <- function(flows, call = NULL) {
  ids <- flows$ids
  absent <- flows$absent
  zones <- flows$zones
  require_parts(
    ids = is.character(ids) && length(ids) > 0L && !anyNA(ids),
    ids = !anyDuplicated(ids), zones = is.null(zones) || is.data.frame(zones),
    absent = rlang::is_string(absent, c("zero", "unobserved")), call = call
  )
  if (is_dense(flows)) {
    check_intact(is.null(flows$pairs), "pairs", call)
    counts <- intact_matrix(flows$matrix, ids, call)
    return(new_flows(ids, zones, matrix = counts, absent = absent))
  }
  # Ids may be renamed, but the pairs would not follow one that has moved.
  before <- attr(flows, "ids_before") %||% ids
  check_intact(
    length(before) == length(ids) &&
      all(match(ids, before) == seq_along(ids), na.rm = TRUE),
    "ids", call
  )
  pairs <- intact_pairs(flows$pairs, length(ids), call)
  new_flows(ids, zones, pairs, absent = absent)
}

intact_matrix <- function(counts, ids, call) {
  check_intact(is.matrix(counts) && is.numeric(counts), "matrix", call)
  counts <- origins_in_rows(plain_numbers(counts, NULL, "matrix", call))
  if (!identical(unname(dimnames(counts)), list(ids, ids))) {
    check_intact(
      all(dim(counts) == length(ids)) && setequal(rownames(counts), ids) &&
        setequal(colnames(counts), ids),
      "matrix", call
    )
    counts <- counts[ids, ids, drop = FALSE]
  }
  if (!is.double(counts)) storage.mode(counts) <- "double"
  unset <- which(is.na(diag(counts)))
  if (length(unset) > 0L) counts[cbind(unset, unset)] <- 0
  counts
}

intact_pairs <- function(pairs, n, call) {
  columns <- c("origin", "destination", "flow")
  check_intact(is.list(pairs) && all(columns %in% names(pairs)), "pairs", call)
  pairs <- lapply(as.list(pairs)[columns], plain_numbers, NULL, "pairs", call)
  check_intact(
    all(vapply(pairs, is.numeric, NA), lengths(pairs) == length(pairs$flow)),
    "pairs", call
  )
  is_position <- function(x) min(x, 1L) == 1L && max(x, n) == n && all_whole(x)
  sorted <- cpp_pairs_in_order(pairs$origin, pairs$destination, n)
  check_intact(
    sorted || is_position(pairs$origin) && is_position(pairs$destination),
    "pairs", call
  )
  pairs <- list2DF(Map(as.vector, pairs, c("integer", "integer", "double")))
  if (!sorted) {
    key <- pair_key(pairs$origin, pairs$destination, n)
    check_intact(!anyDuplicated(key), "pairs", call)
    pairs <- take_rows(pairs, order(key))
  }
  without_own_gaps(pairs)
}

# A zone's moves within itself are zero unless they are known.
without_own_gaps <- function(pairs) {
  if (!anyNA(pairs$flow)) {
    return(pairs)
  }
  take_rows(pairs, !is.na(pairs$flow) | pairs$origin != pairs$destination)
}

# Pairs hold positions in `ids`, so an edit of `ids` leaves no other trace.
edit_flows <- function(x, ..., value) {
  before <- attr(x, "ids_before") %||% .subset2(x, "ids")
  x <- NextMethod()
  attr(x, "ids_before") <- if (!identical(.subset2(x, "ids"), before)) before
  x
}

#' @export
`$<-.migration_flows` <- edit_flows # nolint: object_name_linter.
#' @export
`[[<-.migration_flows` <- edit_flows
#' @export
`[<-.migration_flows` <- edit_flows

#' The flows' zones in the order of `flows$ids`, or `NULL` if they have none
#' @noRd
flow_zones <- function(flows, call = NULL) {
  if (!is.null(flows$zones)) align_zones(flows$zones, flows$ids, call = call)
}

#' A table with a row per zone, back in the order of `ids`
#'
#' @param table Data frame with the column `id`, which the user may have edited.
#' @param part String: the field to blame if it holds other zones than `ids`.
#' @noRd
align_zones <- function(table, ids, part = "zones", call = NULL) {
  check_intact(is.data.frame(table), part, call)
  if (identical(table[["id"]], ids)) {
    return(table)
  }
  rows <- match(ids, plain_text(table[["id"]]))
  check_intact(
    nrow(table) == length(ids) && !anyNA(rows) && !anyDuplicated(rows),
    part, call
  )
  table$id <- plain_text(table$id)
  table <- table[rows, , drop = FALSE]
  rownames(table) <- NULL
  table
}
