#' Build flows from parts that are already valid
#'
#' Counts are held as `pairs` (a data frame of the positions `origin` and
#' `destination` in `ids`, and `flow`, sorted by origin then destination) or as
#' a dense `matrix`, never both. `NA` is unobserved. Read them through
#' `as.matrix()`, which copies no matrix, and the functions of this file.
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

is_dense <- function(flows) !is.null(flows$matrix)

#' The pairs as they were listed, zeros, `NA` and moves within zones included
#'
#' @return A data frame of the integer positions `origin` and `destination` in
#'   `flows$ids`, and the double `flow`, sorted by origin then destination.
#'   `NULL` if the flows are a matrix.
#' @noRd
listed_pairs <- function(flows) intact_flows(flows)$pairs

pairs_with_ids <- function(flows) {
  pairs <- listed_pairs(flows)
  data.frame(
    origin = flows$ids[pairs$origin],
    destination = flows$ids[pairs$destination], flow = pairs$flow
  )
}

#' The positive flows between different zones, laid out as `listed_pairs()`
#' @noRd
flow_pairs <- function(flows) {
  pairs <- listed_pairs(flows)
  if (is.null(pairs)) {
    counts <- as.matrix(flows)
    cells <- unname(which(counts > 0, arr.ind = TRUE))
    cells <- cells[order(cells[, 1L]), , drop = FALSE]
    pairs <- list(
      origin = cells[, 1L], destination = cells[, 2L], flow = counts[cells]
    )
  }
  take_rows(pairs, which(pairs$flow > 0 & pairs$origin != pairs$destination))
}

#' The flows between the positions `from` and `to`; `NA` where unobserved
#' @noRd
flows_between <- function(flows, from, to) {
  pairs <- listed_pairs(flows)
  if (is.null(pairs)) {
    return(as.matrix(flows)[cbind(from, to)])
  }
  n <- length(flows$ids)
  listed <- pair_key(pairs$origin, pairs$destination, n)
  rows <- match(pair_key(from, to, n), listed)
  zero <- is.na(rows) & (flows$absent == "zero" | from == to)
  replace(pairs$flow[rows], zero, 0)
}

#' Each zone's observed `outflow` and `inflow`, without moves within it
#' @noRd
flow_margins <- function(flows) {
  if (is_dense(flows)) {
    counts <- as.matrix(flows)
    outflow <- unname(rowSums(counts, na.rm = TRUE) - diag(counts))
    inflow <- unname(colSums(counts, na.rm = TRUE) - diag(counts))
  } else {
    pairs <- flow_pairs(flows)
    outflow <- sum_by(pairs$flow, pairs$origin, length(flows$ids))
    inflow <- sum_by(pairs$flow, pairs$destination, length(flows$ids))
  }
  data.frame(id = flows$ids, outflow = outflow, inflow = inflow)
}

# Each zone's moves within itself.
flows_within <- function(flows) {
  flows_between(flows, seq_along(flows$ids), seq_along(flows$ids))
}

#' How many other zones each zone has an observed flow with
#'
#' @return A list of two vectors: as an `origin`, and as a `destination`.
#' @noRd
observed_partners <- function(flows) {
  n <- length(flows$ids)
  pairs <- listed_pairs(flows)
  if (is.null(pairs)) {
    unknown <- is.na(as.matrix(flows))
    return(list(
      origin = unname(n - 1 - rowSums(unknown)),
      destination = unname(n - 1 - colSums(unknown))
    ))
  }
  known <- !is.na(pairs$flow)
  between <- pairs$origin != pairs$destination
  lapply(pairs[c("origin", "destination")], function(zone) {
    if (flows$absent == "zero") {
      n - 1 - tabulate(zone[!known], n)
    } else {
      as.double(tabulate(zone[known & between], n))
    }
  })
}

# The number of ordered pairs of different zones whose flow is unknown.
count_unobserved <- function(flows) {
  sum(length(flows$ids) - 1 - observed_partners(flows)$origin)
}

# Unlike count_unobserved(), allocates nothing for a complete matrix.
has_unobserved <- function(flows) {
  if (is_dense(flows)) anyNA(as.matrix(flows)) else count_unobserved(flows) > 0
}

# The same flows without their listed zeros, where unlisted pairs are zero too.
drop_zero_pairs <- function(flows) {
  pairs <- listed_pairs(flows)
  if (is.null(pairs) || flows$absent != "zero") {
    return(flows)
  }
  kept <- take_rows(pairs, is.na(pairs$flow) | pairs$flow > 0)
  new_flows(flows$ids, flows$zones, kept)
}

#' Every ordered pair of zones, laid out as `listed_pairs()`
#' @noRd
all_pairs <- function(flows, call = NULL) {
  n <- length(flows$ids)
  check_memory(
    32 * n^2, paste("A table of", format_count(n^2), "pairs"), call
  )
  data.frame(
    origin = rep(seq_len(n), each = n), destination = rep(seq_len(n), n),
    flow = as.vector(t(as.matrix(flows)))
  )
}
