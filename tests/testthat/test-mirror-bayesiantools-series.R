test_that("GOF() agrees with lm(), without the incomplete pairs", {
  observed <- c(1, 3, NA, 5, 4, 7)
  predicted <- c(1.5, 2.5, 2.5, 4, NA, 6)
  line <- lm(observed ~ predicted)
  found <- GOF(observed, predicted, centered = FALSE)
  expect_equal(c(found$offset, found$slope), unname(coef(line)))
  expect_equal(found$R2, summary(line)$r.squared)
  expect_error(GOF(observed, 1:2), "6 numbers")
})

test_that("a right model's bands cover, and its residuals are uniform", {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  trend <- function(par) with(as.list(c(a = par[1])), a * exp(1:200 / 100))
  moves <- rpois(200, trend(2))
  setup <- createBayesianSetup(
    function(par) sum(dpois(moves, trend(par), log = TRUE)),
    lower = 0.1, upper = 10
  )
  out <- bt_test_run(setup, iterations = 3000)
  error <- function(mean, par) rpois(200, mean)
  found <- plotTimeSeriesResults(out, trend, moves, error, start = 200)
  expect_near(found$posteriorPredictiveCredibleInterval[2, 1], 2.02, 0.15)
  expect_gt(ks.test(found$residuals, "punif")$p.value, 0.01)
  expect_equal(par("mfrow"), c(1, 1))
  wide <- plotTimeSeriesResults(out, trend, moves, NULL, FALSE, prior = TRUE)
  expect_gt(wide$posteriorPredictiveCredibleInterval[3, 1], 9)
  expect_no_error(lines(moves))
  expect_warning(plotTimeSeriesResults(out, trend, moves), "Residuals need")
  expect_error(plotTimeSeries(moves, confidenceBand = moves), "2 rows of 200")
})
