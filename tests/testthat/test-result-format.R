saved <- readRDS(test_path("fixtures", "format-1", "results.rds"))$results

test_that("every object from a later release is refused", {
  for (name in setdiff(names(saved), "caman")) {
    x <- saved[[name]]
    if (is.data.frame(x)) {
      attr(x, "format_version") <- 2L
    } else {
      x$format_version <- 2L
    }
    uses <- c("print", "summary", "tidy", "glance", "autoplot", "predict")
    for (generic in Filter(function(generic) has_method(generic, x), uses)) {
      if (is.data.frame(x) && generic != "print") next
      expect_error(
        get(generic)(x),
        class = "migrata_error_version", label = paste(generic, name)
      )
    }
  }
})

test_that("models refuse data from a later release", {
  flows <- korea_flows
  flows$format_version <- 2L
  expect_equal(flows$format_version, 2L)
  expect_error(fit_spatial_interaction(flows), "later release")
  zones <- structure(korea_zones, format_version = 2L)
  expect_error(zone_distances(zones), "later release")
})
