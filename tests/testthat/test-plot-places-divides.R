test_that("bars and discs show each place's divide and size, by name", {
  divides <- place_divides(migration_histories(nlsy_regions), "married")
  table <- tidy(divides)[order(-divides$residents), ]
  zones <- data.frame(
    id = divides$places, name = letters[1:4], lon = 1:4, lat = 4:1
  )
  bars <- ggplot2::layer_data(autoplot(divides, type = "bars"))
  expect_equal(bars$xmax, 100 * table$estimate)
  expect_equal(abs(bars$ymax - bars$ymin), rev(sort(divides$residents)))
  map <- autoplot(divides, type = "map", zones = zones)
  expect_equal(map$data$name, letters[match(table$place, zones$id)])
  expect_equal(map$data$x, match(table$place, zones$id))
  expect_draws(map)
  expect_error(
    autoplot(divides, type = "map"),
    class = "migrata_error_argument"
  )
  expect_error(
    autoplot(divides, zones = zones[-1, ]),
    class = "migrata_error_unmatched"
  )
})
