test_that("plots hold the selected draws and are drawn", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  out <- bt_test_run(bt_test_normal(), iterations = 300)
  trace <- expect_invisible(plot(out, start = 51, whichParameters = 2))
  expect_equal(range(trace$data$row), c(51, 100))
  expect_setequal(trace$data$value, getSample(out, start = 51)[, 2])
  margins <- marginalPlot(out, xrange = c(-3, 20), type = "v", nPriorDraws = 99)
  expect_setequal(margins$data$set, c("Posterior", "Prior"))
  expect_equal(range(margins$data$value), c(-3, 20))
  expect_equal(
    unique(autoplot(out, "marginal", prior = FALSE)$data$set), "Posterior"
  )
  expect_s3_class(gelmanDiagnostics(out, plot = TRUE), "gelman.diag")
  expect_error(marginalPlot(out, xrange = 1:3), "two numbers")
  expect_error(marginalPlot(out, prior = diag(3)), "for 2 parameters")
})
