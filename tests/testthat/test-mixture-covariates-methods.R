people <- mixture_survey()
fit <- mixture_survey_fit(people)

test_that("predictions for the data are its fitted values", {
  expected <- predict(fit, people, horizon = 1)
  expect_equal(expected$moves * people$years, fitted(fit))
  expect_equal(predict(fit, people[7, ])$moves, expected$moves[7])
  parts <- tidy(fit, "components")
  expect_equal(predict(fit)$movers, sum(parts$share * -expm1(-parts$rate)))
  expect_error(
    predict(fit, data.frame(age = 30, sex = "x")),
    class = "migrata_error_formula"
  )
  expect_error(
    predict(fit, data.frame(age = c("30", "40"), sex = "f")),
    class = "migrata_error_formula"
  )
})

test_that("a prediction's interval is about that of a mean", {
  women <- people[people$sex == "f", ]
  found <- predict(mixture_survey_fit(people, ~sex, k = 1), women[1, ])
  gaps <- women$moves - found$moves * women$years
  expect_equal(
    log(found$moves_upper / found$moves),
    qnorm(0.975) * sqrt(sum(gaps^2)) / sum(women$moves), tolerance = 1e-6
  )
})

test_that("anova() of one slope is its z test", {
  expect_equal(anova(fit)$p_value, tidy(fit)$p_value)
  smaller <- mixture_survey_fit(people, ~age)
  expect_equal(anova(smaller, fit)$statistic, anova(fit)$statistic[2])
  expect_equal(anova(mixture_survey_fit(people, ~ factor(years)))$df, 3)
  expect_error(anova(fit, smaller), "more covariates")
})

test_that("print() gives the ratios in words, and both plots draw", {
  ratio <- format_number(exp(coef(fit)[["sexm"]]))
  expect_output(print(summary(fit)), paste("sex \\(m against f\\):", ratio))
  expect_equal(unname(exp(confint(fit))[, 2]), tidy(fit)$ratio_upper)
  withr::local_pdf(NULL)
  for (type in c("ratios", "fit")) expect_silent(plot(fit, type))
})

test_that("an edited fit is refused", {
  for (field in c("cells", "design")) {
    rows <- rev(seq_len(nrow(fit$cells)))
    edited <- replace(fit, field, list(fit[[field]][rows, ]))
    expect_error(tidy(edited), class = "migrata_error_damaged")
  }
})
