plain_gini <- function(x) {
  sum(abs(outer(x, x, "-"))) / (2 * (length(x) - 1) * sum(x))
}

test_that("the indicators follow their definitions", {
  base <- grid_flows(4, size = 100)
  counts <- as.matrix(base)
  counts[c(2, 40)] <- NA
  flows <- with_counts(base, counts)
  diag(counts) <- NA
  y <- counts[!is.na(counts)]
  distances <- zone_distances(base$zones)
  moves <- rep(distances[!is.na(counts)], y)
  out <- rowSums(counts, na.rm = TRUE)
  into <- colSums(counts, na.rm = TRUE)
  ginis <- lapply(1:2, \(k) apply(counts, k, \(x) plain_gini(x[!is.na(x)])))
  people <- base$zones$population
  both_ways <- counts + 0 * t(counts)
  net <- colSums(both_ways, TRUE) - rowSums(both_ways, TRUE)
  density <- log10(people / base$zones$area_km2)
  line <- lm(100 * net / people ~ density, weights = people)
  expected <- data.frame(
    zones = 16, migrants = sum(y), crude_intensity = 100 * sum(y) / sum(people),
    mean_distance = mean(moves),
    median_distance = quantile(moves, 0.5, type = 1, names = FALSE),
    connectivity = mean(y > 0), inequality = sum(abs(y - mean(y))) / 2 / sum(y),
    effectiveness = 50 * sum(abs(net)) / sum(both_ways, na.rm = TRUE),
    aggregate_net_rate = 50 * sum(abs(net)) / sum(people),
    gini = plain_gini(y),
    weighted_gini = sum(out * ginis[[1]], into * ginis[[2]]) / 2 / sum(y),
    density_slope = coef(line)[[2]]
  )
  listed <- migration_flows(
    na.omit(as.data.frame(flows)), base$zones,
    absent = "unobserved"
  )
  for (form in list(flows, as_pair_flows(flows), listed)) {
    expect_equal(migration_indicators(form, partial = TRUE), expected)
    zones <- migration_indicators(form, "zones", partial = TRUE)
    expect_equal(zones$net_rate, unname(100 * net / people))
    expect_equal(zones$in_gini, unname(ginis[[2]]))
    expect_equal(zones$out_connectivity, unname(rowMeans(counts > 0, TRUE)))
    leavers <- rep(distances[5, -5], counts[5, -5])
    expect_equal(zones$out_mean_distance[5], mean(leavers))
    expect_equal(
      zones$out_median_distance[5], sort(leavers)[[ceiling(out[5] / 2)]]
    )
  }
})

test_that("Korea's indicators are those of migest", {
  # From migest 2.0.6 on the flows between provinces: index_intensity(),
  # index_impact() and index_distance().
  ours <- migration_indicators(korea_flows)
  migest <- c(
    crude_intensity = 4.8893725, effectiveness = 7.6724252,
    aggregate_net_rate = 0.37513345, mean_distance = 105.06253
  )
  expect_near(unlist(ours[names(migest)]) / migest, 1, 1e-6)
})

test_that("what the zones cannot tell is missing", {
  counts <- as.matrix(korea_flows)
  bare <- migration_indicators(counts)
  expect_equal(names(bare)[is.na(bare)], c(
    "crude_intensity", "mean_distance", "median_distance", "aggregate_net_rate",
    "density_slope"
  ))
  given <- migration_indicators(counts, distances = zone_distances(korea_zones))
  expect_equal(given[4:5], migration_indicators(korea_flows)[4:5])
  empty <- with_counts(korea_flows, 0 * counts)
  expect_equal(migration_indicators(empty)$mean_distance, NA_real_)
  expect_equal(migration_indicators(empty, "zones")$turnover, rep(0, 17))
})

test_that("an unobserved flow is never taken for zero", {
  counts <- as.matrix(korea_flows)
  rest <- rownames(counts) != "Seoul"
  counts["Seoul", rest] <- NA
  flows <- with_counts(korea_flows, counts)
  class <- "migrata_warning_unobserved"
  expect_warning(row <- migration_indicators(flows), "16 pairs", class = class)
  expect_equal(names(row)[is.na(row)], c(
    "crude_intensity", "effectiveness", "aggregate_net_rate", "density_slope"
  ))
  expect_warning(zones <- migration_indicators(flows, "zones"), class = class)
  whole <- migration_indicators(korea_flows, "zones")
  expect_equal(zones$out_rate, replace(whole$out_rate, !rest, NA))
  expect_equal(zones$in_rate, replace(whole$in_rate, rest, NA))
  expect_true(all(is.na(zones$net)))
  expect_equal(
    migration_indicators(flows, partial = TRUE)$effectiveness,
    migration_indicators(counts[rest, rest])$effectiveness
  )
})
