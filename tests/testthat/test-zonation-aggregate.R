test_that("flows, sizes and distances add up by region", {
  regions <- aggregate_flows(korea_flows, "parent")
  member <- outer(korea_zones$parent, regions$ids, "==") + 0
  between <- function(x) x - diag(diag(x))
  sums <- t(member) %*% as.matrix(korea_flows) %*% member
  expect_equal(unname(as.matrix(regions)), between(sums))
  kept <- aggregate_flows(korea_flows, "parent", within = "keep")
  expect_equal(unname(as.matrix(kept)), sums)
  expect_equal(
    regions$zones$population, drop(korea_zones$population %*% member)
  )
  share <- proportions(member, 2)
  means <- between(t(share) %*% zone_distances(korea_zones) %*% share)
  expect_equal(unname(zone_distances(regions$zones)), means)
  own <- migration_zones(korea_zones, distances = zone_distances(korea_zones))
  from_own <- aggregate_flows(migration_flows(korea_flows, own))
  expect_equal(unname(zone_distances(from_own$zones)), means)
  links <- zone_neighbours(korea_zones)
  parent <- setNames(korea_zones$parent, korea_zones$id)
  crossing <- parent[links$from] != parent[links$to]
  expect_setequal(
    do.call(paste, zone_neighbours(regions$zones)),
    paste(parent[links$from], parent[links$to])[crossing]
  )
})

test_that("a grouping is matched by id and needs no zones", {
  expected <- as.matrix(aggregate_flows(korea_flows))
  groups <- rev(setNames(korea_zones$parent, korea_zones$id))
  bare <- aggregate_flows(as.matrix(korea_flows), groups)
  expect_equal(as.matrix(bare), expected)
  table <- data.frame(names(groups), factor(groups))
  long <- aggregate_flows(as.data.frame(korea_flows), table)
  expect_equal(as.matrix(long), expected)
  expect_error(
    aggregate_flows(korea_flows, unname(groups)),
    class = "migrata_error_argument"
  )
  expect_error(aggregate_flows(korea_flows, groups[-1]), names(groups)[1])
  groups[2] <- NA
  expect_error(aggregate_flows(korea_flows, groups), names(groups)[2])
  expect_error(aggregate_flows(korea_flows, "x1"), class = "migrata_error")
})

test_that("an unobserved pair makes its regions' flow unobserved", {
  moves <- data.frame(
    origin = c("a", "b", "c"), destination = c("c", "c", "a"), flow = 1:3
  )
  flows <- migration_flows(moves, absent = "unobserved")
  by <- c(a = "x", b = "x", c = "y")
  dense <- migration_flows(as.matrix(flows), missing = "unobserved")
  for (form in list(flows, dense)) {
    expect_message(regions <- aggregate_flows(form, by), "unobserved")
    expect_equal(c(as.matrix(regions)), c(0, NA, 3, 0))
    partial <- aggregate_flows(form, by, partial = TRUE)
    expect_equal(c(as.matrix(partial)), c(0, 3, 3, 0))
  }
})

test_that("a region's centre may straddle the 180th meridian", {
  zones <- data.frame(
    id = 1:3, parent = c(1, 1, 2), lon = c(179, -179, 170), lat = 0
  )
  moves <- data.frame(origin = 1:2, destination = 3, flow = 1)
  regions <- aggregate_flows(migration_flows(moves, zones))$zones
  expect_equal(abs(regions$lon), c(180, 170))
})

test_that("zones and sets add up as single flows do, and regions get names", {
  expect_identical(
    aggregate_zones(korea_zones), aggregate_flows(korea_flows)$zones
  )
  named <- transform(korea_zones, parent_name = toupper(parent))
  regions <- aggregate_zones(named)
  expect_equal(regions$name, toupper(regions$id))
  set <- korea_years()
  expect_identical(
    set_members(aggregate_flows(set)), lapply(set_members(set), aggregate_flows)
  )
})
