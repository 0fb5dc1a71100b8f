test_that("the covariance is that of refits without each pair in turn", {
  set <- korea_years(c(2013, 2020))[1:6, 1:6]
  pairs <- utils::combn(set$ids, 2L, simplify = FALSE)
  gaps <- vapply(pairs, function(pair) {
    diff(vapply(set_members(set), function(flows) {
      counts <- as.matrix(flows)
      counts[rbind(pair, rev(pair))] <- NA
      hidden <- migration_flows(counts, flows$zones, missing = "unobserved")
      coef(fit_spatial_interaction(hidden))
    }, 0))
  }, 0)
  row <- tidy(fit_spatial_interaction(set), "differences")
  expect_equal(row$std_error, sqrt(14 / 15 * sum((gaps - mean(gaps))^2)))
  reversed <- tidy(fit_spatial_interaction(set[6:1, 6:1]), "differences")
  expect_equal(reversed, row, tolerance = 1e-5)
})

test_that("blocks are symmetric, even in size, and skip unobserved pairs", {
  blocks <- pair_blocks(list(korea_flows), NULL)
  expect_identical(blocks, t(blocks))
  expect_equal(range(table(blocks[upper.tri(blocks)])), c(4, 5))
  few <- subset(korea_flows, flow > 30000)
  counts <- unname(as.matrix(few))
  expect_equal(pair_blocks(list(few), NULL) > 0, pmax(
    counts, t(counts), 0,
    na.rm = TRUE
  ) > 0)
  expect_equal(city_blocks(korea_flows, "Jeju") == 0, korea_flows$ids == "Jeju")
})

test_that("a group and its multiple differ only in the constant", {
  flows <- korea_flows[1:8, 1:8]
  set <- new_flow_set(data.frame(times = 1:2), list(flows, 2 * flows))
  table <- tidy(fit_city_model(set, "gravity"), "differences")
  expect_equal(table$estimate, c(log(2), 0), tolerance = 1e-5)
  expect_lt(max(table$std_error), 1e-5)
})

test_that("a sweep's groups are compared on the same zonations", {
  withr::local_seed(1)
  fit <- sweep_scales(korea_years(c(2013, 2020)), 8, 10, islands = "link")
  gaps <- diff(t(matrix(tidy(fit)$beta, 10L)))
  row <- tidy(fit, "differences")[1L, ]
  expect_equal(c(row$estimate, row$std_error), c(mean(gaps), stats::sd(gaps)))
  expect_lt(row$std_error, stats::sd(tidy(fit)$beta) / 4)
  expect_true(is.na(row$p_value))
})
