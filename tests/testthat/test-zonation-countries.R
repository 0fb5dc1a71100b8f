test_that("countries are ranked and correlated", {
  sweeps <- grid_countries()
  facts <- data.frame(nation = LETTERS[6:1], hdi = c(9, 2, NA, 5, 4, 7))
  both <- compare_countries(sweeps, facts, "nation", NULL, 300, c(4e4, 1e8))
  league <- tidy(both)
  distances <- subset(league, indicator == "mean_distance")
  expect_equal(distances$rank, 1:5)
  expect_equal(distances$estimate, sort(distances$estimate, TRUE))
  expect_equal(subset(league, at == 4e4)$country[c(1, 5)], c("E", "A"))
  expect_true(all(is.na(subset(league, at == 1e8)$estimate)))
  tests <- sum(!is.na(tidy(both, "correlations")$estimate))
  expect_gt(tests, 1)
  peer <- cor.test(
    facts$hdi[6:2], vapply(sweeps, \(x) predict(x, area = 300)$estimate, 0),
    conf.level = 0.95^(1 / tests)
  )
  row <- subset(tidy(both, "correlations"), variable == "hdi" & at == 300)
  expect_equal(
    unname(unlist(row[-(1:4)])),
    unname(c(4, peer$estimate, peer$conf.int, 1 - (1 - peer$p.value)^tests))
  )
  alone <- compare_countries(
    sweeps, facts, "nation", NULL, 300, 4e4,
    simultaneous = FALSE
  )
  expect_equal(tidy(alone, "correlations")$p_value[3], peer$p.value)
  expect_equal(glance(both)$missing_betas, 5)
  expect_output(print(both), "in 5 countries")

  facts$interval <- c(1, 1, 1, 5, 5, 5)
  grouped <- compare_countries(sweeps, facts, "nation", "interval", 300, 4e4)
  expect_equal(tidy(grouped)$rank, c(1:2, 1:2, 1:3, 1:3))
})

test_that("sweeps that cannot be compared are named", {
  sweep <- grid_sweep()
  expect_error(compare_countries(sweep), class = "migrata_error_argument")
  expect_error(compare_countries(list(sweep)), class = "migrata_error_argument")
  other <- grid_sweep(calibrate = "likelihood")
  expect_error(compare_countries(list(Peru = sweep, Chile = other)), "Chile")
  expect_error(
    compare_countries(list(Peru = sweep), data.frame(country = "Chile")), "Peru"
  )
  sweep$zones$area_km2 <- NULL
  expect_error(compare_countries(list(Peru = sweep)), "Peru")
})
