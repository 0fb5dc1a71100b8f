# Tables with a column per wave.

# nolint start: object_name_linter. Methods of a generic in another file.
#' @rdname migration_histories
#' @export
migration_histories.matrix <- function(data, ...) {
  if (ncol(data) < 2L) {
    abort_migrata("waves", "{.arg data} needs a column for each of two waves.")
  }
  waves <- colnames(data) %||% as.character(seq_len(ncol(data)))
  check_unique(waves, "The column names of {.arg data} repeat")
  table <- lapply(seq_along(waves), function(wave) unname(data[, wave]))
  table <- list2DF(rlang::set_names(table, waves))
  table[[".id"]] <- rownames(data) %||% seq_len(nrow(data))
  migration_histories(table, person = ".id", location = waves, ...)
}

#' @rdname migration_histories
#' @export
migration_histories.stslist <- function(data, ...) {
  unknown <- c(attr(data, "nr"), attr(data, "void"))
  table <- list2DF(lapply(unclass(data), function(states) {
    replace(as.character(states), states %in% unknown, NA)
  }))
  waves <- names(table)
  table[[".id"]] <- attr(data, "row.names")
  table[[".weight"]] <- unname(attr(data, "weights"))
  migration_histories(
    table,
    person = ".id", location = waves,
    weights = if (!is.null(attr(data, "weights"))) ".weight", ...
  )
}
# nolint end

#' As `histories_reduce()`, for a table with a row per person
#' @noRd
histories_from_wide <- function(data, design, call = caller_env()) {
  columns <- design$location
  paired <- !is_wide_by_waves(design)
  if (!is.character(columns) || anyDuplicated(columns) ||
        !(paired || design$records == "visits") ||
        !length(design$end) %in% c(0L, length(columns))) {
    abort_migrata("argument", c(
      "A wide table needs distinct column names in {.arg location}.",
      i = "For spells, give as many columns in {.arg time} and any {.arg end}."
    ), call = call)
  }
  ids <- seq_len(nrow(data))
  if (!is.null(design$person)) {
    ids <- person_column(data, design$person, call)
    code_people(coded_column(ids), design$person, call)
    check_unique(ids, "A person has more than one row", call = call)
  }
  found <- code_places(lapply(columns, function(column) {
    coded_column(atomic_column(data, column, "location", call))
  }), design, call)
  places <- lapply(found$columns, function(place) {
    c(NA, place$labels)[code_of_row(place) + 1L]
  })
  used <- design_columns(replace(design, "time", list(design$time[paired])))
  design$attributes <- design$attributes %||% other_columns(data, used)
  if (!paired) {
    check_no_life_history(data, places, design, call)
    times <- wide_times(columns, design, call)
    design$period <- design$period %||% attr(times, "period")
    empty <- vapply(places, function(x) all(is.na(x)), NA)
    empty <- empty & !design$chunked & nrow(data) > 1L & sum(!empty) > 1L
    note_empty_waves(columns[empty])
    places <- places[!empty]
    design$waves <- c(times)[!empty]
  }
  # The places are settled, so the long table's are taken as they are.
  design[c("lookup", "renamed", "keep", "names", "stated")] <-
    list(NULL, NULL, found$columns[[1L]]$labels, found$names, TRUE)
  if (is.null(design$end)) design["unobserved"] <- list(NULL)
  reduce_stacked(data, ids, places, design, paired, call)
}

#' Stack a wide table's columns, and reduce the long table that they make
#'
#' @param places List of character vectors, one for each wave or stay.
#' @param paired Flag: has each a column of times, rather than a wave?
#' @noRd
reduce_stacked <- function(data, ids, places, design, paired, call) {
  stacked <- function(arg) {
    unlist(lapply(design[[arg]], function(column) {
      plain_text(atomic_column(data, column, arg, call))
    }))
  }
  long <- list(
    person = rep(ids, length(places)), location = unlist(places),
    time = if (paired) stacked("time") else rep(design$waves, each = nrow(data))
  )
  long$end <- stacked("end")
  rows <- if (paired) which(!is.na(long$location)) else seq_along(long$person)
  kept <- unique(c(design$attributes, design$weights))
  keys <- utils::tail(make.unique(c(kept, names(long))), length(long))
  design[names(long)] <- keys
  if (!paired) design["date_format"] <- list(NULL)
  names(long) <- keys
  long[kept] <- lapply(kept, function(column) {
    rep(atomic_column(data, column, "attributes", call), length(places))
  })
  with_wide_rows(
    histories_reduce(take_rows(long, rows), design, call),
    (rows - 1L) %% nrow(data) + 1L
  )
}

# Is there a column for each wave, rather than a place and a time for each stay?
is_wide_by_waves <- function(design) {
  length(design$location) > 1L && length(design$time) != length(design$location)
}

# Restates an error about rows of the stacked table as one about the wide rows.
with_wide_rows <- function(code, rows) {
  tryCatch(code, migrata_error = function(cause) {
    if (!is.null(cause$rows)) {
      cause$rows <- sort(unique(rows[cause$rows]))
      cause$message[[1L]] <- paste0(
        without_rows(cause), " in row", if (length(cause$rows) > 1L) "s", " ",
        name_some(cause$rows), "."
      )
    }
    stop(cause)
  })
}

# The problem that `abort_rows()` stated.
without_rows <- function(error) {
  sub("\\s+in\\s+rows?\\s[0-9][^.]*[.]$", "", error$message[[1L]])
}

#' The time of each column: from `waves`, or from its heading
#' @noRd
wide_times <- function(columns, design, call) {
  times <- design$waves %||% heading_times(columns, design)
  read <- function(unit) {
    periods <- if (is.atomic(times)) read_times(times, unit)$period
    length(periods) == length(columns) && !anyNA(periods) &&
      (!anyDuplicated(periods) || design$several != "error")
  }
  if (!read(design$unit)) {
    unit <- Find(read, c("quarter", "month"))
    abort_migrata("waves", c(
      "The times of the columns {name_some(columns)} are unclear.",
      i = if (is.null(unit)) {
        "Give {.arg waves} a different time for each of the {length(columns)}
         columns, or if the headings are dates give their {.arg date_format}."
      } else {
        paste0("Give ", advised(unit = unit), ".")
      }
    ), call = call)
  }
  times
}

#' The times that headings plainly state, or `NULL`
#'
#' They are dates, years, times ago, or small numbers that count waves.
#' @noRd
heading_times <- function(columns, design) {
  numbers <- suppressWarnings(
    as.double(sub("^\\D*(\\d+)\\D*$", "\\1", columns))
  )
  stem <- unique(fold_heading(gsub("[0-9]+", " ", columns)))
  ago <- is_time_ago(columns)
  if (any(ago)) {
    return(times_ago(columns, numbers, ago))
  }
  if (!is.null(design$date_format) || anyNA(numbers) || length(stem) > 1L) {
    return(heading_dates(columns, design))
  }
  times <- numbered_times(numbers)
  padded <- any(grepl("\\D0", columns))
  if (all(diff(numbers) == 1) && numbers[1L] < 100) {
    times
  } else if (!has_pattern(stem, only_word("v|var|q|er|item|col|column"))) {
    dated <- !is.numeric(times) || all(could_be_year(times)) && !padded
    if (dated || counts_time(numbers, stem)) times
  }
}

# Do small numbers after a heading's `stem` count time? Two-digit years that
# pass 2000 are out of order.
counts_time <- function(numbers, stem) {
  timed <- has_pattern(stem, paste0("^x?$|", any_word(
    "wave|round|w|t|time|year|yr|y|age|month|m|period|ola|onda|vague|welle"
  )))
  years <- all(numbers %in% 10:99) && max(diff(numbers)) <= 5
  !is.unsorted(numbers) && (years || timed && max(numbers) < 1000)
}

# Dates or years in headings, with or without a word before them, or NULL.
heading_dates <- function(columns, design) {
  spell <- function(text) {
    tryCatch(
      spelt_times(text, design$unit, design$date_format),
      migrata_error = function(e) NA
    )
  }
  word <- "^[[:alpha:]]*[^[:alnum:]]+|^[[:alpha:]]+(?=[0-9])"
  rest <- sub(word, "", columns, perl = TRUE)
  # read.csv() writes "2018-19" as "X2018.19".
  rest <- sub("^([0-9]{4})[.]", "\\1-", rest)
  texts <- list(columns, rest, sub("^\\D+", "", columns))
  times <- Find(Negate(anyNA), lapply(texts, spell))
  if (!is.numeric(times) || all(could_be_year(times))) times
}

# "region", "region_1_year_ago" and "region_5_years_ago" are 0, -1 and -5.
times_ago <- function(columns, numbers, ago) {
  units <- vapply(names(months_in_unit), function(unit) {
    any(grepl(sub("year", "year|yr", unit), columns[ago], ignore.case = TRUE))
  }, NA)
  now <- !ago & !grepl("[0-9]", columns)
  if (all(ago | now) && sum(units) <= 1L) {
    structure(ifelse(now, 0, -numbers), period = if (units[["year"]]) "year")
  }
}
