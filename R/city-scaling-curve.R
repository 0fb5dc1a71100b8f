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
#' The standard error combines the mean sampling variance of the intervals'
#' exponents with their variance between partitions. It ignores the precision
#' that averaging gains, so the band errs on the wide side. The band holds at
#' each size separately.
#'
#' Least squares leaves out destinations that received nobody. These are mostly
#' small, and most common where an interval sends few movers, so the exponent is
#' biased downwards for the smallest origins, which the band does not show.
#' `method = "poisson"` keeps them, and allows for the fact that a city in the
#' interval cannot receive its own movers.
#'
#' @inheritParams fit_scaling_table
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
#'   `std_error`, `lower`, `upper`, `partition_sd` and the number of
#'   `partitions` that gave it an exponent. `glance()` gives the `crossing`, the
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
                              method = c("least_squares", "poisson"),
                              level = 0.95, checkpoint = NULL) {
  if (is_flow_set(flows)) {
    return(fit_each_group("fit_scaling_curve"))
  }
  flows <- as_flows(flows)
  method <- check_choice(method)
  settings <- scaling_curve_settings(replicates, width, method)
  check_level(level)
  system <- city_system(flows, countryside, abroad, outside = FALSE)
  city_warn_unobserved(system)
  curve <- scaling_curve(system, settings, level, checkpoint)
  if (method == "least_squares" && curve$zero_share > 0) {
    inform_migrata("zeros", scaling_curve_zeros(curve))
  }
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
  curve <- scaling_average(partitions, system, settings, job$seed, level, call)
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
                            call = caller_env()) {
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
  within <- rowMeans(gather("variance", nrow(cities)), na.rm = TRUE)
  fill <- function(y) scaling_interpolate(cities$population, y)
  bounds <- scaling_intervals(data.frame(
    estimate = fill(estimate), std_error = fill(sqrt(within + between)),
    df = nrow(cities) - 2
  ), level)
  sealed_result(list(
    cities = data.frame(
      cities, bounds,
      partition_sd = fill(sqrt(between)), partitions = rowSums(!is.na(beta))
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
  rlang::check_dots_empty()
  x$cities
}

#' @export
glance.migrata_scaling_curve <- function(x, ...) {
  rlang::check_dots_empty()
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

#' @export
print.migrata_scaling_curve <- function(x, ...) {
  fit <- glance(x)
  print_finding(
    "The pull of large destinations, by size of origin",
    scaling_curve_finding(x),
    sprintf(
      "The mean of %s partitions of %s cities into about %s groups, by %s.",
      format_count(fit$replicates), format_count(fit$cities),
      format_count(fit$intervals), scaling_method_name(fit$method)
    ),
    if (fit$method == "least_squares" && x$zero_share > 0) {
      scaling_curve_zeros(x)
    }
  )
  invisible(x)
}

scaling_curve_finding <- function(curve) {
  fit <- glance(curve)
  ends <- format_count(range(curve$cities$population))
  people <- function(size) paste(format_count(signif(size, 2L)), "people")
  band <- paste("The", format_percent(curve$level, 0L), "band")
  c(
    sprintf(
      "Movers favour destinations by size to the power %s from a city of %s,
       and %s from one of %s.",
      format_exponent(fit$beta_smallest), ends[1L],
      format_exponent(fit$beta_largest), ends[2L]
    ),
    if (!is.na(fit$crossing)) {
      paste0(
        "The exponent stays above 1 from about ", people(fit$crossing),
        if (fit$crossings > 1L) sprintf(", after %d crossings", fit$crossings),
        "."
      )
    } else if (fit$crossings == 0L) {
      "The exponent does not cross 1."
    } else {
      "The exponent crosses 1, but is not above it for the largest city."
    },
    if (all(curve$cities$lower <= 1 & curve$cities$upper >= 1)) {
      paste(band, "includes 1 at every size.")
    },
    if (!is.na(fit$crossing_lower)) {
      paste0(band, " is below 1 up to ", people(fit$crossing_lower), ".")
    },
    if (!is.na(fit$crossing_upper)) {
      paste0(band, " is above 1 from ", people(fit$crossing_upper), ".")
    }
  )
}

scaling_curve_zeros <- function(curve) {
  paste(
    format_percent(curve$zero_share), "of the pooled flows are zero and were",
    "left out of the curve; method = \"poisson\" keeps them."
  )
}
