withr::local_options(migrata.quiet = TRUE)

limits <- function(fit, ...) {
  table <- tidy(fit, "measures", top = 0.05, ...)
  `rownames<-`(cbind(table$lower, table$upper), table$term)
}

people_600 <- c(460, 66, 41, 20, 8, 3, 1, 1)

test_that("each limit is the extreme that a direct search finds", {
  fit <- fit_rate_mixture(0:7, people_600)
  found <- limits(fit)
  highest <- glance(fit)$npmle_logLik
  # Rates and shares within the same deviance, by a rising penalty.
  direct <- function(measure, sign, rates, shares, fixed = FALSE,
                     rescale = proportions) {
    k <- seq_along(rates)
    read <- function(theta) {
      share <- rescale(theta[-k])
      fitted <- outer(0:7, theta[k], dpois) %*% share
      c(
        measure(theta[k], share) / sum(theta[k] * share),
        2 * (highest - sum(people_600 * log(fitted)))
      )
    }
    theta <- c(rates, shares)
    lower <- c(rates * fixed, rep(1e-9, length(k)))
    upper <- c(pmax(rates, 8 * !fixed), rep(8, length(k)))
    for (penalty in c(1e-3, 1)) {
      theta <- nlminb(theta, function(theta) {
        at <- read(theta)
        penalty * max(at[2] - qchisq(0.95, 1), 0)^2 - sign * at[1]
      }, lower = lower, upper = upper, control = list(
        iter.max = 1000, eval.max = 2000
      ))$par
    }
    read(theta)[1]
  }
  gini <- function(rate, share) {
    sum(outer(share, share) * abs(outer(rate, rate, `-`))) / 2
  }
  top <- function(rate, share) {
    min(0.05 * rate + pmax(outer(-rate, rate, `+`), 0) %*% share)
  }
  # The top share peaks at a kink, where some components hold exactly 5%.
  split <- function(x) c(0.95 * proportions(x[1:3]), 0.05 * proportions(x[4:5]))
  few <- c(0.7, 0.25, 0.05)
  expect_near(within = 0.002, c(found[c("gini", "top_5"), ]), c(
    direct(gini, -1, c(0.1, 1.5, 5), few), direct(top, -1, c(0.1, 1.5, 5), few),
    direct(gini, 1, 8 * (0:24 / 24)^2, c(0.7, rep(0.0125, 24)), fixed = TRUE),
    direct(top, 1, c(0, 0.5, 1, 3, 7), c(6, 2, 2, 9, 1) / 10, rescale = split)
  ))
})

test_that("the limits do not depend on the number of components", {
  fits <- lapply(list(3, 4, "npmle"), function(k) mixture_thai(k = k))
  expect_equal(limits(fits[[1]])[1:3, ], limits(fits[[2]])[1:3, ])
  expect_equal(limits(fits[[2]]), limits(fits[[3]]))
  poisson <- tidy(mixture_thai(k = 1), "measures")
  with(poisson, expect_true(all(lower <= estimate & estimate <= upper)))
})

test_that("nobody moving gives the rule of three", {
  found <- limits(fit_rate_mixture(0, 1000))
  expect_near(found["mean_rate", ], c(0, 3 / 1000), 1e-4)
  expect_true(all(is.na(found[c("gini", "top_5"), ])))
})

test_that("the limits hold the truth at any size, with exposure", {
  withr::local_seed(1)
  rates <- qgamma(ppoints(1e4), 0.4, 1)
  truth <- mixture_measures(rates, rep(1e-4, 1e4), 0.05)
  for (n in c(300, 3000)) {
    exposure <- round(runif(n, 0.5, 2), 2)
    moves <- rpois(n, exposure * sample(rates, n))
    found <- limits(fit_rate_mixture(moves, exposure = exposure), level = 0.99)
    expect_true(all(found[, 1] < truth & truth < found[, 2]))
  }
  found <- limits(fit_rate_mixture(0:13, colombia_like))
  truth <- tidy(mixture_colombia(), "measures", top = 0.05)$estimate
  expect_true(all(found[, 1] < truth & truth < found[, 2]))
  expect_lt(diff(found["gini", ]), 0.02)
})

test_that("survey weights that follow the moves get the design's error", {
  withr::local_seed(2)
  moves <- rpois(5000, rgamma(5000, 1))
  for (weights in list(1 + moves, 1 / (1 + moves))) {
    fit <- fit_rate_mixture(moves, weights, weight_type = "survey")
    gaps <- weights * (moves - weighted.mean(moves, weights))
    width <- 2 * qnorm(0.975) * sqrt(sum(gaps^2)) / sum(weights)
    expect_near(diff(limits(fit)["mean_rate", ]) / width, 1, 0.15)
  }
})

test_that("pooling near exposures keeps the people and their time", {
  withr::local_seed(3)
  table <- list(moves = rpois(900, 1), exposure = runif(900, 1, 2), n = 1:900)
  cells <- mixture_cells(c(table, list(n_squared = table$n^2)), TRUE)
  pooled <- mixture_pool_exposures(cells)
  totals <- function(x) {
    with(x, colSums(weight * cbind(1, moves, exposure, weight / people)))
  }
  expect_lt(length(pooled$moves), 100)
  expect_equal(totals(pooled), totals(cells))
})

test_that("predictions, the Lorenz curve and the measures share their limits", {
  fit <- fit_rate_mixture(0:7, people_600)
  found <- unname(limits(fit))
  expected <- predict(fit)
  expect_equal(c(expected$moves_lower, expected$moves_upper), found[1, ])
  expect_near(
    1 - c(expected$movers_upper, expected$movers_lower), found[2, ], 1e-4
  )
  curve <- tidy(fit, "lorenz")
  at <- curve[which.min(abs(curve$population - 0.95)), ]
  expect_near(1 - c(at$moves_upper, at$moves_lower), found[4, ], 1e-4)
})

test_that("differences widen with the number of groups, as Tukey's do", {
  widths <- sapply(c(2, 6), function(n) {
    fit <- fit_rate_mixture(
      rep(0:7, n), rep(20 * people_600, n), by = rep(1:n, each = 8)
    )
    table <- tidy(fit, "differences", top = 0.05)
    expect_equal(table$p_value, rep(1, nrow(table)))
    table$upper[2]
  })
  error <- sqrt(460 / 600 * 140 / 600 / 12000)
  expect_near(widths / error / qtukey(0.95, c(2, 6), Inf), 1, 0.03)
})

test_that("a difference's p-value is where its interval reaches 0", {
  fit <- mixture_nlsy(by = "married")
  p <- tidy(fit, "differences", top = 0.05)$p_value[1]
  gap <- tidy(fit, "differences", top = 0.05, level = 1 - p)[1, ]
  expect_near(min(abs(c(gap$lower, gap$upper))), 0, 1e-6)
})

test_that("too many components get no limits, and a way out", {
  fit <- fit_rate_mixture(100 * (1:25)^2, k = "npmle")
  expect_warning(found <- limits(fit), "bootstrap")
  expect_true(all(is.na(found)))
})

test_that("limits are found where moves are rare or less varied than Poisson", {
  for (people in list(c(290, 10), c(290000, 10000), c(1400, 97, 3))) {
    fit <- fit_rate_mixture(seq_along(people) - 1, people)
    found <- mixture_bounds(fit, 1, mixture_measure_list(0.05), c(0.1, 2, 5))
    expect_true(all(diff(t(found$upper)) > 0 & diff(t(found$lower)) < 1e-4))
  }
})
