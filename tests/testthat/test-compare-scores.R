test_that("scores, their errors, gaps and bias follow their definitions", {
  flows <- city_toy()
  observed <- as.matrix(flows)
  expected <- lapply(
    c(a = "gravity", b = "fitted"), function(x) fitted(fit_city_model(flows, x))
  )
  comparison <- compare_flow_models(expected, flows = flows, breaks = 5e5)
  cpc <- function(x, zones = 1:12, weights = 1) {
    kept <- function(cells) sum((cells * weights)[zones, zones])
    2 * kept(pmin(x, observed)) / kept(x + observed)
  }
  dyadic <- function(score) {
    without <- vapply(1:12, function(i) score(-i, 1), 0)
    own <- sum(combn(12, 2, function(pair) {
      weights <- matrix(1, 12, 12)
      weights[pair, pair] <- 1 + 1e-6
      (score(1:12, weights) - score(1:12, 1)) / 1e-6
    })^2)
    sqrt(max(121 * var(without) / 12 - own, own))
  }
  scores <- tidy(comparison)
  expect_equal(scores$cpc[1], cpc(expected$a, 1:12))
  expect_equal(
    scores$cpc_std_error[1], dyadic(\(i, w) cpc(expected$a, i, w)),
    tolerance = 1e-5
  )
  squares <- (expected$a - observed)^2
  expect_equal(scores$mean_square_error[1], sum(squares) / 132)
  expect_equal(
    scores$mean_square_std_error[1],
    dyadic(\(i, w) sum((w * squares)[i, i]) / sum((w * (1 - diag(12)))[i, i])),
    tolerance = 1e-5
  )
  expect_equal(scores$max_error[1], sqrt(max(squares)))

  gap <- tidy(comparison, "gaps")[1, ]
  expect_equal(gap$estimate, abs(diff(scores$cpc)))
  expect_equal(gap$best, scores$model[which.max(scores$cpc)])
  expect_equal(
    gap$std_error,
    dyadic(\(i, w) cpc(expected$a, i, w) - cpc(expected$b, i, w)),
    tolerance = 1e-5
  )

  small <- flows$zones$population <= 5e5
  bias <- tidy(comparison, "bias")[1, ]
  expect_equal(
    c(bias$outflow_ratio, bias$inflow_ratio),
    c(
      sum(expected$a[small, ]) / sum(observed[small, ]),
      sum(expected$a[, small]) / sum(observed[, small])
    )
  )
})

test_that("observed totals go to every model alike", {
  models <- compare_toy_models()
  comparison <- compare_flow_models(models, folds = 2, outflow = "observed")
  zones <- tidy(comparison, "zones")
  expect_equal(zones$expected_outflow, zones$outflow)
})

test_that("gaps hold for all pairs of models together", {
  withr::local_seed(1)
  flows <- city_toy()
  models <- lapply(c(a = 1, b = 2, c = 3, d = 4), function(k) {
    as.matrix(flows) * rlnorm(144, sdlog = 0.3)
  })
  gaps <- tidy(compare_flow_models(models, flows = flows), "gaps")
  expect_identical(nrow(gaps), 6L)
  expect_equal(
    (gaps$upper - gaps$estimate) / gaps$std_error,
    rep(qt((1 + 0.95^(1 / 6)) / 2, 11), 6)
  )
})
