test_that("following the advice on a file ends at the truth", {
  truths <- list(
    "negative-codes.csv" = c("A", "A", "A", "AB"),
    "missing-words.csv" = rep("A", 9),
    "missing-99.csv" = c("A", "A", "A", "AB"),
    "life-history-wide.csv" = c("A", "AB", "ABA", "ABCA"),
    "spells-open-2099.csv" = c("AB", "A", "ABA"),
    "spells-open-9999.csv" = c("AB", "A", "ABA"),
    "spells-short-stays.csv" = c("ABA", "AB"),
    "address-changes.csv" = c("A", "A", "AB", "ABA"),
    "hdss-events.csv" = c("A", "ABA", "AB", "A"),
    "one-row-per-move.csv" = c("ABA", "AB", "ABC"),
    "renamed-place.csv" = c(rep("A", 11), "AB"),
    "wave-and-date.csv" = c("ABA", "A", "AB"),
    "household-and-line.csv" = c("A", "AB", "A"),
    "year-and-month.csv" = c("ABA", "A"),
    "years-ago.csv" = c("ABC", "ABA", "AB", "A"),
    "years-without-a-survey.csv" = c("ABA", "A", "AB")
  )
  if (rlang::is_installed("haven")) {
    truths[["labelled-missing.dta"]] <- c("A", "A", "AB")
    truths[["stata-months.dta"]] <- c("ABA", "A")
  }
  for (file in names(truths)) {
    histories <- following_advice(read_panel, people_file(file))
    expect_equal(signatures_of(histories), truths[[file]], label = file)
  }
})

test_that("a data frame is advised to the histories that its file gives", {
  columns <- list(
    "missing-words.csv" = list(), "missing-99.csv" = list(location = "state"),
    "negative-codes.csv" = list(location = paste0("region_", 2015:2018)),
    "life-history-wide.csv" = list("id", location = paste0("place", 1:4)),
    "spells-open-2099.csv" = list(time = "start"),
    "address-changes.csv" = list(time = "date"),
    "hdss-events.csv" = list("IndividualId", "EventDate", "LocationId"),
    "one-row-per-move.csv" = list(time = "date", location = "destination"),
    "wave-and-date.csv" = list(time = "interview_date", location = "region"),
    "household-and-line.csv" = list(person = "pid", location = "district"),
    "year-and-month.csv" = list()
  )
  for (file in names(columns)) {
    given <- c(list(migration_histories, people_table(file)), columns[[file]])
    expect_equal(
      as.matrix(do.call(following_advice, given)),
      as.matrix(following_advice(read_panel, people_file(file))),
      label = file
    )
  }
})

test_that("advice on repeats never loses a move", {
  visits <- people_table("wave-and-date.csv")[-2]
  names(visits) <- c("person", "year", "location")
  expect_equal(
    signatures_of(following_advice(migration_histories, visits)),
    c("ABA", "A", "AB")
  )
  panel <- spelt_panel(c("ABA", "AAB"))
  expect_equal(
    signatures_of(following_advice(migration_histories, panel[c(1:6, 2), ])),
    c("ABA", "AB")
  )
  # A mover's second household does not make a second person.
  panel$hhid <- 1
  panel <- rbind(panel, transform(panel[5, ], hhid = 2, location = "B"))
  expect_error(
    following_advice(migration_histories, panel), "hides moves",
    class = "migrata_error_duplicate"
  )
})

test_that("merging records that a column tells apart gets a warning", {
  for (file in c("wave-and-date.csv", "household-and-line.csv")) {
    expect_warning(
      quietly(read_panel(people_file(file), several = "most_frequent")),
      class = "migrata_warning_duplicate"
    )
  }
})

test_that("braces in advice stay text", {
  panel <- spelt_panel(c("AAA", "AAA"))
  panel$location[2] <- "Refused {stop()}"
  expect_equal(
    signatures_of(following_advice(migration_histories, panel)), c("A", "A")
  )
})
