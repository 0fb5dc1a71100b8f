test_that("summaries are those of the kept draws, and people add up", {
  fit <- city_fit_world()
  for (nsim in c(1, 25)) {
    moves <- simulate(fit, nsim, seed = 1, level = 0.8, keep = TRUE)
    expect_equal(apply(moves$flows, c(1, 3), sum), moves$leavers,
      ignore_attr = TRUE
    )
    bounds <- apply(moves$flows, 1:2, quantile, c(0.1, 0.5, 0.9))
    expect_equal(moves$lower, bounds[1, , ])
    expect_equal(moves$median, bounds[2, , ])
    expect_equal(moves$upper, bounds[3, , ])
    expect_true(all(moves$flows == round(moves$flows) & moves$flows >= 0))
    expect_true(all(moves$flows[rep(fitted(fit) == 0, nsim)] == 0))
  }
  pairs <- tidy(moves)
  expect_equal(nrow(pairs), 15 * 14)
  expect_equal(pairs$median, moves$median[as.matrix(pairs[1:2])])
  expect_output(print(moves), "simulated 25 times")
})

test_that("draws have the multinomial's margins and covariances", {
  # Sizes that take each route: no Poisson part, tables, and no tables.
  rates <- c(0.001, 0.02, 0.2, 0.45)
  nsim <- 20000
  for (population in c(6, 60, 5000, 1e9)) {
    expected <- rbind(c(0, population * rates), matrix(0, 4, 5))
    draws <- cpp_city_draws(1L, 3, list(
      population = rep(population, 5), expected = expected, nsim = nsim,
      tails = c(0.1, 0.9), keep = TRUE
    ))
    flows <- matrix(draws[[1]]$flows, nsim)[, -1]
    for (j in 1:4) {
      # A randomised probability transform of a right draw is uniform.
      u <- pbinom(flows[, j] - 1, population, rates[j]) +
        withr::with_seed(j, runif(nsim)) *
          dbinom(flows[, j], population, rates[j])
      expect_gt(chisq.test(tabulate(ceiling(20 * u), 20))$p.value, 1e-4)
    }
    truth <- cov2cor(diag(rates) - tcrossprod(rates))
    expect_near(cor(flows), truth, 4 / sqrt(nsim))
  }
})

test_that("nobody leaves who does not live there", {
  everyone <- matrix(c(0, 2, 1, 3, 0, 4, 2, 3, 0), 3)
  draws <- cpp_city_draws(1:3, 1, list(
    population = rep(5, 3), expected = everyone, nsim = 50,
    tails = c(0.1, 0.9), keep = FALSE
  ))
  expect_equal(unique(unlist(lapply(draws, `[[`, "leavers"))), 5)

  flows <- city_toy()
  thousands <- round(flows$zones$population / 1000)
  fit <- suppressWarnings(
    fit_city_model(city_edit(flows, population = thousands), "gravity")
  )
  expect_error(simulate(fit), class = "migrata_error_exodus")
})

test_that("arrivals from abroad are Poisson", {
  fit <- city_fit_world()
  arrivals <- simulate(fit, 2000, seed = 1)$leavers["asia", ]
  expected <- sum(fitted(fit)["asia", ])
  expect_near(mean(arrivals), expected, 4 * sqrt(expected / 2000))
  expect_near(var(arrivals) / expected, 1, 4 * sqrt(2 / 2000))
})

test_that("threads, order, ids and checkpoints change no draw", {
  flows <- city_toy()
  fit <- fit_city_model(flows, "fitted")
  moves <- simulate(fit, 20, seed = 4)
  expect_identical(with_threads(1, simulate(fit, 20, seed = 4)), moves)
  expect_identical(
    simulate(fit, 20, seed = 4, checkpoint = withr::local_tempdir()), moves
  )
  expect_false(identical(simulate(fit, 20, seed = 5)$median, moves$median))
  other <- city_disguise(flows)
  renamed <- simulate(fit_city_model(other$flows, "fitted"), 20, seed = 4)
  expect_identical(
    unname(renamed$upper[other$rows, other$rows]), unname(moves$upper)
  )
})

test_that("bad input is refused", {
  flows <- city_toy()
  fit <- fit_city_model(flows, "gravity")
  expect_error(simulate(fit, 0), class = "migrata_error_argument")
  expect_error(simulate(fit, 2e9, keep = TRUE), class = "migrata_error_memory")
  expect_error(simulate(fit, levl = 0.9), class = "rlib_error_dots_nonempty")
  halves <- flows$zones$population + (1:12 == 6) / 2
  expect_error(
    simulate(fit_city_model(city_edit(flows, population = halves), "gravity")),
    "c06",
    class = "migrata_error_range"
  )
})
