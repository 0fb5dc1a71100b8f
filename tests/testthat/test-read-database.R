database_test_suite <- function(name, connection) {
  withr::local_options(migrata.quiet = TRUE)
  panel <- database_test_panel()
  named <- function(what) paste0(name, ": ", what)

  test_that(named("a long table gives the same histories as in memory"), {
    expect_as_in_memory(connection, panel, window = "own", weights = "weight")
    expect_as_in_memory(
      connection, panel,
      waves = 2002:2005, max_gap = 0, attributes = character(),
      lookup = c("01001" = "City", "02002" = "Town"), other = "Rest"
    )
    few <- panel[panel$person < 40, ]
    few$person <- c("a", "A", "b ", "b", "\u00e9")[few$person / 7]
    expect_as_in_memory(connection, few, max_gap = 3, chunk_rows = 1)
  })

  test_that(named("dates, spells and wide tables do too"), {
    dated <- panel
    dated$year <- format(as.Date("2001-01-20") + 50 * (panel$year - 2001))
    if (name == "PostgreSQL") dated$year <- as.Date(dated$year)
    expect_as_in_memory(
      connection, dated,
      unit = "quarter", several = "most_frequent", max_gap = Inf
    )
    spells <- transform(panel, until = ifelse(year > 2005, NA, year))
    spells$until[spells$year == 2008] <- 2011L
    expect_as_in_memory(connection, spells, end = "until", max_gap = 2)
    wide <- data.frame(person = 9:1, y2001 = "a", y2003 = c("a", "b", NA))
    expect_as_in_memory(
      connection, wide,
      location = c("y2001", "y2003"), chunk_rows = 2
    )
  })

  test_that(named("events, empty years and keys in two columns do too"), {
    alike <- function(file, ...) {
      expect_as_in_memory(connection, people_table(file), ..., chunk_rows = 4)
    }
    alike("years-without-a-survey.csv")
    alike(
      "household-and-line.csv", person = c("hhid", "pid"), location = "district"
    )
    alike("year-and-month.csv", time = c("year", "month"))
    alike("spells-decimal-years.csv", time = "start", end = "end")
    alike(
      "spells-open-9999.csv", time = "start", end = "end",
      unobserved = "9999-12-31"
    )
    alike("address-changes.csv", time = "date", records = "changes")
    alike(
      "one-row-per-move.csv", time = "date", location = "destination",
      origin = "origin"
    )
    alike(
      "hdss-events.csv", "IndividualId", "EventDate", "LocationId",
      event = "EventCode"
    )
  })

  test_that(named("census rows are added up as in memory"), {
    census <- people_table("census-persons.csv")
    census$previous_region[2] <- NA
    database_test_write(connection, census)
    for (weights in list("weight", NULL)) {
      expect_equal(
        count_flows(connection, "register", weights = weights, groups = "sex"),
        count_flows(census, weights = weights, groups = "sex")
      )
    }
    census$weight[1] <- -1
    database_test_write(connection, census)
    expect_error(
      count_flows(connection, "register"), "for previous_region \"Ashby\"",
      class = "migrata_error_range"
    )
  })

  test_that(named("names are quoted, and never run"), {
    odd <- panel[c("person", "year", "location")]
    names(odd) <- c("a\"; DROP TABLE register; --", "select", "{x}'s `place`")
    database_test_write(connection, panel)
    database_test_write(connection, odd, "odd")
    DBI::dbExecute(connection, paste(
      "ALTER TABLE odd RENAME TO",
      DBI::dbQuoteIdentifier(connection, "my \"table\"")
    ))
    expect_equal(
      migration_histories(
        connection, "my \"table\"", names(odd)[1], "select", names(odd)[3],
        window = "own"
      ),
      migration_histories(panel[1:3], window = "own")
    )
    tables <- list("register; DROP TABLE register", DBI::SQL("(SELECT 1) x"))
    for (table in tables) {
      expect_error(
        migration_histories(connection, table),
        class = "migrata_error_database"
      )
    }
    expect_error(
      migration_histories(connection, "register", location = "town"),
      "no columns named \"town\"", class = "migrata_error_column"
    )
    expect_true(DBI::dbExistsTable(connection, "register"))
  })

  test_that(named("a dbplyr table brings its filters"), {
    skip_if_not_installed("dbplyr")
    database_test_write(connection, panel)
    table <- suppressWarnings(dplyr::tbl(connection, "register"))
    table <- dplyr::filter(table, location != "O'Hara; --", year < 2007)
    table <- dplyr::rename(dplyr::group_by(table, sex), id = person)
    kept <- subset(panel, location != "O'Hara; --" & year < 2007)
    expect_equal(
      migration_histories(table, "id", chunk_rows = 50),
      migration_histories(kept)
    )
  })

  test_that(named("bad records are named by person"), {
    fails <- function(data, message, kind, ...) {
      database_test_write(connection, data)
      expect_error(
        migration_histories(connection, "register", chunk_rows = 50, ...),
        message, class = paste0("migrata_error_", kind)
      )
    }
    again <- rbind(
      panel, transform(panel[panel$person == 210, ], location = "x")
    )
    failure <- fails(again, "wave, for person 210.*most_frequent", "duplicate")
    expect_equal(failure$ids, 210)
    panel$year[panel$person == 280][1] <- NA
    fails(panel, "not a time, for person 280", "missing")
    panel$person[panel$person == 280] <- NA
    fails(panel, "`person` is missing", "missing")
    fails(panel, "holds no times", "missing", time = "sex")
    fails(panel, "not \"max_gaps\"", "argument", max_gaps = 2)
    DBI::dbExecute(connection, "DELETE FROM register")
    for (waves in list(NULL, 1:2)) {
      expect_error(
        migration_histories(connection, "register", waves = waves),
        class = "migrata_error_empty"
      )
    }
  })

  test_that(named("the user's transaction is neither ended nor spoilt"), {
    database_test_write(connection, panel)
    count <- function() {
      DBI::dbGetQuery(connection, "SELECT count(*) FROM register")[[1]]
    }
    DBI::dbBegin(connection)
    DBI::dbExecute(connection, "DELETE FROM register WHERE person > 70")
    histories <- migration_histories(connection, "register", max_gap = Inf)
    expect_equal(glance(histories)$people, 10)
    expect_equal(count(), sum(panel$person <= 70))
    DBI::dbRollback(connection)
    expect_equal(count(), nrow(panel))
  })
}

test_that("SQLite holds a register", {
  connection <- local_sqlite()
  database_test_suite("SQLite", connection)
  expect_error(migration_histories(connection), "`table`")
})

test_that("PostgreSQL holds a register", {
  connection <- local_postgres()
  database_test_suite("PostgreSQL", connection)

  DBI::dbExecute(connection, "CREATE SCHEMA \"Office\"")
  DBI::dbExecute(connection, "CREATE VIEW \"Office\".v AS SELECT
    md5((i / 2)::text)::uuid AS person, 2000 + i % 2 AS year,
    i % 3 + 1 AS location,
    1 / (i - 19) AS broken FROM generate_series(0, 19) AS i")
  view <- DBI::Id(schema = "Office", table = "v")
  histories <- migration_histories(connection, view, attributes = character())
  expect_equal(signatures(histories)$n, 10)
  expect_error(migration_histories(connection, view), "division by zero")
  left <- DBI::dbGetQuery(connection, "SELECT count(*) FROM pg_cursors")
  expect_equal(left[[1]], 0)
})

test_that("MariaDB holds a register, which is read by ranges of people", {
  connection <- local_mariadb()
  database_test_suite("MariaDB", connection)

  DBI::dbExecute(connection, "CREATE TABLE typed AS SELECT
    CAST(seq DIV 2 AS DECIMAL(12)) AS person, 2000 + seq % 2 AS year,
    seq % 3 + 1 AS location, CAST(1.5 AS DECIMAL(4, 2)) AS weight,
    CONCAT('a\\\\'' OR 1 --', seq DIV 2) AS code FROM seq_0_to_19")
  for (person in c("person", "code")) {
    histories <- migration_histories(
      connection, "typed", person,
      weights = "weight", chunk_rows = 3
    )
    expect_equal(signatures(histories)$n, 15)
  }
})
