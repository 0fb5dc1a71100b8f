test_that("the NLSY79 return rate is 23 of 27", {
  fit <- fit_return_model(migration_histories(nlsy_regions))
  expect_equal(coef(fit), c(return_rate = 23 / 27))
  # Three of the returns chose between two earlier places.
  expect_equal(
    c(logLik(fit)), 23 * log(23 / 27) + 4 * log(4 / 27) + 3 * log(1 / 2)
  )
})

test_that("both estimators recover the paper's rate, and agree", {
  withr::local_seed(1)
  histories <- migration_histories(colombian_panel(2e5))
  exact <- fit_return_model(histories, replicates = 99)
  simulated <- fit_return_model(
    histories, "simulation",
    mixture = colombia_profile, replicates = 99
  )
  for (fit in list(exact, simulated)) {
    expect_near(coef(fit), 0.7612, 3.5 * tidy(fit)$std_error)
  }
  expect_near(tidy(simulated, "curve")$error, tidy(exact, "curve")$error, 2e-4)
  expect_near(fitted(simulated)[["A"]], 0.77216, 1e-5)
  models <- tidy(exact, "models")
  expect_equal(models$return_rate[2:4], c(0, 1 / 62, 1))
  expect_gt(min(models$error[-1]), 100 * models$error[1])
})

test_that("rates by move number are recovered, and one rate is rejected", {
  withr::local_seed(2)
  truth <- c(0.85, 0.6, 0.4)
  histories <- migration_histories(colombian_panel(3e4, truth))
  fit <- fit_return_model(histories, return_rates = 3, replicates = 199)
  rates <- tidy(fit)
  expect_equal(rates$term, paste0("return_rate_move_", c(2, 3, "4_on")))
  expect_lt(max(abs(rates$estimate - truth) / rates$std_error), 3.5)
  tests <- tidy(fit, "tests")
  expect_gt(tests$p_value[1], 0.01)
  expect_lt(tests$p_value[2], 1e-10)
  single <- fit_return_model(histories, replicates = 199)
  expect_equal(glance(single)$p_value, 1 / 200)
  expect_equal(tidy(fit, "models")$logLik[2], c(logLik(single)))
})

test_that("groups are fitted apart, and their difference is found", {
  withr::local_seed(3)
  women <- transform(colombian_panel(2e4, 0.8161), sex = "women")
  men <- transform(colombian_panel(2e4, 0.7407), sex = "men", person = -person)
  histories <- migration_histories(rbind(women, men))
  fit <- fit_return_model(histories, by = "sex", replicates = 199)
  alone <- fit_return_model(migration_histories(men), replicates = 0)
  expect_equal(coef(fit)[["men: return_rate"]], coef(alone)[[1]])
  gap <- tidy(fit, "differences")
  expect_near(gap$estimate, 0.8161 - 0.7407, 3.5 * gap$std_error)
  expect_gt(gap$lower, 0)
  expect_output(print(fit), "Difference: women minus men")
  mixture <- fit_rate_mixture(histories, by = "sex")
  both <- fit_return_model(
    histories,
    by = "sex", mixture = mixture, replicates = 0
  )
  expect_near(
    fitted(both)[c("men: A", "women: A")],
    subset(tidy(mixture, "measures"), term == "no_move")$estimate, 1e-9
  )
})

test_that("order, ids, threads and checkpoints change nothing", {
  withr::local_seed(4)
  panel <- ragged_panel(150)
  for (method in c("likelihood", "simulation")) {
    fits <- function(panel, ...) {
      histories <- quiet_histories(panel, weights = "weight", window = "own")
      fit <- despite_loss(withr::with_seed(
        1, fit_return_model(histories, method, replicates = 20, ...)
      ))$fits[[1]]
      # The rest of `memory` is listed by place.
      fit$memory <- fit$memory$shares
      fit
    }
    expected <- fits(panel)
    expect_equal(
      with_threads(1, fits(disguised_panel(panel))), expected,
      tolerance = 1e-12
    )
    expect_identical(fits(panel, checkpoint = withr::local_tempdir()), expected)
  }
})

test_that("without repeat moves there is an error, or NA for a group", {
  refuses <- function(paths, ...) {
    expect_error(
      fit_return_model(migration_histories(spelt_panel(paths)), ...),
      class = "migrata_error_no_repeats"
    )
  }
  refuses(c("AAA", "BBB"))
  refuses(c("AAB", "BBB"))
  refuses("ABC", return_rates = 2)
  histories <- migration_histories(
    spelt_panel(c("ABA", "ABC", "AAB"), sex = c("f", "f", "m"))
  )
  for (method in c("likelihood", "simulation")) {
    expect_warning(
      fit <- fit_return_model(histories, method, by = "sex", replicates = 20),
      class = "migrata_warning_no_repeats"
    )
    expect_equal(unname(coef(fit)), c(0.5, NA), tolerance = 1e-3)
    expect_false(anyNA(fitted(fit)))
    expect_output(print(fit), "m: no data")
    expect_true(is.na(tidy(fit, "differences")$lower))
    expect_equal(sum(simulate(fit)$n), 3)
  }
})

test_that("one person with thousands of moves gets the exact rate", {
  places <- c(rep(1:2, 1500), 3:502)
  panel <- data.frame(person = 1, year = seq_along(places), location = places)
  fit <- fit_return_model(migration_histories(panel), replicates = 20)
  expect_equal(coef(fit)[[1]], 2998 / 3498)
  expect_equal(c(logLik(fit)), 2998 * log(2998 / 3498) + 500 * log(500 / 3498))
  expect_gt(diff(c(confint(fit))), 0)
})

test_that("returns with nowhere else to go draw a warning", {
  expect_warning(
    fit_return_model(migration_histories(spelt_panel("ABAB")), replicates = 0),
    class = "migrata_warning_forced_returns"
  )
})

test_that("arguments are checked", {
  histories <- migration_histories(nlsy_regions)
  for (wrong in list(
    list(method = "em"), list(replicates = -1), list(level = 95),
    list(return_rates = 8), list(method = "simulation", return_rates = 2)
  )) {
    expect_error(
      do.call(fit_return_model, c(list(histories), wrong)),
      class = "migrata_error_argument"
    )
  }
})
