#' Measure migration at many scales and zonations
#'
#' What flows say depends on how many zones there are (the scale) and on where
#' their borders run (the zonation). Following Stillwell et al. (2016), this
#' groups the zones into random contiguous regions many times at each scale. For
#' each zonation it adds up the flows as [aggregate_flows()] does, computes the
#' [migration_indicators()], and calibrates a doubly constrained
#' [fit_spatial_interaction()].
#'
#' A zonation that has no beta keeps its indicators and does not end the sweep:
#' its `status` says why, and a warning counts them. Two or three regions never
#' identify beta. A zonation depends on the seed, its scale and its number
#' alone, so adding scales or zonations changes none of the others.
#'
#' Beside the data, a sweep stays within three dense matrices of the zones. Up
#' to 1,024 regions, each thread also has up to 25 MB for its own zonation.
#'
#' @inheritParams random_zonation
#' @inheritParams fit_spatial_interaction
#' @inheritParams aggregate_flows
#' @param flows A [migration_flows()] object whose zones have neighbours, and
#'   coordinates or distances.
#' @param scales Whole numbers of regions, from 2 to the number of zones. `NULL`
#'   takes up to 12, evenly spaced on a log scale from 10 (fewer for a few
#'   zones) to the number of zones.
#' @param zonations Whole number: how many zonations at each scale.
#' @param checkpoint `NULL` or a folder; see [migrata_tasks].
#' @return A result of class `migrata_sweep`. See [tidy()][tidy.migrata_sweep],
#'   [autoplot()][autoplot.migrata_sweep], [sweep_zonation()] and
#'   [compare_countries()].
#' @inherit fit_spatial_interaction references
#' @examples
#' set.seed(1)
#' sweep <- sweep_scales(korea_flows, c(6, 9, 12, 15), 20, islands = "link")
#' sweep
#' head(tidy(sweep))
#' @export
sweep_scales <- function(flows, scales = NULL, zonations = 100,
                         method = c("wave", "ira"),
                         islands = c("error", "link"),
                         calibrate = c("mean_distance", "likelihood"),
                         decay = c("power", "exponential"), partial = FALSE,
                         tolerance = 1e-8, iterations = 5000,
                         checkpoint = NULL) {
  flows <- as_flows(flows)
  zones <- as_zones(flows$zones)
  n <- nrow(zones)
  scales <- check_scales(scales, n)
  check_number(zonations, 1, whole = TRUE)
  method <- check_choice(method)
  islands <- check_choice(islands)
  calibrate <- check_choice(calibrate)
  decay <- check_choice(decay)
  check_flag(partial)
  check_interaction_search(tolerance, iterations)
  check_sweep_memory(n, scales, zonations)
  settings <- list(
    method = method, calibrate = calibrate, decay = decay, partial = partial,
    intrazonal = "exclude", tolerance = tolerance, iterations = iterations
  )
  if (is.null(attr(zones, "distances"))) zone_centres(zones)
  graph <- zonation_graph(zones, islands, flows)
  # Outlines are of no use to a worker, and no part of a checkpoint.
  attr(flows$zones, "outlines") <- NULL
  # The last task is the zones themselves.
  plan <- list(
    scale = c(rep(scales, each = zonations), n),
    zonation = c(rep(seq_len(zonations), length(scales)), 1L)
  )
  job <- new_job(
    "sweep_scales", list(flows, graph, plan, settings), checkpoint
  )
  rows <- run_tasks(
    job, length(plan$scale), sweep_tasks, flows, graph, plan, settings
  )
  table <- sweep_table(plan, do.call(rbind, rows), zones[graph$order, ])
  sweep <- new_result(list(
    results = utils::head(table, -1L), base = list2DF(table[nrow(table), ]),
    zones = zones, graph = graph, settings = settings, seed = job$seed
  ), "migrata_sweep")
  warn_failed_zonations(sweep$results)
  sweep
}

check_scales <- function(scales, n, call = caller_env()) {
  if (is.null(scales)) {
    least <- max(min(10, n %/% 3), min(4, n), 2)
    scales <- unique(round(exp(seq(log(least), log(n), length.out = 12L))))
  }
  if (length(scales) == 0L) {
    abort_argument(scales, "at least one number of regions", "scales", call)
  }
  check_numbers(scales, 2, whole = TRUE, call = call)
  check_unique(scales, "{.arg scales} repeats", call = call)
  check_region_count(scales, n, call)
  sort(as.integer(scales))
}

check_sweep_memory <- function(n, scales, zonations, call = caller_env()) {
  side_by_side <- 3 * thread_count() * min(max(scales), 1024)^2
  check_memory(
    8 * max(2.5 * n^2, n^2 + side_by_side) + 500 * length(scales) * zonations,
    paste("A sweep of", format_count(n), "zones"), call
  )
}

sweep_tasks <- function(tasks, seed, flows, graph, plan, settings) {
  transposed <- !is_dense(flows)
  counts <- interaction_counts(flows, transposed, graph$order)
  zones <- flows$zones[graph$order, , drop = FALSE]
  space <- sweep_distances(zones, transposed)
  space$mask <- interaction_mask(zones$id, NULL, transposed, counts)
  tasks <- lapply(plan, `[`, tasks)
  cpp_sweep(counts, space, nrow(zones), graph, tasks, settings, seed)
}

# The zones' centres, or a view of their own distances like that of the flows.
sweep_distances <- function(zones, transposed) {
  own <- attr(zones, "distances")
  if (is.null(own)) {
    return(zone_centres(zones))
  }
  if (nrow(own) > nrow(zones)) own <- zone_distances(zones)
  # R cannot see what the core allocates, so would keep discarded copies.
  if (nrow(own) > 1024L) gc()
  order <- match(zones$id, rownames(own))
  list(values = own, transposed = transposed, order = order)
}

#' @param rows Matrix: `indicator_sums`, beta and the outcome of each task.
#' @noRd
sweep_table <- function(plan, rows, zones) {
  total <- function(column) sum(zones[[column]] %||% NA_real_)
  sums <- seq_along(indicator_sums)
  status <- cpp_interaction_outcomes()[rows[, ncol(rows)] + 1L]
  data.frame(
    plan,
    mean_area_km2 = total("area_km2") / plan$scale,
    mean_population = total("population") / plan$scale,
    indicators_of_sums(rows[, sums, drop = FALSE], total("population")),
    beta = replace(rows[, length(sums) + 1L], status != "converged", NA),
    converged = status == "converged", status = status
  )
}

warn_failed_zonations <- function(results) {
  failed <- results[!results$converged, ]
  if (nrow(failed) > 0L) {
    warn_migrata("zonations", c(
      "{nrow(failed)} of {nrow(results)} zonations have no beta.",
      x = "Scales: {name_some(unique(failed$scale))}.
           Causes: {name_some(unique(failed$status))}.",
      i = "See {.field status} in {.fn tidy}. Their other indicators are kept."
    ))
  }
}
