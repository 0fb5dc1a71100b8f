test_that("a law is drawn per 1,000 residents, with its zeros", {
  towns <- data.frame(size = 10^(3:7), moves = c(0, 300, 2000, 9000, 8e4))
  plot <- autoplot(fit_scaling(moves ~ size, towns, "poisson"))
  city_expect_plot(plot)
  expect_equal(10^ggplot2::layer_data(plot, 1)$y, c(30, 20, 9, 8))
  expect_equal(nrow(ggplot2::layer_data(plot, 2)), 1)
})

test_that("tables and curves draw", {
  table <- fit_scaling_table(korea_flows, 2e6, 5e6)
  city_expect_plot(autoplot(table))
  city_expect_plot(autoplot(table, "exponents"))
  lines <- ggplot2::layer_data(autoplot(table, rows = c(2, 5)), 3)
  expect_equal(nlevels(lines$PANEL), 2)
  expect_error(autoplot(table, rows = 9), class = "migrata_error_range")
  curve <- fit_scaling_curve(korea_flows, 20)
  city_expect_plot(autoplot(curve))
  city_expect_plot(autoplot(curve, "destinations"))
  expect_error(autoplot(curve, "map"), class = "migrata_error_argument")
})

test_that("a table without any exponent has nothing to draw", {
  nobody <- migration_flows(0 * as.matrix(korea_flows), korea_zones)
  table <- suppressWarnings(fit_scaling_table(nobody, NULL, NULL))
  for (type in c("laws", "exponents")) {
    expect_error(autoplot(table, type), class = "migrata_error_empty")
  }
})
