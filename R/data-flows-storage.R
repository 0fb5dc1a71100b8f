#' Build flows from parts that are already valid
#'
#' Counts are held as `pairs` (a data frame of the positions `origin` and
#' `destination` in `ids`, and `flow`, sorted by origin then destination) or as
#' a dense `matrix`, never both. `NA` is unobserved. Read them through
#' `as.matrix()`, `flow_pairs()` and `flow_margins()`.
#'
#' @param ids Character vector, equal to `zones$id` when there are zones.
#' @noRd
new_flows <- function(ids, zones = NULL, pairs = NULL, matrix = NULL,
                      absent = "zero") {
  structure(
    list(
      ids = ids, zones = zones, pairs = pairs, matrix = matrix,
      absent = absent, format_version = format_version
    ),
    class = "migration_flows"
  )
}

#' Validate a `flows` argument
#'
#' @param zones Zones to attach in place of the flows' own, or `NULL`.
#' @noRd
as_flows <- function(flows, zones = NULL, arg = caller_arg(flows),
                     call = caller_env()) {
  if (!inherits(flows, "migration_flows")) {
    if (!is.data.frame(flows) && !is.matrix(flows)) {
      check_class(flows, "migration_flows", arg = arg, call = call)
    }
    return(migration_flows(flows, zones))
  }
  edited <- !is.null(flows$zones) && !identical(flows$zones$id, flows$ids)
  if (edited || !is.null(zones)) migration_flows(flows, zones) else flows
}

empty_flow_matrix <- function(ids, absent, call = caller_env()) {
  n <- length(ids)
  check_memory(
    8 * n^2, paste("A flow matrix for", format_count(n), "zones"), call
  )
  counts <- matrix(
    if (absent == "zero") 0 else NA_real_, n, n,
    dimnames = list(origin = ids, destination = ids)
  )
  counts[cbind(seq_len(n), seq_len(n))] <- 0
  counts
}

pairs_with_ids <- function(flows) {
  data.frame(
    origin = flows$ids[flows$pairs$origin],
    destination = flows$ids[flows$pairs$destination],
    flow = flows$pairs$flow
  )
}

#' The positive flows between different zones
#'
#' @return A data frame of the positions `origin` and `destination` in
#'   `flows$ids`, and `flow`, sorted by origin then destination.
#' @noRd
flow_pairs <- function(flows) {
  pairs <- flows$pairs
  if (is.null(pairs)) {
    cells <- unname(which(flows$matrix > 0, arr.ind = TRUE))
    cells <- cells[order(cells[, 1L]), , drop = FALSE]
    pairs <- list(
      origin = cells[, 1L], destination = cells[, 2L],
      flow = flows$matrix[cells]
    )
  }
  keep <- which(pairs$flow > 0 & pairs$origin != pairs$destination)
  list2DF(lapply(pairs, `[`, keep))
}

#' Each zone's observed `outflow` and `inflow`, without moves within it
#' @noRd
flow_margins <- function(flows) {
  if (is.null(flows$matrix)) {
    pairs <- flow_pairs(flows)
    outflow <- sum_by(pairs$flow, pairs$origin, length(flows$ids))
    inflow <- sum_by(pairs$flow, pairs$destination, length(flows$ids))
  } else {
    within <- diag(flows$matrix)
    outflow <- unname(rowSums(flows$matrix, na.rm = TRUE) - within)
    inflow <- unname(colSums(flows$matrix, na.rm = TRUE) - within)
  }
  data.frame(id = flows$ids, outflow = outflow, inflow = inflow)
}

# Each zone's moves within itself.
flows_within <- function(flows) {
  if (!is.null(flows$matrix)) {
    return(unname(diag(flows$matrix)))
  }
  pairs <- flows$pairs
  rows <- which(pairs$origin == pairs$destination & !is.na(pairs$flow))
  sum_by(pairs$flow[rows], pairs$origin[rows], length(flows$ids))
}

# The number of ordered pairs of different zones whose flow is unknown.
count_unobserved <- function(flows) {
  if (!is.null(flows$matrix)) {
    return(sum(is.na(flows$matrix)))
  }
  between <- flows$pairs$origin != flows$pairs$destination
  n <- length(flows$ids)
  unlisted <- if (flows$absent == "zero") 0 else n^2 - n - sum(between)
  unlisted + sum(is.na(flows$pairs$flow))
}

# Unlike count_unobserved(), allocates nothing for complete flows.
has_unobserved <- function(flows) {
  if (is.null(flows$pairs)) {
    return(anyNA(flows$matrix))
  }
  anyNA(flows$pairs$flow) ||
    (flows$absent != "zero" && count_unobserved(flows) > 0)
}
