test_that("every style of pairs shows the correlation", {
  withr::local_pdf(NULL)
  for (density in c("smooth", "ellipse", "corellipseCor", "points")) {
    plot <- bt_plot_pairs(cars, density, method = "spearman")
    expect_equal(ggplot2::layer_data(plot, 3)$label, "0.83")
  }
  expect_invisible(correlationPlot(cars))
  expect_error(correlationPlot(cars, whichParameters = 1), "two parameters")
})
