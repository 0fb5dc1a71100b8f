test_that("only a match with a single zone counts", {
  zones <- data.frame(
    id = c("01", "001", "1-1", "x"), name = c("A", "A", "B", NA)
  )
  expect_identical(
    resolve_labels(c("01", "1", "a", "b", "11", "X", "NA"), zones),
    c("01", NA, NA, "1-1", NA, "x", NA)
  )
})

test_that("placeholders are told from short codes", {
  expect_true(all(
    is_placeholder(c("N/A", "NaN", "..", "-", "#DIV/0!", "NULL"))
  ))
  expect_false(any(is_placeholder(c("NA", "ND", "d", "Nan", "#1", ""))))
})

towns <- data.frame(
  id = c("26", "31", "11"), name = c("Ulsan", "Busan", "Seoul")
)

test_that("a name outranks the code in front of it", {
  expect_identical(
    resolve_labels(c("26 Busan", "31 Pusan", "11 Seoul"), towns),
    c("31", NA, "11")
  )
  expect_identical(
    resolve_labels(c("31 Pusan", "11 Seoul"), towns), c("31", "11")
  )
})

test_that("a label without a zone is offered the nearest unused one", {
  moves <- data.frame(
    origin = c("Seoul", "Pusan"), destination = "Ulsan", flow = 1:2
  )
  error <- expect_refusal(quietly(migration_flows(moves, towns)), "unmatched")
  expect_identical(advice_in(error), list(list(crosswalk = c(Pusan = "31"))))
  for (crosswalk in list(c(Pusan = 31), data.frame("Pusan", "Busan"))) {
    flows <- quietly(migration_flows(moves, towns, crosswalk = crosswalk))
    expect_identical(as.matrix(flows)["31", "26"], 2)
  }
  for (stranger in c("Jeju", "32")) {
    moves$origin[2] <- stranger
    error <- expect_refusal(migration_flows(moves, towns), "unmatched", "Busan")
    expect_length(advice_in(error), 0)
  }
  expect_refusal(migration_flows(moves, crosswalk = "a"), "argument")
  expect_refusal(
    migration_flows(moves, crosswalk = c(a = 1, a = 2)), "duplicate"
  )
})

test_that("labels that share a zone are added up", {
  counts <- counts_of(c("a", "b", "c"), 0, 1, 2, 3, 0, 4, 5, 6, 0)
  expect_identical(
    as.matrix(migration_flows(counts, crosswalk = c(c = "b"))),
    counts_of(c("a", "b"), 0, 3, 8, 10)
  )
})
