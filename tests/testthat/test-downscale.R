toy <- toy_country()

test_that("each kind of total is met", {
  expect_meets_totals(fitted(downscale_toy(toy)), toy)
  table <- fitted(downscale_toy(toy, within = "diagonal"))
  expect_near(unit_sums(table, toy$zones$parent), toy$coarse, 1e-6)
  table <- fitted(downscale_toy(toy, outflow = "departures"))
  expect_meets_totals(table, toy, "out")
  table <- fitted(downscale_toy(toy, inflow = "arrivals"))
  expect_meets_totals(table, toy, "in")
  expect_meets_totals(fitted(downscale_both(toy)), toy, c("out", "in"))
})

test_that("the diagonal is ignored unless it is asked for", {
  stayers <- toy
  diag(stayers$coarse) <- 1e6
  fit <- downscale_toy(stayers)
  expect_equal(fitted(fit), fitted(downscale_toy(toy)))
  expect_match(printed(fit), "diagonal was not used")
  diag(stayers$coarse) <- 0
  expect_error(
    downscale_toy(stayers, within = "diagonal"),
    class = "migrata_error_argument"
  )
})

test_that("unobserved flows between units are estimated", {
  toy$coarse["a", "b"] <- toy$coarse["c", "e"] <- NA
  table <- fitted(downscale_toy(toy))
  expect_meets_totals(table, toy)
  expect_gt(unit_sums(table, toy$zones$parent)["a", "b"], 0)
  expect_meets_totals(fitted(downscale_both(toy)), toy, c("out", "in"))
  withr::local_options(migrata.quiet = FALSE)
  expect_message(
    fit <- downscale_flows(toy$coarse[3:4, 3:4], toy$zones),
    class = "migrata_message_unobserved"
  )
  expect_gt(min(off_diagonal(fitted(fit))), 0)
})

test_that("one or two units are enough", {
  for (units in list("all", c("p", "q"))) {
    toy$zones$parent <- rep_len(units, 25)
    toy$coarse <- unit_sums(toy$truth, toy$zones$parent)
    expect_equal(sum(fitted(downscale_both(toy))), sum(toy$truth))
    fit <- downscale_toy(toy, within = "diagonal")
    expect_equal(sum(fitted(fit)), sum(toy$truth))
  }
  expect_meets_totals(fitted(downscale_toy(toy)), toy)
})

test_that("known pairs are kept, and the rest share what is left", {
  seen <- toy$truth >= 20
  known <- replace(toy$truth, !seen, NA)
  table <- fitted(downscale_both(toy, known = known))
  expect_equal(table[seen], toy$truth[seen])
  expect_meets_totals(table, toy, c("out", "in"))
  listed <- na.omit(as.data.frame(as.table(known), responseName = "flow"))
  expect_equal(fitted(downscale_both(toy, known = listed)), table)
  expect_equal(fitted(downscale_toy(toy, known = toy$truth)), toy$truth)
})

test_that("an earlier table lends its pattern, but not its zeros", {
  common <- function(fit) flow_measures(toy$truth, fitted(fit))$cpc
  fit <- downscale_toy(toy, earlier = 3 * toy$truth)
  expect_meets_totals(fitted(fit), toy)
  expect_gt(common(fit), 0.97)
  expect_lt(common(downscale_toy(toy)), 0.9)
  gap <- toy$truth
  gap[1, ] <- 0
  table <- fitted(downscale_both(toy, earlier = gap[-2, -2]))
  expect_meets_totals(table, toy, c("out", "in"))
})

test_that("neither the rows' order nor the threads change the result", {
  table <- with_threads(1, fitted(downscale_both(toy)))
  expect_identical(with_threads(2, fitted(downscale_both(toy))), table)
  toy$zones <- toy$zones[25:1, ]
  expect_identical(fitted(downscale_both(toy)), table[25:1, 25:1])
})

test_that("bad arguments are named", {
  refused <- function(kind, ...) {
    expect_error(downscale_flows(...), class = paste0("migrata_error_", kind))
  }
  refused("zones", toy$coarse)
  refused("column", toy$coarse, toy$zones, by = "state")
  refused("column", toy$coarse, toy$zones, outflow = "leavers")
  refused("argument", toy$coarse, toy$zones, outflow = "parent")
  refused("unmatched", toy$truth, toy$zones)
  refused("unmatched", toy$coarse, toy$zones, known = toy$coarse)
  refused("empty", 0 * toy$coarse, toy$zones)
  refused("empty", toy$coarse, toy$zones, earlier = 0 * toy$truth)
  refused("argument", toy$coarse, toy$zones, sample_weight = 0)
})

test_that("a set of flows is downscaled group by group", {
  long <- as.data.frame(aggregate_flows(korea_flows))
  years <- rbind(cbind(long, year = 1), cbind(long, year = 2))
  years$flow <- years$flow * years$year
  fits <- downscale_flows(migration_flows(years, groups = "year"), korea_zones)
  expect_equal(glance(fits)$migrants[2], 2 * glance(fits)$migrants[1])
})
