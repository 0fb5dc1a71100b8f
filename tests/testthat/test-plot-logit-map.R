fit <- logit_shared_fit()
predicted <- as.matrix(predict(fit))
distances <- zone_distances(fit$zones)
drawn <- function(map) map$data[!duplicated(map$data$arrow), ]

test_that("maps show the largest flows that are long or near enough", {
  map <- autoplot(fit, "map", top = 5, min_distance = 100)
  expect_equal(drawn(map)$flow, tail(sort(predicted[distances >= 100]), 5))
  near <- distances["z001", ] <= 100
  map <- autoplot(fit, "map", top = 4, focus = "z001", radius = 100)
  expect_equal(drawn(map)$flow, tail(sort(predicted[near, near]), 4))
  both <- drawn(autoplot(fit, "observed_map", top = 3))
  expect_equal(both$flow[both$panel == "Observed"], tail(sort(fit$observed), 3))
  expect_equal(both$flow[both$panel == "Fitted"], tail(sort(fit$fitted), 3))
  expect_error(
    autoplot(fit, "map", min_distance = 1e5), class = "migrata_error_empty"
  )
})

test_that("a comparison maps the eight busiest places in every fit", {
  korea <- fit_gravity_logit(~ log(distance), korea_flows, method = "mode")
  comparison <- compare_gravity_logit(a = korea, b = korea, flows = korea_flows)
  map <- autoplot(comparison, "observed_map")
  arrows <- drawn(map)
  expect_equal(c(table(arrows$panel)), c(Observed = 56, a = 56, b = 56))
  expect_equal(
    max(arrows$flow[arrows$panel == "Observed"]),
    max(flow_pairs(korea_flows)$flow)
  )
  expect_s3_class(ggplot2::ggplot_build(map), "ggplot_built")
})
