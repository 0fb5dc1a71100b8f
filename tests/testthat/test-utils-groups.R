test_that("numbers fall into quartiles, by weight and with ties together", {
  expect_equal(
    c(table(group_factor(1:20))),
    c(
      `Q1 (1 to 5)` = 5, `Q2 (6 to 10)` = 5, `Q3 (11 to 15)` = 5,
      `Q4 (16 to 20)` = 5
    )
  )
  expect_equal(
    levels(group_factor(1:12, c(4, 4, 4, rep(4 / 9, 9))))[4], "Q4 (4 to 12)"
  )
  expect_equal(
    levels(group_factor(c(rep(0, 100), 1:11))), c("Q2 (0)", "Q4 (1 to 11)")
  )
  expect_equal(levels(group_factor(c(10, 2, 2))), c("2", "10"))
})

test_that("quartiles' labels show years and close values in full", {
  expect_equal(levels(group_factor(1941:1952))[1], "Q1 (1941 to 1943)")
  expect_equal(levels(group_factor(100 + 1:12 / 10))[1], "Q1 (100.1 to 100.3)")
})

test_that("missing values form a group, and only real groups are listed", {
  grouping <- group_rows(
    data.frame(a = c("y", NA, "x", "y"), b = c(TRUE, TRUE, FALSE, TRUE)),
    c("a", "b")
  )
  expect_equal(
    group_labels(grouping$groups), c("x, FALSE", "y, TRUE", "(missing), TRUE")
  )
  expect_equal(grouping$index, c(2, 3, 1, 2))
})

test_that("`by` must name usable attributes", {
  attributes <- data.frame(sex = 1, n = 1)
  expect_error(group_rows(attributes, "age"), class = "migrata_error_column")
  expect_error(group_rows(attributes, "n"), class = "migrata_error_column")
  expect_error(group_rows(attributes, 1), class = "migrata_error_argument")
})

test_that("binding groups undoes splitting them", {
  table <- data.frame(a = factor(c(1, 1, 2)), x = 4:6)
  for (by in list(NULL, "a")) {
    parts <- split_groups(table, by)
    expect_equal(bind_groups(parts$groups, parts$tables), table)
  }
})

test_that("no table has a group's name and its own for two columns", {
  fit <- fit_rate_mixture(0:5, by = data.frame(nobs = rep(1:2, 3)))
  expect_error(glance(fit), "nobs", class = "migrata_error_column")
  panel <- data.frame(id = 1, t = 1:4, place = c(1, 2, 1, 3), location = "x")
  histories <- migration_histories(panel, "id", "t", "place")
  fit <- fit_return_model(histories, by = "location", replicates = 0)
  expect_error(simulate(fit, type = "panel"), class = "migrata_error_column")
})

test_that("a list column cannot make groups", {
  expect_error(
    fit_rate_mixture(0:1, by = list2DF(list(a = list(1, 2)))),
    class = "migrata_error_argument"
  )
})

test_that("sums by group match rowsum(), and refuse a stray group", {
  x <- c(1.5, 2, NA, 4, 8)
  group <- c(3L, 1L, 4L, 3L, 1L)
  expected <- replace(numeric(5), c(1, 3, 4), rowsum(x, group))
  expect_identical(sum_by(x, group, 5), expected)
  expect_identical(sum_by(x, as.double(group), 5), expected)
  expect_identical(sum_by(NULL, NULL, 2), c(0, 0))
  for (stray in list(0L, 6L, NA_integer_, NaN)) {
    expect_error(sum_by(1, stray, 5), "outside")
  }
})
