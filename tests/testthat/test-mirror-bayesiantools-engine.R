test_that("every sampler finds a correlated normal", {
  setup <- createBayesianSetup(
    function(x) -(x[1] - 1)^2 / 2 - (x[2] - 3 * x[1])^2 / 8,
    lower = c(-10, -30), upper = c(10, 30)
  )
  for (sampler in bt_samplers) {
    expect_posterior_means(
      bt_test_run(setup, sampler, iterations = 15000, burnin = 3000),
      function(x) cbind(x, x^2, x[, 1] * x[, 2]), c(1, 3, 2, 22, 6), sampler
    )
  }
})

# A compiled prior stands in for the likelihood, so long runs cost little.
bt_test_compiled <- function() {
  target <- createBetaPrior(c(1, 2, 5), c(4, 2, 1.5))
  setup <- createBayesianSetup(
    target$density,
    lower = rep(0, 3), upper = rep(1, 3)
  )
  setup$likelihood$compiled <- target$compiled
  setup
}

test_that("every kind of step leaves a skewed, bounded posterior unchanged", {
  cuts <- qbeta(rep(c(0.1, 0.9), each = 3), c(1, 2, 5), c(4, 2, 1.5))
  wide <- createProposalGenerator(c(0.2, 0.3, 0.2), gibbsWeights = 1:3)
  cases <- list(
    list("DR", optimize = FALSE, proposalGenerator = wide),
    list("DR", proposalScaling = c(0.5, 0.7)),
    list("DRAM", gibbsProbabilities = c(1, 1, 0), proposalGenerator = wide),
    list("AM", adaptationDepth = 20000),
    list("DE", f = 2, eps = 0.01),
    list("DE", blockUpdate = list("random", k = 2, groupIntervall = 5000)),
    list("DEzs", pSnooker = 1),
    list("DEzs", pSnooker = 0.9, blockUpdate = list(
      "user",
      groups = c(1, 1, 7), groupStart = 1, groupIntervall = 1e6
    )),
    list("DEzs", eps.add = 0.05, blockUpdate = list(
      "correlation",
      h = 0.5, groupIntervall = 20000
    )),
    list("DREAM", adaptation = 0.05),
    list("DREAM", startValue = 5, DEpairs = 3, pCRupdate = FALSE),
    list("DREAMzs", pCRupdate = TRUE, DEpairs = 3),
    list("DREAMzs", gamma = 0.3, e = 0.5, pSnooker = 0)
  )
  for (case in cases) {
    settings <- list(iterations = 3e5, burnin = 3e4, thin = 20)
    out <- do.call(bt_test_run, c(list(bt_test_compiled()), case, settings))
    expect_posterior_means(
      out, function(x) sweep(cbind(x, x), 2, cuts, `<`),
      rep(c(0.1, 0.9), each = 3), toString(names(case))
    )
  }
})

test_that("one parameter with an R prior gives the conjugate posterior", {
  setup <- createBayesianSetup(
    function(rate) sum(dpois(c(0, 2, 1), rate, log = TRUE)),
    function(rate) dgamma(rate, 2, 1, log = TRUE), function() rgamma(1, 2, 1),
    lower = 0
  )
  for (sampler in c("DRAM", "DE", "DEzs", "DREAMzs")) {
    out <- bt_test_run(setup, sampler, iterations = 7000, burnin = 600)
    expect_posterior_means(out, function(x) cbind(x, x^2), c(5 / 4, 30 / 16))
  }
})

test_that("DEzs weighs two distant modes", {
  setup <- createBayesianSetup(
    function(x) log(0.25 * dnorm(x, -5) + 0.75 * dnorm(x, 5)),
    lower = -10, upper = 10
  )
  out <- bt_test_run(setup, iterations = 15000, burnin = 900)
  expect_posterior_means(out, function(x) x > 0, 0.75)
})

test_that("DREAM recalls a chain from a negligible mode, while it adapts", {
  setup <- createBayesianSetup(
    function(x) log(dnorm(x) + 1e-30 * dnorm(x, 1000, 0.01)),
    lower = -2000, upper = 2000
  )
  last <- function(...) {
    start <- cbind(c(-1, 0, 1, 1000))
    bt_test_run(setup, "DREAM", iterations = 400, startValue = start, ...)$X
  }
  expect_lt(max(abs(last())), 5)
  expect_gt(max(last(adaptation = 0)), 999)
})

test_that("DREAM has two chains for each parameter, and at least four", {
  for (size in c(1, 3)) {
    out <- bt_test_run(bt_test_normal(size), "DREAM", iterations = 600)
    expect_length(out$chain, max(4, 2 * size))
    expect_equal(sum(out$pCR), 1)
    expect_null(out[["Z"]])
  }
  expect_error(bt_test_run(bt_test_normal(), "DREAM", DEpairs = 3), "5 rows")
})

test_that("a temperature widens the posterior by its square root", {
  out <- bt_test_run(
    bt_test_normal(1), "DR",
    iterations = 5000, temperingFunction = function(i) 4
  )
  expect_posterior_means(out, function(x) x^2, 4)
})

test_that("burn-in and thinning only choose rows of the same chain", {
  for (sampler in bt_samplers) {
    run <- function(...) {
      extra <- switch(sampler,
        AM = ,
        DRAM = list(adaptationNotBefore = 50, adaptationInterval = 20),
        DREAMzs = list(pCRupdate = TRUE)
      )
      bt_stored_chains(do.call(bt_test_run, c(
        list(bt_test_normal(), sampler, iterations = 600, ...), extra
      )))
    }
    whole <- run()
    steps <- 600 / length(whole)
    first <- if (length(whole) == 1) 301 else steps / 2
    rows <- c(first, which(1:steps > first & 1:steps %% 7 == 0))
    expect_identical(
      run(burnin = 300, thin = 7), lapply(whole, function(x) x[rows, ])
    )
  }
})

test_that("compiled runs do not depend on threads or on batches", {
  run <- function(threads, ...) {
    with_threads(threads, bt_test_run(
      bt_test_compiled(),
      iterations = 900, nrChains = 3, ...
    ))
  }
  serial <- run(1)
  expect_identical(getSample(run(2)), getSample(serial))
  expect_identical(
    getSample(run(1, checkpoint = withr::local_tempdir())), getSample(serial)
  )
  expect_identical(
    getSample(bt_test_run(bt_test_run(
      bt_test_compiled(),
      iterations = 400, nrChains = 3
    ), iterations = 500)),
    getSample(serial)
  )
  expect_false(identical(serial[[1]]$chain, serial[[2]]$chain))
})

test_that("an interrupt unwinds the sampler and leaves R usable", {
  skip_on_os("windows")
  calls <- 0
  setup <- createBayesianSetup(function(x) {
    calls <<- calls + 1
    if (calls == 500) tools::pskill(Sys.getpid(), tools::SIGINT)
    -x^2
  }, lower = -5, upper = 5)
  outcome <- tryCatch(
    bt_test_run(setup, iterations = 1e6),
    interrupt = function(e) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_lt(calls, 1e5)
  expect_s3_class(bt_test_run(setup, iterations = 30), "mcmcSampler")
})
