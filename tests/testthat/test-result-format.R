saved <- readRDS(test_path("fixtures", "format-1", "results.rds"))$results
added <- readRDS(test_path("fixtures", "added-0.2.0.rds"))$results
# The two left out are plain tables and lists, with no format of their own.
saved <- c(saved, added[!names(added) %in% c("group_table", "flow_summary")])

test_that("every object from a later release is refused", {
  for (name in setdiff(names(saved), "caman")) {
    x <- saved[[name]]
    if (is.data.frame(x)) {
      attr(x, "format_version") <- 2L
    } else {
      x$format_version <- 2L
    }
    uses <- c(
      "print", "summary", "tidy", "glance", "augment", "autoplot", "predict",
      "coef", "confint", "vcov", "fitted", "residuals", "logLik", "nobs"
    )
    for (generic in Filter(function(generic) has_method(generic, x), uses)) {
      if (is.data.frame(x) && generic != "print") next
      expect_error(
        get(generic)(x),
        class = "migrata_error_version", label = paste(generic, name)
      )
    }
  }
})

test_that("a condition on a part that cannot be worked out blames that part", {
  error <- expect_error(
    require_parts(first = TRUE, second = log("a") > 0, third = FALSE),
    class = "migrata_error_damaged"
  )
  expect_equal(error$part, "second")
  later <- structure(list(format_version = 2L), class = "migrata_result")
  expect_error(require_parts(x = later$x), class = "migrata_error_version")
})

test_that("models refuse data from a later release", {
  flows <- korea_flows
  flows$format_version <- 2L
  expect_equal(flows$format_version, 2L)
  expect_error(fit_spatial_interaction(flows), "later release")
  zones <- structure(korea_zones, format_version = 2L)
  expect_error(zone_distances(zones), "later release")
})

test_that("an interaction fit's edits are refused before any method reads it", {
  fit <- fit_spatial_interaction(korea_flows, specific = "origin")
  fit[["std_error"]] <- rev(fit$std_error)
  expect_error(intact_interaction(fit), class = "migrata_error_damaged")

  terms <- c("beta", "a")
  covariance <- matrix(c(1, 0, 0, 1), 2L, dimnames = list(terms, terms))
  effects <- data.frame(term = "a", estimate = 1.5, std_error = 1, df = 9)
  expect_equal(intact_effects(effects, covariance), effects)
  for (edited in list(as.list(effects), transform(effects, estimate = 1L))) {
    expect_error(
      intact_effects(edited, covariance),
      class = "migrata_error_damaged"
    )
  }
})
