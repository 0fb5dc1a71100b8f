scaling_towns <- data.frame(
  name = c("A", "{B}", "C", "D", "E"), size = c(1e4, 3e4, 1e5, 4e5, 2e6),
  moves = c(520, 1100, 3900, 9800, 45000)
)

test_that("the paper's totals give the first row of its Table 2", {
  fit <- fit_scaling(outflow ~ population, real_table("us_metro", "totals.csv"))
  expect_near(coef(fit), c(-1.78638, 0.88297), 5e-6)
  expect_near(tidy(fit)$std_error[2], 0.01474, 5e-6)
  expect_near(glance(fit)$adj_r_squared, 0.9033, 5e-5)
  expect_equal(glance(fit)$verdict, "sublinear")
})

test_that("the methods agree with lm()", {
  fit <- fit_scaling(moves ~ size, scaling_towns, level = 0.9)
  peer <- lm(log(moves) ~ log(size), scaling_towns)
  expect_named(coef(fit), c("log_alpha", "beta"))
  expect_equal(unname(confint(fit)), unname(confint(peer, level = 0.9)))
  expect_equal(unname(vcov(fit)), unname(vcov(peer)))
  expect_equal(fitted(fit), unname(exp(fitted(peer))))
  expect_equal(fitted(fit) + residuals(fit), scaling_towns$moves)
  new <- data.frame(size = 7e6)
  expect_equal(predict(fit, new), unname(exp(predict(peer, new))))
  expect_equal(nobs(fit), 5)
  expect_output(print(summary(fit)), "Sublinear: beta is 0.84")
  expect_error(predict(fit, new_data = new), class = "rlib_error_dots_nonempty")
})

test_that("row order changes nothing, and no environment is kept", {
  for (method in scaling_methods) {
    fit <- fit_scaling(moves ~ I(size / 10), scaling_towns, method)
    turned <- fit_scaling(moves ~ I(size / 10), scaling_towns[5:1, ], method)
    expect_identical(tidy(fit), tidy(turned))
    expect_identical(unserialize(serialize(fit, NULL)), fit)
  }
})

test_that("zeros are reported, or kept by Poisson", {
  scaling_towns$moves[1] <- 0
  expect_warning(
    fit <- fit_scaling(moves ~ size, scaling_towns), "1 count of zero",
    class = "migrata_warning_zeros"
  )
  expect_equal(unlist(glance(fit)[c("nobs", "zeros")]), c(nobs = 4, zeros = 1))
  expect_output(print(fit), "count of zero: 1")
  fit <- expect_silent(fit_scaling(moves ~ size, scaling_towns, "poisson"))
  expect_equal(sum(fitted(fit)), sum(scaling_towns$moves))
})

test_that("bad sizes and counts are named", {
  refuses <- function(column, value, class) {
    scaling_towns[2, column] <- value
    error <- expect_error(
      fit_scaling(moves ~ size, scaling_towns), "{B}",
      fixed = TRUE, class = paste0("migrata_error_", class)
    )
    expect_equal(error$rows, 2)
  }
  refuses("size", 0, "range")
  refuses("size", NA, "missing")
  refuses("size", Inf, "range")
  refuses("moves", -1, "range")
  refuses("moves", NA, "missing")
})

test_that("bad formulas are refused", {
  refuses <- function(formula, class, data = scaling_towns) {
    expect_error(
      fit_scaling(formula, data),
      class = paste0("migrata_error_", class)
    )
  }
  refuses(log(moves) ~ size, "formula")
  refuses(moves ~ size + moves, "formula")
  refuses(~size, "argument")
  refuses(moves ~ 1, "argument")
  refuses(moves ~ name, "argument")
  refuses(moves ~ people, "column")
  refuses(moves ~ size, "unidentified", scaling_towns[1:2, ])
})

test_that("a side that cannot be computed is named", {
  expect_refusal(
    fit_scaling(area_km2 ~ I(id / 2), korea_zones), "formula", "I(id/2)"
  )
})
