withr::local_options(migrata.quiet = TRUE)

people <- mixture_survey()

test_that("one component is Poisson regression with sandwich errors", {
  fit <- mixture_survey_fit(people, k = 1)
  model <- glm(moves ~ age + sex + offset(log(years)), poisson, people,
               epsilon = 1e-12)
  expect_equal(coef(fit), coef(model)[-1], tolerance = 1e-7)
  expect_equal(c(AIC(fit), BIC(fit)), c(AIC(model), BIC(model)))
  scores <- model.matrix(model) * residuals(model, "response")
  sandwich <- crossprod(scores %*% vcov(model))
  expect_equal(vcov(fit), sandwich[-1, -1], tolerance = 1e-5)
  expect_equal(fitted(fit), unname(fitted(model)), tolerance = 1e-7)
  expect_equal(
    residuals(fit), unname(residuals(model, "pearson")), tolerance = 1e-6
  )
})

test_that("the fit is the maximum of a zero-inflated likelihood", {
  fit <- mixture_survey_fit(people)
  direct <- nlminb(c(0, 0, 0, 0.5), function(b) {
    mean <- with(people, years * exp(b[1] + b[2] * age + b[3] * (sex == "m")))
    -sum(log(b[4] * (people$moves == 0) +
               (1 - b[4]) * dpois(people$moves, mean)))
  }, lower = c(-Inf, -1, -Inf, 0.01), upper = c(Inf, 0.1, Inf, 0.99))
  expect_equal(glance(fit)$logLik, -direct$objective, tolerance = 1e-8)
  expect_near(unname(coef(fit)), direct$par[2:3], 1e-4)
  expect_equal(tidy(fit, "components")$rate[1], 0)
  expect_true(all(abs(coef(fit) - c(-0.03, 0.4)) < 3 * tidy(fit)$std_error))
})

test_that("frequencies, survey weights and units of covariates agree", {
  fit <- mixture_survey_fit(people)
  twice <- mixture_survey_fit(people, weights = 2)
  expect_equal(vcov(twice), vcov(fit) / 2, tolerance = 1e-5)
  survey <- mixture_survey_fit(people, weights = 500, weight_type = "survey")
  expect_equal(tidy(survey), tidy(fit), tolerance = 1e-6)
  seconds <- mixture_survey_fit(transform(people, age = 3e7 * age + 1e11))
  expect_equal(tidy(seconds)$p_value, tidy(fit)$p_value, tolerance = 1e-5)
})

test_that("histories bring their attributes, whatever these are called", {
  panel <- transform(nlsy_regions, moves = wage)
  histories <- migration_histories(panel)
  fit <- fit_rate_mixture(histories, covariates = ~ log(moves))
  rows <- tidy(histories)
  counted <- fit_rate_mixture(rows$moves, covariates = ~ log(wage), data = rows)
  expect_equal(unname(coef(fit)), unname(coef(counted)), tolerance = 1e-6)
})

test_that("missing covariates are left out, with a warning", {
  people$age[2:3] <- NA
  expect_warning(fit <- mixture_survey_fit(people), "2 rows")
  expect_equal(coef(fit), coef(mixture_survey_fit(people[-(2:3), ])))
  expect_equal(which(is.na(fitted(fit))), 2:3)
})

test_that("covariates that cannot be fitted are refused by name", {
  refused <- function(kind, ...) {
    expect_error(
      mixture_survey_fit(people, ...), class = paste0("migrata_error_", kind)
    )
  }
  people$still <- people$moves == 0 & people$age > 50
  refused("separation", ~ age + still)
  refused("separation", ~ I(!still))
  refused("collinear", ~ age + I(2 * age))
  refused("column", ~ income)
  refused("range", ~ log(age - 20))
  refused("formula", ~1)
  refused("formula", ~ age + offset(years))
  refused("formula", ~ log(sex))
  refused("argument", moves ~ age)
  refused("argument", NULL)
  refused("argument", by = people$sex)
  expect_error(fit_rate_mixture(0:3, covariates = ~age), "data frame")
})
