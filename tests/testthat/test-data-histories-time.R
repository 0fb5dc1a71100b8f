test_that("exposure is the time elapsed over uneven waves", {
  panel <- spelt_panel(c("AABB", ".ABA"))
  panel$year <- c(1970, 1971, 1975, 1985)
  histories <- migration_histories(panel, window = "own")
  expect_equal(tidy(histories)$exposure, c(15, 14))
  expect_equal(histories_shapes(histories)$transitions, c(2, 3))
  expect_output(print(histories), "4 uneven waves")
})

test_that("times may be text, dates or an ordered factor", {
  waves <- function(times, ...) {
    panel <- data.frame(person = 1, year = times, location = c("A", "B"))
    colnames(as.matrix(migration_histories(panel, ...)))
  }
  expect_equal(waves(c("10", "9")), c("9", "10"))
  expect_equal(waves(factor(c(2009, 2011))), c("2009", "2011"))
  expect_equal(waves(ordered(c("pre", "post"), c("pre", "post"))), c("1", "2"))
  days <- c("2008-12-31", "2009-04-01")
  expect_equal(waves(days), c("2008", "2009"))
  expect_equal(waves(as.Date(days), unit = "quarter"), c("2008-Q4", "2009-Q2"))
  expect_equal(
    waves(
      as.POSIXct(days, "Asia/Tokyo"),
      unit = "month"
    ), c("2008-12", "2009-04")
  )
  expect_error(waves(c("pre", "post")), class = "migrata_error_missing")
  expect_equal(waves(c(200812, 200901)), c("2008", "2009"))
  expect_error(waves(1:2, unit = "month"), class = "migrata_error_argument")
  expect_error(waves(2008), class = "migrata_error_waves")
  expect_error(waves(1:2, waves = days), class = "migrata_error_argument")
})

test_that("`waves` narrows or widens the study", {
  panel <- spelt_panel(c("ABCD", "AAAA"))
  expect_message(
    narrow <- migration_histories(panel, waves = c(2009, 2011)), "left out: 4",
    class = "migrata_message_outside"
  )
  expect_equal(spelt_paths(narrow), c("BD", "AA"))
  expect_equal(
    spelt_paths(migration_histories(panel, waves = 2008:2012)),
    c("ABCDD", "AAAAA")
  )
})

test_that("spells agree with their days counted one by one", {
  withr::local_seed(1)
  spells <- do.call(rbind, lapply(1:30, function(person) {
    cuts <- as.Date("2008-01-01") + c(0, sort(sample(1460, 6)), 1461)
    data.frame(
      person = person, from = cuts[-8], to = cuts[-1] - 1,
      location = sample(LETTERS[1:4], 7, TRUE)
    )
  }))
  length <- as.integer(spells$to - spells$from) + 1L
  days <- spells[rep(seq_along(length), length), ]
  days$from <- days$from + sequence(length) - 1L
  for (unit in c("year", "quarter")) {
    expect_warning(
      cut <- migration_histories(
        spells, time = "from", end = "to", unit = unit
      ),
      class = "migrata_warning_hidden_moves"
    )
    expect_equal(
      as.matrix(cut),
      as.matrix(migration_histories(
        days,
        time = "from", unit = unit, several = "most_frequent"
      ))
    )
  }
})

test_that("spells may be open or share a year, but not run backwards", {
  spells <- data.frame(
    person = 1, year = c(2008, 2010), to = c(2010, NA), location = c("A", "B")
  )
  build <- function(...) migration_histories(transform(spells, ...), end = "to")
  expect_equal(
    spelt_paths(migration_histories(spells, end = "to", waves = 2008:2012)),
    "AABBB"
  )
  expect_equal(spelt_paths(build()), "AAB")
  expect_error(build(to = 2009), "ends before it starts in row 2")
  expect_error(build(year = 1:2, to = 2.5), "fraction")
  expect_error(build(to = "soon"), class = "migrata_error_range")
  expect_error(build(year = 1:2, to = 9999), class = "migrata_error_waves")
})

test_that("the real panel with uneven waves is fully accounted for", {
  panel <- real_table("panels", "nls_women_south_metro.csv")
  histories <- quiet_histories(panel, window = "own", max_gap = Inf)
  known <- panel[panel$location != "", ]
  known <- known[order(known$person, known$year), ]
  same <- diff(known$person) == 0
  changes <- known$location[-1] != known$location[-nrow(known)]
  totals <- glance(histories)
  expect_equal(totals$people + totals$dropped, 4711)
  expect_equal(totals$moves, sum(same & changes))
  expect_equal(sum(tidy(histories)$exposure), sum(diff(known$year)[same]))
})

test_that("years that would fall out of order are refused", {
  panel <- function(year) data.frame(person = 1, year, location = "A")
  for (year in list(c(98, 99, 0, 1), c(2001:2003, 9999), c(-9, 2001:2003))) {
    expect_error(migration_histories(panel(year)), class = "migrata_error_time")
    given <- migration_histories(panel(year), waves = year)
    expect_equal(given$waves, sort(year))
  }
  days <- as.Date(c("2001-06-01", "2002-06-01", "9999-12-31"))
  expect_error(migration_histories(panel(days)), class = "migrata_error_time")
  for (unknown in c("1900-01-01", "1899-12-30", "1970-01-01")) {
    days <- as.Date(c(unknown, paste0(2008:2016, "-06-01")))
    expect_error(migration_histories(panel(days)), substr(unknown, 1, 4))
  }
  censuses <- c(1850, 1880, 1900, 1910)
  expect_equal(migration_histories(panel(censuses))$waves, censuses)
  expect_error(migration_histories(panel(c(censuses, 9999))), "9999")
  rest <- suppressMessages(
    migration_histories(panel(c(2001, 2002, 9999)), waves = 2001:2002)
  )
  expect_equal(rest$unit, "year")
  for (year in list(68:88, 0:99, c(0, 60), 365 * 0:10, 1690:1720, 1:3000)) {
    expect_equal(migration_histories(panel(year))$waves, year)
  }
})

test_that("waves of an ordered factor are matched by label", {
  rounds <- ordered(c("a", "b", "c", "d"))
  panel <- data.frame(person = 1, year = rounds, location = c(1, 1, 2, 3))
  for (waves in list(c("c", "d"), ordered(c("c", "d")))) {
    histories <- suppressMessages(migration_histories(panel, waves = waves))
    expect_equal(c(as.matrix(histories)), c("2", "3"))
  }
  expect_error(
    migration_histories(panel, waves = c("c", "e")),
    class = "migrata_error_argument"
  )
})

test_that("the result of strptime() is a time", {
  panel <- data.frame(person = 1, location = c("A", "B"))
  panel$year <- strptime(c("2001-01-01", "2002-01-01"), "%Y-%m-%d", "UTC")
  expect_equal(migration_histories(panel)$waves, c(2001, 2002))
})
