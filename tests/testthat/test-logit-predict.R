toy <- logit_toy()
fit <- logit_shared_fit()
plain <- function(point) logit_plain_flows(point, toy$terms, toy$zones)

test_that("predictions and credible intervals equal plain R's", {
  prediction <- predict(
    fit, interval = "credible", level = 0.8, replicates = 50
  )
  expect_s3_class(prediction, "migration_flows")
  expect_equal(as.matrix(prediction), plain(fit$mode))
  draws <- logit_spaced_draws(fit, 50)
  bounds <- apply(
    apply(draws, 1, function(x) t(plain(x))), 1, quantile, c(0.1, 0.9)
  )
  expect_equal(tidy(prediction)$lower, unname(bounds[1, ]))
  expect_equal(tidy(prediction)$upper, unname(bounds[2, ]))
  expect_output(print(prediction), "80% credible")

  by_kind <- predict(fit, by = "kind", interval = "credible", replicates = 50)
  sums <- apply(draws, 1, function(x) logit_add_up(plain(x), toy$zones$kind))
  expect_equal(c(by_kind$upper), unname(apply(sums, 1, quantile, 0.975)))
})

test_that("every level and path gives R's quantiles of the draws", {
  draws <- apply(logit_spaced_draws(fit, 151), 1, plain)
  for (level in c(0.2, 0.5, 0.999)) {
    expected <- unname(apply(draws, 1, quantile, (1 - level) / 2))
    for (path in c("portable", "avx2", "")) {
      withr::local_envvar(MIGRATA_SIMD = path)
      got <- predict(fit, NULL, NULL, "credible", level, replicates = 151)
      expect_equal(c(got$lower), expected)
    }
  }
})

test_that("a fit without chains has the intervals of one with them", {
  normal <- predict(logit_toy_mode(), interval = "credible")
  chains <- predict(fit, interval = "credible", replicates = 2000)
  width <- function(x) (x$upper - x$lower)[diag(30) == 0]
  expect_near(width(normal) / width(chains), rep(1, 870), 0.2)
})

test_that("counts have the quantiles of their family", {
  model <- logit_design(fit, fit$zones, NULL, NULL)
  bounds <- function(point) {
    logit_forecast(model, rbind(point, point, point), model$rows, noise = TRUE)
  }
  people <- toy$zones$population
  for (shift in c(-4, 0, 5)) {
    point <- fit$mode + c(shift, 0, 0, 0, 0)
    p <- plain(point) / people
    model$family <- "binomial"
    got <- bounds(point)
    expect_equal(c(got$lower), c(qbinom(0.025, people, p)))
    expect_equal(c(got$upper), c(qbinom(0.975, people, p)))
    model$family <- "beta_binomial"
    k <- 0:people[1]
    upper <- vapply(p[1, -1] * 400, function(a) {
      log_mass <- lchoose(people[1], k) - lbeta(a, 400 - a) +
        lbeta(a + k, 400 - a + people[1] - k)
      sum(cumsum(exp(log_mass)) < 0.975)
    }, 0)
    expect_equal(bounds(c(point, log(400)))$upper[1, -1], unname(upper))
  }
})

test_that("asymmetric terms are predicted the right way round", {
  ids <- toy$zones$id
  road <- matrix(sqrt(seq_len(900)), 30, dimnames = list(ids, ids))
  mode <- logit_toy_mode(~road, pairs = list(road = road))
  expect_equal(
    as.matrix(predict(mode)),
    logit_plain_flows(mode$mode, list(logit_scale_pairs(road)), toy$zones)
  )
})

test_that("prediction intervals cover fresh counts, on any number of threads", {
  run <- function(threads) {
    with_threads(
      threads, predict(fit, interval = "prediction", errors = "model")
    )
  }
  prediction <- run(1)
  expect_identical(run(2), prediction)
  reversed <- predict(fit, toy$zones[30:1, ], interval = "prediction")
  expect_output(print(reversed), "if the model is right")
  expect_identical(reversed$upper[30:1, 30:1], prediction$upper)
  p <- plain(logit_toy_truth) / toy$zones$population
  covered <- pbinom(prediction$upper, toy$zones$population, p) -
    pbinom(ceiling(prediction$lower) - 1, toy$zones$population, p)
  expect_near(mean(covered[diag(30) == 0]), 0.96, 0.025)
})

test_that("new zones keep the fit's scaling, ranks and categories", {
  mode <- logit_toy_mode(
    ~ distance + destination(percentile) + origin(major) + origin(kind)
  )
  kept <- rev(which(toy$zones$kind != "coast"))
  expect_equal(
    as.matrix(predict(mode, toy$zones[kept, ])),
    as.matrix(predict(mode))[kept, kept]
  )
  grown <- toy$zones
  grown$population <- 2 * grown$population
  step <- log(2) / (2 * sd(log(toy$zones$population)))
  expect_equal(
    as.matrix(predict(fit, grown)),
    2 * plain(fit$mode + c(step * fit$mode[[5]], 0, 0, 0, 0))
  )
  grown$kind[1] <- "marsh"
  expect_error(predict(mode, grown), "marsh", class = "migrata_error_unmatched")
  grown$urban <- "high"
  expect_error(predict(fit, grown), class = "migrata_error_column")
})

test_that("adjusted flows add up to the observed ones over the fraction", {
  between <- diag(6) == 0
  observed <- as.matrix(toy$flows)[between]
  sampled <- logit_toy_mode(fraction = 0.5)
  adjusted <- as.matrix(predict(sampled, adjust = TRUE))
  expect_equal(logit_add_up(adjusted, toy$zones$parent)[between], 2 * observed)
  inside <- outer(toy$zones$parent, toy$zones$parent, "==")
  expect_equal(adjusted[inside], as.matrix(predict(sampled))[inside])
  totals <- predict(fit, by = "parent", adjust = TRUE, interval = "credible")
  expect_equal(totals$lower[between], observed)
})

test_that("a zone that would lose more people than it has is named", {
  zones <- toy$zones
  zones$urban[7] <- -40
  warning <- expect_warning(
    predict(fit, zones), class = "migrata_warning_population"
  )
  expect_identical(warning$ids, "z007")
})

test_that("requests that cannot be met are refused", {
  expect_error(
    predict(fit, newdata = toy$zones), class = "rlib_error_dots_nonempty"
  )
  expect_error(
    predict(fit, interval = "prediction", adjust = TRUE, errors = "model"),
    class = "migrata_error_argument"
  )
  expect_error(
    predict(logit_toy_mode(~distance, scale = "parent"), adjust = TRUE),
    class = "migrata_error_argument"
  )
})
