test_that("the expected path applies predict() to each year's sizes", {
  for (model in city_models) {
    fit <- fit_city_model(city_toy(), model, replicates = 10)
    zones <- fit$zones
    for (step in 1:3) {
      moves <- as.matrix(predict(fit, zones))
      zones$population <- zones$population + colSums(moves) - rowSums(moves)
    }
    table <- tidy(project_cities(fit, 15, period = 5, replicates = 0))
    expect_equal(table$expected[table$year == 15], unname(zones$population))
    expect_true(all(is.na(table$median)))
  }
})

test_that("people are conserved in every replicate", {
  withr::local_seed(1)
  closed <- project_cities(fit_city_model(city_toy(), "radiation"), 4, 1, 10)
  total <- sum(city_toy()$zones$population)
  expect_true(all(colSums(closed$populations) == total))
  expect_output(print(closed), "The total stays at")

  open <- project_cities(city_fit_world(), 4, replicates = 10)
  expect_true(all(colSums(open$populations) == total + 3e6 + open$from_abroad))
  expect_true(all(diff(open$from_abroad) > 0))
  expect_equal(open$zones$id, c(city_toy()$ids, "rural"))
  expect_output(print(open), "from and to abroad")
})

test_that("one year's change has the mean and variance of the two steps", {
  withr::local_seed(1)
  fit <- fit_city_model(city_toy(), "fitted")
  future <- project_cities(fit, 1, replicates = 300)
  size <- fit$zones$population
  chances <- fitted(fit) / size
  diag(chances) <- 1 - rowSums(chances)
  variance <- colSums(size * chances * (1 - chances))
  draws <- future$populations[, 2, ]
  expect_near((rowMeans(draws) - size %*% chances) / sqrt(variance / 300), 0, 4)
  expect_near(apply(draws, 1, var) / variance, 1, 4 * sqrt(2 / 300))
  table <- tidy(future)
  expect_equal(table$median[table$year == 1], unname(apply(draws, 1, median)))
})

test_that("threads, order, ids and checkpoints change no future", {
  flows <- city_toy(40)
  future <- function(flows, ...) {
    fit <- fit_city_model(flows, "fitted")
    withr::with_seed(1, project_cities(fit, 2, replicates = 5, ...))
  }
  plain <- future(flows)
  expect_identical(with_threads(1, future(flows)), plain)
  expect_identical(future(flows, checkpoint = withr::local_tempdir()), plain)
  other <- city_disguise(flows)
  expect_identical(
    unname(future(other$flows)$populations[other$rows, , ]),
    unname(plain$populations)
  )
})

test_that("a projection stops in the year that the model breaks down", {
  fit <- city_fit_world()
  fit$estimates$outside$rural$to[c("log_alpha", "beta")] <- list(log(3e4), 0)
  fit <- sealed(fit)
  expect_error(
    project_cities(fit, 10, replicates = 0), "in year [2-9]",
    class = "migrata_error_exodus"
  )
})

test_that("bad input is refused", {
  fit <- fit_city_model(city_toy(), "gravity")
  expect_error(project_cities(korea_flows), class = "migrata_error_argument")
  expect_error(project_cities(fit, 7, 5), class = "migrata_error_argument")
  expect_error(project_cities(fit, 1e9), class = "migrata_error_argument")
  expect_error(
    project_cities(fit, replicates = 2e9),
    class = "migrata_error_memory"
  )
})
