test_that("an arrow's tip is at its destination, and it keeps to the right", {
  arrow <- flow_arrows(0i, 1 + 0i, 0.02)$point
  expect_gt(max(Re(arrow)), 0.98)
  expect_equal(which.max(Re(arrow)), (length(arrow) + 1) / 2)
  expect_true(all(Im(arrow) < 0))
  expect_true(all(is.finite(flow_arrows(1i, 1i, 0.02)$point)))
})

test_that("Seoul loses people, and its largest flow is to Gyeonggi-do", {
  net <- net_migration(korea_flows)
  counts <- as.matrix(korea_flows)
  expect_equal(net$net, unname(colSums(counts) - rowSums(counts)))
  expect_lt(net$rate[korea_flows$ids == "Seoul"], 0)
  largest <- largest_pairs(flow_pairs(korea_flows), 1)
  expect_equal(korea_flows$ids[largest$origin], "Seoul")
  expect_equal(largest$flow, 375867)
  expect_equal(as.matrix(us_state_flows)["CA", "TX"], 65546)
})

test_that("a pair known one way only is in no balance", {
  flows <- migration_flows(
    data.frame(origin = c(1, 2, 1), destination = c(2, 1, 3), flow = 5:7),
    absent = "unobserved"
  )
  expect_equal(net_migration(flows)$net, c(1, -1, NA))
})
