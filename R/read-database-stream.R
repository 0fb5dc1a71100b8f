# Fetching a query's rows in parts. SQL is made of fixed words, names quoted by
# the driver, row counts, and keys of plain letters and digits.

#' A table to read
#'
#' @param from String of SQL that can follow FROM.
#' @return A list of the arguments, and the table's `columns` without rows.
#' @noRd
database_source <- function(connection, from, chunk_rows, call = caller_env()) {
  check_number(chunk_rows, 1, whole = TRUE, call = call)
  source <- list(
    connection = connection, from = database_try(from, call),
    chunk_rows = as.integer(chunk_rows), call = call
  )
  query <- paste("SELECT * FROM", from, "WHERE 0 = 1")
  source$columns <- database_try(
    suppressWarnings(database_query(connection, query)), call
  )
  source
}

connection_source <- function(connection, table, chunk_rows,
                              call = caller_env()) {
  if (!rlang::is_string(table) && !inherits(table, "Id")) {
    abort_argument(table, "a table's name or DBI::Id()", "table", call)
  }
  database_source(
    connection, database_names(connection, table), chunk_rows, call
  )
}

dbplyr_source <- function(table, chunk_rows, call = caller_env()) {
  need_package("dbplyr", "read a dbplyr table", call)
  from <- paste0("(", dbplyr::sql_render(table), "\n) register")
  database_source(dbplyr::remote_con(table), from, chunk_rows, call)
}

# A string marked as SQL would pass through the quoting untouched.
database_names <- function(connection, names) {
  if (is.character(names)) names <- vapply(names, paste0, "", USE.NAMES = FALSE)
  paste(DBI::dbQuoteIdentifier(connection, names), collapse = ", ")
}

# A driver warns when it has changed values, as when a column mixes numbers and
# text, so its warnings are failures too. RPostgreSQL and RMySQL also warn of
# types that they give as text or doubles; ids too long for those are refused.
database_try <- function(code, call) {
  failed <- function(cause) {
    abort_migrata(
      "database", "Could not read from the database.",
      parent = cause, call = call
    )
  }
  harmless <- "unrecognized .* field type|^(Decimal|Unsigned) .* imported as"
  outcome <- tryCatch(
    withCallingHandlers(code, warning = function(w) {
      if (grepl(harmless, conditionMessage(w))) invokeRestart("muffleWarning")
    }),
    error = identity, warning = identity
  )
  if (inherits(outcome, "condition")) failed(outcome)
  outcome
}

# Every row of a statement's result. RPostgreSQL's dbGetQuery() prints errors
# instead of raising them.
database_query <- function(connection, query) {
  result <- DBI::dbSendQuery(connection, query)
  on.exit(DBI::dbClearResult(result))
  DBI::dbFetch(result, n = -1L)
}

database_execute <- function(connection, statement) {
  DBI::dbClearResult(DBI::dbSendQuery(connection, statement))
}

#' Call `use()` on each part of a query's result that has rows
#' @noRd
database_stream <- function(source, query, use) {
  buffered <- inherits(source$connection, "PostgreSQLConnection")
  open <- if (buffered) database_cursor else database_result
  reader <- database_try(open(source, query), source$call)
  on.exit(try(reader$close(), silent = TRUE))
  repeat {
    chunk <- database_try(reader$fetch(), source$call)
    if (nrow(chunk) > 0L) use(chunk)
    if (reader$done(chunk)) break
  }
}

database_result <- function(source, query) {
  result <- DBI::dbSendQuery(source$connection, query)
  list(
    fetch = function() DBI::dbFetch(result, n = source$chunk_rows),
    done = function(chunk) nrow(chunk) == 0L || DBI::dbHasCompleted(result),
    close = function() DBI::dbClearResult(result)
  )
}

# A cursor lives in a transaction. One that the user has open is left open, and
# as it was: the two clocks agree only in a transaction's first statement.
database_cursor <- function(source, query) {
  connection <- source$connection
  run <- function(statement) database_execute(connection, statement)
  fresh <- database_query(connection, "SELECT now() = statement_timestamp()")
  fresh <- fresh[[1L]]
  run(if (fresh) "BEGIN READ ONLY" else "SAVEPOINT migrata_reading")
  close <- function() {
    if (fresh) {
      return(run("ROLLBACK"))
    }
    run("ROLLBACK TO migrata_reading")
    run("RELEASE migrata_reading")
  }
  on.exit(close())
  # Plan for reading every row, not for a quick first one.
  run("SET LOCAL cursor_tuple_fraction = 1")
  run(paste("DECLARE migrata_rows NO SCROLL CURSOR FOR", query))
  on.exit()
  fetch <- sprintf("FETCH %d FROM migrata_rows", source$chunk_rows)
  list(
    fetch = function() database_query(connection, fetch),
    done = function(chunk) nrow(chunk) < source$chunk_rows, close = close
  )
}

#' Call `use()` on chunks that each hold every row of their people
#'
#' @param columns Character vector, which starts with `person`.
#' @noRd
database_people <- function(source, columns, person, use) {
  connection <- source$connection
  query <- paste(
    "SELECT", database_names(connection, columns), "FROM", source$from
  )
  key <- database_names(connection, person)
  if (!inherits(connection, streaming_drivers)) {
    return(database_pages(source, query, key, function(page) {
      use(list2DF(rlang::set_names(lapply(page, database_plain), columns)))
    }))
  }
  held <- NULL
  database_stream(source, paste(query, "ORDER BY", key), function(chunk) {
    chunk <- rlang::set_names(lapply(chunk, database_plain), columns)
    if (!is.null(held)) chunk <- Map(database_join, held, chunk)
    ids <- atomic_column(chunk, person, "person", source$call)
    whole <- database_whole_rows(ids)
    rest <- length(ids) - whole
    if (rest > 1e6) {
      abort_migrata("size", c(
        "Over 1,000,000 rows have {.arg {person}}
         {name_some(ids[whole + 1L])}.",
        i = "Check that {.arg person} names the column of people's ids."
      ), call = source$call)
    }
    held <<- take_rows(chunk, whole + seq_len(rest))
    if (whole > 0L) use(take_rows(chunk, seq_len(whole)))
  })
  if (NROW(held) > 0L) use(held)
}

# Drivers known to deliver a result in parts. Others may hold all of it.
streaming_drivers <- c(
  "SQLiteConnection", "PostgreSQLConnection", "PqConnection"
)

#' Call `use()` on a query's rows for one range of `key` after another
#'
#' The database makes every comparison, so the ranges divide the people whatever
#' its collation, and a bound need only lie near a real key.
#' @noRd
database_pages <- function(source, query, key, use) {
  ask <- function(...) {
    database_try(database_query(source$connection, paste(...)), source$call)
  }
  bounds <- ask(
    "SELECT k FROM (SELECT", key, "AS k, ROW_NUMBER() OVER (ORDER BY", key,
    ") AS r FROM", source$from, ") ranked WHERE r %", source$chunk_rows,
    "= 0 AND k IS NOT NULL ORDER BY r"
  )[[1L]]
  bounds <- unique(if (is.numeric(bounds)) {
    plain_text(bounds)
  } else {
    # Cut at the first character that might need escaping.
    sprintf(
      "'%s'",
      sub("(?s)[^A-Za-z0-9_.-].*", "", bounds, perl = TRUE, useBytes = TRUE)
    )
  })
  bounds <- setdiff(bounds, "''")
  from <- c("1 = 1", sprintf("%s > %s", key, bounds))
  to <- c(sprintf("%s <= %s OR %s IS NULL", key, bounds, key), "1 = 1")
  read <- 0
  for (range in sprintf("(%s) AND (%s)", from, to)) {
    page <- ask(query, "WHERE", range)
    read <- read + nrow(page)
    if (nrow(page) > 0L) use(page)
  }
  if (read != plain_numbers(ask("SELECT COUNT(*) FROM", source$from)[[1L]])) {
    abort_migrata("database", c(
      "The ranges of people did not hold every row exactly once.",
      i = "Read a table that is not changing, with numbers or text as ids."
    ), call = source$call)
  }
}

# The rows before the last person's, who may go on in the next part. Databases
# that ignore case or padding mix such ids, so they are all held back.
database_whole_rows <- function(ids) {
  n <- length(ids)
  if (is.na(ids[n])) {
    return(n)
  }
  reach <- 64
  repeat {
    last <- ids[seq(max(n - reach + 1, 1), n)]
    if (is.character(last)) {
      last <- tolower(trimws(iconv(last, to = "ASCII", sub = "byte")))
    }
    others <- which(is.na(last) | last != last[length(last)])
    if (length(others) > 0L || reach >= n) {
      return(n - length(last) + max(others, 0L))
    }
    reach <- 16 * reach
  }
}

# Drivers choose 64-bit integers part by part. They become doubles where those
# are exact, and otherwise text.
database_plain <- function(x) {
  numbers <- plain_numbers(x)
  long <- is_integer64(x) && any(abs(numbers) >= 2^53, na.rm = TRUE)
  if (long) plain_text(x) else numbers
}

database_join <- function(held, fresh) {
  if (is.logical(held) && all(is.na(held))) {
    return(fresh[c(rep(NA, length(held)), seq_along(fresh))])
  }
  if (is.character(held) != is.character(fresh)) {
    return(c(plain_text(held), plain_text(fresh)))
  }
  c(held, fresh)
}
