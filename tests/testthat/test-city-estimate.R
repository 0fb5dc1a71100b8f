city_long <- function(flows) {
  pairs <- as.data.frame(flows)
  size <- setNames(flows$zones$population, flows$ids)
  pairs$from <- size[pairs$origin]
  pairs$to <- size[pairs$destination]
  pairs$km <- zone_distances(flows$zones)[as.matrix(pairs[1:2])]
  pairs[pairs$origin != pairs$destination, ]
}

# The greater 95% margin of leaving out origins and of leaving out destinations.
widest_jackknife <- function(shift, ids) {
  margins <- lapply(c("origin", "destination"), function(side) {
    shifts <- sapply(ids, shift, side = side)
    variance <- rowSums(shifts^2)
    qt(0.975, variance^2 / rowSums(shifts^4)) * sqrt(variance)
  })
  unname(do.call(pmax, margins))
}

city_patchy <- function() {
  flows <- city_toy(25)
  counts <- as.matrix(flows)
  counts[c(2, 40, 77, 300)] <- NA
  counts[c(5, 90)] <- 0
  city_edit(flows, counts)
}

test_that("gravity is nls() on the observed flows", {
  flows <- city_patchy()
  fit <- suppressWarnings(fit_city_model(flows, "gravity"))
  peer <- nls(
    flow ~ exp(log_a) * from * to / km^b, city_long(flows),
    as.list(round(coef(fit), 1)),
    control = list(tol = 1e-7)
  )
  expect_equal(coef(fit), coef(peer), tolerance = 1e-6)
  expect_equal(sum(residuals(fit)^2, na.rm = TRUE), deviance(peer))
  expect_true(glance(fit)$converged)
})

test_that("gravity's errors come from a Newton step without each place", {
  flows <- city_toy()
  pairs <- city_long(flows)
  fit <- fit_city_model(flows, "gravity")
  loss <- deriv3(
    ~ (flow - exp(log_a) * from * to / km^b)^2, c("log_a", "b")
  )
  parts <- attributes(eval(loss, c(pairs, as.list(coef(fit)))))
  expected <- widest_jackknife(function(side, id) {
    rest <- pairs[[side]] != id
    solve(colSums(parts$hessian[rest, , ]), colSums(parts$gradient[rest, ]))
  }, flows$ids)
  expect_equal(tidy(fit)$upper - tidy(fit)$estimate, expected)
})

test_that("a decay beyond the range searched is not called converged", {
  flows <- city_toy()
  counts <- tcrossprod(flows$zones$population) / 1e9 *
    (zone_distances(flows$zones) / 1000)^4
  expect_warning(
    fit <- fit_city_model(city_edit(flows, counts), "gravity"),
    class = "migrata_warning_convergence"
  )
  expect_false(glance(fit)$converged)
})

test_that("the fitted choice is a Poisson glm() with origin effects", {
  flows <- city_patchy()
  pairs <- city_long(flows)
  centre <- mean(log(flows$zones$population))
  pairs$o <- log(pairs$from) - centre
  pairs$s <- log(pairs$to) - centre
  pairs$d <- log(pairs$km) - mean(log(pairs$km))
  choice <- function(pairs) {
    tail(coef(glm(
      flow ~ origin + s + I(s * o) + d + I(d^2) + I(d * o) + I(d * s),
      quasipoisson, pairs,
      epsilon = 1e-12
    )), 6)
  }
  terms <- tidy(suppressWarnings(fit_city_model(flows, "fitted")))[-(1:2), ]
  expect_equal(terms$estimate, unname(choice(pairs)))
  reach <- widest_jackknife(function(side, id) {
    choice(pairs[pairs[[side]] != id, ]) - terms$estimate
  }, flows$ids)
  expect_near((terms$upper - terms$estimate) / reach, 1, 0.2)
})

test_that("flows that cannot determine a model are refused", {
  flows <- city_toy()
  expect_error(
    fit_city_model(city_toy(3), "fitted"),
    class = "migrata_error_unidentified"
  )
  level <- 0 * as.matrix(flows) + 100
  expect_error(
    fit_city_model(flows, "gravity", distances = level),
    class = "migrata_error_unidentified"
  )
  # Everyone goes to the nearest city, so no finite decay fits.
  distances <- zone_distances(flows$zones) + diag(Inf, 12)
  nearest <- 100 * (distances == apply(distances, 1, min))
  expect_error(
    fit_city_model(city_edit(flows, nearest), "fitted"),
    class = "migrata_error_unidentified"
  )
  expect_error(
    fit_city_model(city_edit(flows, 0 * level), "radiation"),
    class = "migrata_error_empty"
  )
})

test_that("an outside zone with too few flows is named", {
  world <- city_toy_world()
  counts <- as.matrix(world)
  counts["c01", "asia"] <- 5
  expect_error(
    fit_city_model(
      city_edit(world, counts), "fitted", "rural", c("asia", "europe")
    ),
    "To: asia",
    class = "migrata_error_unidentified"
  )
})
