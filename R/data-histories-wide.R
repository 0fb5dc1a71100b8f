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
  if (!is.character(columns) || anyDuplicated(columns) ||
        !is.null(design$end)) {
    abort_migrata("argument", c(
      "A wide table needs distinct column names in {.arg location}, and no
       {.arg end}."
    ), call = call)
  }
  ids <- seq_len(nrow(data))
  if (!is.null(design$person)) {
    ids <- atomic_column(data, design$person, "person", call)
    code_people(coded_column(ids), design$person, call)
    check_unique(ids, "A person has more than one row", call = call)
  }
  if (!is.null(design$weights)) check_weight_column(data, design$weights, call)
  times <- wide_times(columns, design, call)
  places <- lapply(columns, function(column) {
    coded <- coded_column(atomic_column(data, column, "location", call))
    place <- code_places(coded, replace(design, "location", column), call)
    c(NA, place$labels)[place$codes + 1L][value_of_row(coded)]
  })

  used <- c(design$person, columns, design$weights)
  attributes <- design$attributes %||% other_columns(data, used)
  kept <- unique(c(attributes, design$weights))
  long <- lapply(rlang::set_names(kept), function(column) {
    rep(atomic_column(data, column, "attributes", call), length(columns))
  })
  keys <- utils::tail(make.unique(c(kept, "person", "time", "location")), 3L)
  long[keys] <- list(
    rep(ids, length(columns)), rep(times, each = nrow(data)), unlist(places)
  )
  design[c("person", "time", "location")] <- keys
  design[c("attributes", "lookup")] <- list(attributes, NULL)
  histories_reduce(list2DF(long), design, call)
}

# The time of each column: from `waves`, or the one number in its name.
wide_times <- function(columns, design, call) {
  times <- design$waves
  if (is.null(times)) {
    dates <- parse_times(columns)
    times <- if (anyNA(dates)) {
      suppressWarnings(as.double(sub("^\\D*(\\d+)\\D*$", "\\1", columns)))
    } else {
      dates
    }
  }
  periods <- if (is.atomic(times)) read_times(times, design$unit)$period
  # Two-digit years that pass 2000 would otherwise be sorted wrongly.
  guessed_badly <- is.null(design$waves) && isTRUE(is.unsorted(periods))
  if (length(periods) != length(columns) || anyNA(periods) || guessed_badly ||
        (anyDuplicated(periods) && design$several == "error")) {
    abort_migrata("waves", c(
      "The times of the columns {name_some(columns)} are unclear.",
      i = "Give {.arg waves} a different time for each of the
           {length(columns)} columns."
    ), call = call)
  }
  times
}
