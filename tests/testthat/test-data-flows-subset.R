forms <- three_towns()
counts <- as.matrix(forms[[1L]])
hidden <- function(kept) replace(counts, !kept & row(kept) != col(kept), NA)

test_that("flows are subscripted as their matrix is", {
  for (flows in forms) {
    for (i in list(c("b", "c"), 3:1, -2, c(TRUE, FALSE, TRUE))) {
      part <- flows[i, i]
      expect_identical(as.matrix(part), counts[i, i])
      expect_identical(part$zones$id, part$ids)
    }
    from_a <- as.matrix(flows["a", ])
    expect_identical(from_a["a", ], counts["a", ])
    expect_identical(from_a["b", c("c", "a")], c(c = NA_real_, a = NA))
    expect_named(flows[c("ids", "zones")], c("ids", "zones"))
  }
  for (i in list("z", 4, c(1, 1), c(-1, 2), character(), c(TRUE, FALSE), NA)) {
    expect_error(flows[i, i], class = "migrata_error")
  }
})

test_that("pairs left out by a condition are unobserved, and zeros stay", {
  for (flows in forms) {
    small <- subset(flows, flow < 5)
    expect_equal(as.data.frame(small)$flow, c(1, 3, 0, 4, 0))
    expect_identical(as.matrix(small)["b", ], c(c = 0, a = NA, b = 0))
    expect_identical(
      as.matrix(subset(flows, distance < 1.5)),
      hidden(zone_distances(flows$zones) < 1.5)
    )
    least <- 15
    expect_identical(
      as.matrix(subset(flows, origin_population > least & destination != "c")),
      counts[-1L, -1L]
    )
  }
  expect_error(subset(flows, flow > 99), class = "migrata_error_empty")
  expect_error(subset(flows, origin), class = "migrata_error_argument")
})

test_that("a set is cut by its groups, its pairs or both", {
  set <- new_flow_set(data.frame(year = 2019:2021), forms)
  last <- subset(set, year == max(year))
  expect_equal(last$groups, data.frame(year = 2021L))
  expect_identical(as.matrix(last), counts)
  expect_error(as.matrix(set), class = "migrata_error_set")
  both <- subset(set, year > 2019 & flow == 6)
  expect_equal(as.data.frame(both)$year, 2020:2021)
  expect_equal(both$ids, c("a", "b"))
  expect_equal(glance(set[2:3, 2:3])$migrants, rep(10, 3))
  skip_if_not_installed("dplyr")
  expect_identical(dplyr::filter(set, year > 2019, flow == 6), both)
})
