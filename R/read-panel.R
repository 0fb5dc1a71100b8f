#' Read where people lived from a file
#'
#' Reads a panel or an extract of a register from any file that [read_flows()]
#' takes, and makes [migration_histories()] of it.
#'
#' @section Layouts:
#' A row per person and time, a row per spell with its start and end, or a row
#' per person with a column for each wave (`2018`, `2019`, or `region_2018`,
#' `region_2019`). A row per move, with its origin and destination, or per event
#' of demographic surveillance is recognised too.
#'
#' Other columns become attributes for `by =`. They keep their
#' headings if the file's people are headed `person`, and otherwise get names in
#' lower case such as `birth_year`.
#'
#' @section Times:
#' Years, wave numbers, quarters (`2019Q3`), months (`2019-03`, `2019M03`) and
#' dates (`2019-03-31`, `31.03.2019`, `31 marzo 2019`, or a spreadsheet's own).
#' A span such as `2018-19` is its first year. Whether `03/04/2019` is in March
#' or April is settled by the other dates, or else by `date_format`.
#'
#' @section Unknown places:
#' Codes for no answer are treated as in [migration_histories()]. `NA` is a
#' blank, unless other places are short codes too; then `unobserved` or `keep`
#' must list it.
#'
#' @inheritParams read_flows
#' @param ... Options of [migration_histories()], such as `max_gap`, `window`,
#'   `several` and `lookup`.
#' @param person,time,location Headings or positions of the columns, if they
#'   are not recognised. Several for `location` are the waves of a wide table,
#'   and several for `person` or `time` are the parts of one id or date.
#' @param end,weights,attributes,origin,event Headings or positions of the
#'   columns that [migration_histories()] describes.
#' @param unobserved,keep Character vectors: codes that mean an unknown place,
#'   and ids that are right whatever they look like.
#' @param date_format String: how dates are written, as in [strptime()], or
#'   `"excel"` for a spreadsheet's count of days.
#' @return A [migration_histories()] object.
#' @seealso [read_flows()], [read_zones()]
#' @examples
#' path <- system.file("extdata", "simulated-panel.csv", package = "migrata")
#' histories <- read_panel(path)
#' signatures(histories)
#' @export
read_panel <- function(path, ..., person = NULL, time = NULL, location = NULL,
                       end = NULL, weights = NULL, attributes = NULL,
                       sheet = NULL, where = NULL, unobserved = NULL,
                       keep = NULL, date_format = NULL, header = NULL,
                       decimal = NULL, delimiter = NULL, encoding = NULL,
                       origin = NULL, event = NULL) {
  if (...length() > 0L && !rlang::is_named(list(...))) {
    abort_migrata("argument", "Every argument after {.arg path} needs a name.")
  }
  reading <- new_reading(path, encoding, delimiter, decimal)
  check_string(date_format, allow_null = TRUE)
  given <- list(
    person = person, time = time, location = location, end = end,
    weights = weights, origin = origin, event = event
  )
  options <- list(
    unobserved = check_codes(unobserved), keep = check_labels(keep),
    date_format = date_format
  )
  table <- read_file_table(reading, sheet, function(grid) {
    locate_panel(grid, given, header, is.null(list(...)[["records"]]))
  })
  note_columns(table, table$roles)
  table <- drop_panel_totals(filter_records(table, where))
  panel <- panel_table(table, attributes, options)
  report_reading(table, count_of(length(table$rows), "record"))
  columns <- panel$columns
  # Checked apart, because its rows are not the file's.
  histories_lookup(list(...)[["lookup"]], table$call)
  with_file_rows(table, migration_histories(
    panel$data,
    person = columns$person, time = columns$time %||% "year",
    location = columns$location, end = columns$end, weights = columns$weights,
    attributes = columns$attributes, unobserved = options$unobserved,
    keep = options$keep, date_format = date_format, origin = columns$origin,
    event = columns$event, ...
  ))
}

panel_roles <- function() {
  born <- "birth|born|nacimiento|nascimento|naissance|geburts?[a-z]*"
  people <- "person|individual|respondent|persona|pessoa|personne|individuo?"
  places <- paste(
    "location|place|residence|residencia|lugar|local|lieu|wohnort|ort",
    level_words,
    sep = "|"
  )
  list(
    person = list(words = c(
      only_word("person"),
      sprintf("^((id|nr|no) )?(%s)( ?(id|nr|no|number))?$", people),
      only_word("pid|pidp|persnr|idcode|caseid|pubid"), only_word("id|nr")
    )),
    time = list(avoid = any_word(born), words = c(
      only_word("year"), only_word("yr|syear|ano|anio|annee|jahr"),
      only_word("date|fecha|data|datum|time|period|periodo|periode"),
      any_word("year|date|fecha|datum"),
      any_word("wave|round|ola|onda|vague|welle"),
      only_word("quarter|trimestre|quartal|month|mes|mois|monat")
    )),
    location = list(avoid = any_word(born, "type|size"), words = c(
      only_word("location"), only_word(places),
      paste0(any_word(places), "(?!.* name$)"),
      sprintf("^(%s) ?[0-9]+$", places)
    )),
    start = list(
      words = any_word("start|from|begin|inicio|desde|debut|beginn|von")
    ),
    end = list(words = any_word("end|to|until|fin|fim|hasta|ende|bis"))
  )
}

# The table, with `roles`: a named list of the columns found. The flag `events`
# allows a row to be taken as a move or an event.
locate_panel <- function(grid, given, header, events) {
  roles <- panel_roles()
  table <- find_table(grid, roles, given, c("person", "location"), header)
  given <- Filter(Negate(is.null), given)
  found <- Map(function(spec, arg) {
    several <- arg %in% c("person", "time", "location", "end")
    given_columns(table, spec, arg, several)
  }, given, names(given))
  free <- function() setdiff(seq_along(table$names), unlist(found))
  if (events) found <- c(found, event_columns(table, roles, found, free()))
  if (is.null(found$time)) {
    found <- c(found, spell_or_wave_columns(table, roles, found, free()))
  }
  if (is.null(found$location) && length(found$time) > 1L) {
    places <- role_columns(table$labels, roles$location, free())
    if (length(places) == length(found$time)) found$location <- places
  }
  wide <- length(found$location) > 1L
  wanted <- c("person", if (!wide) c("time", "location"))
  for (role in setdiff(wanted, names(found))) {
    found[[role]] <- pick_column(
      table, NULL, roles[[role]], role, free(), !wide
    )
  }
  table$roles <- found
  values <- numeric_columns(table, seq_along(table$names))
  find_records(table, found$person %||% found$location, values, wide)
}

# The columns of a file that has a row for each move or event.
event_columns <- function(table, roles, found, free) {
  headed <- function(role) {
    role_columns(table$labels, list(words = people_headings()[[role]]), free)
  }
  if (any(c("end", "origin", "event") %in% names(found))) {
    return(NULL)
  }
  rows <- utils::tail(seq_len(nrow(table$cells)), 500L)
  rows <- rows[rows > max(table$header, 0L)]
  event <- Find(function(column) {
    are_events(
      table[["frame"]][column][[1L]] %||% c(grid_text(table, rows, column))
    )
  }, free)
  if (!is.null(event)) {
    return(list(event = event))
  }
  ends <- list(origin = headed("origin"), location = headed("destination"))
  left <- function(role) {
    role_columns(table$labels, roles[[role]], setdiff(free, unlist(ends)))
  }
  if (all(lengths(ends) == 1L) &&
        length(c(found$location, left("location"))) == 0L &&
        length(c(found$time, left("time"))) > 0L) {
    ends
  }
}

spell_or_wave_columns <- function(table, roles, found, free) {
  start <- role_columns(table$labels, roles$start, free)
  end <- found$end %||% role_columns(table$labels, roles$end, free)
  timed <- role_columns(table$labels, roles$time, setdiff(free, c(start, end)))
  if (length(start) == 1L && length(end) == 1L &&
        (length(timed) == 0L || !is.null(found$end))) {
    return(c(list(time = start), if (is.null(found$end)) list(end = end)))
  }
  numbered <- free[grepl("[0-9]", table$labels[free])]
  if (is.null(found$location) && all(timed %in% numbered)) {
    waves <- Find(function(columns) length(columns) > 1L, list(
      numbered[has_pattern(table$labels[numbered], "^[0-9 ]{4,10}$")],
      role_columns(table$labels, roles$location, numbered), timed
    ))
    ago <- intersect(numbered, which(is_time_ago(table$names)))
    places <- free[has_pattern(table$labels[free], roles$location$words[3L]) &
                     !has_pattern(table$labels[free], roles$location$avoid)]
    if (any(ago %in% places)) waves <- places
    if (!is.null(waves)) list(location = waves)
  }
}

drop_panel_totals <- function(table) {
  if (is.null(table$roles$person)) {
    return(table)
  }
  people <- column_text(table, table$roles$person[1L])
  total <- label_kinds(people) %in% "total"
  note_exclusions(table, people[total], rep("total", sum(total)))
  table$rows <- table$rows[!total]
  table
}

#' @return A list of the `data` and, by argument of `migration_histories()`,
#'   the names of its `columns`.
#' @noRd
panel_table <- function(table, attributes, options) {
  roles <- table$roles
  others <- if (is.null(attributes)) {
    setdiff(seq_along(table$names), unlist(roles))
  } else if (length(attributes) > 0L) {
    given_columns(table, attributes, "attributes", several = TRUE)
  }
  # Columns that are not kept may still explain an error.
  spare <- setdiff(seq_along(table$names), c(others, unlist(roles)))
  spare <- spare[has_pattern(
    table$labels[spare], paste(people_headings(), collapse = "|")
  )]
  roles$spare <- spare
  standard <- identical(table$names[roles$person], "person")
  places <- panel_places(table, c(roles$location, roles$origin), options)
  parts <- list(
    attributes = covariate_columns(table, as.integer(others), standard),
    person = lapply(roles$person, column_people, table = table, options$keep),
    location = places[seq_along(roles$location)],
    origin = places[-seq_along(roles$location)],
    event = lapply(roles$event, column_text, table = table),
    spare = lapply(spare, column_text, table = table),
    weights = lapply(roles$weights, column_values, table = table)
  )
  sourced <- others[nzchar(table$names[others])]
  parts$attributes[] <- Map(function(x, column) {
    labelled_column(table, column) %||% x
  }, parts$attributes, sourced)
  for (role in c("time", "end")) {
    parts[[role]] <- lapply(
      roles[[role]], column_times,
      table = table, format = options$date_format
    )
  }
  headings <- lapply(rlang::set_names(names(parts)), function(role) {
    own <- table$names[roles[[role]]]
    names(parts[[role]]) %||% ifelse(nzchar(own), own, role)
  })
  names <- make.unique(as.character(unlist(headings)), "_")
  columns <- split(names, rep(names(parts), lengths(parts)))
  columns$attributes <- columns$attributes %||% character()
  data <- unlist(unname(parts), recursive = FALSE)
  list(data = list2DF(rlang::set_names(data, names)), columns = columns)
}

# Numbers where that loses nothing, as read.csv() would give.
column_people <- function(table, column, keep) {
  ids <- column_ids(table, column)
  distinct <- unique(ids)
  if (all(has_pattern(distinct, "^(0|[1-9][0-9]{0,8})$"))) {
    return(as.integer(distinct)[data.table::chmatch(ids, distinct)])
  }
  if (all(has_digits_only(distinct))) {
    check_spellings(table, distinct, keep)
  }
  known_ids(ids, keep)
}

# A column of a Stata or SPSS file, as haven delivers it.
stored_column <- function(table, column) {
  if (column <= length(table[["frame"]])) {
    x <- table$frame[[column]]
    `mostattributes<-`(x[table$rows - 1L], attributes(x))
  }
}

labelled_column <- function(table, column) {
  x <- stored_column(table, column)
  if (!is.null(value_labels(x))) x
}

# The columns of places. The constructor knows codes for no answer; only "NA"
# and spellings are a matter of how the file was written.
panel_places <- function(table, columns, options, arg = "unobserved") {
  places <- lapply(columns, column_ids, table = table)
  ids <- setdiff(unlist(lapply(places, unique)), c("", options$unobserved))
  ids <- ids[!is_placeholder(ids) & !is_no_answer(ids)]
  blank <- intersect(setdiff(ids, options$keep), "NA")
  if (length(blank) > 0L && na_could_be_code(ids)) {
    abort_doubtful_places(
      blank, options$unobserved, options$keep, arg, table$call
    )
  }
  check_spellings(table, ids, options$keep)
  described <- match(paste0(table$names[columns], "_name"), table$names)
  Map(function(place, column, described) {
    # A column of names beside the codes says which of them mean no answer.
    if (!is.na(described)) {
      said <- column_text(table, described)
      none <- said %in% unique(said)[is_no_answer(unique(said))] &
        place %in% setdiff(ids, options$keep)
      place[none] <- said[none]
    }
    labelled_column(table, column) %||% replace(place, place %in% blank, NA)
  }, places, columns, described)
}

#' A column of times, as numbers where the file has numbers and else as text
#' @noRd
column_times <- function(table, column, format = NULL) {
  stored <- stored_column(table, column)
  if (!is.null(attr(stored, "format.stata"))) {
    return(stored)
  }
  codes <- table$cells[table$rows, column]
  used <- used_cells(table, codes)
  blank <- is_missing_cell(table$text[used])
  if (!is.null(format) || !all(table$numeric[used] | blank)) {
    return(replace(table$text, used[blank], NA)[codes])
  }
  times <- cell_values(table, used, "The time", "degrees")
  days <- times[!blank & times != 9999]
  if (length(days) > 0L && all(days > 3000 & days < 80000)) {
    # Excel counts days from 1900, Stata and SAS from 1960, and R from 1970.
    abort_migrata("time", c(
      "Column {name_some(table$names[column])} seems to count days from some
       date: {name_some(days, 3L)}.",
      i = "If a spreadsheet wrote them, give {.code date_format = \"excel\"}."
    ), call = table$call)
  }
  times[match(codes, used)]
}
