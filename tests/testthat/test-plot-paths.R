test_that("every plot builds, for one group, many groups and three types", {
  set.seed(1)
  results <- list(
    fit_migration_paths(small_path_survey(), replicates = 5, starts = 1),
    fao_survey(c("Mali", "Peru", "Togo"), c("female", "male")),
    random_paths(c("a", "b", "c"))
  )
  types <- c("flow", "moves", "mobility", "lifetime", "paths", "indicators")
  for (x in results) {
    for (type in types) {
      expect_silent(ggplot2::ggplot_build(autoplot(x, type)))
      expect_type(autoplot(x, type)$labels$title, "character")
    }
  }
  expect_silent(ggplot2::ggplot_build(autoplot(sweep_paths(results[[1]], 0.1))))
})

test_that("a plot has a manual colour scale only if a layer uses it", {
  expect_false(autoplot(fao_survey(), "paths")$scales$has_scale("colour"))
  fit <- fit_migration_paths(fao_survey())
  expect_true(autoplot(fit, "paths")$scales$has_scale("colour"))
  expect_equal(autoplot(fit, "fit")$data$fitted, tidy(fit, "shares")$fitted)
  expect_draws(autoplot(fit, "fit"))
})

test_that("bars add up to everyone and ribbons have their paths' widths", {
  x <- fao_survey()
  for (type in c("moves", "mobility", "lifetime")) {
    expect_equal(max(ggplot2::layer_data(autoplot(x, type))$xmax), 1)
  }
  ribbons <- ggplot2::layer_data(autoplot(x))
  ribbons <- ribbons[ribbons$x == 1, ]
  expect_equal(ribbons$ymax - ribbons$ymin, tidy(x)$share)
})

test_that("groups and terms are chosen by name", {
  x <- fao_published()
  expect_error(autoplot(x, "flow"), class = "migrata_error_size")
  plot <- autoplot(x, "indicators", "stayers", groups = "Mali, male")
  expect_equal(plot$data$estimate, coef(x)[["Mali, male: stayers"]])
  expect_error(autoplot(x, groups = "Mali"), class = "migrata_error_unmatched")
  expect_error(autoplot(x, terms = "stayer"), class = "migrata_error_unmatched")
})

test_that("many groups share rows, and every estimate is drawn", {
  x <- fao_published()
  paths <- autoplot(x, "paths")
  expect_identical(nlevels(paths$data$row), 18L)
  expect_identical(nrow(paths$data), 18L * 52L)
  expect_draws(paths)
  indicators <- autoplot(x, "indicators")
  expect_setequal(indicators$data$row, fao_paths$country)
  expect_setequal(indicators$data$part, fao_paths$sex)
  expect_draws(indicators)
})
