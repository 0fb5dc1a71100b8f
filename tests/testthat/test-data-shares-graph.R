test_that("indicators count a small population correctly", {
  people <- data.frame(
    childhood = c("rural", "rural", "rural", "rural", "urban", "urban"),
    first = c("stay", "stay", "move_urban", "move_urban", "stay", "move_rural"),
    second = c(
      "stay", "move_rural", "move_rural", "stay", "move_rural", "move_rural"
    ),
    share = c(40, 20, 5, 15, 12, 8)
  )
  expected <- c(
    stayers = 0.4, single_movers = 0.47, repeat_movers = 0.13,
    repeat_of_movers = 13 / 60, single_movers_urban = 0.12, moves = 0.73,
    moves_rural_to_rural = 0.28, moves_rural_to_urban = 0.2,
    moves_urban_to_rural = 0.25, net_rural_to_urban = -0.05,
    move_share_urban_to_rural = 25 / 73, lifetime_rural_to_urban = 0.15,
    returnees_rural = 0.05, returnees_rural_of_leavers = 0.25,
    returnees_rural_of_arrivals = 0.2, returnees_urban_of_leavers = 0
  )
  paths <- migration_paths(people, percent = TRUE)
  expect_equal(coef(paths)[names(expected)], expected)
  shares <- as.data.frame(survey_shares(paths))
  expect_equal(
    shares$share[shares$measure == "recent"], c(28 / 68, 0, 17 / 32, 0)
  )
})

test_that("Tables 3 and 4 follow from Table 7", {
  values <- coef(fao_published())
  misses <- function(term) {
    survey <- paste0(fao_indicators$country, ", ", fao_indicators$sex)
    ours <- values[paste0(survey, ": ", term)]
    survey[abs(ours - fao_indicators[[term]]) > 0.02]
  }
  expect_identical(
    misses("repeat_of_movers"), c("Niger, female", "Nigeria, female")
  )
  expect_length(misses("returnees_rural_of_leavers"), 0)
  expect_length(misses("returnees_rural_of_arrivals"), 51 - 24)
})

test_that("terms are distinct for any number of types", {
  graph <- path_graph(c("capital", "city", "countryside", "town"))
  expect_length(graph$childhood, 100)
  expect_identical(anyDuplicated(limit_catalogue(graph)$table$term), 0L)
  expect_error(check_place_types(c("a", "stay")), class = "migrata_error_types")
  expect_error(check_place_types("a"), class = "migrata_error_types")
  expect_error(check_place_types(paste(1:500)), class = "migrata_error_memory")
})
