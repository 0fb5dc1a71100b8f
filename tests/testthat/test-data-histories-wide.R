test_that("a wide table gives the histories of the long one", {
  withr::local_seed(1)
  long <- ragged_panel(60)
  long$income <- NULL
  wide <- reshape(
    long,
    direction = "wide", idvar = c("person", "sex", "weight"), timevar = "year"
  )
  columns <- paste0("location.", 2008:2016)
  expected <- quiet_histories(long, weights = "weight")
  expect_identical(
    quiet_histories(wide, location = columns, weights = "weight"), expected
  )
  expect_identical(
    quiet_histories(
      wide,
      location = rev(columns), waves = 2016:2008, weights = "weight"
    ),
    expected
  )
})

test_that("a matrix is read, with or without names", {
  histories <- migration_histories(nlsy_regions)
  places <- as.matrix(histories)
  again <- as.matrix(migration_histories(places))
  expect_equal(again[rownames(places), ], places)
  expect_equal(
    signatures(migration_histories(unname(places))), signatures(histories)
  )
  expect_error(migration_histories(matrix("A")), class = "migrata_error_waves")
})

test_that("unclear times and repeated people are refused", {
  wide <- data.frame(person = 1:2, y99 = "A", y00 = "B", last = "C")
  for (columns in list(c("y99", "y00"), c("y99", "last"))) {
    expect_error(
      migration_histories(wide, location = columns),
      class = "migrata_error_waves"
    )
  }
  build <- function(...) {
    migration_histories(..., location = c("y99", "y00"), waves = 1999:2000)
  }
  expect_error(build(wide[c(1, 2, 1), ]), "rows 1 and 3")
  expect_equal(tidy(build(wide[-1], person = NULL))$person, c("1", "2"))
})

sequences_as_expected <- function(sequences) {
  histories <- migration_histories(sequences, window = "own")
  expect_equal(spelt_paths(histories), c("AABA", "BBB."))
  expect_equal(signatures(histories)$n, c(3, 2))
  expect_equal(histories$waves, 2001:2004)
}

test_that("a state sequence object brings its gaps and weights", {
  # The fields read from the seqdef() of the next test.
  states <- list(
    y2001 = c("A", "B"), y2002 = c("*", "B"), y2003 = c("B", "B"),
    y2004 = c("A", "%")
  )
  sequences_as_expected(structure(
    lapply(states, factor, c("A", "B", "*", "%")),
    row.names = 1:2, nr = "*", void = "%", weights = c(2, 3),
    class = c("stslist", "data.frame")
  ))
})

test_that("TraMineR's own object is read", {
  skip_if_not_installed("TraMineR")
  wide <- data.frame(
    y2001 = c("A", "B"), y2002 = c(NA, "B"), y2003 = "B", y2004 = c("A", NA)
  )
  seqdef <- getExportedValue("TraMineR", "seqdef")
  sequences_as_expected(suppressMessages(seqdef(wide, weights = c(2, 3))))
})

test_that("a heading is a time only if it plainly is one", {
  waves <- function(headings, ...) {
    wide <- list2DF(rlang::rep_named(headings, list("A")))
    histories <- migration_histories(wide, NULL, location = headings, ...)
    colnames(as.matrix(histories))
  }
  expect_equal(waves(c("X2015", "X2017")), c("2015", "2017"))
  expect_equal(waves(c("reg79", "reg80", "reg82")), c("79", "80", "82"))
  expect_equal(waves(c("wave1", "wave4")), c("1", "4"))
  expect_equal(waves(c("X2018.19", "X2019.20")), c("2018", "2019"))
  expect_equal(waves(c("now", "res5yrago", "res1yrago")), c("-5", "-1", "0"))
  expect_equal(
    waves(c("r_2019q4", "r_2020q1"), unit = "quarter"), c("2019-Q4", "2020-Q1")
  )
  expect_equal(
    waves(c("Dec.19", "Jan.20"), date_format = "%b.%y", unit = "month"),
    c("2019-12", "2020-01")
  )
  for (headings in list(
    c("R0216400", "R0405700"), c("V1803", "V2103"), c("ER30001", "ER30020"),
    c("q12", "q47"), c("mig1", "mig5"), c("nuts1_2015", "nuts2_2015"),
    c("place_6_months_ago", "place_1_year_ago"), c("Nov.19", "Dec.19")
  )) {
    expect_error(waves(headings), class = "migrata_error_waves")
  }
})

test_that("errors in columns of spells name the wide table's rows", {
  wide <- people_table("life-history-wide.csv")
  wide$year3[4] <- NA
  expect_error(
    migration_histories(wide, "id", paste0("year", 1:4), paste0("place", 1:4)),
    "in row 4"
  )
})
