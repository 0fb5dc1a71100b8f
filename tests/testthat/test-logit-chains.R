toy <- logit_toy()

short_fit <- function(...) {
  suppressWarnings(logit_toy_fit(...), classes = "migrata_warning_convergence")
}

# The largest error of the draws' quantiles, in Monte Carlo standard errors.
# `mass` is the posterior's at the increasing values `at`.
quantile_error <- function(fit, term, at, mass) {
  levels <- c(0.005, 0.025, 0.25, 0.5, 0.75, 0.975, 0.995)
  exact <- approxfun(at, (cumsum(mass) - mass / 2) / sum(mass))
  reached <- exact(quantile(fit$run$draws[, , term], levels))
  max(abs(reached - levels) / sqrt(levels * (1 - levels) / glance(fit)$min_ess))
}

test_that("the samplers match quadrature when four migrants are all the data", {
  counts <- 0 * as.matrix(toy$flows)
  counts[cbind(c(1, 2, 5), c(2, 6, 1))] <- c(1, 2, 1)
  model <- logit_setup(~distance, counts, toy$zones, "parent")$model
  # The grid of intercepts follows the one that predicts a single migrant.
  slopes <- sinh(seq(-6.5, 5, 0.03))
  apart <- outer(toy$zones$parent, toy$zones$parent, "!=")
  centres <- vapply(slopes, function(b) {
    -log(sum((toy$zones$population * exp(b * toy$terms[[1]]))[apart]))
  }, 0)
  points <- cbind(c(outer(centres, seq(-4, 4, 0.1), "+")), slopes)
  likelihood <- exp(cpp_logit_log_lik(model, points, FALSE)[, 1])
  marginal <- function(df) {
    prior <- dcauchy(points[, 1], 0, 10) * dt(points[, 2] / 2.5, df)
    rowSums(matrix(likelihood * prior, length(slopes))) * sqrt(1 + slopes^2)
  }
  fit <- function(...) {
    suppressWarnings(
      logit_toy_fit(~distance, flows = counts, ...),
      classes = paste0("migrata_warning_", c("unidentified", "negative_pd"))
    )
  }
  expect_lt(quantile_error(fit(iterations = 2000), 2, slopes, marginal(1)), 4)
  # A random walk needs lighter tails.
  walk <- fit(
    method = "metropolis", prior = data.frame(df = Inf), warmup = 200,
    iterations = 15000
  )
  expect_lt(quantile_error(walk, 2, slopes, marginal(Inf)), 4)
})

test_that("the sampler passes simulation-based calibration", {
  withr::local_seed(5)
  zones <- logit_toy_zones(12, 4)
  terms <- logit_toy_terms(zones)[c(1, 4)]
  prior <- data.frame(
    term = c("(Intercept)", "distance", "destination(log(population))"),
    location = c(-11, 0, 0), scale = 1, df = Inf
  )
  setup <- logit_setup(
    ~ distance + destination(log(population)),
    logit_draw_flows(c(-8, 0, 0), terms, zones), zones, "parent", prior = prior
  )
  settings <- logit_settings("tuned", 1, 38, 20, 2)
  ranks <- replicate(150, {
    truth <- rnorm(3, prior$location)
    model <- setup$model
    model$flows <- model$flows * 0 + as.matrix(
      logit_draw_flows(truth, terms, zones)
    )
    run <- logit_run(
      list(seed = draw_seed()), model, setup$spec$prior, settings
    )
    rowSums(t(run$draws[, 1, ]) < truth)
  })
  for (k in 1:3) {
    expect_gt(chisq.test(tabulate(ranks[k, ] %/% 2 + 1, 10))$p.value, 0.001)
  }
})

test_that("the survey's separating term gets its Cauchy tail", {
  withr::local_options(migrata.quiet = TRUE)
  flows <- migration_flows(real_table("colombia", "flows_survey_2019.csv"))
  zones <- real_zones("colombia")
  zones <- zones[zones$parent %in% flows$ids, ]
  warning <- expect_warning(
    fit <- logit_toy_fit(logit_colombia_terms, flows = flows, zones = zones),
    class = "migrata_warning_unidentified"
  )
  expect_identical(warning$terms, "destination(tiny)")
  expect_near(fit$mode[["destination(tiny)"]], -10.6, 0.05)
  expect_true(fit$converged)

  # Quadrature along the line on which only tiny destinations' odds change. The
  # other coefficients are all but independent of this one.
  tiny <- -exp(seq(log(1e5), log(5), length.out = 500))
  points <- rbind(fit$mode)[rep(1, 500), ]
  points[, 1] <- points[, 1] + (tiny - points[, 9]) * fit$scaling[[8]]$centre
  points[, 9] <- tiny
  log_density <- cpp_logit_log_lik(logit_model(fit), points, FALSE)[, 1] +
    dcauchy(points[, 1], 0, 10, TRUE) + dcauchy(tiny, 0, 2.5, TRUE) + log(-tiny)
  expect_lt(
    quantile_error(fit, 9, tiny, exp(log_density - max(log_density))), 4
  )
})

test_that("a continued run equals an uninterrupted one", {
  big <- logit_toy(100, 5)
  for (method in c("tuned", "metropolis")) {
    run <- function(n) {
      short_fit(
        toy = big, method = method, iterations = n, warmup = 7, thin = 3
      )
    }
    continued <- suppressWarnings(continue_gravity_logit(run(50), 41))
    expect_identical(continued, run(91))
  }
  expect_error(
    continue_gravity_logit(logit_toy_mode(), 10), class = "migrata_error_draws"
  )
})

test_that("a checkpointed run equals the plain one, and resumes", {
  withr::local_options(migrata.quiet = TRUE)
  folder <- withr::local_tempdir()
  saved <- logit_toy_fit(iterations = 500, checkpoint = folder)
  expect_identical(saved, logit_shared_fit())
  unlink(list.files(folder, "^chains-(2_3|3)", full.names = TRUE))
  resumed <- fit_gravity_logit(
    logit_toy_formula, toy$flows, toy$zones, "parent",
    iterations = 500, checkpoint = folder
  )
  expect_identical(resumed, saved)
  expect_error(
    logit_toy_fit(checkpoint = folder), class = "migrata_error_checkpoint"
  )
  expect_identical(
    continue_gravity_logit(saved, 300, withr::local_tempdir()),
    continue_gravity_logit(saved, 300)
  )
})

test_that("chains on a cluster equal those run here", {
  remote <- on_cluster(logit_toy_fit(iterations = 500))
  expect_identical(remote, logit_shared_fit())
})

test_that("the settings default to the paper's protocol and are checked", {
  expect_identical(
    logit_settings("metropolis", NULL, NULL, NULL, NULL)[-1],
    list(chains = 5, iterations = 75000, warmup = 75000, thin = 10)
  )
  expect_error(logit_toy_fit(chains = 0), class = "migrata_error_argument")
  expect_error(
    logit_toy_fit(iterations = 5, thin = 4), class = "migrata_error_argument"
  )
  expect_error(logit_toy_fit(iterations = 2e9), class = "migrata_error_memory")
})

test_that("a damaged fit is an error, not a crash", {
  fit <- logit_shared_fit()
  fit$run$tuning$kernel$spread <- 1
  expect_error(
    continue_gravity_logit(fit, 10),
    class = "migrata_error_damaged"
  )
})
