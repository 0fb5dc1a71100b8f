test_that("simulated panels and signatures have the exact shares", {
  withr::local_seed(1)
  histories <- migration_histories(colombian_panel(1e5, c(0.8, 0.6)))
  fit <- fit_return_model(
    histories,
    return_rates = 2, mixture = colombia_profile, replicates = 0
  )
  expected <- fitted(fit)[fitted(fit) > 5e-4]
  for (found in list(signatures(histories), simulate(fit, people = 1e5))) {
    share <- found$share[match(names(expected), found$signature)]
    expect_lt(max(abs(share - expected) / sqrt(expected / 1e5)), 4)
  }
})

test_that("a panel shows at most one move between two waves", {
  withr::local_seed(2)
  restless <- data.frame(rate = 5000, share = 1)
  panel <- simulate_panel(50, restless, 0, 1:6, places = 3)
  people <- tidy(migration_histories(panel))
  expect_equal(unique(people$moves), 5)
  expect_equal(unique(people$places), 3)
})

test_that("moves are spread over the steps, and places follow their sizes", {
  withr::local_seed(3)
  panel <- colombian_panel(4e4, places = c(a = 3, b = 1, c = 1e-9))
  places <- matrix(as.integer(panel$location), 9)
  moved <- rowMeans(diff(places) != 0)
  expect_near(
    moved, sum(colombia_profile$rate * colombia_profile$share) / 8, 0.005
  )
  expect_near(mean(places[1, ] == 1), 0.75, 0.01)
})

test_that("simulate() keeps groups and windows, and obeys its seed", {
  withr::local_seed(4)
  histories <- quiet_histories(ragged_panel(), window = "own")
  fit <- despite_loss(fit_return_model(histories, by = "sex", replicates = 0))
  draw <- function(...) simulate(fit, 2, seed = 1, people = 1e4, ...)
  for (type in c("signatures", "panel")) {
    expect_identical(with_threads(1, draw(type = type)), draw(type = type))
  }
  again <- tidy(migration_histories(draw(type = "panel"), window = "own"))
  expect_equal(c(table(again$sim, again$sex)), rep(1e4, 4))
  expect_near(mean(again$exposure), mean(tidy(histories)$exposure), 0.03)
  expect_equal(sum(simulate(fit)$n), glance(histories)$people)

  yearly <- data.frame(rate = 0.1, share = 1, unit = "moves per year")
  longer <- draw(mixture = yearly, waves = 0:20)
  expect_near(longer$share[longer$signature == "A"], exp(-2), 0.015)
  expect_error(draw(waves = 0:20), class = "migrata_error_argument")
})

test_that("a monthly fit simulates dates", {
  panel <- spelt_panel(c("ABA", "ABC"))
  panel$year <- as.Date(c("2008-11-01", "2008-12-01", "2009-01-01"))
  histories <- migration_histories(panel, unit = "month")
  fit <- fit_return_model(histories, replicates = 0)
  expect_equal(simulate(fit, seed = 1, type = "panel")$year, panel$year)
})

test_that("arguments are checked", {
  refuses <- function(kind, ...) {
    arguments <- list(people = 5, mixture = colombia_profile, return_rate = 0.5)
    arguments[names(list(...))] <- list(...)
    expect_error(
      do.call(simulate_panel, arguments),
      class = paste0("migrata_error_", kind)
    )
  }
  refuses("argument", people = 0)
  refuses("size", people = 1e9)
  refuses("argument", mixture = NULL)
  refuses("mixture", mixture = data.frame(rate = 1, share = 0.5))
  refuses("range", return_rate = 2)
  refuses("argument", waves = c(2, 1))
  refuses("argument", places = 1)
  refuses("range", places = c(a = 1, b = 0))
  refuses("duplicate", places = c("a", "a"))
})

test_that("too many simulations are refused at once", {
  fit <- fit_return_model(migration_histories(nlsy_regions), replicates = 0)
  expect_error(simulate(fit, nsim = 1e9), class = "migrata_error_memory")
})
