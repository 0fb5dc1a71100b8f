test_that("an end far in the future, or in words, means that a spell goes on", {
  spells <- people_table("spells-open-2099.csv")
  build <- function(end) {
    spells$end[spells$end == "2099-12-31"] <- end
    migration_histories(spells, time = "start", end = "end")
  }
  expected <- build(NA)
  expect_equal(tidy(expected)$exposure, c(4, 4, 4))
  for (end in c("ongoing", "Present", "")) expect_equal(build(end), expected)
  for (end in c("2099-12-31", "9999-12-31", "2999-01-01")) {
    expect_warning(found <- build(end), class = "migrata_warning_open_spells")
    expect_equal(found, expected)
  }
  years <- c("person,start,end,location", "1,2001,2003,a", "1,2004,9999,b")
  expect_equal(c(places_in(years, unobserved = 9999)), c("a", "a", "a", "b"))
})

test_that("a later spell ends one that has no end", {
  expect_warning(
    histories <- quietly(
      read_panel(people_file("spells-end-not-recorded.csv"), window = "own")
    ),
    class = "migrata_warning_open_spells"
  )
  expect_equal(signatures_of(histories), c("AB", "A"))
})

test_that("decimal years are instants", {
  histories <- quietly(
    read_panel(people_file("spells-decimal-years.csv"), unit = "month")
  )
  places <- as.matrix(histories)
  expect_equal(c(table(places[1, ])), c(Ashby = 30, Brill = 42))
})

test_that("print() says how many recorded moves the waves hide", {
  expect_warning(
    histories <- quietly(read_panel(people_file("spells-short-stays.csv"))),
    "hide 3 of the 3 moves"
  )
  expect_match(printed(histories), "hide 3 of the 3 moves")
})

test_that("dates written as numbers may end in nines", {
  for (end in c("99991231", "99999999")) {
    lines <- c(
      "id,start,end,region", "1,20100101,20111231,a",
      paste0("1,20120101,", end, ",b")
    )
    expect_equal(c(places_in(lines, unobserved = end)), c("a", "a", "b"))
  }
})
