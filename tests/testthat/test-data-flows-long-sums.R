by_age <- function(ages, flow = seq_along(ages)^2, ...) {
  moves <- data.frame(origin = "a", destination = "b", age = ages, flow = flow)
  as.matrix(quietly(migration_flows(moves, ...)))["a", "b"]
}

test_that("parts that overlap are never added up", {
  for (ages in list(
    c("0-14", "15-64", "15-24"), c("Under 5", "3", "5+"),
    c("65 and over", "0 to 64", "85 years and over"), c("0-20", "15-30"),
    c("All ages", "0-14", "15+"), c("Adults", "of which students", "Children")
  )) {
    expect_refusal(by_age(ages, sum_over = "age"), "totals", "twice")
  }
  expect_refusal(
    by_age(c("p", "q", "r"), c(501, 200, 300), sum_over = "age"), "totals"
  )
  for (ages in list(
    c("0-15", "15-30", "30+"),
    c("Under 1 year", "1 year", "100 years and over"),
    c("Alter 1", "Alter 2", "3 und \u00e4lter")
  )) {
    expect_identical(by_age(ages, sum_over = "age"), 14)
  }
})

test_that("a dimension that nothing names gives its total, if it has one", {
  expect_identical(by_age(c("0-14", "15+", "All ages")), 9)
  expect_identical(by_age(c("Aged 1-15", "Aged 1 and over", "Aged 16+")), 4)
  expect_refusal(by_age(c("0-14", "15+")), "duplicate", "`sum_over = \"age\"`")
})

test_that("a suppressed part says what it costs", {
  sum_of <- function(...) {
    by_age(c("0-14", "15-64", "65+"), c("10", "25", "d"), sum_over = "age", ...)
  }
  warning <- expect_warning(lost <- sum_of(), class = "migrata_warning_partial")
  expect_identical(c(lost, warning$migrants), c(NA, 35))
  expect_identical(do.call(sum_of, advice_in(warning)[[1]]), 35)
})
