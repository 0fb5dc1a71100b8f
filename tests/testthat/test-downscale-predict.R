toy <- toy_country()
fit <- downscale_toy(toy)

test_that("some origins or large flows are rows of the whole table", {
  columns <- c("origin", "destination", "flow", "lower", "upper")
  whole <- tidy(predict(fit, interval = "prediction"))
  expect_named(whole, columns)
  origins <- toy$zones$id[c(7, 2)]
  some <- predict(fit, "prediction", origins = origins, threshold = 10)
  rows <- whole$origin %in% origins & whole$flow >= 10
  expect_equal(tidy(some)[columns], whole[rows, ], ignore_attr = TRUE)
  expect_true(anyNA(as.matrix(some)))
  expect_equal(nrow(tidy(predict(fit, "prediction", threshold = 1e9))), 0)
  expect_error(predict(fit, origins = "x"), class = "migrata_error_unmatched")
})

test_that("flows add up into other regions, and given totals have no doubt", {
  side <- setNames(toy$zones$x > 6e4, toy$zones$id)
  expect_equal(
    as.matrix(predict(fit, by = side)), unit_sums(fitted(fit), side),
    ignore_attr = TRUE
  )
  units <- predict(fit, "prediction", by = "parent", replicates = 20)
  expect_equal(off_diagonal(units$lower), off_diagonal(toy$coarse))
  expect_equal(off_diagonal(units$upper), off_diagonal(toy$coarse))
  expect_true(all((diag(units$upper) > diag(units$lower))[1:4]))
})

test_that("a table too large for memory is refused with a way out", {
  withr::local_options(migrata.max_memory = 1000)
  expect_error(predict(fit), "origins", class = "migrata_error_memory")
})

test_that("an edited fit gives the right answer or a classed error", {
  turned <- fit
  turned$zones <- fit$zones[25:1, ]
  expect_equal(fitted(turned), fitted(fit)[25:1, 25:1])
  edits <- list(
    quote(x$zones <- x$zones[-1, ]), quote(x$ids <- x$ids[-1]),
    quote(x$model$kernel$member[1] <- 99L),
    quote(x$model$steps[[1]]$block <- 1),
    quote(x$model$kernel$nearer <- NULL), quote(x$totals <- NULL),
    quote(x$errors <- NULL), quote(x$ids <- rev(x$ids))
  )
  for (edit in edits) {
    x <- fit
    eval(edit)
    expect_error(predict(x, "prediction"), class = "migrata_error_damaged")
  }
})
