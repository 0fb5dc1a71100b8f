# Flows, distances and masks in the form that the core reads. Its columns are
# destinations, or origins when the table is `transposed`.

# The columns must be the side with its own betas or the only constraint.
interaction_transposed <- function(settings, otherwise = FALSE) {
  side <- intersect(
    c(settings$specific, settings$constraint), c("origin", "destination")
  )
  if (length(side) > 0L) side == "origin" else otherwise
}

# The flows' zones. Distances of the user's own make any others unnecessary.
interaction_zones <- function(flows, distances = NULL, call = caller_env()) {
  zones <- flows$zones
  if (is.null(zones) && !is.null(distances)) zones <- data.frame(id = flows$ids)
  as_zones(zones, call = call)
}

# A mask adds a byte for each pair.
check_interaction_memory <- function(zones, matrices, call = caller_env()) {
  n <- nrow(zones)
  what <- paste("A spatial interaction model of", format_count(n), "zones")
  check_memory((8 * matrices + 1) * n^2, what, call)
}

#' The flows as the core's view of them. A matrix is never copied
#'
#' @param order Integer vector: the zones in the order wanted, or `NULL` to keep
#'   theirs.
#' @noRd
interaction_counts <- function(flows, transposed, order = NULL) {
  pairs <- listed_pairs(flows)
  gaps <- list(
    unobserved = has_unobserved(flows), unlisted = flows$absent != "zero"
  )
  if (is.null(pairs)) {
    return(c(gaps, list(
      values = as.matrix(flows), transposed = transposed, order = order
    )))
  }
  ends <- list(row = pairs$origin, column = pairs$destination)
  if (transposed) names(ends) <- rev(names(ends))
  if (length(order) > 0L) ends <- lapply(ends, match, order)
  values <- pairs$flow
  # Pairs come sorted by origin, as a transposed table needs them.
  if (!transposed || length(order) > 0L) {
    sorted <- order(ends$column, ends$row, method = "radix")
    ends$row <- ends$row[sorted]
    values <- values[sorted]
  }
  c(gaps, list(
    values = values, rows = as.integer(ends$row),
    starts = c(0L, cumsum(tabulate(ends$column, length(flows$ids))))
  ))
}

#' @param counts `interaction_counts()` whose gaps to mask, or `NULL`.
#' @noRd
interaction_space <- function(zones, settings, transposed, counts = NULL,
                              call = caller_env()) {
  own <- settings$distances %||% attr(zones, "distances")
  if (is.null(own)) {
    zone_centres(zones, call)
    distances <- zone_distances(zones)
  } else {
    distances <- check_distance_matrix(own, zones$id, call, transposed)
  }
  diagonal <- settings$intrazonal != "exclude"
  if (diagonal) {
    within <- intrazonal_distances(
      zones, distances, settings$intrazonal, transposed, call
    )
    distances[cbind(seq_along(within), seq_along(within))] <- within
  }
  zeros <- settings$structural_zeros
  mask <- interaction_mask(zones$id, zeros, transposed, counts)
  list(n = nrow(zones), distances = distances, diagonal = diagonal, mask = mask)
}

intrazonal_distances <- function(zones, distances, rule, transposed, call) {
  within <- switch(rule,
    distances = diag(distances, names = FALSE),
    area = {
      area <- as_zones(zones, "area_km2", call = call)$area_km2
      128 / (45 * pi) * sqrt(area / pi)
    },
    nearest = cpp_nearest_distances(distances, transposed) / 2
  )
  ids <- zones$id[within == 0 | is.infinite(within)]
  if (length(ids) > 0L) {
    abort_migrata("distance", c(
      "There is no distance within zones {name_some(ids)}.",
      i = "Put one on the diagonal of {.arg distances}, or choose another
           {.arg intrazonal} rule."
    ), ids = ids, call = call)
  }
  within
}

# A byte for each cell: 0 observed, 1 unobserved, 2 impossible. Empty if all 0.
interaction_mask <- function(ids, zeros, transposed, counts = NULL) {
  n <- length(ids)
  mask <- if (isTRUE(counts$unobserved)) {
    cpp_unobserved_mask(counts, n, counts$unlisted)
  } else {
    raw(if (is.null(zeros)) 0L else n^2)
  }
  from <- match(zeros$origin, ids)
  to <- match(zeros$destination, ids)
  cells <- if (transposed) pair_key(from, to, n) else pair_key(to, from, n)
  mask[cells[!is.na(cells)]] <- as.raw(2L)
  mask
}

# NULL, or a data frame of the ids `origin` and `destination`.
check_structural_zeros <- function(zeros, flows, call = caller_env()) {
  arg <- "structural_zeros"
  if (is.null(zeros)) {
    return(NULL)
  }
  if (is.matrix(zeros) && is.logical(zeros) && !anyNA(zeros) &&
        identical(lengths(dimnames(zeros), FALSE), dim(zeros))) {
    zeros <- origins_in_rows(zeros)
    cells <- which(zeros, arr.ind = TRUE)
    zeros <- data.frame(
      rownames(zeros)[cells[, 1L]], colnames(zeros)[cells[, 2L]]
    )
  }
  if (!is.data.frame(zeros) || ncol(zeros) < 2L) {
    expected <- "a data frame of pairs, or a logical matrix with ids as names"
    abort_argument(zeros, expected, arg, call)
  }
  sides <- c("origin", "destination")
  columns <- if (all(sides %in% names(zeros))) sides else 1:2
  ends <- lapply(columns, function(k) {
    match_ids(as_id(zeros[[k]], arg, call), flows$ids, arg = arg, call = call)
  })
  zeros <- list2DF(stats::setNames(lapply(ends, \(x) flows$ids[x]), sides))
  moved <- which(flows_between(flows, ends[[1L]], ends[[2L]]) > 0)
  if (length(moved) > 0L) {
    named <- paste(zeros$origin, "to", zeros$destination)[moved]
    abort_migrata("structural", c(
      "Migrants are observed in structural zeros: {name_some(named)}.",
      i = "To leave a flow out, make it unobserved in {.fn migration_flows}."
    ), pairs = zeros[moved, ], call = call)
  }
  zeros
}

#' The column that `settings$mass` names; empty where there is none
#'
#' @param flows The flows that the masses must allow, or `NULL`.
#' @noRd
interaction_masses <- function(zones, settings, flows = NULL,
                               call = caller_env()) {
  column <- settings$mass
  if (is.null(column)) {
    return(numeric())
  }
  masses <- as_zones(zones, column, call = call)[[column]]
  check_numbers(masses, 0, arg = column, call = call)
  if (!is.null(flows) && any(masses == 0)) {
    totals <- flow_margins(flows)
    moves <- totals$outflow * (settings$constraint != "origin") +
      totals$inflow * (settings$constraint != "destination") +
      flows_within(flows) * (settings$intrazonal != "exclude")
    ids <- zones$id[masses == 0 & moves > 0]
    if (length(ids) > 0L) {
      abort_migrata(
        "margins", "Zones {name_some(ids)} have migrants but no {column}.",
        ids = ids, call = call
      )
    }
  }
  as.double(masses)
}
