# Likelihood-ratio intervals, which hold whatever the number of components: the
# range of a measure over all distributions of rates that the data do not
# reject. The search is in src/mixture/bounds.cpp.

# With more components in the NPMLE the search would take minutes.
mixture_most_bounded <- 20L

# Results saved before there was a choice have only the bootstrap.
mixture_has_bounds <- function(x) identical(x[["intervals"]], "likelihood")

#' What the search for one group's bounds needs
#'
#' @return A list of the `sample`, the best `fits` of each size up to the NPMLE,
#'   and the `grid` of rates.
#' @noRd
mixture_region <- function(x, g) {
  cells <- mixture_pool_exposures(x$cells[[g]])
  sample <- mixture_cell_sample(cells, x$per)
  fits <- cpp_mixture_fit(sample, mixture_request("path", 1e-8, 1000))
  rates <- fits[[length(fits)]]$location
  # No sample can rule out a few people with enormous rates, so rates end at the
  # most mobile person's, given one more move and at least the mean exposure.
  usual <- stats::weighted.mean(sample$size, sample$weight)
  end <- sqrt(max(rates, (sample$value + 1) / pmax(sample$size, usual)))
  # Rounding a root of a rate by `fine` costs about 0.01 of deviance.
  fine <- 0.2 / sqrt(usual) / sum(sample$weight)^0.25
  steps <- end / 120 / 2^seq(-2, max(log2(end / 120 / fine), 1))
  roots <- c(0:120 * end / 120, outer(sqrt(rates), c(steps, -steps), `+`))
  grid <- sort(unique(c(rates, roots[roots >= 0 & roots <= end]^2)))
  list(sample = sample, fits = fits, grid = grid)
}

# Exposures in days make a cell of every person. Those that differ by under a
# tenth of a count's relative error are replaced by their mean.
mixture_pool_exposures <- function(cells) {
  if (nrow(cells) <= 200L) {
    return(cells)
  }
  band <- round(10 * sqrt(cells$moves + 1) * log(cells$exposure))
  sums <- sum_rows(list(moves = cells$moves, band = band), list(
    weight = cells$weight, time = cells$weight * cells$exposure,
    squares = cells$weight^2 / cells$people
  ))
  list(
    moves = sums$moves, exposure = sums$time / sums$weight,
    weight = sums$weight, people = sums$weight^2 / sums$squares
  )
}

#' Likelihood-ratio bounds for one group
#'
#' @param measures List. Each is a vectorised function of a rate, whose mean is
#'   wanted; a share of the most mobile people, for their share of moves; or 0,
#'   for the Gini index.
#' @param z Numeric vector: the roots of the deviances allowed.
#' @return A list of the matrices `lower` and `upper`, with a row for each
#'   measure and a column for each `z`.
#' @noRd
mixture_bounds <- function(x, g, measures, z) {
  region <- mixture_region(x, g)
  means <- vapply(measures, is.function, logical(1))
  found <- array(NA_real_, c(2L, length(z), length(measures)))
  known <- means | any(region$sample$value > 0)
  if (length(region$fits) > mixture_most_bounded) {
    warn_migrata("intervals", c(
      "Rates{for_groups(x$groups, g)} fall into over {mixture_most_bounded}
       groups, which is too many for likelihood-ratio intervals.",
      i = "Fit with {.code intervals = \"bootstrap\", replicates = 1000}."
    ))
  } else if (any(known)) {
    wanted <- lapply(measures[known], function(m) {
      if (is.function(m)) list(values = m(region$grid)) else list(top = m)
    })
    found[, , known] <- cpp_mixture_bounds(region, wanted, z^2)
    if (anyNA(found[, , known])) {
      warn_migrata(
        "convergence", "Some limits were not found, and are left missing."
      )
    }
  }
  side <- function(i) t(matrix(found[i, , ], length(z)))
  list(lower = side(1L), upper = side(2L))
}

#' A result of `mixture_statistic()` with `limits`, if the fit has this kind
#'
#' @param measures As for `mixture_bounds()`, one for each estimate.
#' @noRd
mixture_with_limits <- function(values, x, g, measures, level) {
  if (mixture_has_bounds(x)) {
    bounds <- mixture_bounds(x, g, measures, mixture_root_deviance(level))
    values$limits <- list(
      pmin(c(bounds$lower), values$estimate),
      pmax(c(bounds$upper), values$estimate)
    )
  }
  values
}

mixture_root_deviance <- function(level) stats::qnorm(interval_tails(level)[2L])

# What mixture_measures() gives, in the terms of mixture_bounds().
mixture_measure_list <- function(top) {
  c(list(identity, function(rate) exp(-rate), 0), top)
}

# Limits on the rate below which each share of the `population` lies, by
# inverting those on the share at or below each of many rates.
mixture_quantile_limits <- function(x, g, population) {
  rates <- mixture_region(x, g)$grid
  below <- lapply(rates, function(most) function(rate) rate <= most)
  shares <- mixture_bounds(x, g, below, mixture_root_deviance(x$level))
  lapply(unname(rev(shares)), function(share) {
    first <- vapply(population, function(p) match(TRUE, share >= p), 0L)
    rates[first]
  })
}

#' Simultaneous likelihood-ratio intervals for differences between groups
#'
#' Deviances of separate groups add. So a difference is highest, for a total
#' deviance of z^2, at the best angle a in upper(z cos a) - lower(z sin a). Each
#' group's bounds are interpolated between a few z, and z is the critical value
#' of the studentised range.
#'
#' @param table Result of `group_differences()`, whose limits are replaced.
#' @param estimates Numeric matrix with a row per group and a column per term.
#' @noRd
mixture_bound_differences <- function(table, x, estimates, top, level) {
  knots <- c(0.1, 0.7, 1.4, 2.2, 3.2, 5)
  n <- nrow(estimates)
  bounds <- lapply(
    seq_len(n), mixture_bounds,
    x = x, measures = mixture_measure_list(top), z = knots
  )
  # Straight lines between the knots, continued beyond them.
  at <- function(values, z) {
    i <- findInterval(z, knots, all.inside = TRUE)
    values[i] + (z - knots[i]) * (diff(values) / diff(knots))[i]
  }
  angle <- 0:45 * pi / 90
  highest <- function(a, b, term, z) {
    upper <- at(bounds[[a]]$upper[term, ], z * cos(angle))
    lower <- at(bounds[[b]]$lower[term, ], z * sin(angle))
    max(pmax(upper, estimates[a, term]) - pmin(lower, estimates[b, term]))
  }
  tail <- function(z) stats::ptukey(sqrt(2) * z, n, Inf, lower.tail = FALSE)
  critical <- stats::uniroot(
    function(z) tail(z) - (1 - level), c(0, 40), tol = 1e-10
  )$root
  compare <- function(a, b, term) {
    limits <- function(z) c(-highest(b, a, term, z), highest(a, b, term, z))
    inside <- function(z) min(c(-1, 1) * limits(z))
    z <- if (is.na(inside(0))) {
      NA_real_
    } else if (inside(0) >= 0 || inside(40) < 0) {
      40 * (inside(0) < 0)
    } else {
      stats::uniroot(inside, c(0, 40), tol = 1e-8)$root
    }
    c(limits(critical), tail(z))
  }
  pairs <- lapply(group_pairs(n), rep, each = ncol(estimates))
  found <- mapply(
    compare, pairs$group, pairs$reference, seq_len(ncol(estimates))
  )
  table[c("lower", "upper", "p_value")] <- as.data.frame(t(found))
  table
}
