set <- korea_years(c(2013, 2020))
last <- set_members(set)[[2L]]
sweep <- function(flows, ...) {
  sweep_scales(flows, c(5, 8), 4, islands = "link", ...)
}

test_that("every model gives each group the result that it gets alone", {
  models <- list(
    function(x) fit_spatial_interaction(x, "likelihood"), sweep,
    function(x) fit_gravity_logit(~distance, x, method = "mode"),
    function(x) {
      select_gravity_logit(
        ~distance, x,
        candidates = ~contiguous, method = "mode"
      )
    },
    function(x) fit_city_model(x, "gravity"),
    function(x) fit_scaling_table(x, NULL, 3e6),
    function(x) fit_scaling_curve(x, 10),
    function(x) downscale_flows(aggregate_flows(x), korea_zones)
  )
  for (model in models) {
    joint <- withr::with_seed(1, model(set))
    alone <- withr::with_seed(1, model(last))
    for (method in list(tidy, glance)) {
      table <- method(joint)
      expect_equal(
        table[table$year == 2020, -1L], method(alone),
        ignore_attr = "row.names"
      )
    }
    expect_output(print(joint), "by year")
    expect_s3_class(ggplot2::ggplot_build(autoplot(joint)), "ggplot_built")
  }
  expect_equal(
    migration_indicators(set)[2L, -1L], migration_indicators(last),
    ignore_attr = "row.names"
  )
})

test_that("workers and checkpoints change nothing", {
  here <- withr::with_seed(1, list(sweep(set), stats::runif(1)))
  expect_equal(here[[2L]], withr::with_seed(1, {
    sweep(last)
    stats::runif(1)
  }))
  folder <- withr::local_tempdir()
  withr::with_seed(1, sweep(set, checkpoint = folder))
  unlink(file.path(folder, "group-2"), recursive = TRUE)
  expect_message(
    resumed <- withr::with_seed(2, sweep(set, checkpoint = folder)), "2013",
    class = "migrata_message_resume"
  )
  expect_identical(tidy(resumed), tidy(here[[1L]]))
  there <- on_cluster(withr::with_seed(1, sweep(set)))
  expect_identical(tidy(there), tidy(here[[1L]]))
})

test_that("a zones argument is split by group", {
  zones <- merge(korea_zones[c("id", "parent", "x", "y")], korea_populations)
  fit <- fit_gravity_logit(
    ~distance, aggregate_flows(set), zones, "parent",
    method = "mode"
  )
  expect_equal(fit$fits[[2L]]$zones$population, last$zones$population)
})

test_that("conditions name their groups, and one failure loses no other", {
  expect_warning(
    fit_spatial_interaction(set, iterations = 2), "2013.*2020",
    class = "migrata_warning_convergence"
  )
  expect_error(
    fit_spatial_interaction(set, decay = "none"),
    class = "migrata_error_argument"
  )
  empty <- last
  empty$pairs$flow <- 0
  mixed <- new_flow_set(data.frame(age = c("{old}", "all")), list(empty, last))
  expect_warning(
    fit <- fit_spatial_interaction(mixed), "{old}",
    fixed = TRUE, class = "migrata_warning_groups"
  )
  expect_equal(tidy(fit)$age, "all")
  expect_output(print(fit), "no result for \"{old}\"", fixed = TRUE)
})
