test_that("converted draws read as the run that they came from", {
  setup <- bt_test_normal()
  out <- bt_test_run(setup, iterations = 900)
  run <- convertCoda(
    getSample(out, coda = TRUE), setup$names,
    lapply(out$chain, function(x) x[, 3:5]), setup$likelihood$original
  )
  expect_equal(getSample(run, FALSE), getSample(out, FALSE))
  expect_equal(DIC(run), DIC(out))
  expect_equal(MAP(run), MAP(out))
  expect_near(run$acceptanceRate, out$acceptanceRate, 0.01)
  expect_error(runMCMC(run), "cannot be continued")
})

test_that("draws without densities are summarised, and say what they lack", {
  withr::local_seed(1)
  run <- convertCoda(coda::mcmc(matrix(rnorm(400), 200)))
  expect_equal(tidy(run)$term, c("Par 1", "Par 2"))
  expect_output(summary(run), "1 chain of 200 draws")
  expect_true(is.na(glance(run)$DIC))
  expect_error(MAP(run), "info", class = "migrata_error_missing")
  expect_no_error(ggplot2::ggplot_build(autoplot(run, "marginal")))
  expect_error(convertCoda(run$chain, info = diag(3)), "a row for each draw")
})

test_that("runs are stacked, and their volume is a determinant", {
  out <- bt_test_run(bt_test_normal(), iterations = 6000, nrChains = 2)
  merged <- mergeChains(out, start = 201)
  expect_equal(merged[1:5400, ], getSample(out[[1]], start = 201))
  expect_equal(nrow(merged), 10800)
  withr::local_seed(1)
  volumes <- getVolume(out, prior = TRUE, start = 201)
  expect_near(unlist(volumes) / c((400 / 12)^2, 1), 1, 0.25)
  expect_error(mergeChains(list(diag(2), diag(3))), "different parameters")
})

test_that("deterministic functions give BayesianTools' recorded values", {
  recorded <- read.csv(real_data("..", "peers", "expected-bayesiantools.csv"))
  recorded <- recorded[grep("GOF|MultiNormal|getVolume", recorded$call), ]
  expect_equal(nrow(recorded), 7)
  for (rows in split(recorded, recorded$call)) {
    found <- eval(str2lang(rows$call[1]))
    expect_equal(unname(found), rows$value, tolerance = 1e-9)
  }
})
