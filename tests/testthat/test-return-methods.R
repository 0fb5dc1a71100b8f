test_that("the methods tell one story", {
  withr::local_seed(1)
  fit <- fit_return_model(migration_histories(nlsy_regions))
  expect_output(print(summary(fit)), "85.2%.*27 later moves by 21")
  expect_equal(c(confint(fit)), c(tidy(fit)$lower, tidy(fit)$upper))
  expect_lt(diff(c(confint(fit, level = 0.5))), diff(c(confint(fit))))
  expect_equal(fitted(fit)[["ABA"]], 16 / 545 * 23 / 27)
  expect_equal(glance(fit)$BIC, log(21) - 2 * c(logLik(fit)))
  expect_equal(tidy(fit, "tests")$p_value, glance(fit)$p_value)
  expect_identical(unserialize(serialize(fit, NULL)), fit)
  expect_error(tidy(fit, "differences"), class = "migrata_error_groups")
  expect_error(tidy(fit, levl = 0.9), "levl")
})

test_that("without replicates there are estimates and no intervals", {
  fit <- fit_return_model(
    migration_histories(nlsy_regions),
    by = "married", return_rates = 2, replicates = 0
  )
  expect_true(all(is.na(confint(fit))))
  expect_true(all(is.na(subset(tidy(fit, "tests"), test == "fit")$p_value)))
  expect_true(all(is.na(tidy(fit, "differences")$lower)))
  expect_output(print(fit), "Married, move 3 and later: 100.0%")
})

test_that("the test of one rate is that of a binomial regression", {
  histories <- migration_histories(nlsy_regions)
  fit <- fit_return_model(histories, return_rates = 3, replicates = 0)
  pooled <- glm(cbind(returns, later_moves - returns) ~ 1, binomial, tidy(fit))
  expect_equal(
    tidy(fit, "tests")$p_value[2], 1 - pchisq(deviance(pooled), 2)
  )
})

test_that("anova(), vcov() and residuals() agree with glm() and tidy()", {
  withr::local_seed(1)
  histories <- migration_histories(nlsy_regions)
  plain <- fit_return_model(histories, replicates = 50)
  grouped <- fit_return_model(histories, by = "married", replicates = 50)
  pooled <- glm(
    cbind(returns, later_moves - returns) ~ 1, binomial, tidy(grouped)
  )
  expect_equal(anova(plain, grouped)$Deviance[2], deviance(pooled))
  expect_error(anova(grouped, plain), class = "migrata_error_argument")
  expect_error(anova(plain), class = "migrata_error_argument")
  expect_equal(unname(vcov(grouped)), diag(tidy(grouped)$std_error^2))
  expect_equal(residuals(plain)[["ABA"]], (14 - 16 * 23 / 27) / 545)
  expect_equal(
    residuals(plain, "pearson")[["ABA"]], (14 - 16 * 23 / 27) / sqrt(368 / 27)
  )
})
