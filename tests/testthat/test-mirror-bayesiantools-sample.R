test_that("rows are chosen within chains and then interleaved", {
  out <- bt_test_run(bt_test_normal(), iterations = 60)
  draws <- getSample(out, start = 3, end = 9, thin = 3)
  expect_equal(draws[c(2, 5, 8), ], out$chain[[2]][c(3, 6, 9), 1:2])
  chains <- getSample(out, FALSE, TRUE, start = 3, thin = 3)
  expect_equal(coda::mcpar(chains[[1]]), c(3, 18, 3))
  expect_equal(
    coda::varnames(chains)[3:5], c("Lposterior", "Llikelihood", "Lprior")
  )
  expect_equal(
    dim(getSample(out, numSamples = 7, whichParameters = -1)), c(9, 1)
  )
  expect_equal(
    getSample(out, whichParameters = "par 2"), getSample(out)[, 2, drop = FALSE]
  )
  expect_equal(
    getSample(out$chain, start = 20)[, 1:2], out$X, ignore_attr = TRUE
  )
  expect_named(
    getSample(out, reportDiagnostics = TRUE), c("chain", "start", "end", "thin")
  )
})

test_that("plain draws are read too", {
  expect_equal(getSample(1:10, start = 4, thin = 3), c(4, 7, 10))
  expect_length(getSample(1:5000), 1000)
  expect_equal(nrow(getSample(cars, numSamples = 5)), 5)
  expect_equal(
    getSample(list(1:2, 3:4)), cbind(c(1, 3, 2, 4)), ignore_attr = TRUE
  )
})

test_that("impossible selections are named", {
  expect_error(getSample(1:9, start = 10), "at most 9")
  expect_error(
    getSample(cars, whichParameters = 3), class = "migrata_error_range"
  )
  expect_error(getSample(list(1:2, 1:3)), "from 2 to 3 rows")
  expect_error(getSample(list(cars, women)), "columns differ")
  expect_error(getSample("a"), class = "migrata_error_argument")
  expect_warning(getSample(1:9, numSamples = 10), "only 9 draws")
  expect_warning(getSample(1:9, numSamples = 2, thin = 2), "unused")
})

test_that("rows may be 0 or fractions, as scripts compute them", {
  out <- bt_test_run(bt_test_normal(), "Metropolis", iterations = 100.5)
  expect_equal(nrow(out$chain), 100)
  expect_equal(getSample(out, start = 0), getSample(out))
  expect_equal(
    getSample(out, start = 100 / 3, end = 90.5, thin = 2.5),
    getSample(out, start = 33, end = 90, thin = 2)
  )
  expect_error(getSample(out, start = -1), class = "migrata_error_argument")
  out <- bt_test_run(bt_test_normal(), iterations = 99.5, burnin = 100 / 7)
  expect_length(out$chain, 3)
})

test_that("unknown arguments are ignored aloud", {
  withr::local_pdf(NULL)
  out <- bt_test_run(bt_test_normal(), iterations = 300)
  ignored <- function(code) {
    expect_message(code, class = "migrata_message_unused")
  }
  ignored(getSample(out, strat = 5))
  ignored(plot(out, smooth = FALSE, density = FALSE, type = "l"))
  ignored(marginalPlot(out, nDrawsPrior = 100, nPriorDraws = 100))
  ignored(correlationPlot(out, cex = 2))
  expect_equal(tracePlot(out, main = "Mine")$labels$title, "Mine")
})
