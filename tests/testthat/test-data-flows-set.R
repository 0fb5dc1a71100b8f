years <- data.frame(year = c(2020, 2020, 2021), sex = c("f", "m", "f"))
sizes <- data.frame(
  id = c("a", "b", "b", "a"), year = c(2020L, 2020L, 2021L, 2021L),
  population = c(1, 2, 20, 10)
)

test_that("populations may vary by some of the groups' columns", {
  zones <- zones_by_group(sizes, years)
  expect_equal(
    lapply(zones, `[[`, "population"), list(c(1, 2), c(1, 2), c(10, 20))
  )
  expect_equal(zones[[3L]]$id, c("a", "b"))
  expect_equal(zones_by_group(NULL, years), list(NULL, NULL, NULL))
  expect_equal(zones_by_group(sizes[1:2, ], years)[[3L]]$population, c(1, 2))
  for (rows in list(1:3, c(1, 1, 2))) {
    expect_error(zones_by_group(sizes[rows, ], years), class = "migrata_error")
  }
})
