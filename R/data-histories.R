#' Describe where people lived, wave by wave
#'
#' Turns a panel or register into migration histories: one place for each person
#' in each wave, filtered and imputed as in Prieto Curiel et al.
#'
#' @section Forms of input:
#' * **Long**: a row per person and time, in any order.
#' * **Several records in a wave**, such as months: set
#'   `several = "most_frequent"`. Of equally frequent places the one recorded
#'   last is taken; if `time` cannot tell which that is, the wave is unknown.
#' * **Spells**: `time` is the start and `end` the last day or period,
#'   inclusive. Each wave gets the place where most of it was spent, and a
#'   warning counts the moves that this hides. A spell without an end, or with
#'   one such as 2099 or 9999, lasts until the next or to the last wave.
#' * **Changes of address** (`records = "changes"`): each row lasts until the
#'   person's next, and a last row without a place is an exit.
#' * **Moves**: `origin` is the place left and `location` the place reached.
#' * **Events** of demographic surveillance: `event` holds INDEPTH's codes. A
#'   history runs from the first entry (`ENU`, `BTH`, `IMG`, `ENT`) to a death
#'   (`DTH`), a last exit (`OMG`, `EXT`) or the end of observation (`OBE`).
#'   Between `OMG` and a return the place is `"(outside)"`.
#' * **Wide**: give `location` a column for each wave. Times come from `waves`,
#'   or from headings that plainly state them: years, dates, wave numbers or
#'   "5 years ago". With as many columns in `time`, each pair is a change of
#'   address. A matrix with people in rows and a TraMineR state sequence object
#'   are wide too; the latter brings its weights.
#'
#' Changes, moves and events give every stay a wave, however short it was, as
#' long as the person has enough waves. A move may thus show a wave early or
#' late.
#'
#' @section Codes that are not places:
#' Marks such as `.a` and `N/A` are blanks. Text or value labels such as
#' "Refused" and "NIU" are taken as unknown, with a warning. Negative codes are
#' an error, and codes such as 0 and 99 get a warning. Listing them in
#' `unobserved` or `keep` settles each doubt.
#'
#' A labelled column gives its codes as places, but its labels if the waves of a
#' wide table number them differently. A place that nearly everyone leaves at
#' once gets a warning, since it may have been renumbered.
#'
#' @section Filter and imputation:
#' A time at which nobody has a place is no wave. Otherwise a missing or empty
#' location, or an absent row, is an unknown wave. People
#' with more than `max_gap` unknown waves in a row are dropped, since they could
#' have moved and come back unseen. Other gaps take the place of the wave
#' before, or at the start that of the wave after, which adds no move.
#' `tidy(histories, "dropped")` says who was dropped and why.
#'
#' @section Time:
#' A period is one unit of `time`, usually a year. Waves need not be evenly
#' spaced. A person's `exposure` is the number of periods from their first wave
#' to their last, and `transitions` the number of steps between those waves. At
#' most one move can be seen in a step, so moves are observed ones. Printing
#' says when wide spacing or the loss of people makes them a poor guide.
#'
#' Times may be years, wave numbers, dates in most spellings, quarters, months,
#' seasons (`98/99`, `Spring 2019`), decimal years, or Stata's months and
#' quarters as haven reads them.
#'
#' @param data A data frame, a matrix, or a state sequence object of TraMineR.
#'   For a DBI connection or a dbplyr table, see [migrata_databases].
#' @param person Character vector: the column of ids, or several such as
#'   household and line. `NULL` numbers a wide table's rows.
#' @param time Character vector: the column of times, or those of the year, the
#'   month or quarter, and perhaps the day.
#' @param location String: the column of places. For a wide table, a character
#'   vector of columns.
#' @param ... For a matrix or sequence object, arguments of the data frame
#'   method. Otherwise empty.
#' @param end `NULL`, or as `time`: when spells end.
#' @param weights String or `NULL`: the column of survey weights. Those in
#'   records without a place are ignored.
#' @param attributes Character vector: the columns to keep for `by =`. `NULL`
#'   keeps all the others. An attribute or weight that changes takes its last
#'   known value, and the greatest if there are several at that time.
#' @param waves Numbers or dates: the waves of the study. `NULL` takes every
#'   time that occurs, but refuses a stray such as 9999 among years, and
#'   two-digit years that pass 2000. Records at other times are left out, with a
#'   note. For an ordered factor, give its labels.
#' @param unit String: the period into which dates fall, `"year"`, `"quarter"`
#'   or `"month"`. With two columns in `time`, the default is the second's.
#' @param several String: what several records of a person in one wave are, an
#'   `"error"` or a call for the `"most_frequent"` place.
#' @param lookup Merges locations into places, such as municipalities into
#'   cities: a named character vector, a data frame of two columns (location and
#'   place), or [migration_zones()] with a `parent`. `NULL` for none.
#' @param other String or `NULL`: the place for locations that `lookup` does not
#'   list, such as `"Countryside"`. With `NULL` they are an error.
#' @param max_gap Whole number or `Inf`: the unknown waves allowed in a row.
#' @param window String. `"common"` follows everyone through all the waves, as
#'   the paper does. `"own"` follows each person from their first known wave to
#'   their last, and so keeps late entrants and early leavers. It is the
#'   default for changes, moves and events.
#' @param unobserved,keep Vectors of codes or labels: those that mean an unknown
#'   place or a spell that goes on, and those that are places whatever they look
#'   like.
#' @param renamed `NULL`, or a vector of places' new ids, named by the old.
#' @param date_format String or `NULL`: how dates are written, as in
#'   [strptime()], or `"excel"` for a spreadsheet's count of days.
#' @param records String: whether rows are `"visits"`, each a sighting at its
#'   time, or `"changes"`. `NULL` takes them as visits, but refuses rows that
#'   look like changes or events.
#' @param origin,event Strings or `NULL`: the column of places left, or of
#'   events.
#' @return An object of class `migration_histories`. See [signatures()] and
#'   [tidy.migration_histories()] for its tables.
#' @references Prieto Curiel et al., "Mobility between Colombian cities is
#'   predominantly repeat and return migration", section 3.2.
#' @seealso [fit_return_model()], [fit_rate_mixture()], [place_profiles()],
#'   [count_flows()]
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' histories
#' signatures(histories)
#'
#' # Spells, with municipalities merged into a city and the countryside
#' spells <- data.frame(
#'   person = 1, location = c("Soacha", "Bogota", "Guatavita"),
#'   from = as.Date(c("2008-01-01", "2010-03-01", "2012-10-01")),
#'   to = as.Date(c("2010-02-28", "2012-09-30", "2014-12-31"))
#' )
#' as.matrix(migration_histories(
#'   spells,
#'   time = "from", end = "to",
#'   lookup = c(Soacha = "Bogota", Bogota = "Bogota"), other = "Countryside"
#' ))
#' @export
migration_histories <- function(data, ...) UseMethod("migration_histories")

#' @export
migration_histories.default <- function(data, ...) {
  abort_argument(
    data, "a data frame, a matrix, a state sequence object or a database",
    "data", rlang::current_env()
  )
}

#' @rdname migration_histories
#' @export
migration_histories.data.frame <- function(
    data, person = "person", time = "year", location = "location", ...,
    end = NULL, weights = NULL, attributes = NULL, waves = NULL,
    unit = c("year", "quarter", "month"), several = c("error", "most_frequent"),
    lookup = NULL, other = NULL, max_gap = 1, window = c("common", "own"),
    unobserved = NULL, keep = NULL, renamed = NULL, date_format = NULL,
    records = NULL, origin = NULL, event = NULL) {
  rlang::check_dots_empty()
  check_data_frame(data)
  design <- histories_design(
    person, time, location, end, weights, attributes, waves,
    unit, several, lookup, other, max_gap, window,
    unobserved, keep, renamed, date_format, records, origin, event
  )
  reduce <- if (length(location) > 1L) histories_from_wide else histories_reduce
  histories <- reduce(data, design)
  histories_finish(histories, design, names(data))
}

#' Validate the arguments of `migration_histories()`
#'
#' A source too large for memory calls this once with the `waves` of the whole
#' study, `histories_reduce()` on each chunk of whole people, then
#' `histories_bind()` and `histories_finish()`.
#'
#' @return A list of the arguments.
#' @noRd
histories_design <- function(
    person = "person", time = "year", location = "location", end = NULL,
    weights = NULL, attributes = NULL, waves = NULL,
    unit = c("year", "quarter", "month"), several = c("error", "most_frequent"),
    lookup = NULL, other = NULL, max_gap = 1, window = c("common", "own"),
    unobserved = NULL, keep = NULL, renamed = NULL, date_format = NULL,
    records = NULL, origin = NULL, event = NULL, call = caller_env()) {
  check_string(date_format, allow_null = TRUE, call = call)
  check_string(origin, allow_null = TRUE, call = call)
  check_string(event, allow_null = TRUE, call = call)
  check_string(weights, allow_null = TRUE, call = call)
  check_string(other, allow_null = TRUE, call = call)
  if (!is.null(attributes) && !is.character(attributes)) {
    abort_argument(attributes, "NULL or names of columns", "attributes", call)
  }
  if (!identical(max_gap, Inf)) {
    check_number(max_gap, 0, whole = TRUE, call = call)
  }
  if (!is.null(other) && is.null(lookup)) {
    abort_migrata(
      "argument", "{.arg other} needs a {.arg lookup}.",
      call = call
    )
  }
  stated <- !is.null(records)
  records <- design_records(records, time, location, end, origin, event, call)
  # An argument left at its default is a vector of all its choices.
  if (length(unit) == 3L && length(time) == 2L && length(location) == 1L) {
    unit <- if (length(columns_headed(time, "quarter"))) "quarter" else "month"
  }
  if (length(window) == 2L && records == "changes") window <- "own"
  list(
    person = person, time = time, location = location, end = end,
    weights = weights, attributes = attributes, waves = waves,
    unit = check_choice(unit, names(months_in_unit), call = call),
    several = check_choice(several, c("error", "most_frequent"), call = call),
    lookup = histories_lookup(lookup, call), other = other,
    max_gap = as.double(max_gap),
    window = check_choice(window, c("common", "own"), call = call),
    unobserved = check_codes(unobserved, call = call),
    keep = check_labels(keep, call = call),
    renamed = design_renamed(renamed, call), date_format = date_format,
    records = records, stated = stated, origin = origin, event = event,
    chunked = FALSE
  )
}

# What a row is: one of "visits", "changes" and "spells".
design_records <- function(records, time, location, end, origin, event, call) {
  if (!is.null(records)) {
    check_choice(records, c("visits", "changes"), call = call)
  }
  implied <- c(
    if (!is.null(end)) "spells", if (!is.null(origin)) "changes",
    if (!is.null(event)) "changes"
  )
  if (length(implied) > 1L || any(implied != records)) {
    abort_migrata("argument", c(
      "{.arg end}, {.arg origin}, {.arg event} and {.arg records} each say what
       a row is.",
      i = "Give only one of them."
    ), call = call)
  }
  paired <- length(location) > 1L && length(time) == length(location)
  implied %||% records %||% if (paired) "changes" else "visits"
}

# Each old id's last new one, named by the old.
design_renamed <- function(renamed, call) {
  if (is.null(renamed)) {
    return(NULL)
  }
  if (!is.atomic(renamed) || !rlang::is_dictionaryish(renamed)) {
    abort_argument(renamed, "new ids, named by the old", "renamed", call)
  }
  old <- plain_text(names(renamed))
  new <- as_id(unname(renamed), "renamed", call)
  for (i in seq_along(old)) new[new == old[i]] <- new[i]
  rlang::set_names(new, old)
}

#' Refuse histories with nobody in them, and say what was left out or
#' is in doubt
#'
#' @param columns Character vector: the names of the data's columns.
#' @noRd
histories_finish <- function(histories, design, columns, call = caller_env()) {
  notes <- histories$notes
  if (nrow(histories$people) == 0L) {
    abort_migrata("empty", c(
      "Nobody is left. {describe_dropped(histories)}",
      i = "To follow each person from their first known place to their last,
           give {.code window = \"own\", max_gap = Inf}."
    ), call = call)
  }
  if (nrow(histories$dropped) > 0L) {
    inform_migrata("dropped", c(
      "{describe_dropped(histories)}",
      i = "{.code tidy(histories, \"dropped\")} lists them."
    ))
  }
  if (notes$outside > 0) {
    inform_migrata(
      "outside",
      "Records outside {.arg waves}, left out: {format_count(notes$outside)}."
    )
  }
  if (notes$ties > 0) {
    inform_migrata("ties", c(
      "Waves with no most frequent place: {format_count(notes$ties)}.",
      i = "They count as unknown. Dates in {.arg time} would settle ties."
    ))
  }
  unused <- columns_headed(setdiff(columns, design_columns(design)), "weight")
  if (is.null(design$weights) && length(unused) > 0L) {
    inform_migrata("weights", c(
      "Not used as weights: {name_some(unused)}.",
      i = if (length(unused) == 1L) {
        paste0("To use it, give ", advised(weights = unused), ".")
      } else {
        "To use one, name it in {.arg weights}."
      }
    ))
  }
  if (!is.null(design$origin)) {
    inform_migrata(
      "movers",
      "A list of moves leaves out stayers, so any rates are those of movers."
    )
  }
  warn_doubtful_places(histories, design)
  warn_hidden_moves(histories)
  histories
}
