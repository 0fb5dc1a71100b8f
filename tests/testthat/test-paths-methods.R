test_that("tables have their documented columns", {
  fit <- fit_migration_paths(fao_survey(c("Mali", "Peru")))
  groups <- c("country", "sex")
  known <- c("minimum", "maximum", "identified")
  expect_named(
    tidy(fit),
    c(groups, "childhood", "first", "second", "share", known)
  )
  expect_equal(as.vector(rowsum(tidy(fit)$share, tidy(fit)$country)), c(1, 1))
  expect_named(
    tidy(fit, "indicators"), c(groups, "term", "estimate", known)
  )
  expect_named(
    tidy(fit, "transitions"),
    c(groups, "term", "from", "to", "probability", "prior")
  )
  shares <- tidy(fit, "shares")
  expect_equal(shares$fitted, shares$observed * exp(shares$error))
  expect_equal(unname(residuals(fit)), shares$observed - shares$fitted)
  expect_equal(
    unname(residuals(fit, "pearson")), -shares$error / shares$error_sd
  )
  fitted <- as.data.frame(fitted(fit))
  expect_equal(fitted$share[fitted$measure != "childhood"], shares$fitted)
  expect_error(tidy(fit, tpye = "shares"), class = "rlib_error_dots_nonempty")
  expect_error(tidy(fao_survey(), "shares"), class = "migrata_error_argument")
  expect_error(confint(fit), class = "migrata_error_design")
})

test_that("the divergence is that of the transitions from their prior", {
  fit <- fit_migration_paths(fao_survey(), prior = 0.5)
  steps <- tidy(fit, "transitions")
  expect_equal(
    glance(fit)$transition_divergence,
    sum(steps$probability * log(steps$probability / steps$prior))
  )
})

test_that("confint() agrees with tidy()", {
  set.seed(1)
  fit <- fit_migration_paths(
    small_path_survey(), replicates = 20, level = 0.8, starts = 1
  )
  row <- subset(tidy(fit, "indicators"), term == "stayers")
  expect_equal(c(confint(fit, "stayers")), c(row$lower, row$upper))
  expect_identical(rownames(confint(fit)), names(coef(fit)))
  expect_output(print(fit), "80% interval")
})

test_that("results print their findings", {
  fit <- fit_migration_paths(fao_survey())
  expect_output(
    print(fit), "Moved again, of movers +[0-9.]+% +[0-9.]+% to [0-9.]+% +no"
  )
  expect_output(print(fit), "Ranges take the shares as exact")
  expect_output(print(summary(fit)), "divergence")
  expect_output(print(fao_published()), "52 groups")
  fit$measures$converged <- FALSE
  expect_output(print(sealed(fit)), "did NOT converge")
})
