withr::local_options(migrata.quiet = TRUE)

sealed_examples <- function() {
  withr::local_seed(1)
  histories <- migration_histories(nlsy_regions)
  city <- fit_city_model(city_toy(6), "radiation")
  paths <- fit_migration_paths(
    fao_survey(c("Mali", "Peru")),
    ranges = FALSE, starts = 1
  )
  list(
    fit_return_model(histories, by = "married", replicates = 9),
    place_profiles(histories, "married"), place_divides(histories, "married"),
    paths, sweep_paths(paths, 0.1, list(uniform = NULL)),
    fit_scaling(area_km2 ~ population, korea_zones),
    fit_scaling_table(korea_flows, 2e6, NULL),
    fit_scaling_curve(korea_flows, 5),
    city, simulate(city, 2), project_cities(city, 1, replicates = 2)
  )
}

field_edits <- function(x) {
  rows <- function(i) if (length(dim(x)) == 2) x[i, , drop = FALSE] else x[i]
  list(
    rows(rev(seq_len(NROW(x)))), rows(-1), rows(0), NULL,
    if (is.list(x)) lapply(x, format) else as.character(x)
  )
}

test_that("an edited result gives the same answer or a classed error", {
  read <- function(x) {
    city <- inherits(x, "migrata_city_model")
    list(tidy(x), if (city) as.matrix(predict(x)))
  }
  refused <- changed <- 0
  for (x in sealed_examples()) {
    expected <- read(x)
    for (name in setdiff(names(x), "format_version")) {
      for (value in field_edits(x[[name]])) {
        edited <- x
        edited[name] <- list(value)
        found <- tryCatch(
          read(edited),
          migrata_error_damaged = function(e) NULL
        )
        refused <- refused + is.null(found)
        changed <- changed + !(is.null(found) || identical(found, expected))
      }
    }
  }
  expect_gt(refused, 100)
  expect_equal(changed, 0)
})

test_that("a seal survives saving, and the core checks what has none", {
  fit <- fit_city_model(city_toy(6), "fitted")
  expect_equal(tidy(unserialize(serialize(fit, NULL, TRUE))), tidy(fit))
  attr(fit, "checksums") <- NULL
  fit$system$log_distances <- fit$system$log_distances[-1, ]
  expect_error(project_cities(fit, 1), class = "migrata_error_damaged")
})
