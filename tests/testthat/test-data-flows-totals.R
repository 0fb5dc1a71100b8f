left_out <- function(...) as.matrix(quietly(migration_flows(...)))

test_that("totals are left out of a matrix or a data frame, as of a file", {
  counts <- random_counts(letters[1:5])
  for (margin in list(1, 2, 1:2)) {
    totalled <- addmargins(as.table(counts), margin)
    for (name in c("Sum", "Ruritania")) {
      dimnames(totalled) <- lapply(
        dimnames(totalled), sub, pattern = "Sum", replacement = name
      )
      expect_identical(left_out(totalled), counts)
      pairs <- as.data.frame(totalled, responseName = "flow")
      expect_identical(left_out(pairs), counts)
      expect_match(reading_notes(migration_flows(pairs)), name)
    }
  }
})

test_that("a listed zone is refused only if name and sums both object", {
  counts <- random_counts(c("a", "b", "Sum"))
  zones <- data.frame(id = rownames(counts))
  expect_identical(left_out(counts), counts[-3, -3])
  expect_identical(left_out(counts, zones), counts)
  expect_identical(left_out(counts, keep = "Sum"), counts)
  expect_refusal(migration_flows(addmargins(counts[-3, -3]), zones), "totals")
})

test_that("a national total that also counts other places is questioned", {
  counts <- random_counts(letters[1:6])
  national <- addmargins(counts)
  national[7, ] <- national[7, ] + 11 * (1:7)
  national[, 7] <- national[, 7] + 23 * (7:1)
  dimnames(national) <- rep(list(letters[1:7]), 2)
  expect_refusal(migration_flows(national), "totals", "`drop = \"g\"`")
  expect_identical(left_out(national, drop = "g"), counts)
})

test_that("chance sums in small tables and real flows are left alone", {
  expect_s3_class(
    migration_flows(counts_of(letters[1:4], outer(c(1, 2, 3, 6), 1:4 * 10))),
    "migration_flows"
  )
  expect_length(unlist(summed_zones(korea_flows)), 0)
  expect_length(subtotal_zones(as.matrix(korea_flows)), 0)
})

test_that("round and symmetric tables are not taken for totals", {
  hub <- counts_of(letters[1:5], 100 * (1 - diag(5)))
  hub[1, -1] <- hub[-1, 1] <- 300
  sizes <- c(1, 2, 3, 4, 10)
  for (counts in list(
    hub, counts_of(letters[1:5], 10 * outer(sizes, sizes)),
    counts_of(letters[1:8], 10 * outer(1:8, 1:8) * (1 - diag(8)))
  )) {
    expect_identical(as.matrix(migration_flows(counts)), counts)
    expect_identical(counts_in(matrix_lines(counts)), counts)
  }
})

test_that("totals of figures rounded to hundreds are still found", {
  totalled <- addmargins(100 * random_counts(letters[1:5]))
  dimnames(totalled) <- rep(list(letters[1:6]), 2)
  expect_identical(rownames(left_out(totalled)), letters[1:5])
})
