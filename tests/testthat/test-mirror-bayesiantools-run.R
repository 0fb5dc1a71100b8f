test_that("a continued run equals an uninterrupted one", {
  noisy <- createBayesianSetup(
    function(x) -sum(x^2) / 2 + rnorm(1, 0, 0.1),
    lower = c(-9, -9), upper = c(9, 9)
  )
  blocks <- list("correlation", k = 2, groupStart = 20, groupIntervall = 57)
  cases <- list(
    list("Metropolis", temperingFunction = function(i) 1 + 100 / i),
    list("DRAM", adaptationNotBefore = 100, adaptationInterval = 70,
         gibbsProbabilities = c(1, 1)),
    list("DE"), list("DEzs", zUpdateFrequency = 4, blockUpdate = blocks),
    list("DREAM", adaptation = 600),
    list("DREAMzs", pCRupdate = TRUE, adaptation = 600, nrChains = 2)
  )
  for (case in cases) {
    run <- function(n) {
      do.call(bt_test_run, c(
        list(noisy), case, list(iterations = n, burnin = 100, thin = 3)
      ))
    }
    saved <- unserialize(serialize(run(400), NULL))
    continued <- bt_test_run(saved, iterations = 400, seed = 99)
    whole <- run(800)
    expect_identical(bt_stored_chains(continued), bt_stored_chains(whole))
    expect_identical(bt_runs(continued)[[1]]$state, bt_runs(whole)[[1]]$state)
    expect_identical(class(continued), class(whole))
  }
})

test_that("continuing takes new settings but not a new sampler", {
  out <- bt_test_run(bt_test_normal(), iterations = 300)
  longer <- bt_test_run(out, iterations = 300, burnin = 150)
  expect_equal(nrow(longer$chain[[1]]), 151)
  expect_equal(nrow(bt_test_run(longer)$chain[[1]]), 251)
  out$X[] <- 9
  moved <- getSample(bt_test_run(out, iterations = 3), FALSE, start = 101)
  expect_gt(max(moved[, 1]), 5)
  expect_equal(moved[, "Llikelihood"], rowSums(dnorm(moved[, 1:2], log = TRUE)))
  expect_error(runMCMC(out, "DE"), class = "migrata_error_argument")
})

test_that("a checkpoint resumes, and refuses other data", {
  folder <- withr::local_tempdir()
  run <- function(centre, ...) {
    setup <- createBayesianSetup(
      function(x) -(x - centre)^2,
      lower = -5, upper = 5
    )
    getSample(bt_test_run(setup, iterations = 90, nrChains = 3, ...))
  }
  plain <- run(0)
  expect_identical(run(0, checkpoint = folder), plain)
  expect_identical(run(0, checkpoint = folder, seed = 2), plain)
  expect_error(run(1, checkpoint = folder), class = "migrata_error_checkpoint")
})

test_that("results have the fields and classes of BayesianTools'", {
  setup <- bt_test_normal(names = c("a", "b"))
  single <- bt_test_run(setup, "Metropolis", iterations = 50)
  expect_s3_class(single, "mcmcSampler")
  expect_equal(colnames(single$chain), c("1", "2", "LP", "LL", "LPr"))
  expect_equal(
    unname(single$chain[, 3:5]),
    unname(setup$posterior$density(single$chain[, 1:2], returnAll = TRUE))
  )
  many <- bt_test_run(setup, iterations = 30, nrChains = 2)
  expect_s3_class(many, "mcmcSamplerList")
  expect_s3_class(many[[2]]$chain, "mcmc.list")
  expect_equal(c(dim(many[[2]]$X), dim(many[[2]]$Z)), c(3, 2, 47, 2))
  expect_error(
    createMcmcSamplerList(list(single, bt_test_run(bt_test_normal(1), "DE",
                                                   iterations = 9))),
    "different parameters"
  )
})

test_that("an error in the likelihood stops the run and names the point", {
  setup <- createBayesianSetup(
    function(x) if (x > 1) stop("a {bug}") else -x^2,
    lower = -5, upper = 5
  )
  failure <- expect_error(
    bt_test_run(setup, "DR", startValue = 0, optimize = FALSE),
    class = "migrata_error_density"
  )
  expect_gt(failure$point, 1)
  expect_equal(conditionMessage(failure$parent), "a {bug}")
})

test_that("NaN is rejected with one warning, and options are left alone", {
  withr::local_options(warn = 1)
  setup <- createBayesianSetup(
    function(x) if (x > 0) NaN else -x^2,
    lower = -5, upper = 5
  )
  expect_warning(
    out <- bt_test_run(setup, iterations = 300),
    class = "migrata_warning_invalid_density"
  )
  expect_lte(max(getSample(out)), 0)
  expect_equal(getOption("warn"), 1)
})

test_that("stuck chains are reported", {
  withr::local_seed(1)
  settings <- list(iterations = 600, optimize = FALSE, message = FALSE)
  expect_warning(
    expect_warning(
      runMCMC(bt_test_normal(2, 1e6), "Metropolis", c(settings, list(
        startValue = c(0, 0)
      ))),
      class = "migrata_warning_acceptance"
    ),
    class = "migrata_warning_convergence"
  )
  expect_message(
    expect_no_warning(runMCMC(bt_test_normal(1), "DR", list(iterations = 900))),
    class = "migrata_message_finished"
  )
})

test_that("impossible runs are refused", {
  setup <- bt_test_normal()
  expect_error(runMCMC(dnorm), class = "migrata_error_argument")
  expect_error(bt_test_run(setup, iterations = 3), "must exceed the 3 chains")
  expect_error(bt_test_run(setup, startValue = list(3, 3)), "nrChains")
  expect_error(bt_test_run(setup, parallel = TRUE), "createBayesianSetup")
  withr::local_options(migrata.max_memory = 1e6)
  expect_error(bt_test_run(setup), class = "migrata_error_memory")
})
