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

# A throwaway MariaDB server on loopback, with its own folder and password.
local_mariadb <- function(frame = parent.frame()) {
  program <- Find(file.exists, c(Sys.which("mariadbd"), "/usr/sbin/mariadbd"))
  if (!nzchar(Sys.getenv("MIGRATA_REQUIRE_MARIADB"))) {
    skip_on_cran()
    skip_if(is.null(program), "MariaDB is not installed")
    skip_if_not_installed("RMySQL")
  }
  folder <- withr::local_tempdir(.local_envir = frame)
  inside <- function(name) file.path(folder, name)
  password <- rlang::hash(list(Sys.time(), tempfile()))
  writeLines(c(
    "FLUSH PRIVILEGES;", "CREATE DATABASE IF NOT EXISTS office;",
    sprintf(
      "GRANT ALL ON office.* TO migrata@'127.0.0.1' IDENTIFIED BY '%s';",
      password
    )
  ), inside("init.sql"))
  run <- function(command, ..., wait = TRUE) {
    # The server hangs under the sanitizer run time.
    system2("env", shQuote(c(
      "-u", "LD_PRELOAD", command, "--no-defaults",
      paste0("--datadir=", inside("data")), "--innodb-log-file-size=4M",
      "--skip-name-resolve", ...
    )), stdout = inside("log"), stderr = inside("log"), wait = wait)
  }
  user <- paste0("--user=", Sys.info()[["effective_user"]])
  stopifnot(run("mariadb-install-db", "--skip-test-db", user) == 0L)
  # Only a port on which this very server has said that it listens is used.
  port <- Find(function(port) {
    writeLines("", inside("log"))
    run(
      program, user, "--bind-address=127.0.0.1", paste0("--port=", port),
      "--character-set-server=utf8mb4", paste0(
        c("--socket=", "--pid-file=", "--init-file="),
        inside(c("socket", "pid", "init.sql"))
      ),
      wait = FALSE
    )
    said <- function(words) {
      any(grepl(words, readLines(inside("log"), warn = FALSE)))
    }
    wait_until(function() said("ready for connections|Aborting"))
    said("ready for connections")
  }, 30000L + (Sys.getpid() + 0:4) %% 2000L)
  stopifnot(!is.null(port))
  withr::defer(envir = frame, {
    tools::pskill(as.integer(readLines(inside("pid"))))
    wait_until(function() !file.exists(inside("pid")))
  })
  connection <- DBI::dbConnect(
    RMySQL::MySQL(),
    host = "127.0.0.1", port = port, username = "migrata", password = password,
    dbname = "office", groups = NULL
  )
  withr::defer(DBI::dbDisconnect(connection), frame)
  DBI::dbExecute(connection, "SET NAMES utf8mb4")
  connection
}

wait_until <- function(done, seconds = 60) {
  limit <- Sys.time() + seconds
  while (!done()) {
    stopifnot(Sys.time() < limit)
    Sys.sleep(0.05)
  }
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
