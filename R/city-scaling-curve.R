#' How the pull of large cities depends on the size of the origin
#'
#' Estimates the curve beta(P) of Prieto Curiel et al. (2018): movers from a
#' city of P people reach destinations in proportion to their size raised to
#' beta(P). Below 1, small destinations get more than their share of movers.
#'
#' One city's flows are too few to give an exponent, and any one grouping of
#' cities is arbitrary. So log population is cut into intervals of a random
#' width from a random start. The movers from each interval's cities are pooled,
#' and the law of [fit_scaling()] is fitted to their destinations. A city's
#' exponent is the mean over many such partitions, and the curve runs straight
#' between cities on the log scale.
#'
#' The paper does not give its widths. The default yields its 33 intervals per
#' partition on its 385 cities; take wider intervals for fewer cities.
#'
#' @section Uncertainty:
#' The band comes from leaving out one destination at a time, from all the
#' partitions together (a one-step jackknife), with Satterthwaite's degrees of
#' freedom. So it allows for destinations that draw more or fewer movers than
#' their size explains. It holds at each size separately. `print()` gives three
#' sizes, with wider intervals that hold together.
#'
#' @section Departure from the paper:
#' The default is a Poisson fit, which keeps destinations that received nobody
#' and allows for the fact that a city in the interval cannot receive its own
#' movers. The paper's `"least_squares"` leaves the zeros out. They are mostly
#' small destinations, and most common where an interval sends few movers, so
#' its exponent is far too low for small origins. Its band does not show that.
#'
#' @inheritParams fit_scaling_table
#' @param method String: `"poisson"` or `"least_squares"`.
#' @param replicates Whole number of partitions.
#' @param width Two numbers: the least and greatest width of an interval, in
#'   natural logs of population. Widths are uniform between them.
#' @param countryside,abroad Vectors of the ids of zones that are not cities, or
#'   `NULL`. They take no part in the curve.
#' @param checkpoint String or `NULL`: a folder in which to save finished
#'   partitions. See [migrata_tasks].
#' @param object A result of `fit_scaling_curve()`.
#' @param population Numeric vector of sizes. Beyond the smallest and largest
#'   city, the curve is level.
#' @param ... Unused.
#' @return An object of class `migrata_scaling_curve`. `tidy()` gives a row per
#'   city, by size: `id`, `name`, `population`, the `estimate` of beta,
#'   `std_error`, `lower`, `upper`, `partition_sd`, the number of `partitions`
#'   that gave it an exponent and the band's `df`.
#'
#'   `glance()` gives the `crossing`, the
#'   size above which the curve stays over 1, and how many `crossings` of 1
#'   there are in all. The whole band is under 1 below `crossing_lower`, and
#'   over 1 above `crossing_upper`. Each of those sizes is `NA` if there is none
#'   among the cities. `predict()` gives beta at any size. See
#'   [autoplot.migrata_scaling()] for plots.
#' @inherit fit_scaling references
#' @family city scaling
#' @examples
#' set.seed(1)
#' curve <- fit_scaling_curve(korea_flows, width = c(0.5, 2))
#' curve
#' predict(curve, c(1e6, 1e7))
#' @export
fit_scaling_curve <- function(flows, replicates = 1000, width = c(0.05, 0.35),
                              countryside = NULL, abroad = NULL,
                              method = c("poisson", "least_squares"),
                              level = 0.95, checkpoint = NULL) {
  if (is_flow_set(flows)) {
    return(fit_each_group("fit_scaling_curve"))
  }
  flows <- as_flows(flows)
  method <- check_choice(method)
  settings <- scaling_curve_settings(replicates, width, method)
  check_level(level)
  system <- city_system(flows, countryside, abroad, outside = FALSE)
  curve <- scaling_curve(system, settings, level, checkpoint)
  zeros <- scaling_curve_zeros(curve)
  if (!is.null(zeros)) inform_migrata("zeros", zeros)
  curve
}

scaling_curve_settings <- function(replicates, width, method,
                                   call = caller_env()) {
  check_number(replicates, 1, whole = TRUE, call = call)
  if (!is.numeric(width) || length(width) != 2L ||
        !all(within_bounds(width, 1e-6, 100, FALSE, FALSE)) ||
        width[1L] > width[2L]) {
    expected <- "two rising numbers between 0.000001 and 100"
    abort_argument(width, expected, "width", call)
  }
  list(
    replicates = as.integer(replicates), width = as.double(width),
    method = method
  )
}

# Runs the partitions as a job, and warns of cities that none of them served.
scaling_curve <- function(system, settings, level, checkpoint,
                          call = caller_env()) {
  size <- system$places$population[city_rows(system)]
  counts <- city_block(system$counts, system)
  check_memory(
    (96 * length(size) + 1000) * settings$replicates,
    paste(format_count(settings$replicates), "partitions"), call
  )
  job <- new_job(
    "fit_scaling_curve", list(size, counts, settings), checkpoint,
    call = call
  )
  partitions <- run_tasks(
    job, settings$replicates, scaling_partitions, size, counts, settings
  )
  curve <- scaling_average(
    partitions, system, settings, job$seed, level, TRUE, call
  )
  lost <- curve$cities[curve$cities$partitions == 0, ]
  if (nrow(lost) > 0L) {
    warn_migrata("unidentified", c(
      "No partition gave an exponent for {name_some(lost$name)}.",
      i = "The curve is drawn from the sizes around them.",
      i = "A greater {.arg width} pools more cities."
    ), ids = lost$id)
  }
  curve
}

scaling_partitions <- function(...) cpp_scaling_partitions(...)

scaling_average <- function(partitions, system, settings, seed, level,
                            band = FALSE, call = caller_env()) {
  cities <- system$places[city_rows(system), c("id", "name", "population")]
  gather <- function(part, n) vapply(partitions, `[[`, numeric(n), part)
  beta <- gather("beta", nrow(cities))
  layout <- stats::setNames(
    as.data.frame(t(gather("layout", 5L))),
    c("start", "width", "intervals", "observed", "zeros")
  )
  estimate <- rowMeans(beta, na.rm = TRUE)
  if (all(is.na(estimate))) {
    abort_migrata("unidentified", c(
      "No group of cities sends movers to enough others to give an exponent.",
      i = scaling_needs
    ), call = call)
  }
  between <- rowMeans((beta - estimate)^2, na.rm = TRUE)
  counted <- rowSums(!is.na(beta))
  fill <- function(y) {
    scaling_interpolate(cities$population, replace(y, counted == 0, NA))
  }
  errors <- list(std_error = NA_real_, df = NA_real_)
  if (band) {
    counts <- city_block(system$counts, system)
    errors <- cpp_scaling_band(
      cities$population, counts, layout, settings$method
    )
    errors$std_error <- sqrt(errors$std_error^2 + between / counted)
    errors <- lapply(errors, fill)
  }
  bounds <- scaling_intervals(
    data.frame(estimate = fill(estimate), errors), level
  )
  sealed_result(list(
    cities = data.frame(
      cities, bounds,
      partition_sd = fill(sqrt(between)), partitions = counted,
      df = errors$df
    ),
    partitions = layout[c("start", "width", "intervals")],
    zero_share = sum(layout$zeros) / sum(layout$observed),
    settings = settings, seed = seed, level = level
  ), "migrata_scaling_curve")
}

# `y` at the sizes `at`: straight in log size, and level beyond the ends.
scaling_interpolate <- function(size, y, at = size) {
  x <- log(size)
  known <- which(!is.na(y))
  known <- known[!duplicated(x[known])]
  if (length(known) == 1L) {
    return(rep(y[known], length(at)))
  }
  stats::approx(x[known], y[known], log(at), rule = 2L, ties = "ordered")$y
}

# The sizes at which `y`, a value for each size, passes 1.
scaling_crossings <- function(size, y) {
  k <- which(diff(y > 1 + scaling_rounding) != 0)
  share <- pmin(pmax((1 - y[k]) / (y[k + 1L] - y[k]), 0), 1)
  size[k] * (size[k + 1L] / size[k])^share
}

#' @export
tidy.migrata_scaling_curve <- function(x, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  x$cities
}

#' @export
glance.migrata_scaling_curve <- function(x, ...) {
  check_glance_dots(...)
  cities <- x$cities
  n <- nrow(cities)
  passes <- function(y) scaling_crossings(cities$population, y)
  stays_above <- function(y) if (y[n] > 1) rev(passes(y))[1L] else NA_real_
  data.frame(
    beta_smallest = cities$estimate[1L], beta_largest = cities$estimate[n],
    crossing = stays_above(cities$estimate),
    crossing_lower = if (cities$upper[1L] < 1) {
      passes(cities$upper)[1L]
    } else {
      NA_real_
    },
    crossing_upper = stays_above(cities$lower),
    crossings = length(passes(cities$estimate)), cities = n,
    replicates = x$settings$replicates,
    intervals = mean(x$partitions$intervals), zero_share = x$zero_share,
    method = x$settings$method
  )
}

#' @rdname fit_scaling_curve
#' @export
predict.migrata_scaling_curve <- function(object,
                                          population = object$cities$population,
                                          ...) {
  rlang::check_dots_empty()
  check_numbers(population, 0, open = TRUE)
  cities <- object$cities
  scaling_interpolate(cities$population, cities$estimate, population)
}
