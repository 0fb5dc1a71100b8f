test_that("every dated move is counted, whatever the order of the rows", {
  withr::local_seed(1)
  changes <- do.call(rbind, lapply(1:200, function(person) {
    n <- sample(0:5, 1)
    data.frame(
      person = person,
      date = as.Date("2010-01-01") + c(0, sort(sample(3650, n))),
      location = LETTERS[cumsum(sample(3, n + 1, TRUE)) %% 4 + 1]
    )
  }))
  truth <- vapply(split(changes$location, changes$person), function(x) {
    paste(LETTERS[match(x, unique(x))], collapse = "")
  }, "", USE.NAMES = FALSE)
  shuffled <- function(x) x[sample(nrow(x)), ]
  histories <- quiet_histories(
    shuffled(changes), time = "date", records = "changes"
  )
  expect_equal(signatures_of(histories), truth)
  changes$from <- c(NA, head(changes$location, -1))
  moves <- changes[duplicated(changes$person), ]
  histories <- quiet_histories(shuffled(moves), time = "date", origin = "from")
  expect_equal(signatures_of(histories), truth[truth != "A"])
  expect_equal(unique(tidy(histories)$exposure), 10)
})

test_that("stays are spread over free waves, within each person's own", {
  expect_equal(
    spread_stays(
      c(1, 1, 1, 1, 5, 5, 2, 2, 2), rep(1:3, each = 3),
      rep(c(5, 5, 3), each = 3)
    ),
    c(1, 2, 3, 1, 4, 5, 2, 2, 3)
  )
})

test_that("moves that cannot fit are counted in a warning", {
  changes <- data.frame(
    person = 1, location = c("A", "B", "C", "D"),
    year = c("2010-01-01", "2010-05-01", "2010-09-01", "2011-03-01")
  )
  expect_warning(
    quiet_histories(changes, records = "changes"), "hide 2 of the 3 moves"
  )
  monthly <- following_advice(migration_histories, changes, records = "changes")
  expect_equal(signatures_of(monthly), "ABCD")
})

test_that("entries, exits and deaths bound exposure", {
  events <- people_table("hdss-events.csv")
  events <- rbind(events, setNames(data.frame(
    c(5, 5, 5, 6, 6), 0, c("BTH", "OMG", "OBE", "IMG", "OBE"),
    c("2011-03-01", "2013-08-01", "2015-12-31", "2014-02-01", "2015-12-31"),
    "Brill"
  ), names(events)))
  build <- function(events, ...) {
    quiet_histories(
      events[rev(seq_len(nrow(events))), ], "IndividualId", "EventDate",
      "LocationId", event = "EventCode", ...
    )
  }
  histories <- build(events)
  expect_equal(signatures_of(histories), c("A", "ABA", "AB", "A", "A", "A"))
  expect_equal(tidy(histories)$exposure, c(5, 5, 5, 1, 2, 1))
  away <- as.matrix(histories)["2", ] == "(outside)"
  expect_equal(names(which(away)), c("2012", "2013"))
  # 3 x 5.96 + 1.80 + 2.42 + 1.91 years were lived.
  expect_match(printed(histories), "19 person-years of the 24 recorded")
  expect_equal(
    signatures_of(build(events, waves = 2014:2015)), c("A", "AB", "A", "A")
  )
  events$EventCode[3] <- "XYZ"
  expect_error(build(events), "XYZ", class = "migrata_error_event")
})

test_that("a break in a chain of moves is a move, with a warning", {
  moves <- data.frame(
    person = 1, year = c(2001, 2005), from = c("A", "C"), location = c("B", "A")
  )
  expect_warning(
    histories <- quiet_histories(moves, origin = "from"),
    class = "migrata_warning_broken_chain"
  )
  expect_equal(signatures_of(histories), "ABCA")
  expect_error(
    migration_histories(moves, origin = "from", end = "year"),
    class = "migrata_error_argument"
  )
})

test_that("events and moves are noticed under other names", {
  events <- c(
    "id,date,kind,region", "1,2010-01-01,Enumeration,A", "1,2012-01-01,Death,A",
    "2,2010-01-01,Enumeration,B", "2,2011-01-01,Out-migration,B",
    "2,2014-01-01,In-migration,B"
  )
  read <- function(lines) following_advice(read_panel, text_file(lines))
  expect_equal(tidy(read(events))$exposure, c(2, 4))
  expect_equal(signatures_of(read(events)), c("A", "ABA"))
  numbered <- sub("kind", "EventCode", gsub(",[A-Z][a-z-]+,", ",1,", events))
  expect_error(
    quietly(read_panel(text_file(numbered))), "Recode",
    class = "migrata_error_records"
  )
  moves <- c(
    "id,date,previous_region,region", "1,2011-03-01,A,B", "1,2014-03-01,B,A",
    "2,2012-03-01,A,C"
  )
  expect_equal(signatures_of(read(moves)), c("ABA", "AB"))
})
