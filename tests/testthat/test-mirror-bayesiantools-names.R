# A model that reads a global `mu` if its own is called anything else.
masked_setup <- function(sampler) {
  mu <- 0
  y <- c(4.5, 5, 5.5, 4.6)
  createBayesianSetup(
    function(par, sum = TRUE) {
      terms <- with(as.list(c(mu = par[1])), dnorm(y, mu, log = TRUE))
      if (sum) sum(terms) else terms
    },
    createPrior(function(par) sum(dnorm(par, 0, 10, log = TRUE)), sampler)
  )
}

test_that("a prior that samples a matrix gives the likelihood no names", {
  setup <- masked_setup(function(n = 1) {
    cbind(d1 = rnorm(n, 0, 10), d2 = rnorm(n, 0, 10))
  })
  for (sampler in c("Metropolis", "DE", "DEzs", "DREAM", "DREAMzs")) {
    out <- bt_test_run(setup, sampler, iterations = 4000, burnin = 1200)
    expect_near(mean(getSample(out)[, 1]), 4.9 * 4 / 4.01, 0.2)
  }
  # One parameter of the two bears on the data.
  expect_near(DIC(out)$pD, 1, 0.4)
  expect_near(WAIC(out)$lppd, -4.4, 0.3)
})

test_that("populations pass the names that BayesianTools passes", {
  seen <- NULL
  setup <- function(sampler) {
    createBayesianSetup(function(x) {
      seen <<- names(x)
      -sum(x^2)
    }, priorSampler = sampler, lower = c(a = -5, b = -5), upper = c(5, 5))
  }
  names_in <- function(sampler, draw, ...) {
    bt_test_run(setup(draw), sampler, iterations = 60, ...)
    seen
  }
  vector <- function() c(u = 1, v = 1) * rnorm(2)
  start <- cbind(p = c(0, 1, 2), q = c(1, 0, 2))
  expect_equal(names_in("DEzs", vector), c("u", "v"))
  expect_equal(names_in("DEzs", NULL, startValue = start), c("p", "q"))
  expect_null(names_in("DEzs", NULL))
  expect_null(names_in("Metropolis", vector))
  expect_null(names_in("Metropolis", NULL, startValue = c(p = 0, q = 1)))
})

test_that("a likelihood that needs names still gets them", {
  a <- 3
  likelihoods <- list(
    function(x) dnorm(x["a"], 1, log = TRUE) - x["b"]^2,
    function(x) with(as.list(x), dnorm(a, 1, log = TRUE)) - x[2]^2
  )
  for (likelihood in likelihoods) {
    setup <- createBayesianSetup(
      likelihood,
      priorSampler = function() cbind(a = rnorm(1), b = rnorm(1)),
      lower = c(-9, -9), upper = c(9, 9)
    )
    out <- bt_test_run(setup, iterations = 3000, burnin = 600)
    expect_near(sd(getSample(out)[, 1]), 1, 0.25)
  }
})

test_that("a Metropolis chain answers to numbers and to the setup's names", {
  setup <- bt_test_normal(names = c("a", "b"))
  out <- bt_test_run(setup, "Metropolis", iterations = 50)
  chain <- out$chain
  draws <- getSample(out)
  expect_equal(chain[, "2"], draws[, "b"])
  expect_equal(chain[, "b"], draws[, "b"])
  expect_equal(chain[-1, ][3:4, c("b", "a")], draws[4:5, 2:1])
  expect_equal(chain[2, c("a", "LP")], c(a = chain[2], LP = chain[[2, 3]]))
  expect_error(chain[, "c"], class = "migrata_error_unmatched")
  expect_named(as.data.frame(chain), c("1", "2", "LP", "LL", "LPr"))
  expect_length(capture.output(print(head(chain, 2))), 3)
  expect_equal(dim(summary(coda::mcmc(chain))$statistics), c(5, 4))
  expect_equal(bt_test_run(out)$chain[1:50, "a"], draws[, "a"])
})
