test_that("pairs and a matrix give the same margins, without the diagonal", {
  counts <- counts_of(c("a", "b", "c"), 7, 1, NA, 3, 0, 4, 0, 6, 9)
  dense <- migration_flows(counts, missing = "unobserved")
  long <- migration_flows(tidy(dense), missing = "unobserved")
  for (flows in list(dense, long)) {
    expect_identical(as.matrix(flows), counts)
    expect_identical(flow_margins(flows)$outflow, c(1, 7, 6))
    expect_identical(flow_margins(flows)$inflow, c(3, 7, 4))
    expect_identical(flow_pairs(flows)$flow, c(1, 3, 4, 6))
    expect_output(print(flows), "14 migrants.*1 of 6 pairs are unobserved")
  }
})

test_that("a table of flows comes back whole after ordinary handling", {
  handlings <- list(
    identity, function(x) x[rev(seq_len(nrow(x))), ],
    function(x) merge(x, data.frame(origin = c("a", "b", "c"))),
    function(x) transform(x, flow = flow + 0),
    function(x) rbind(x[1, ], x[-1, ])
  )
  for (flows in three_towns()) {
    expect_identical(
      as.matrix(migration_flows(as.data.frame(flows))), as.matrix(flows)
    )
    for (handle in handlings) {
      back <- migration_flows(handle(as.data.frame(flows)), flows$zones)
      expect_identical(as.matrix(back), as.matrix(flows))
    }
  }
  set <- korea_years()
  back <- migration_flows(as.data.frame(set), groups = "year")
  expect_identical(
    lapply(set_members(back), as.matrix), lapply(set_members(set), as.matrix)
  )
  idle <- new_flows(c("b", "z", "a"), pairs = data.frame(
    origin = 1L, destination = 3L, flow = 5
  ))
  expect_identical(
    as.matrix(suppressMessages(migration_flows(as.data.frame(idle)))),
    as.matrix(idle)
  )
})

test_that("a summary names who gains and who loses", {
  overview <- summary(korea_flows)
  expect_equal(overview$totals$migrants, 2534114)
  expect_equal(overview$zones$net[overview$zones$id == "Seoul"], -64850)
  expect_equal(overview$largest$flow[1L], 375867)
  expect_output(print(overview), "gains.*Gyeonggi-do.*losses\\s+name[^S]*Seoul")
  expect_equal(summary(us_state_flows)$largest$origin[1L], "New York")
  expect_equal(head(korea_flows, 2), as.data.frame(korea_flows)[1:2, ])
  expect_equal(tail(korea_years(), 1)$year, 2020L)
  expect_output(print(korea_years()), "3 groups.*Varying by group: population")
})
