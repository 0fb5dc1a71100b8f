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

# Something of origins and of destinations as the core's `rows` and `columns`,
# or the other way about.
core_sides <- function(first, second, transposed) {
  if (transposed) {
    list(rows = second, columns = first)
  } else {
    list(rows = first, columns = second)
  }
}

#' How many numbers the core may hold, and whether it may `keep` two matrices
#'
#' Without them it works each column out again whenever it is needed.
#' @noRd
interaction_room <- function(n, call = caller_env()) {
  what <- function() {
    paste("A spatial interaction model of", format_count(n), "zones")
  }
  check_memory(800 * n, what(), call)
  room <- floor(min(1.6e8, getOption("migrata.max_memory", Inf) / 8))
  check_memory(8 * min(room, 2 * n^2), what(), call)
  list(room = room, keep = 2 * n^2 <= room)
}

# Quicker than has_unobserved(), and the core makes nothing of a false alarm.
may_have_gaps <- function(flows) {
  flows$absent != "zero" ||
    anyNA(if (is_dense(flows)) as.matrix(flows) else listed_pairs(flows)$flow)
}

#' The flows as the core's view of them. A matrix is never copied
#'
#' @param order Integer vector: the zones in the order wanted, or `NULL` to keep
#'   theirs.
#' @noRd
interaction_counts <- function(flows, transposed, order = NULL) {
  pairs <- listed_pairs(flows)
  counts <- if (is.null(pairs)) {
    list(values = as.matrix(flows), transposed = transposed, order = order)
  } else {
    core_pairs(
      pairs$origin, pairs$destination, pairs$flow, length(flows$ids),
      transposed, order
    )
  }
  c(counts, unlisted = flows$absent != "zero")
}

# Values between the positions `from` and `to`, compressed by column.
core_pairs <- function(from, to, values, n, transposed, order = NULL) {
  if (length(values) != length(from)) values <- rep_len(values, length(from))
  ends <- core_sides(from, to, transposed)
  if (!is.null(order)) ends <- lapply(ends, match, order)
  cells <- list(
    values = as.double(values), rows = as.integer(ends$rows)
  )
  if (!cpp_pairs_in_order(ends$columns, ends$rows, n)) {
    sorted <- order(ends$columns, ends$rows, method = "radix")
    cells <- lapply(cells, `[`, sorted)
  }
  c(cells, list(starts = c(0L, cumsum(tabulate(ends$columns, n)))))
}

#' The pairs that a model covers, and what is known of them
#'
#' @param gaps `interaction_counts()` with unobserved pairs, or `NULL`.
#' @param sizes As for `interaction_covariates()`.
#' @noRd
interaction_space <- function(zones, settings, transposed, gaps, sizes,
                              call = caller_env()) {
  n <- nrow(zones)
  room <- interaction_room(n, call)
  own <- settings$distances %||% attr(zones, "distances")
  distances <- if (is.null(own)) {
    zone_centres(zones, call)
  } else {
    own <- check_distance_matrix(own, zones$id, call, transposed)
    list(values = own, transposed = FALSE)
  }
  rule <- settings$intrazonal
  within <- if (rule != "exclude") {
    intrazonal_distances(zones, distances, rule, transposed, call)
  }
  zeros <- lapply(settings$structural_zeros, match, zones$id)
  zeros <- if (length(zeros) > 0L) {
    zeros <- unique(stats::na.omit(list2DF(zeros)))
    core_pairs(zeros$origin, zeros$destination, NA, n, transposed)
  }
  c(room, list(
    n = n, distances = distances, within = within, gaps = gaps, zeros = zeros,
    covariates = interaction_covariates(
      zones, settings, sizes, within, transposed, call
    )
  ))
}

intrazonal_distances <- function(zones, distances, rule, transposed, call) {
  n <- nrow(zones)
  own <- distances$values
  within <- switch(rule,
    distances = if (is.null(own)) numeric(n) else diag(own, names = FALSE),
    area = {
      area <- as_zones(zones, "area_km2", call = call)$area_km2
      128 / (45 * pi) * sqrt(area / pi)
    },
    nearest = {
      distances$transposed <- !transposed
      cpp_nearest_zones(distances, n) / 2
    }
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

# The column that `settings$mass` names; empty where there is none.
interaction_masses <- function(zones, settings, call = caller_env()) {
  column <- settings$mass
  if (is.null(column)) {
    return(numeric())
  }
  masses <- as_zones(zones, column, call = call)[[column]]
  as.double(check_numbers(masses, 0, arg = column, call = call))
}

# The `outflow` and `inflow` that a fit will have, or the masses in their place.
starting_sizes <- function(flows, masses, settings, call = caller_env()) {
  if (!isTRUE(settings$estimate_mass) && all(masses > 0)) {
    return(NULL)
  }
  within <- flows_within(flows) * (settings$intrazonal != "exclude")
  sizes <- lapply(flow_margins(flows)[c("outflow", "inflow")], `+`, within)
  free <- !constrained_sides(settings)
  ids <- flows$ids[masses == 0 & Reduce(`+`, sizes[free]) > 0]
  if (length(ids) > 0L) {
    abort_migrata(
      "margins", "Zones {name_some(ids)} have migrants but no {settings$mass}.",
      ids = ids, call = call
    )
  }
  if (length(masses) > 0L) sizes[free] <- list(masses)
  sizes
}
