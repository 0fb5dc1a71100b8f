#' Tables and comparable figures from a sweep
#'
#' `predict()` reads off figures that can be compared between countries whose
#' zones differ.
#'
#' Mean migration distance follows \eqn{a (A/n)^b} in the regions' mean area
#' \eqn{A/n}. The paper does not say how it fits the curve; here it is by least
#' squares on the logarithms of each scale's mean. Beta is interpolated between
#' the scales' means, in the logarithm of the regions' mean population. Outside
#' the scales swept, the curve is extended and beta is that of the nearest
#' scale; both are flagged.
#'
#' Courgeau's k is the slope, through the origin, of crude intensity on
#' \eqn{\log n^2}.
#'
#' The aggregate crude migration intensity estimates the share who changed
#' address, however near. It is read off the line of each scale's mean crude
#' intensity on the logarithm of households per region, at one household
#' (Courgeau, Muhidin and Bell, 2012). That is far beyond the data, so it is a
#' rough figure, and it depends on the scales swept.
#'
#' @param x,object A result of [sweep_scales()].
#' @param type String: a row for each of the `"zonations"`, or for each
#'   indicator at each of the `"scales"`.
#' @param area,population `NULL`, or positive numbers: the mean square
#'   kilometres at which to read distance, and the mean residents at which to
#'   read beta.
#' @param households `NULL`, or the country's number of households, for the
#'   aggregate crude migration intensity. `glance()` and `print()` take it from
#'   the zones' column `households`, if they have one.
#' @param level Number between 0 and 1: the central share of zonations that
#'   `lower` and `upper` enclose.
#' @param ... Must be empty.
#' @return `tidy()` gives each zonation's `scale` and number, the regions' mean
#'   size, the indicators of [migration_indicators()] but for the Gini indices,
#'   `beta`, and its `status`. That is `"converged"`, or why there is no beta:
#'   `"unidentified"`, `"forced_zeros"`, `"zero_distance"`, `"no_migrants"` or
#'   `"unconverged"`. For `"scales"` it gives the `mean`, `min`, `max`, `lower`
#'   and `upper` of each `indicator` over the `zonations` that have it.
#'
#'   `glance()` gives the curve's `distance_a`, `distance_b` and
#'   `distance_r_squared`, `courgeau_k` and `aggregate_crude_intensity`.
#'   `predict()` gives a row for each size asked for (`at`), with the
#'   `estimate`, `lower`, `upper` and whether it is `extrapolated`.
#' @references Courgeau, D., Muhidin, S. and Bell, M. (2012) Estimating changes
#'   of residence for cross-national comparison. *Population*, 67(4).
#' @examples
#' set.seed(1)
#' sweep <- sweep_scales(korea_flows, c(6, 9, 12, 15), 20, islands = "link")
#' subset(tidy(sweep, "scales"), indicator == "beta")
#' glance(sweep)
#' predict(sweep, area = c(500, 10000), population = 5e6)
#' predict(sweep, households = 21e6)
#' @export
tidy.migrata_sweep <- function(x, type = c("zonations", "scales"), level = 0.95,
                               ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_level(level)
  x <- intact_sweep(x)
  if (type == "zonations") {
    return(x$results)
  }
  indicators <- intersect(sweep_indicators, names(x$results))
  do.call(rbind, lapply(indicators, summarise_scales, x, level))
}

sweep_indicators <- c(
  "mean_distance", "beta", "median_distance", "migrants", "crude_intensity",
  "connectivity", "inequality", "effectiveness", "aggregate_net_rate",
  "density_slope"
)

summarise_scales <- function(indicator, sweep, level = 0.95) {
  results <- sweep$results
  groups <- unname(split(results[[indicator]], results$scale))
  figures <- vapply(groups, function(x) {
    x <- x[!is.na(x)]
    points <- stats::quantile(x, c(0, 1, interval_tails(level)), names = FALSE)
    c(length(x), if (length(x) > 0L) mean(x) else NA, points)
  }, c(zonations = 0, mean = 0, min = 0, max = 0, lower = 0, upper = 0))
  sizes <- c("scale", "mean_area_km2", "mean_population")
  data.frame(
    results[results$zonation == 1L, sizes], indicator, t(figures),
    row.names = NULL
  )
}

#' @rdname tidy.migrata_sweep
#' @export
glance.migrata_sweep <- function(x, ...) {
  check_glance_dots(...)
  x <- intact_sweep(x)
  results <- x$results
  logs <- 2 * log(results$scale)
  data.frame(
    zones = nrow(x$zones), scales = length(unique(results$scale)),
    zonations = max(results$zonation), failed = sum(!results$converged),
    distance_curve(x),
    courgeau_k = sum(logs * results$crude_intensity) / sum(logs^2),
    aggregate_crude_intensity = aggregate_intensity(x, zone_households(x$zones))
  )
}

zone_households <- function(zones) {
  households <- zones[["households"]]
  if (is.numeric(households)) sum(plain_numbers(households)) else NA_real_
}

# NA with one scale, or with fewer households than regions.
aggregate_intensity <- function(sweep, households) {
  scales <- summarise_scales("crude_intensity", sweep)
  scales <- scales[scales$zonations > 0, ]
  if (nrow(scales) < 2L || !isTRUE(households >= max(scales$scale))) {
    return(NA_real_)
  }
  x <- cbind(1, log(households / scales$scale))
  stats::lm.fit(x, scales$mean)$coefficients[[1L]]
}

# NA without areas, or with one scale.
distance_curve <- function(sweep) {
  scales <- summarise_scales("mean_distance", sweep)
  scales <- scales[which(scales$mean > 0 & scales$mean_area_km2 > 0), ]
  x <- log(scales$mean_area_km2)
  y <- log(scales$mean)
  products <- sum((x - mean(x)) * (y - mean(y)))
  b <- ratio_or_na(products, sum((x - mean(x))^2))
  list(
    distance_a = if (is.na(b)) b else exp(mean(y) - b * mean(x)),
    distance_b = b,
    distance_r_squared = ratio_or_na(b * products, sum((y - mean(y))^2))
  )
}

#' @rdname tidy.migrata_sweep
#' @export
predict.migrata_sweep <- function(object, area = c(100, 500),
                                  population = c(2e5, 5e5), level = 0.95, ...,
                                  households = NULL) {
  rlang::check_dots_empty()
  check_level(level)
  object <- intact_sweep(object)
  check_number(households, nrow(object$zones), allow_null = TRUE)
  if (!missing(area) || !missing(population) || !is.null(households)) {
    if (missing(area)) area <- NULL
    if (missing(population)) population <- NULL
  }
  rbind(
    read_off_scales(object, "mean_distance", area, level),
    read_off_scales(object, "beta", population, level),
    if (!is.null(households)) {
      as_zones(object$zones, "population")
      data.frame(
        indicator = "aggregate_crude_intensity", size = "households",
        at = households, estimate = aggregate_intensity(object, households),
        lower = NA_real_, upper = NA_real_, extrapolated = TRUE
      )
    }
  )
}

read_off_scales <- function(sweep, indicator, at, level, call = caller_env()) {
  if (length(at) == 0L) {
    return(NULL)
  }
  by_area <- indicator == "mean_distance"
  column <- if (by_area) "area_km2" else "population"
  check_numbers(at, 0, open = TRUE, arg = sub("_km2", "", column), call = call)
  as_zones(sweep$zones, column, call = call)
  scales <- summarise_scales(indicator, sweep, level)
  scales$size <- scales[[paste0("mean_", column)]]
  scales <- scales[scales$zonations > 0 & scales$size > 0, ]
  between <- function(y) {
    if (length(y) < 2L) {
      return(rep(y[1L], length(at)))
    }
    stats::approx(log(scales$size), y, log(at), rule = 2L)$y
  }
  estimate <- between(scales$mean)
  stretch <- 1
  if (by_area) {
    curve <- distance_curve(sweep)
    stretch <- curve$distance_a * at^curve$distance_b / estimate
  }
  data.frame(
    indicator, size = paste0("mean_", column), at,
    estimate = estimate * stretch, lower = between(scales$lower) * stretch,
    upper = between(scales$upper) * stretch,
    extrapolated = at < min(scales$size, Inf) | at > max(scales$size, 0),
    row.names = NULL
  )
}
