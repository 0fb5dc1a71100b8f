# The table of classes by methods.
withr::local_seed(1)
histories <- migration_histories(nlsy_regions)
regions <- aggregate_flows(korea_flows)
mali <- survey_shares(migration_paths(
  subset(fao_paths, country == "Mali" & sex == "female")
))
years <- migration_flows(
  subset(korea_moves, year >= 2019), korea_zones,
  groups = "year"
)
models <- list(
  interaction = fit_spatial_interaction(korea_flows),
  city = fit_city_model(korea_flows, "gravity"),
  logit = fit_gravity_logit(
    ~ log(distance), korea_flows,
    family = "beta_binomial", method = "mode"
  ),
  scaling = fit_scaling(area_km2 ~ population, korea_zones),
  mixture = fit_rate_mixture(histories, k = 2),
  regression = fit_rate_mixture(histories, k = 1, covariates = ~married),
  returns = fit_return_model(histories, replicates = 99),
  paths = fit_migration_paths(mali),
  downscale = downscale_flows(regions, korea_zones),
  groups = fit_spatial_interaction(years)
)
# Entropy and borrowing have no likelihood or sample size.
# Each of a city model's errors comes from its own sandwich.
lacking <- list(
  city = "vcov",
  paths = c("nobs", "vcov"), downscale = c("nobs", "vcov", "residuals")
)

for (name in names(models)) {
  test_that(paste("the", name, "model follows R's conventions"), {
    fit <- models[[name]]
    table <- tidy(fit, conf.int = TRUE, conf.level = 0.95)
    expect_true(all(
      c("term", "estimate", "std.error", "conf.low", "conf.high") %in%
        names(table)
    ))
    expect_equal(anyDuplicated(table$term), 0)
    expect_true(all(table$conf.low <= table$conf.high, na.rm = TRUE))
    expect_false("conf.low" %in% names(tidy(fit, conf.int = FALSE)))
    expect_false("conf.low" %in% names(tidy(fit)))
    expect_equal(tidy(fit, conf.int = TRUE, vcov = NULL)$term, table$term)
    expect_equal(glance(fit, gof_map = NULL), glance(fit))
    expect_true(".fitted" %in% names(augment(fit)))
    for (generic in setdiff(c("nobs", "vcov", "residuals"), lacking[[name]])) {
      expect_gt(length(get(generic)(fit)), 0, label = generic)
    }
  })
}

test_that("conf.level sets the level, or is refused", {
  fit <- models$interaction
  expect_equal(
    tidy(fit, conf.int = TRUE, conf.level = 0.5)$conf.low,
    confint(fit, level = 0.5)[[1]]
  )
  laws <- fit_scaling_table(korea_flows, below = 2e6, above = 2e6)
  expect_error(tidy(laws, conf.int = TRUE, conf.level = 0.5), "level 0.95")
})

test_that("update() keeps every setting that it is not given", {
  fit <- fit_spatial_interaction(korea_flows, decay = "exponential")
  expect_identical(update(fit), fit)
  expect_identical(
    update(fit, calibrate = "likelihood"),
    fit_spatial_interaction(korea_flows, "likelihood", decay = "exponential")
  )
  expect_error(update(fit, decey = "power"), class = "migrata_error_unmatched")
})

test_that("augment() gives the flows themselves, and their errors", {
  rows <- augment(models$interaction)
  cells <- cbind(rows$origin, rows$destination)
  expect_equal(nrow(rows), 17 * 16)
  expect_identical(rows$flow, as.matrix(korea_flows)[cells])
  expect_equal(rows$.resid, residuals(models$interaction)[cells])
})

test_that("distance decay has one sign in every model", {
  decay <- lapply(models[c("interaction", "city", "logit")], distance_decay)
  with(do.call(rbind, decay), {
    expect_true(all(estimate > 0 & lower < estimate & estimate < upper))
  })
  expect_equal(decay$interaction$estimate, coef(models$interaction)[["beta"]])
  expect_equal(distance_decay(models$groups)$year, 2019:2020)
  expect_error(distance_decay(models$scaling), "no single power")
})

test_that("modelsummary tabulates every model", {
  skip_if_not_installed("modelsummary")
  tabulate <- getExportedValue("modelsummary", "modelsummary")
  for (name in names(models)) {
    table <- tabulate(models[[name]], output = "data.frame")
    expect_true("estimates" %in% table$part, label = name)
  }
})
