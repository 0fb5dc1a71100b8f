#' Project city sizes under migration alone
#'
#' Repeats the two-step process of [simulate()][simulate.migrata_city_model].
#' After each step the populations are updated, and the model gives new rates
#' and destinations for the new sizes.
#'
#' Nobody is born or dies, so this shows where migration pushes and is not a
#' forecast. The total population changes only by moves from and to abroad, if
#' the model has zones there. The intervals show the chance in who moves, and
#' not the error of the model or of its estimates. The `"gravity"` model is
#' symmetric, so with symmetric distances it expects no change.
#'
#' @param fit A result of [fit_city_model()].
#' @param years Number of years to project: a multiple of `period`.
#' @param period Number of years that the fitted flows cover, and so of a step.
#' @param replicates Whole number of simulated futures, or 0 for the expected
#'   path alone, which is much quicker.
#' @param level Number between 0 and 1: the share of replicates that each
#'   interval spans.
#' @param checkpoint String or `NULL`: a folder in which to save finished
#'   replicates. See [migrata_tasks].
#' @return An object of class `migrata_city_projection`. `tidy()` gives a row
#'   per zone and year, from year 0: `id`, `name`, `role`, `year`, the
#'   `expected` population (found by applying the expected flows at each step),
#'   and the `median`, `lower` and `upper` of the replicates. The array
#'   `populations` holds every replicate, by zone, year and replicate, and the
#'   matrix `from_abroad` the net arrivals so far, by year and replicate.
#' @inherit fit_scaling references
#' @family city scaling
#' @examples
#' set.seed(1)
#' fit <- fit_city_model(korea_flows, "fitted")
#' future <- project_cities(fit, years = 5, replicates = 20)
#' future
#' subset(tidy(future), id == "Seoul")
#' @export
project_cities <- function(fit, years = 10, period = 1, replicates = 100,
                           level = 0.95, checkpoint = NULL) {
  check_class(fit, "migrata_city_model", "fit_city_model")
  check_number(years, 0, open = TRUE)
  check_number(period, 0, open = TRUE)
  check_number(replicates, 0, whole = TRUE)
  check_level(level)
  steps <- round(years / period)
  if (steps < 1 || steps > 1e5 || abs(steps * period / years - 1) > 1e-9) {
    abort_migrata(
      "argument",
      "{.arg years} must be 1 to 100,000 whole times {.arg period}, {period}."
    )
  }
  places <- fit$system$places
  if (replicates > 0) city_check_whole(places)
  check_memory(
    32 * nrow(places) * (steps + 1) * (replicates + 1),
    paste(format_count(replicates), "projections")
  )
  inputs <- list(
    estimates = fit$estimates, steps = steps, period = period,
    system = fit$system[names(fit$system) != "counts"]
  )
  expected <- city_project_path(inputs, call = environment())
  paths <- if (replicates > 0) {
    job <- new_job("project_cities", list(inputs, replicates), checkpoint)
    run_tasks(job, replicates, city_project_paths, inputs)
  }
  paths <- array(as.double(unlist(paths)), c(dim(expected), replicates))

  rows <- order(places$position)
  rows <- rows[places$role[rows] != "abroad"]
  populations <- paths[rows, , , drop = FALSE]
  dimnames(populations) <- list(
    id = places$id[rows], year = period * 0:steps, replicate = NULL
  )
  sealed_result(list(
    zones = places[rows, c("id", "name", "role")], years = period * 0:steps,
    expected = expected[rows, ], populations = populations,
    from_abroad = -colSums(paths[places$role == "abroad", , , drop = FALSE]),
    model = fit$model, level = level
  ), "migrata_city_projection")
}

city_project_paths <- function(tasks, seed, inputs) {
  bar <- progress_start("Projecting")
  paths <- lapply(seq_along(tasks), function(k) {
    progress_update(bar, k - 1L, length(tasks))
    city_project_path(inputs, seed, tasks[k])
  })
  progress_end(bar)
  paths
}

#' One future, or without a seed the expected one
#'
#' @return A matrix of populations by place and step. A zone abroad starts at 0,
#'   so that every column has the same sum.
#' @noRd
city_project_path <- function(inputs, seed = NULL, replicate = NULL,
                              call = NULL) {
  places <- inputs$system$places
  abroad <- places$role == "abroad"
  path <- matrix(replace(places$population, abroad, 0), nrow(places),
    ncol = inputs$steps + 1L
  )
  for (step in seq_len(inputs$steps)) {
    population <- replace(path[, step], abroad, NA)
    when <- paste(" in year", step * inputs$period)
    city_refuse(
      places, population <= 0 & places$role == "city", "exodus",
      paste0("Nobody is left", when), "Project fewer {.arg years}.", call
    )
    expected <- city_expected(inputs$estimates, inputs$system, population)
    city_check_exodus(expected, places, population, when, call)
    moves <- if (is.null(seed)) {
      list(departures = rowSums(expected), arrivals = colSums(expected))
    } else {
      process <- list(population = population, expected = expected)
      cpp_city_turnover(process, seed, replicate, step)
    }
    path[, step + 1L] <- path[, step] - moves$departures + moves$arrivals
  }
  path
}

#' @export
tidy.migrata_city_projection <- function(x, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  bounds <- apply(
    aperm(x$populations, c(3L, 2L, 1L)), 2:3, stats::quantile,
    c(0.5, interval_tails(x$level)),
    names = FALSE
  )
  data.frame(
    x$zones[rep(seq_len(nrow(x$zones)), each = length(x$years)), ],
    year = x$years, expected = c(t(x$expected)), median = c(bounds[1L, , ]),
    lower = c(bounds[2L, , ]), upper = c(bounds[3L, , ]), row.names = NULL
  )
}

#' @export
glance.migrata_city_projection <- function(x, ...) {
  check_glance_dots(...)
  ends <- x$expected[, c(1L, length(x$years))]
  cities <- ends[x$zones$role == "city", ]
  typical <- colSums(cities^2) / colSums(cities)
  data.frame(
    model = x$model, years = max(x$years),
    replicates = dim(x$populations)[3L],
    population_start = sum(ends[, 1L]), population_end = sum(ends[, 2L]),
    typical_size_start = typical[1L], typical_size_end = typical[2L]
  )
}

#' @export
print.migrata_city_projection <- function(x, ...) {
  fit <- glance(x)
  change <- x$expected[, length(x$years)] / x$expected[, 1L] - 1
  ends <- c(which.min(change), which.max(change))
  total <- format_count(c(fit$population_start, fit$population_end))
  print_finding(
    sprintf(
      "%s model, projected to year %s without births or deaths",
      city_model_names[[x$model]], format_number(fit$years)
    ),
    sprintf(
      "The average resident lives in a place of %s now, and of %s then.",
      format_count(fit$typical_size_start), format_count(fit$typical_size_end)
    ),
    if (max(abs(change)) < 1e-9) {
      "No zone is expected to change."
    } else {
      sprintf(
        "The expected change runs from %s (%s) to %s (%s).",
        format_percent(change[ends[1L]]), x$zones$name[ends[1L]],
        format_percent(change[ends[2L]]), x$zones$name[ends[2L]]
      )
    },
    if (total[1L] == total[2L]) {
      paste0("The total stays at ", total[1L], ".")
    } else {
      sprintf(
        "Moves from and to abroad take the total from %s to %s.", total[1L],
        total[2L]
      )
    }
  )
  invisible(x)
}
