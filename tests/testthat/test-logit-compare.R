regions <- aggregate_flows(korea_flows, "parent")
korea_mode <- function(flows = regions, zones = korea_zones, ...) {
  fit_gravity_logit(
    ~ log(distance) + destination(log(population)), flows, zones, ...,
    method = "mode"
  )
}
fine <- korea_mode(by = "parent")
broad <- korea_mode(scale = "parent")
parent <- korea_zones$parent
apart <- outer(parent, parent, "!=")
observed <- as.matrix(korea_flows)

test_that("each model is scored on the same pairs, as by hand", {
  comparison <- compare_gravity_logit(
    fine, broad, flows = korea_flows, adjust = TRUE
  )
  share <- korea_zones$population / ave(
    korea_zones$population, parent, FUN = sum
  )
  gravity <- outer(share, share) / zone_distances(korea_zones)
  diag(gravity) <- 0
  gravity <- gravity / logit_add_up(gravity, parent)[parent, parent]
  by_hand <- list(
    as.matrix(predict(fine)), as.matrix(predict(fine, adjust = TRUE)),
    as.matrix(predict(broad))[parent, parent] * outer(share, share),
    as.matrix(regions)[parent, parent] * outer(share, share),
    as.matrix(regions)[parent, parent] * gravity
  )
  scores <- tidy(comparison, "validation")
  common <- scores[scores$subset == "common", ]
  expect_identical(
    common$model,
    c("fine", "fine adjusted", "broad", "population share", "unfitted gravity")
  )
  measure <- function(f) {
    vapply(by_hand, function(x) f(x[apart], observed[apart]), 0)
  }
  expect_equal(common$correlation, measure(cor))
  expect_equal(
    common$log_correlation, measure(function(x, y) cor(log(x), log(y)))
  )
  expect_equal(common$ratio, measure(function(x, y) sum(x) / sum(y)))
  expect_identical(
    scores$model[scores$subset == "other"],
    c("fine", "fine adjusted", "unfitted gravity")
  )
  expect_output(print(comparison), "On the 240 observed pairs")

  uniform <- compare_gravity_logit(
    broad, flows = korea_flows, split = "uniform"
  )
  spread <- as.matrix(predict(broad))[parent, parent] * share
  expect_equal(
    uniform$validation$ratio[1], sum(spread[apart]) / sum(observed[apart])
  )
})

test_that("three scales are validated at the intermediate one", {
  zones <- korea_zones
  zones$unit <- ifelse(parent == parent[1], parent, zones$id)
  middle <- aggregate_flows(migration_flows(korea_flows, zones), "unit")
  intermediate <- korea_mode(middle, zones, scale = "unit")
  comparison <- compare_gravity_logit(
    fine = korea_mode(zones = zones, by = "parent"), intermediate,
    broad = korea_mode(zones = zones, scale = "parent"),
    flows = middle, by = "unit"
  )
  scores <- tidy(comparison, "validation")
  expect_setequal(scores$subset, c("common", "other", "single zones"))
  expect_equal(
    sum(scores$pairs[scores$model == "intermediate"][1:2]), nobs(intermediate)
  )
  expect_identical(glance(comparison)$zones, c(17L, nrow(middle$zones), 7L))
})

test_that("faulty comparisons are refused", {
  expect_error(compare_gravity_logit(), class = "migrata_error_argument")
  expect_error(
    compare_gravity_logit(fine, flow = korea_flows), "flow",
    class = "migrata_error_argument"
  )
  expect_error(
    compare_gravity_logit(fine, flows = regions),
    class = "migrata_error_unmatched"
  )
  expect_error(
    tidy(compare_gravity_logit(fine), "validation"),
    class = "migrata_error_argument"
  )
})
