toy <- toy_country()

test_that("simulated tables meet the totals and keep known pairs", {
  seen <- toy$truth > 200
  fit <- downscale_both(toy, known = replace(toy$truth, !seen, NA))
  tables <- lapply(simulate(fit, 5, seed = 1), as.matrix)
  for (table in tables) {
    expect_meets_totals(table, toy, c("out", "in"))
    expect_equal(table[seen], toy$truth[seen])
  }
  expect_gt(max(abs(tables[[1]] - tables[[2]])), 10)
  again <- with_threads(1, simulate(fit, 2, seed = 1))
  expect_identical(as.matrix(again[[2]]), tables[[2]])
})

test_that("draws centre on the estimates, and agree with the stated interval", {
  fit <- downscale_toy(toy)
  tables <- lapply(simulate(fit, 300, seed = 1), as.matrix)
  expect_gt(flow_measures(Reduce(`+`, tables) / 300, fitted(fit))$cpc, 0.9)
  shares <- vapply(tables, function(table) {
    sum(diag(unit_sums(table, toy$zones$parent))) / sum(table)
  }, numeric(1))
  expect_near(
    quantile(shares, c(0.025, 0.975), names = FALSE),
    unlist(glance(fit)[c("share_lower", "share_upper")]), 0.06
  )
})

test_that("sums of pairs are those of the simulated tables", {
  fit <- downscale_toy(toy)
  ids <- toy$zones$id
  pairs <- expand.grid(origin = ids[1:3], destination = ids[4:6])
  sums <- withr::with_seed(1, {
    downscaled_sums(fit, pairs, by = "origin", replicates = 20)
  })
  tables <- withr::with_seed(1, simulate(fit, 20))
  draws <- sapply(tables, function(x) rowSums(as.matrix(x)[1:3, 4:6]))
  expect_equal(sums$estimate, unname(rowSums(fitted(fit)[1:3, 4:6])))
  expect_equal(sums$std_error, unname(apply(draws, 1, sd)))
  expect_error(
    downscaled_sums(fit, pairs[c(1, 1), ]),
    class = "migrata_error_duplicate"
  )
})
