toy <- toy_country()

test_that("intervals hold the estimate, respect the totals and widen", {
  fit <- downscale_both(toy)
  table <- fitted(fit)
  wide <- predict(fit, interval = "prediction")
  narrow <- predict(fit, interval = "prediction", level = 0.5)
  expect_true(all(wide$lower <= narrow$lower & narrow$lower <= table))
  expect_true(all(wide$upper >= narrow$upper & narrow$upper >= table))
  unit <- toy$zones$parent
  expect_true(all(wide$upper <= toy$coarse[unit, unit] + 1e-6))
})

test_that("a known pair, or the only pair of a block, has no doubt", {
  toy$zones$parent[1] <- "f"
  toy$coarse <- unit_sums(toy$truth, toy$zones$parent)
  known <- toy$truth[2:3, 2:3]
  flows <- predict(downscale_toy(toy, known = known), interval = "prediction")
  cells <- rbind(c(1, 25), c(2, 3))
  expect_equal(flows$lower[cells], toy$truth[cells])
  expect_equal(flows$upper[cells], toy$truth[cells])
})

test_that("the weight of a counted move is guessed or given", {
  expect_equal(guess_grain(toy$coarse, 1e5), 1)
  expect_equal(guess_grain(10 * toy$coarse, 1e5), 10)
  expect_equal(guess_grain(toy$coarse, 1e7), 6)
  fit <- downscale_toy(toy, sample_weight = 20)
  expect_match(printed(fit), "stand for 20 people")
})

test_that("intervals cover the flows of a country that was not learned from", {
  fit <- downscale_flows(aggregate_flows(korea_flows), korea_zones)
  flows <- predict(fit, interval = "prediction")
  truth <- as.matrix(korea_flows)
  held <- truth >= flows$lower & truth <= flows$upper
  expect_gt(mean(off_diagonal(held)), 0.9)
})

test_that("an interval that starts at zero has all its doubt above", {
  fit <- downscale_toy(toy_country())
  fit$errors$pairs[] <- 0
  fit$errors$shared[] <- 0
  fit$totals$fixed[] <- 0L
  bounds <- downscaled_bounds(fit, c(1, 1), c(2, 2), c(2, 1e6), 0.95)
  expect_equal(bounds$lower, c(0, 1e6 * qlnorm(0.025)))
  expect_equal(bounds$upper, c(2 * qlnorm(0.95), 1e6 * qlnorm(0.975)))
})

test_that("pairs' intervals are those of a plain R version", {
  toy <- toy_country()
  plain_bounds <- function(fit, level) {
    expected <- fitted(fit)[fit$ids, fit$ids]
    unit <- match(toy$zones$parent[match(fit$ids, toy$zones$id)], fit$units)
    free <- free_blocks(fit)
    totals <- Filter(length, list(
      replace(fit$totals$blocks, free, Inf)[unit, unit],
      fit$totals$outflow[row(expected)], fit$totals$inflow[col(expected)]
    ))
    left <- Reduce(`*`, lapply(totals, function(x) pmax(1 - expected / x, 0)))
    errors <- fit$errors
    terms <- spread_terms(expected, left, errors)
    sd <- sqrt(
      exp(2 * weigh_terms(terms, errors$pairs[names(terms)])) +
        block_variances(free, errors)[unit, unit]
    )
    floor <- errors$pairs[["floor"]] * errors$grain
    centre <- log(expected^2 + left * floor^2) / 2
    tail <- (1 - level) / 2
    lower <- pmin(qlnorm(tail, centre, sd), expected)
    none <- lower < errors$grain
    spare <- ifelse(none, tail, plnorm(errors$grain, centre, sd))
    upper <- Reduce(pmin, totals, qlnorm(1 - tail - spare, centre, sd))
    settled <- expected == 0 | left < 1e-8
    list(
      lower = ifelse(settled, expected, lower * !none),
      upper = ifelse(settled, expected, pmax(upper, expected))
    )
  }
  fits <- list(downscale_toy(toy, sample_weight = 3), downscale_both(toy))
  for (fit in fits) {
    for (level in c(0.2, 0.95, 0.9999)) {
      flows <- predict(fit, interval = "prediction", level = level)
      ours <- lapply(unclass(flows)[c("lower", "upper")], `[`, fit$ids, fit$ids)
      expect_equal(ours, plain_bounds(fit, level), tolerance = 1e-9)
    }
  }
})
