forms <- three_towns()
counts <- as.matrix(forms[[1L]])

test_that("sums, multiples and transposes agree with the matrices'", {
  for (x in forms) {
    expect_equal(unname(as.matrix(t(x))), unname(t(counts)))
    expect_identical(as.matrix(2 * x / 4), counts / 2)
    for (y in forms) {
      sum <- x + t(y)[3:1, 3:1]
      expect_identical(as.matrix(sum), counts + t(counts))
      expect_identical(sum$zones, x$zones)
    }
  }
  expect_error(x + y[1:2, 1:2], class = "migrata_error_unmatched")
  for (code in expression(x - y, x + 1, -x, x * -1, 1 / x, x == y)) {
    expect_error(eval(code), class = "migrata_error_argument")
  }
})

test_that("groups are pooled, and a shared population counts once", {
  later <- forms[[2L]] * 10
  later$zones$population <- c(30, 40, 50)
  set <- new_flow_set(
    data.frame(year = c(1, 1, 2, 2), sex = c("m", "f")),
    list(forms[[1L]], forms[[3L]], later, later)
  )
  withr::local_options(migrata.quiet = FALSE)
  expect_message(all <- pool_flows(set), "population")
  expect_identical(as.matrix(all), 22 * counts)
  expect_null(all$zones$population)
  expect_equal(pool_flows(set, NULL, "mean")$zones$population, c(20, 30, 40))
  by_sex <- pool_flows(set, "sex", "sum")
  expect_equal(glance(by_sex)[c(1L, 3L)], data.frame(
    sex = c("m", "f"), migrants = 11 * 14
  ))
  expect_equal(by_sex$zones$population, c(40, 60, 80))
  reversed <- set
  reversed$groups <- set$groups[4:1, ]
  expect_equal(glance(set + reversed), glance(set * 2))
  expect_error(set + later, class = "migrata_error_groups")
  expect_error(pool_flows(set, "age"), class = "migrata_error_argument")
})
