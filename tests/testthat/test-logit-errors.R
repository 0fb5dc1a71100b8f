test_that("the jackknife equals glm() without each zone in turn", {
  fit <- fit_gravity_logit(~ log(distance), korea_flows, method = "mode")
  counts <- as.matrix(korea_flows)
  people <- korea_zones$population[row(counts)]
  distance <- c(zone_distances(korea_zones))
  slopes <- vapply(1:17, function(zone) {
    kept <- distance > 0 & c(row(counts) != zone & col(counts) != zone)
    coef(glm(
      cbind(c(counts), people - c(counts)) ~ log(distance), binomial,
      subset = kept
    ))[[2]]
  }, 0)
  error <- 16 * sd(slopes) / sqrt(17)
  table <- tidy(fit, level = 0.9, errors = "jackknife")
  expect_equal(table$per_unit_std_error[2], error, tolerance = 1e-4)
  expect_equal(table$upper - table$estimate, qt(0.95, 16) * table$std_error)
  expect_equal(
    unname(confint(fit, level = 0.9, errors = "jackknife")[, 1]), table$lower
  )
  expect_equal(
    unname(diag(vcov(fit, errors = "jackknife"))), table$std_error^2
  )
})

test_that("a jackknife of too few units is refused", {
  fit <- logit_toy_mode(~distance, logit_toy(12, 3))
  expect_error(vcov(fit, errors = "jackknife"), class = "migrata_error_size")
})
