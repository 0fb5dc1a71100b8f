test_that("faulty records are named by their rows", {
  panel <- spelt_panel(c("AAB", "BBB"), weight = c(1, 2))
  rows <- function(kind, data, ...) {
    class <- paste0("migrata_error_", kind)
    expect_error(migration_histories(data, ...), class = class)$rows
  }
  edited <- function(column, at, value) {
    panel[at, column] <- value
    panel
  }
  expect_equal(rows("duplicate", edited("year", 3, 2009L)), 2:3)
  expect_equal(rows("duplicate", panel[c(1:6, 4), ]), c(4, 7))
  expect_equal(rows("missing", edited("person", c(2, 5), NA)), c(2, 5))
  expect_equal(rows("missing", edited("person", 3, "")), 3)
  expect_equal(rows("range", edited("person", 6, 2^60)), 6)
  expect_equal(rows("missing", edited("year", 4, NA)), 4)
  unweighted <- edited("weight", 1:3, NA)
  expect_equal(rows("missing", unweighted, weights = "weight"), 1:3)
  for (weight in c(-1, Inf, 1e200)) {
    faulty <- edited("weight", 5, weight)
    expect_equal(rows("range", faulty, weights = "weight"), 5)
  }
  expect_equal(rows("unmatched", panel, lookup = c(B = "City")), 1:2)
})

test_that("the most frequent place is taken, and the later of equals", {
  months <- data.frame(
    person = rep(1:3, each = 24),
    date = seq(as.Date("2008-01-15"), by = "month", length.out = 24),
    location = rep(
      c("A", "B", "B", "A", "A", "B", "A", "C", "B", "C"),
      c(7, 17, 6, 18, 4, 3, 1, 4, 10, 2)
    )
  )
  months$year <- as.integer(format(months$date, "%Y"))
  build <- function(data, ...) {
    migration_histories(data, ..., several = "most_frequent")
  }
  expect_equal(
    spelt_paths(build(months[72:1, ], time = "date")), c("AB", "AA", "AB")
  )
  expect_message(by_year <- build(months), class = "migrata_message_ties")
  expect_equal(by_year$notes$ties, 1)
  expect_equal(glance(by_year)$imputed, 1)
  expect_error(
    migration_histories(months, time = "date"), "most_frequent",
    class = "migrata_error_duplicate"
  )
})

test_that("a lookup merges places before the most frequent is chosen", {
  panel <- data.frame(
    person = 1, year = rep(1:2, c(7, 1)),
    location = c("a", "a", "b", "b", "c", "c", "c", "d")
  )
  paths <- function(lookup) {
    spelt_paths(migration_histories(
      panel,
      lookup = lookup, other = "R", several = "most_frequent"
    ))
  }
  expect_equal(paths(c(a = "M", b = "M")), "MR")
  expect_equal(paths(data.frame(from = c("a", "b"), to = "M")), "MR")
  zones <- migration_zones(data.frame(id = c("a", "b"), parent = "M"))
  expect_equal(paths(zones), "MR")
  expect_error(paths(c(a = "M", a = "N")), class = "migrata_error_duplicate")
  expect_error(paths("M"), class = "migrata_error_argument")
  panel$location <- 5001
  expect_error(paths(c("05001" = "M")), "leading zeros")
})

test_that("attributes take their last known value and keep their type", {
  panel <- data.frame(
    person = rep(c("b", "a"), each = 3), year = 2010:2008, location = "A",
    age = c(NA, 31L, 30L, 52L, 51L, 50L), job = c("", "y", "x", NA, NA, NA),
    born = as.Date("1980-05-01"), rich = c(TRUE, FALSE),
    level = factor("low", c("low", "high"))
  )
  people <- tidy(migration_histories(panel))
  expect_identical(people$age, c(52L, 31L))
  expect_identical(as.character(people$job), c(NA, "y"))
  expect_identical(people$rich, c(FALSE, TRUE))
  expect_identical(people$born, panel$born[1:2])
  expect_identical(people$level, panel$level[1:2])
  expect_output(print(migration_histories(panel)), "value: age, job, rich")
  expect_named(migration_histories(panel, attributes = "age")$attributes, "age")
  expect_length(
    migration_histories(panel, attributes = character())$attributes, 0
  )
})

test_that("weights count, and people of no weight are dropped", {
  histories <- quiet_histories(
    spelt_panel(c("AB", "AA", "CA"), w = c(3, 1, 0)),
    weights = "w"
  )
  expect_equal(signatures(histories)$share, c(0.75, 0.25))
  expect_equal(tidy(histories, "dropped")$reason, "zero weight")
  expect_equal(histories$places, c("A", "B"))
})

test_that("equal values are one, however they are stored", {
  name <- "Bogot\u00e1"
  both <- c(name, iconv(name, "UTF-8", "latin1"))
  panel <- data.frame(person = both, year = 1:2, location = both)
  expect_equal(tidy(migration_histories(panel))$signature, "A")
  panel <- data.frame(person = c(0, -0), year = 1:2, location = 1e5)
  expect_equal(
    as.matrix(migration_histories(panel))["0", ], c(
      `1` = "100000", `2` = "100000"
    )
  )
})

test_that("codes that SPSS declares missing are neither places nor values", {
  skip_if_not_installed("haven")
  panel <- data.frame(person = 1, year = 2001:2003)
  panel$location <- haven::labelled_spss(c(1, 9, 1), na_values = 9)
  panel$income <- haven::labelled_spss(c(5, NA, 998), na_range = c(997, 999))
  person <- tidy(migration_histories(panel))
  expect_equal(person$signature, "A")
  expect_equal(person$income, 5)
})

test_that("weights come from waves with a place, and an unused one is named", {
  weights <- function(file) {
    tidy(
      quietly(read_panel(people_file(file), weights = "weight", window = "own"))
    )$weight
  }
  expect_equal(weights("weight-by-wave.csv"), c(900, 100))
  expect_equal(weights("weight-zero-after-leaving.csv"), c(300, 100, 100))
  expect_message(
    migration_histories(
      people_table("weight-column.csv"), attributes = character()
    ),
    class = "migrata_message_weights"
  )
  expect_silent(migration_histories(spelt_panel("AB", birth_weight = 3)))
})
