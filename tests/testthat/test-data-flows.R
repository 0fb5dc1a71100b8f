moves <- data.frame(
  origin = c("b", "a", "a", "a"), destination = c("a", "b", "c", "a"),
  flow = c(95, 120, 30, 1000)
)

test_that("long tables, matrices and tables give the same counts", {
  flows <- migration_flows(moves)
  counts <- matrix(
    c(1000, 95, 0, 120, 0, 0, 30, 0, 0), 3,
    dimnames = list(origin = letters[1:3], destination = letters[1:3])
  )
  forms <- list(
    moves[4:1, ], counts, counts[, 3:1], t(counts), as.data.frame(flows),
    xtabs(flow ~ origin + destination, moves),
    xtabs(flow ~ destination + origin, moves),
    tidy(migration_flows(counts))
  )
  for (form in forms) {
    other <- migration_flows(form, data.frame(id = letters[1:3]))
    expect_identical(as.matrix(other), counts)
    expect_identical(flow_pairs(other), flow_pairs(flows))
    expect_equal(flow_margins(other)$outflow, c(150, 95, 0))
    expect_equal(flow_margins(other)$inflow, c(95, 120, 30))
  }
  expect_output(print(flows), "245 migrants between 3 zones")
})

test_that("unobserved pairs stay apart from zeros", {
  flows <- migration_flows(moves, absent = "unobserved")
  expect_equal(sum(is.na(as.matrix(flows))), 3)
  expect_output(print(flows), "3 of 6 pairs are unobserved")
  turned <- migration_flows(flows, data.frame(id = c("c", "b", "a")))
  expect_identical(as.matrix(turned), as.matrix(flows)[3:1, 3:1])

  moves$flow[3] <- NA
  error <- expect_error(migration_flows(moves), class = "migrata_error_missing")
  expect_equal(error$rows, 3)
  flows <- migration_flows(moves, missing = "unobserved")
  expect_equal(count_unobserved(flows), 1)
  expect_error(migration_flows(as.matrix(flows)), "a to c")
})

test_that("negative, repeated and unmatched rows are named", {
  negative <- transform(moves, flow = c(1, -2, 3, 4))
  error <- expect_error(
    migration_flows(negative),
    class = "migrata_error_range"
  )
  expect_equal(error$rows, 2)
  error <- expect_error(
    migration_flows(moves[c(1:4, 2), ]),
    class = "migrata_error_duplicate"
  )
  expect_equal(error$rows, c(2, 5))
  error <- expect_error(
    migration_flows(moves, data.frame(id = c("a", "b"))),
    class = "migrata_error_unmatched"
  )
  expect_equal(error[c("ids", "rows")], list(ids = "c", rows = 3))
})

test_that("a matrix is never matched by position or by mangled names", {
  expect_error(migration_flows(diag(2)), "row and column names")
  mangled <- matrix(1, 2, 2, dimnames = list(c("01", "02"), c("X01", "X02")))
  expect_error(migration_flows(mangled), "check.names")
})

test_that("zones that no flow mentions are pointed out", {
  expect_message(
    migration_flows(moves, data.frame(id = letters[1:4])), "\"d\"",
    class = "migrata_message_unlisted"
  )
})

test_that("one id written in two ways does not become two zones", {
  moves <- data.frame(origin = c("01", "02"), destination = 2:1, flow = 1:2)
  expect_identical(quietly(migration_flows(moves))$ids, c("01", "02"))
  zones <- data.frame(id = c("01", "02", "1", "2"))
  expect_length(migration_flows(moves, zones)$ids, 4)
  moves <- data.frame(
    origin = c("a ", "a", "b"), destination = c("b", "b", "a"), flow = 1:3
  )
  expect_refusal(migration_flows(moves), "unmatched", "spaces")
  both_ways <- data.frame(
    origin = c("01", "001"), destination = c("001", "01"), flow = 1:2
  )
  expect_length(migration_flows(both_ways)$ids, 2)
})
