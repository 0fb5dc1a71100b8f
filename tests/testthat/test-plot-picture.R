drawn <- function(plot) {
  withr::local_pdf(NULL)
  expect_no_warning(print(plot))
  plot
}

test_that("every type draws, with boundaries, centres or neither", {
  for (type in c("map", "net", "chord", "heat")) {
    drawn(autoplot(us_state_flows, type, focus = "Texas"))
    drawn(autoplot(korea_flows, type))
  }
  bare <- migration_flows(data.frame(origin = "a", destination = "b", flow = 2))
  expect_match(drawn(autoplot(bare))$labels$caption, "Ribbons")
  drawn(autoplot(bare, "heat"))
  expect_error(autoplot(bare, "map"), class = "migrata_error_zones")
})

test_that("a focus or a radius selects its flows", {
  ends <- function(...) {
    arrows <- autoplot(us_state_flows, top = 500, ...)$data
    lapply(arrows[c("origin", "destination")], function(i) us_state_zones$id[i])
  }
  texas <- ends(focus = "Texas")
  expect_true(all(texas$origin == "TX" | texas$destination == "TX"))
  near <- zone_distances(us_state_zones)["NY", ] <= 400
  expect_setequal(unlist(ends(focus = "NY", radius = 400)), names(which(near)))
  expect_error(ends(focus = "Texsa"), class = "migrata_error_unmatched")
  expect_error(ends(radius = 100), class = "migrata_error_argument")
  expect_error(ends(focus = "TX", radius = 1), class = "migrata_error_empty")
})

test_that("a set has a panel for each group, on one scale", {
  back <- migration_flows(
    as.data.frame(korea_flows), korea_zones, "destination", "origin"
  )
  set <- new_flow_set(data.frame(way = 1:2), list(korea_flows, back))
  for (type in c("map", "chord", "heat")) {
    built <- ggplot2::ggplot_build(drawn(autoplot(set, type)))
    expect_equal(nrow(built$layout$layout), 2)
  }
  net <- autoplot(set, "net")$layers[[1]]$data
  expect_equal(c(tapply(net$value, net$zone, sum)), numeric(17),
               ignore_attr = TRUE)
})

test_that("the heat map's cells are the flows, and unobserved ones are grey", {
  counts <- as.matrix(korea_flows)
  counts["Seoul", "Busan"] <- NA
  plot <- autoplot(migration_flows(counts, missing = "unobserved"), "heat")
  cells <- as.matrix(plot$data[c("origin", "destination")])
  expect_equal(plot$data$flow, counts[cells])
  expect_match(plot$labels$caption, "Grey: unobserved")
})
