# Records that are not what the arguments say, and the arguments that suit them.
# A hint is offered only where the records bear it out.

#' Some records with a place, as `who`, `instant`, `period`, `place` and `row`
#'
#' They are those of the first people in a long table, sorted by time.
#' @noRd
sample_records <- function(person, time, place, rows = NULL) {
  rows <- rows %||% seq_len(min(length(person$column), 5e4))
  codes <- lapply(list(person, time, place), function(coded) {
    own <- coded_column(coded$column[rows])
    keys <- function(x) as.vector(unclass(x))
    known <- match(keys(own$column[own$rows]), keys(coded$column[coded$rows]))
    coded$codes[known][value_of_row(own)]
  })
  records <- list(
    who = codes[[1L]], instant = time$labels[codes[[2L]]],
    period = time$period[codes[[2L]]], place = codes[[3L]], row = rows
  )
  sorted <- order(records$who, records$instant)
  take_rows(records, sorted[records$place[sorted] > 0L])
}

check_no_events <- function(data, design, call) {
  if (design$stated || design$records != "visits") {
    return(invisible())
  }
  others <- other_columns(data, design_columns(design))
  known <- Find(function(column) are_events(data[[column]]), others)
  if (!is.null(known) || length(columns_headed(others, "event")) > 0L) {
    abort_migrata("records", c(
      "The rows seem to be events such as entries and exits, not waves.",
      i = if (is.null(known)) {
        "Recode them as {name_some(names(event_kinds), Inf)}, and name their
         column in {.arg event}."
      } else {
        paste0("Give ", advised(event = known), ".")
      },
      i = "If each row is one sighting, give {.code records = \"visits\"}."
    ), call = call)
  }
}

#' Refuse rows that only record changes, and doubt repeats that have a cause
#'
#' @param cells Number of people times waves.
#' @noRd
check_visits <- function(data, person, time, place, cells, design, call) {
  rows <- length(person$column)
  if (design$stated) {
    return(invisible())
  }
  if (rows < 0.75 * cells) {
    hint <- changes_hint(sample_records(person, time, place), data, design)
    if (!is.null(hint)) {
      abort_migrata("records", c(
        "The rows seem to record changes of place, not waves of a panel.",
        i = hint,
        i = "If each row is one sighting, give {.code records = \"visits\"}."
      ), call = call)
    }
  }
  if (design$several == "most_frequent") {
    hint <- key_hint(sample_records(person, time, place), data, design)
    if (!is.null(hint)) {
      warn_migrata("duplicate", c(
        "Records that another column tells apart were merged.",
        i = hint
      ))
    }
  }
}

headed_columns <- function(data, design, role) {
  columns_headed(other_columns(data, design_columns(design)), role)
}

# How to read records in which nobody is twice running in one place, or NULL.
changes_hint <- function(records, data, design) {
  same <- diff(records$place)[diff(records$who) == 0L] == 0L
  changes <- length(same) >= (if (design$chunked) 30L else 3L) &&
    mean(same) < 0.05
  origin <- headed_columns(data, design, "origin")
  end <- headed_columns(data, design, "end")
  moves <- length(origin) == 1L && nrow(records) > 0L && local({
    ends <- lapply(c(origin, design$location), function(column) {
      plain_text(data[[column]][records$row])
    })
    # An origin that never changes is a birthplace.
    fixed <- ends[[1L]] == ends[[1L]][match(records$who, records$who)]
    mean(ends[[1L]] == ends[[2L]] | is_blank(ends[[1L]])) < 0.05 &&
      any(ends[[1L]] %in% ends[[2L]]) &&
      (length(same) == 0L || !all(fixed, na.rm = TRUE))
  })
  if (moves) {
    paste0("If each row is a move, give ", advised(origin = origin), ".")
  } else if (changes && length(end) == 1L) {
    paste0("If each row is a spell, give ", advised(end = end), ".")
  } else if (changes) {
    "If each row lasts until the next, give {.code records = \"changes\"}."
  }
}

# The `time` or `person` under which records no longer repeat, or NULL.
key_hint <- function(records, data, design) {
  repeats <- function(keys, columns = character()) {
    values <- lapply(columns, function(x) plain_text(data[[x]][records$row]))
    index <- data.table::frankv(
      unname(c(as.list(records[keys]), values)),
      ties.method = "dense"
    )
    mean(tabulate(index)[index] > 1L)
  }
  if (nrow(records) == 0L || repeats(c("who", "period")) == 0) {
    return(NULL)
  }
  settles <- function(keys, options) {
    Find(function(columns) repeats(keys, columns) == 0, options)
  }
  headed <- function(role) headed_columns(data, design, role)
  # A line number repeats in nearly every household; a mover's id does not.
  household <- if (repeats(c("who", "period")) >= 0.5) {
    settles(
      c("who", "period"), c(headed("household"), list(headed("household")))
    )
  }
  wave <- settles("who", headed("wave"))
  undated <- all(records$instant == records$period)
  part <- if (undated && design$several == "error") {
    settles(c("who", "period"), c(headed("quarter"), headed("month")))
  }
  advice <- if (!is.null(wave)) {
    list(time = wave)
  } else if (!is.null(part)) {
    list(time = c(design$time, part))
  } else if (!is.null(household)) {
    list(person = c(household, design$person))
  }
  if (!is.null(advice)) {
    paste0("To tell them apart, give ", do.call(advised, advice), ".")
  }
}

# The finer waves in which dated records no longer repeat, or NULL.
unit_hint <- function(records) {
  for (unit in c("quarter", "month")) {
    periods <- read_times(.Date(records$instant), unit)$period
    if (!any(diff(records$who) == 0L & diff(periods) == 0)) {
      cells <- length(unique(records$who)) * length(unique(periods))
      advice <- c(list(unit = unit), if (nrow(records) < 0.9 * cells) {
        list(max_gap = Inf, window = "own")
      })
      return(
        paste0("To count every move, give ", do.call(advised, advice), ".")
      )
    }
  }
  if (!any(diff(records$who) == 0L & diff(records$instant) == 0)) {
    "If each row lasts until the next, give {.code records = \"changes\"}."
  }
}

abort_repeats <- function(rows, data, person, time, place, design, call) {
  who <- code_of_row(person)
  people <- if (length(who) > 5e4) unique(
    utils::head(who[rows], 1000L)
  ) else who
  records <- sample_records(person, time, place, which(who %in% people))
  again <- diff(records$who) == 0L & diff(records$period) == 0
  hint <- key_hint(records, data, design) %||%
    if (all(diff(records$place)[again] == 0L)) {
      "They agree on the place. To count them once, give
       {.code several = \"most_frequent\"}."
    }
  hint <- hint %||% changes_hint(records, data, design) %||%
    if (time$dated) unit_hint(records)
  abort_rows(
    replace(logical(length(who)), rows, TRUE), "duplicate",
    "A person has more than one record in a wave",
    c(
      hint %||% "Check that {.arg person} and {.arg time} identify a record.",
      if (!isTRUE(grepl("most_frequent", hint))) {
        "Setting {.arg several} to \"most_frequent\" keeps one place for each
         wave, and so hides moves within it."
      }
    ) |> paste(collapse = " "),
    call = call
  )
}

# Columns such as place1, year1, place2, year2 list stays, not waves.
check_no_life_history <- function(data, places, design, call) {
  number <- function(names) gsub("[^0-9]", "", names)
  times <- headed_columns(data, replace(design, "time", list(NULL)), "time")
  times <- times[match(number(design$location), number(times))]
  if (design$stated || !is.null(design$waves) || anyNA(times) ||
        anyDuplicated(times)) {
    return(invisible())
  }
  same <- unlist(Map(`==`, places[-1L], places[-length(places)]))
  if (isTRUE(mean(same, na.rm = TRUE) < 0.05)) {
    abort_migrata("records", c(
      "The columns seem to list spells, each with its start, not waves.",
      i = paste0("Give ", advised(time = times), "."),
      i = "If they are waves, give {.code records = \"visits\"}."
    ), call = call)
  }
}
