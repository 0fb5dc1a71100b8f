local_sqlite <- function(frame = parent.frame()) {
  skip_if_not_installed("RSQLite")
  connection <- DBI::dbConnect(RSQLite::SQLite())
  withr::defer(DBI::dbDisconnect(connection), frame)
  connection
}

local_postgres <- function(frame = parent.frame()) {
  source(
    system.file("benchmarks", "postgres.R", package = "migrata"),
    local = TRUE
  )
  if (is.null(postgres_programs()) || !rlang::is_installed("RPostgreSQL")) {
    if (nzchar(Sys.getenv("MIGRATA_REQUIRE_POSTGRES"))) {
      stop("PostgreSQL's server programs and RPostgreSQL are required.")
    }
    skip("PostgreSQL is not installed")
  }
  if (!nzchar(Sys.getenv("MIGRATA_REQUIRE_POSTGRES"))) skip_on_cran()
  server <- postgres_start()
  withr::defer(postgres_stop(server), frame)
  connection <- postgres_connect(server)
  withr::defer(DBI::dbDisconnect(connection), frame)
  connection
}

# A shuffled panel with gaps, late entrants, weights and changing attributes.
database_test_panel <- function(people = 60) {
  withr::local_seed(1)
  panel <- data.frame(year = 2001:2006, person = 7L * rep(1:people, each = 6))
  n <- nrow(panel)
  places <- c("01001", "02002", "Nan", "Bogot\u00e1", "O'Hara; --", NA)
  panel$location <- sample(places, n, TRUE, c(9, 1, 1, 1, 1, 1))
  panel$weight <- panel$person %% 5 / 4
  panel$age <- panel$year - 1960L - panel$person %% 31L
  panel$sex <- c("f", "m")[panel$person %% 2 + 1]
  panel$sex[panel$person < 60] <- NA
  panel$year[panel$person == 7 * people & panel$year == 2006] <- 2008L
  panel <- panel[sample(n, 0.9 * n), ]
  panel
}

database_test_write <- function(connection, data, table = "register") {
  DBI::dbWriteTable(
    connection, table, data, row.names = FALSE, overwrite = TRUE
  )
}

expect_as_in_memory <- function(connection, data, ..., chunk_rows = 47) {
  withr::local_options(migrata.quiet = TRUE)
  database_test_write(connection, data)
  expected <- migration_histories(data, ...)
  for (rows in c(chunk_rows, nrow(data), 1e6)) {
    expect_equal(
      migration_histories(connection, "register", ..., chunk_rows = rows),
      expected
    )
  }
}

database_test_histories <- function(panel = database_test_panel(), ...) {
  withr::local_options(migrata.quiet = TRUE)
  migration_histories(panel, waves = 2001:2006, window = "own", ...)
}
