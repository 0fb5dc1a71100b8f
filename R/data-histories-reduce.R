# From a long table to histories. A column is never recoded row by row in R: it
# goes to the core as a "coded column", a list of the `column` itself, the first
# `rows` of its distinct values, and a code from 1 (or 0 for none) for each.

# In the order of the core's verdicts, then those reached here.
drop_reasons <- c(
  "no known location", "seen in one wave only", "gap too long", "zero weight"
)

#' The histories of the people in one long table, of whom none need be kept
#'
#' @param data Data frame that holds every record of its people.
#' @param design Result of `histories_design()`.
#' @noRd
histories_reduce <- function(data, design, call = caller_env()) {
  columns <- lapply(c("person", "time", "location"), function(arg) {
    atomic_column(data, design[[arg]], arg, call)
  })
  coded <- Map(coded_column, columns, cpp_histories_first_rows(columns))
  person <- code_people(coded[[1L]], design$person, call)
  time <- code_times(coded[[2L]], design, call)
  place <- code_places(coded[[3L]], design, call)
  traits <- histories_traits(data, design, person, time, call)
  records <- if (is.null(design$end)) {
    wave_records(person, time, place, design, call)
  } else {
    end <- atomic_column(data, design$end, "end", call)
    spell_records(person, time, place, end, design, call)
  }

  n <- length(person$labels)
  waves <- records$waves
  check_memory(8 * n * length(waves), paste(
    "A panel of", format_count(n), "people by", format_count(length(waves)),
    "waves"
  ), call)
  excluded <- integer(n)
  excluded[traits$weight == 0] <- match("zero weight", drop_reasons)
  core <- cpp_histories_reduce(
    records$person, records$time, records$place, records$wave_of_time,
    records$amount, excluded, length(waves), min(design$max_gap, length(waves)),
    design$window == "own",
    design$several == "most_frequent" || !is.null(design$end)
  )
  abort_repeated_records(core$repeated_rows, call)

  people <- list(id = person$labels, trajectory = core$trajectory)
  people$weight <- traits$weight
  gone <- which(core$verdict != 0L)
  keep <- if (length(gone) > 0L) which(core$verdict == 0L)
  kept <- function(x) if (is.null(keep)) list2DF(x, n) else take_rows(x, keep)
  visited <- tabulate(core$trajectories, length(place$labels)) > 0L
  if (!all(visited)) {
    core$trajectories[] <- c(0L, cumsum(visited))[core$trajectories + 1L]
  }
  unit <- if (time$dated) time$unit else read_times(waves, design$unit)$unit
  new_histories(
    waves, unit, place$labels[visited], core$trajectories,
    kept(people), kept(traits$attributes),
    data.frame(
      id = person$labels[gone],
      reason = new_factor(core$verdict[gone], drop_reasons)
    ),
    list(
      max_gap = design$max_gap, window = design$window, imputed = core$imputed,
      ties = core$ties, outside = records$outside, changing = traits$changing
    )
  )
}

coded_column <- function(column,
                         rows = cpp_histories_first_rows(list(column))[[1L]]) {
  values <- column[rows]
  if (!is.null(names(values))) names(values) <- NULL
  if (!is.null(value_labels(values))) values <- unlabelled(values)
  if (is_integer64(values)) values <- plain_text(values)
  if (inherits(values, "AsIs")) class(values) <- setdiff(class(values), "AsIs")
  list(column = column, rows = rows, values = values)
}

#' Each row's position among a coded column's distinct values
#' @noRd
value_of_row <- function(coded) {
  column <- coded$column
  if (is_integer64(column)) column <- plain_text(column)
  column <- as.vector(unclass(column))
  match(column, column[coded$rows])
}

#' Fail if any distinct value is `bad`, naming every row that has one
#' @noRd
abort_values <- function(coded, bad, ..., .envir = parent.frame()) {
  if (any(bad)) abort_rows(bad[value_of_row(coded)], ..., .envir = .envir)
}

#' Give a coded column its `codes` and sorted `labels`
#'
#' @param values What each distinct value stands for, or `NA` for nothing.
#' @noRd
with_codes <- function(coded, values) {
  coded$values <- NULL
  if (is.numeric(values) && !anyNA(values) &&
        !is.unsorted(values, strictly = TRUE)) {
    return(c(coded, list(codes = seq_along(values), labels = values)))
  }
  rank <- order(values, method = "radix", na.last = NA)
  sorted <- values[rank]
  runs <- data.table::rleid(sorted)
  codes <- integer(length(values))
  codes[rank] <- runs
  c(coded, list(codes = codes, labels = sorted[diff(c(0L, runs)) > 0L]))
}

is_blank <- function(x) {
  if (is.numeric(x)) is.na(x) else is.na(x) | !grepl("[^ ]", x, useBytes = TRUE)
}

# Numeric ids stay numbers until a table shows them: millions of strings would
# take more memory than the rest of the histories.
code_people <- function(coded, column, call) {
  ids <- coded$values
  if (!is.numeric(ids)) ids <- plain_text(ids)
  if (!is.numeric(ids) || anyNA(ids)) {
    abort_values(
      coded, is_blank(ids), "missing", "{.arg {column}} is missing",
      call = call
    )
  }
  if (is.double(ids)) {
    abort_values(
      coded, abs(ids) >= 2^53, "range",
      "{.arg {column}} has too many digits to be held as a number",
      "Read the ids as text, or different people may be merged.",
      call = call
    )
  }
  # Adding zero turns -0 into 0.
  with_codes(coded, if (is.double(ids)) ids + 0 else ids)
}

code_places <- function(coded, design, call) {
  known <- !is_blank(coded$values)
  places <- rep(NA_character_, length(known))
  places[known] <- as_id(coded$values[known], design$location, call)
  lookup <- design$lookup
  if (!is.null(lookup)) {
    merged <- lookup$place[match(places, lookup$location)]
    unlisted <- known & is.na(merged)
    strangers <- places[unlisted]
    # Ids that differ only in form must not pass for the countryside.
    hint <- mismatch_hint(strangers, lookup$location)
    if (is.null(design$other) || !is.null(hint)) {
      abort_values(
        coded, unlisted, "unmatched",
        "{.arg lookup} lacks {name_some(strangers)}, found",
        hint %||% "Add them, or name their place with {.arg other}.",
        call = call
      )
    }
    places <- replace(merged, unlisted, design$other %||% NA_character_)
  }
  with_codes(coded, places)
}

#' A `lookup` argument as a data frame of `location` and `place`, or `NULL`
#' @noRd
histories_lookup <- function(lookup, call) {
  if (is.null(lookup)) {
    return(NULL)
  }
  if (is.data.frame(lookup) && all(c("id", "parent") %in% names(lookup))) {
    lookup <- list(lookup$id, lookup$parent)
  } else if (is.atomic(lookup) && !is.null(names(lookup))) {
    lookup <- list(names(lookup), unname(lookup))
  } else if (!is.data.frame(lookup) || ncol(lookup) != 2L) {
    abort_argument(
      lookup, "a named vector, two columns, or zones with a parent", "lookup",
      call
    )
  }
  table <- data.frame(
    location = as_id(lookup[[1L]], "lookup", call),
    place = as_id(lookup[[2L]], "lookup", call)
  )
  check_unique(table$location, "{.arg lookup} repeats a location", call = call)
  table
}

abort_repeated_records <- function(rows, call) {
  abort_rows(
    replace(logical(max(rows, 0L)), rows, TRUE), "duplicate",
    "A person has more than one record in a wave",
    "Remove the repeats, or set {.code several = \"most_frequent\"}.",
    call = call
  )
}

#' Each person's `weight` and `attributes`, and the names of the `changing` ones
#' @noRd
histories_traits <- function(data, design, person, time, call) {
  latest <- function(column, arg) {
    x <- atomic_column(data, column, arg, call)
    plain <- if (arg == "weights" || is.character(x)) plain_numbers
    if (is.object(x)) x <- (plain %||% plain_attribute)(x)
    latest_value(x, person, time)
  }
  used <- unlist(design[c("person", "time", "location", "end", "weights")])
  wanted <- design$attributes %||% other_columns(data, used)
  found <- lapply(rlang::set_names(unique(wanted)), latest, "attributes")
  attributes <- lapply(found, `[[`, "values")
  weight <- NULL
  if (!is.null(design$weights)) {
    check_weight_column(data, design$weights, call)
    found[[design$weights]] <- latest(design$weights, "weights")
    weight <- as.double(found[[design$weights]]$values)
  }
  changing <- names(found)[vapply(found, `[[`, logical(1), "changes")]
  list(
    weight = weight, attributes = attributes,
    changing = sort_ids(as.character(changing))
  )
}

other_columns <- function(data, used) {
  repeated <- names(data)[duplicated(names(data))]
  plain <- vapply(data, is_plain_column, logical(1))
  setdiff(names(data)[plain], c(used, repeated, "", NA))
}

check_weight_column <- function(data, column, call) {
  coded <- coded_column(
    plain_numbers(atomic_column(data, column, "weights", call))
  )
  weights <- coded$values
  if (!is.numeric(weights)) abort_argument(weights, "numeric", column, call)
  abort_values(
    coded, is.na(weights), "missing", "{.arg {column}} is missing",
    call = call
  )
  abort_values(
    coded, weights != 0 & (weights < 1e-50 | weights > 1e50), "range",
    "{.arg {column}} is negative or out of range",
    "A weight is 0, or lies between 1e-50 and 1e50.",
    call = call
  )
}

latest_value <- function(x, person, time) {
  if (is.character(x)) {
    coded <- coded_column(x)
    text <- plain_text(coded$values)
    coded <- with_codes(coded, replace(text, is_blank(text), NA))
  }
  found <- cpp_histories_latest(
    person, time, if (is.character(x)) coded else x, length(person$labels)
  )
  values <- replace(found$values, is.nan(found$values), NA)
  found$values <- if (is.character(x)) {
    new_factor(values, coded$labels)
  } else if (is.factor(x)) {
    new_factor(values, levels(x))
  } else if (inherits(x, c("Date", "POSIXct"))) {
    structure(values, class = class(x), tzone = attr(x, "tzone"))
  } else {
    as.vector(values, typeof(x))
  }
  found
}
