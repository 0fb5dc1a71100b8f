#' Histories from a register in a database
#'
#' [migration_histories()] reads a table larger than memory by taking its people
#' in order, a chunk at a time. The result is the one that the whole table would
#' give as a data frame. Nothing is written to the database.
#'
#' @section Size:
#' Memory grows with the people kept and their distinct trajectories, not with
#' the rows. Set `attributes` to the columns you need, or to `character()`,
#' since by default every column is read. Giving `waves` saves a pass over the
#' table, and an index on `person` saves the database a sort.
#'
#' For more people than fit, filter a dbplyr table into parts and add up their
#' [history_counts()].
#'
#' @section Drivers:
#' Only DBI's own functions are used, and names are quoted by the driver. SQLite
#' and PostgreSQL deliver one sorted result in parts. Any other database, such
#' as MariaDB or DuckDB, is asked for one range of `person` at a time, so it
#' needs window functions and gains most from an index. SQLite, PostgreSQL
#' (through RPostgreSQL) and MariaDB (through RMySQL) are tested.
#'
#' A table's rows have no numbers, so errors name the people at fault.
#'
#' @param data A DBI connection, or a table of dbplyr with any filters or joins.
#' @param table String or [DBI::Id()]: the table or view.
#' @param person,time,location Strings: the columns, as in
#'   [migration_histories()].
#' @param ... Its other arguments.
#' @param chunk_rows Whole number: the rows fetched at a time. It does not
#'   change the result.
#' @return An object of class `migration_histories`.
#' @examplesIf rlang::is_installed(c("DBI", "RSQLite"))
#' connection <- DBI::dbConnect(RSQLite::SQLite())
#' DBI::dbWriteTable(connection, "register", nlsy_regions)
#' migration_histories(connection, "register", attributes = "married")
#' DBI::dbDisconnect(connection)
#' @name migrata_databases
NULL

# nolint start: object_name_linter. lintr knows only this file's generics.

#' @rdname migrata_databases
#' @export
migration_histories.DBIConnection <- function(data, table, person = "person",
                                              time = "year",
                                              location = "location", ...,
                                              chunk_rows = 1e6) {
  design <- database_design(person, time, location, ...)
  source <- connection_source(data, if (!missing(table)) table, chunk_rows)
  database_histories(source, design)
}

#' @rdname migrata_databases
#' @export
migration_histories.tbl_sql <- function(data, person = "person", time = "year",
                                        location = "location", ...,
                                        chunk_rows = 1e6) {
  design <- database_design(person, time, location, ...)
  source <- dbplyr_source(data, chunk_rows)
  database_histories(source, design)
}

# nolint end

database_design <- function(person, time, location, ..., call = caller_env()) {
  known <- setdiff(names(formals(histories_design)), "call")
  for (name in rlang::names2(list(...))) {
    check_choice(name, known[-(1:3)], "...", call)
  }
  if (!is.character(person) || length(person) == 0L) {
    check_string(person, call = call)
  }
  design <- histories_design(person, time, location, ..., call = call)
  replace(design, "chunked", TRUE)
}

database_histories <- function(source, design, call = caller_env()) {
  wide <- length(design$location) > 1L
  columns <- database_columns(source, design, call)
  if (is_wide_by_waves(design)) {
    design <- database_filled_columns(source, design, call)
  } else if (is.null(design$waves)) {
    design <- database_waves(source, design, call)
  }
  reduce <- if (wide) histories_from_wide else histories_reduce
  bar <- if (!is_quiet()) {
    cli::cli_progress_bar(
      format = "{cli::pb_spin} Read {format_count(cli::pb_current)} rows"
    )
  }
  parts <- list()
  bytes <- numeric()
  batches <- 0L
  said <- character()
  # Each chunk would repeat what the first has said.
  once <- function(condition) {
    repeated <- condition$message[[1L]] %in% said
    said <<- union(said, condition$message[[1L]])
    if (repeated) rlang::cnd_muffle(condition)
  }
  database_people(source, columns, design$person[1L], function(chunk) {
    part <- withCallingHandlers(
      database_naming(
        reduce(chunk, design, call), chunk, design$person[1L], call
      ),
      migrata_warning = once, migrata_message = once
    )
    # Chunks repeat each other's trajectories, so every so many are joined.
    if (length(parts) - batches == 31L) {
      part <- database_bind(c(parts[batches + 1:31], list(part)))
      parts <<- parts[seq_len(batches)]
      batches <<- batches + 1L
    }
    bytes <<- c(bytes[seq_along(parts)], utils::object.size(part))
    parts[[length(parts) + 1L]] <<- part
    check_memory(3 * sum(bytes), "Holding and joining these histories", call)
    if (!is.null(bar)) cli::cli_progress_update(nrow(chunk), id = bar)
  })
  if (length(parts) == 0L) database_abort_empty(call)
  histories <- database_bind(parts)
  rm(parts)
  database_check_whole(histories, design$person, call)
  histories_finish(histories, design, names(source$columns), call)
}

database_abort_empty <- function(call) {
  abort_migrata("empty", "The table has no rows.", call = call)
}

# The columns to fetch, each checked against the table's own: SQLite reads an
# unknown quoted name as a string.
database_columns <- function(source, design, call) {
  timed <- !is_wide_by_waves(design)
  args <- c(
    "person", if (timed) "time", "location", "end", "origin", "event",
    "weights", "attributes"
  )
  for (arg in args) {
    for (column in design[[arg]]) get_column(source$columns, column, arg, call)
  }
  columns <- unique(unlist(design[args], use.names = FALSE))
  if (!is.null(design$attributes)) {
    return(columns)
  }
  union(columns, other_columns(source$columns, columns))
}

# Restates an error about rows of a chunk as one about their values of `key`.
database_naming <- function(code, chunk, key, call) {
  tryCatch(code, migrata_error = function(cause) {
    if (is.null(cause$rows)) stop(cause)
    ids <- unique(chunk[[key]][cause$rows])
    who <- if (!all(is_blank(ids))) {
      paste0(", for ", key, " ", name_some(ids))
    }
    rlang::abort(
      c(paste0(without_rows(cause), who, "."), cause$body),
      class = grep("^migrata_", class(cause), value = TRUE), ids = ids,
      call = call
    )
  })
}

# Joins parts as the whole table would have come out: ids as text if any are.
database_bind <- function(parts) {
  text <- vapply(
    parts, function(part) is.character(part$dropped$id), logical(1)
  )
  histories_bind(lapply(parts, function(part) {
    if (any(text)) {
      part$people$id <- as_id(part$people$id)
      part$dropped$id <- as_id(part$dropped$id)
    }
    part
  }))
}

# The ids are sorted, so a person read in two parts stands beside themselves.
database_check_whole <- function(histories, column, call) {
  kept <- histories$people$id
  dropped <- histories$dropped$id
  repeated <- if (is.character(kept)) {
    anyDuplicated(c(kept, dropped)) > 0L
  } else {
    near <- if (length(dropped) > 0L) {
      kept[pmax(findInterval(dropped, kept), 1L)]
    }
    is.unsorted(kept, strictly = TRUE) ||
      is.unsorted(dropped, strictly = TRUE) ||
      any(near == dropped, na.rm = TRUE)
  }
  if (repeated) {
    abort_migrata("database", c(
      "Sorting by {.arg {column}} did not keep each person's rows together.",
      i = "Cast it to one type, with a collation that tells all ids apart."
    ), call = call)
  }
}
