#' Simulate tables of flows between small zones, and intervals for their sums
#'
#' Each simulated table meets every total that [downscale_flows()] was given,
#' and keeps the known pairs. Tables differ as much as true flows differed from
#' the estimates in countries that the model had not seen: in each pair,
#' between whole districts, in each zone's departures and arrivals, in the pull
#' of distance, and in the moves inside units. Run an epidemic or projection
#' model on each to carry that doubt into its results.
#'
#' Flows are not whole numbers, since counts are scaled to meet the totals.
#'
#' @param object,fit A result of [downscale_flows()].
#' @param nsim,replicates Whole numbers: how many tables to simulate.
#' @param seed `NULL`, or a whole number that fixes the draws.
#' @param pairs A data frame with the ids `origin` and `destination` of the
#'   pairs to add up.
#' @param by `NULL` for one sum, or a character vector of columns of `pairs`,
#'   for a sum in each of their groups.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param ... Must be empty.
#' @return `simulate()` gives a list of [migration_flows()] objects.
#'   `downscaled_sums()` gives a data frame of the `by` columns, the number of
#'   `pairs`, and their sum's `estimate`, `std_error`, `lower` and `upper`.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- downscale_flows(regions, korea_zones, by = "parent")
#' tables <- simulate(fit, 3, seed = 1)
#' sapply(tables, function(flows) as.matrix(flows)["Seoul", "Busan"])
#'
#' # Everyone who moves to Busan from the three provinces of the capital.
#' capital <- c("Seoul", "Incheon", "Gyeonggi-do")
#' downscaled_sums(fit, data.frame(origin = capital, destination = "Busan"))
#' @export
simulate.migrata_downscale <- function(object, nsim = 1, seed = NULL, ...) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  zones <- downscaled_zones(object)
  check_memory(
    8 * nsim * nrow(zones)^2, paste("Simulating", count_of(nsim, "table"))
  )
  seed <- draw_seed(seed)
  tables <- each_draw(object, nsim, seed, 1e-10, function(model) {
    new_flows(zones$id, zones, matrix = downscaled_table(object, model))
  })
  stats::setNames(tables, paste0("sim_", seq_len(nsim)))
}

#' @rdname simulate.migrata_downscale
#' @export
downscaled_sums <- function(fit, pairs, by = NULL, level = 0.95,
                            replicates = 200) {
  check_class(fit, "migrata_downscale", "downscale_flows")
  check_data_frame(pairs)
  check_level(level)
  check_number(replicates, 2, whole = TRUE)
  call <- environment()
  ids <- downscaled_zones(fit)$id
  ends <- lapply(c("origin", "destination"), function(side) {
    listed <- as_id(get_column(pairs, side, "pairs", call), side, call)
    match_ids(listed, ids, arg = side, call = call)
  })
  groups <- sum_groups(pairs, by, call)
  count <- nrow(groups$rows)
  check_unique(
    distinct_rows(c(ends, list(groups$index)))$index,
    "One sum lists a pair more than once"
  )
  batches <- row_batches(unique(ends[[1L]]), length(ids))
  add_up <- function(model) {
    flow <- numeric(nrow(pairs))
    for (batch in batches) {
      row <- match(ends[[1L]], batch)
      inside <- which(!is.na(row))
      table <- downscaled_table(fit, model, ids[batch], ids)
      flow[inside] <- table[cbind(row[inside], ends[[2L]][inside])]
    }
    sum_by(flow, groups$index, count)
  }
  estimate <- add_up(fit$model)
  sums <- c(
    list(pairs = tabulate(groups$index, count), estimate = estimate),
    simulated_spread(fit, add_up, estimate, level, replicates)
  )
  check_free_names(by, names(sums))
  list2DF(c(groups$rows, sums))
}

sum_groups <- function(pairs, by, call) {
  if (is.null(by)) {
    return(list(rows = list2DF(nrow = 1L), index = rep(1L, nrow(pairs))))
  }
  if (!is.character(by) || length(by) == 0L) {
    abort_argument(by, "NULL or names of columns", "by", call)
  }
  distinct_rows(lapply(stats::setNames(nm = unique(by)), function(column) {
    plain_attribute(atomic_column(pairs, column, "by", call), call)
  }))
}

#' The spread of some sums over simulated tables
#'
#' @param add_up Function of a model that returns the sums.
#' @param estimate Numeric vector: their expected values.
#' @return A list of `std_error`, `lower` and `upper`.
#' @noRd
simulated_spread <- function(fit, add_up, estimate, level, replicates) {
  estimate <- as.vector(estimate)
  check_memory(
    16 * length(estimate) * replicates,
    paste("Simulating", count_of(length(estimate), "sum")),
    call = NULL
  )
  draws <- each_draw(fit, replicates, draw_seed(), 1e-6, add_up)
  draws <- matrix(unlist(draws, use.names = FALSE), ncol = replicates)
  bounds <- apply(draws, 1L, percentile_interval, level)
  # What differs only by the tolerance is a given total.
  settled <- bounds[2L, ] - bounds[1L, ] <= 1e-5 * estimate
  list(
    std_error = ifelse(settled, 0, apply(draws, 1L, stats::sd)),
    lower = ifelse(settled, estimate, pmin(bounds[1L, ], estimate)),
    upper = ifelse(settled, estimate, pmax(bounds[2L, ], estimate))
  )
}

#' Call `use()` with the model of each simulated table
#'
#' @param tolerance Number: how closely, as a share, tables meet the totals.
#' @noRd
each_draw <- function(fit, count, seed, tolerance, use) {
  bar <- progress_start("Simulating tables")
  lapply(seq_len(count), function(draw) {
    progress_update(bar, draw, count)
    scaled <- draw_table(fit, seed, draw, tolerance)
    miss <- max(unlist(scaled$misses))
    if (!isTRUE(miss < 1e-4)) {
      warn_migrata(
        "convergence",
        "A simulated table misses a total by {format_percent(miss, 2L)}."
      )
    }
    use(scaled$model)
  })
}
