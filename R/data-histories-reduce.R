# From a long table to histories.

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
  check_no_events(data, design, call)
  columns <- list(
    person_column(data, design$person, call),
    atomic_column(data, design$location, "location", call)
  )
  if (!is.null(design$origin)) {
    columns[[3L]] <- atomic_column(data, design$origin, "origin", call)
  }
  coded <- Map(coded_column, columns, cpp_histories_first_rows(columns))
  person <- code_people(coded[[1L]], design$person, call)
  time <- time_column(data, design$time, "time", design, call)
  if (!is.null(design$end)) {
    end <- time_column(data, design$end, "end", design, call, is_open_end)
    design$decimal <- is_decimal_years(time$values, design, end$values)
  }
  time <- code_times(time, design, call)
  places <- code_places(coded[-1L], design, call)
  place <- places$columns[[1L]]
  traits <- histories_traits(data, design, person, time, place, call)
  records <- switch(design$records,
    visits = wave_records(person, time, place, design, call),
    spells = spell_records(person, time, place, end, design, call),
    changes = change_records(data, person, time, places$columns, design, call)
  )

  n <- length(person$labels)
  waves <- records$waves
  if (design$records == "visits") {
    check_visits(data, person, time, place, n * length(waves), design, call)
  }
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
    design$several == "most_frequent" || design$records != "visits"
  )
  if (length(core$repeated_rows) > 0L) {
    abort_repeats(core$repeated_rows, data, person, time, place, design, call)
  }

  people <- list(id = person$labels, trajectory = core$trajectory)
  people$weight <- traits$weight
  gone <- which(core$verdict != 0L)
  keep <- if (length(gone) > 0L) which(core$verdict == 0L)
  kept <- function(x) if (is.null(keep)) list2DF(x, n) else take_rows(x, keep)
  labels <- records$labels %||% place$labels
  visited <- tabulate(core$trajectories, length(labels)) > 0L
  if (!all(visited)) {
    core$trajectories[] <- c(0L, cumsum(visited))[core$trajectories + 1L]
  }
  unit <- if (time$dated) time$unit else read_times(waves, design$unit)$unit
  notes <- list(
    max_gap = design$max_gap, window = design$window, imputed = core$imputed,
    ties = core$ties, outside = records$outside, changing = traits$changing
  )
  if (core$unfinished > 0) notes$unfinished <- core$unfinished
  for (name in names(records$totals)) {
    notes[[name]] <- sum(records$totals[[name]][core$verdict == 0L])
  }
  if (length(places$names) > 0L) notes$names <- places$names
  new_histories(
    waves, design$period %||% unit, labels[visited], core$trajectories,
    kept(people), kept(traits$attributes),
    data.frame(
      id = person$labels[gone],
      reason = new_factor(core$verdict[gone], drop_reasons)
    ),
    notes
  )
}

#' Coded `columns` of places that share their labels, and the places' `names`
#' @noRd
code_places <- function(columns, design, call) {
  lookup <- design$lookup
  tables <- blank_no_answers(
    spell_places(columns, call), design$unobserved,
    c(design$keep, lookup$location), "unobserved", call
  )
  ids <- Map(function(coded, table) {
    ids <- table$id
    renamed <- which(ids %in% names(design$renamed))
    ids[renamed] <- design$renamed[ids[renamed]]
    if (is.null(lookup)) ids else merge_places(coded, ids, design, call)
  }, columns, tables)
  labels <- sort_ids(unlist(ids))
  list(
    columns = Map(function(coded, ids) {
      c(coded, list(codes = match(ids, labels, 0L), labels = labels))
    }, columns, ids),
    names = design$names %||% if (is.null(lookup)) labels_by_id(tables)
  )
}

merge_places <- function(coded, ids, design, call) {
  lookup <- design$lookup
  merged <- lookup$place[match(ids, lookup$location)]
  unlisted <- !is.na(ids) & is.na(merged)
  strangers <- ids[unlisted]
  # Ids that differ only in form must not pass for the countryside.
  hint <- mismatch_hint(strangers, lookup$location)
  if (is.null(design$other) || !is.null(hint)) {
    abort_values(
      coded, unlisted, "unmatched",
      "{.arg lookup} lacks {name_some(strangers)}, found",
      hint %||% "List codes for no answer in {.arg unobserved}. Add the others,
                 or name their place with {.arg other}.",
      call = call
    )
  }
  suspects <- setdiff(suspect_codes(c(strangers, lookup$location)), design$keep)
  warn_suspect_codes(
    intersect(suspects, strangers), design$unobserved, "unobserved"
  )
  replace(merged, unlisted, design$other %||% NA_character_)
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

# The columns that have a role in a design.
design_columns <- function(design) {
  roles <- c("person", "time", "location", "end", "origin", "event", "weights")
  unlist(design[roles], use.names = FALSE)
}

#' Each person's `weight` and `attributes`, and the names of the `changing` ones
#' @noRd
histories_traits <- function(data, design, person, time, place, call) {
  wanted <- design$attributes %||% other_columns(data, design_columns(design))
  found <- lapply(rlang::set_names(unique(wanted)), function(column) {
    x <- atomic_column(data, column, "attributes", call)
    latest_value(if (is.object(x)) plain_attribute(x) else x, person, time)
  })
  attributes <- lapply(found, `[[`, "values")
  weight <- NULL
  if (!is.null(design$weights)) {
    weight <- latest_weight(data, design$weights, person, time, place, call)
    found[[design$weights]] <- weight
  }
  changing <- names(found)[vapply(found, `[[`, logical(1), "changes")]
  list(
    weight = weight$values, attributes = attributes,
    changing = sort_ids(as.character(changing))
  )
}

# Weights count only in records that have a place.
latest_weight <- function(data, column, person, time, place, call) {
  placed <- if (any(place$codes == 0L)) code_of_row(place) > 0L else TRUE
  weights <- weight_column(data, column, placed, call)
  found <- latest_value(weights, person, time)
  found$values <- as.double(found$values)
  if (anyNA(found$values)) {
    abort_rows(
      is.na(found$values)[code_of_row(person)] & placed, "missing",
      "{.arg {column}} is missing",
      "Everyone needs a weight in at least one record with a place.",
      call = call
    )
  }
  found
}

#' Weights as plain numbers, with `NA` in rows that are not `used`
#' @noRd
weight_column <- function(data, column, used, call) {
  weights <- plain_numbers(atomic_column(data, column, "weights", call))
  if (!is.numeric(weights) && !all(is.na(weights))) {
    abort_argument(weights, "numeric", column, call)
  }
  if (!all(used)) weights[!used] <- NA
  coded <- coded_column(weights)
  x <- coded$values
  abort_values(
    coded, !is.na(x) & x != 0 & (x < 1e-50 | x > 1e50), "range",
    "{.arg {column}} is negative or out of range",
    "A weight is 0, or lies between 1e-50 and 1e50.",
    call = call
  )
  weights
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
