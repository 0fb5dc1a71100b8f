#' Counts that can leave a secure room
#'
#' `history_counts()` reduces histories to the number of people with each
#' signature and observation window. It keeps no ids, no dates of moves, and
#' nothing on who lived where. [signatures()], [fit_rate_mixture()] and
#' [fit_return_model()] give the same estimates from it as from the histories.
#' What needs people or their places, such as [place_profiles()], refuses it.
#'
#' `write_history_counts()` saves everything that the counts hold as a CSV file,
#' which a disclosure officer can read. `combine_history_counts()` adds up the
#' counts of different people, such as those of several regions.
#'
#' @section Disclosure:
#' Besides the counts, a summary holds the waves, the list of places, the
#' groups' labels and the numbers dropped or imputed. Rare signatures make small
#' cells, and with survey weights a cell of one person shows their weight.
#' Printing says how many cells are small. None is suppressed, as losing the
#' frequent movers would bias every estimate.
#'
#' @param histories A [migration_histories()] object, or earlier counts.
#' @param by Character vector of attributes to keep apart, or `NULL`. They are
#'   grouped as in [signatures()].
#' @param ... For `combine_history_counts()`, counts with the same waves, rules
#'   and `by`, or one list of them. Otherwise empty.
#' @param x Result of `history_counts()`.
#' @param path String: the file.
#' @return An object of classes `history_counts` and `migration_histories`.
#'   `tidy()` gives its cells: the `by` columns, `signature`, `first_wave`,
#'   `last_wave` and `people`, and any sums of `weight` and `weight_squared`.
#'   `write_history_counts()` returns `path` invisibly.
#' @seealso [migrata_databases], for registers larger than memory.
#' @examples
#' halves <- split(nlsy_regions, nlsy_regions$person %in% 1:5000)
#' counts <- lapply(halves, function(x) history_counts(migration_histories(x)))
#' file <- tempfile(fileext = ".csv")
#' write_history_counts(counts[[1]], file)
#' both <- combine_history_counts(read_history_counts(file), counts[[2]])
#' both
#' signatures(both)
#' @export
history_counts <- function(histories, by = NULL) {
  as_histories(histories)
  check_free_names(by, c(history_count_keys, history_count_sums, "count"))
  new_history_counts(
    history_count_cells(histories, by), histories$waves, histories$unit,
    histories$places, count_dropped(histories), histories$notes
  )
}

history_count_keys <- c("signature", "first_wave", "last_wave")
history_count_sums <- c("people", "weight", "weight_squared")

# The groups, `history_count_keys` with waves as positions, and the sums.
history_count_cells <- function(histories, by = names(histories$attributes),
                                call = caller_env()) {
  if (length(by) == 0L) by <- NULL
  tally <- histories_tally(histories, history_count_keys, by, call)
  cells <- tally[c(by, history_count_keys, "people")]
  cells$signature <- as.character(cells$signature)
  if (!is.null(histories$people[["weight"]])) {
    cells[c("weight", "weight_squared")] <- tally[c("n", "n_squared")]
  }
  cells
}

#' Histories in which one trajectory stands for each signature and window
#'
#' It makes its moves at once and numbers its places in order of arrival, so it
#' says nothing of when or where anybody moved.
#'
#' @param cells As from `history_count_cells()`; rows may repeat.
#' @param dropped The number of people dropped for each of `drop_reasons`.
#' @noRd
new_history_counts <- function(cells, waves, unit, places, dropped, notes) {
  by <- setdiff(names(cells), c(history_count_keys, history_count_sums))
  shapes <- distinct_rows(cells[history_count_keys])
  rows <- shapes$rows
  paths <- Map(function(steps, first, last) {
    path <- integer(length(waves))
    path[first:last] <- steps[pmin(seq_len(last - first + 1L), length(steps))]
    path
  }, signature_places(rows$signature), rows$first_wave, rows$last_wave)
  merged <- cpp_histories_distinct(unlist(paths), length(waves))
  keys <- c(lapply(cells[by], droplevels), list(
    trajectory = merged$trajectory[shapes$index]
  ))
  people <- sum_rows(keys, cells[intersect(history_count_sums, names(cells))])
  names(people)[names(people) == "people"] <- "count"
  notes$changing <- intersect(notes$changing, by)
  notes$names <- NULL
  reasons <- which(dropped > 0)
  counts <- new_histories(
    waves, unit, places, merged$trajectories,
    people[setdiff(names(people), by)], list2DF(people[by], nrow(people)),
    data.frame(
      reason = new_factor(reasons, drop_reasons), count = dropped[reasons]
    ),
    notes
  )
  class(counts) <- c("history_counts", class(counts))
  counts
}

# "ABA" is 1, 2, 1; after Z come A2, B2 and so on.
signature_places <- function(signatures) {
  tokens <- regmatches(
    signatures, gregexpr("[A-Z][0-9]*", signatures, perl = TRUE)
  )
  lapply(tokens, function(steps) match(steps, unique(steps)))
}

#' @rdname history_counts
#' @export
combine_history_counts <- function(...) {
  parts <- list(...)
  if (length(parts) == 1L && rlang::is_bare_list(parts[[1L]])) {
    parts <- parts[[1L]]
  }
  if (length(parts) == 0L) abort_migrata("empty", "There are no counts to add.")
  for (part in parts) {
    as_histories(check_class(part, "history_counts", arg = "..."))
  }
  parts <- unname(parts)
  check_counts_alike(parts)
  first <- parts[[1L]]
  by <- names(first$attributes)
  tables <- lapply(parts, history_count_cells, by)
  for (column in by) {
    labels <- combined_levels(
      lapply(tables, function(x) levels(x[[column]])), column
    )
    tables <- lapply(tables, function(x) {
      x[[column]] <- factor(x[[column]], labels)
      x
    })
  }
  field <- function(name) lapply(parts, `[[`, name)
  new_history_counts(
    stack_tables(tables), first$waves, first$unit,
    sort_ids(unlist(field("places"))),
    Reduce(`+`, lapply(parts, count_dropped)), bind_notes(field("notes"))
  )
}

check_counts_alike <- function(parts, call = caller_env()) {
  terms <- lapply(parts, function(x) {
    list(
      waves = list(as.double(x$waves), x$unit),
      by = sort_ids(names(x$attributes)),
      weights = is.null(x$people[["weight"]]), max_gap = x$notes$max_gap,
      window = x$notes$window
    )
  })
  for (i in seq_along(parts)[-1L]) {
    differing <- names(which(!mapply(identical, terms[[1L]], terms[[i]])))
    if (length(differing) > 0L) {
      abort_migrata("mismatch", c(
        "Counts 1 and {i} differ in {.arg {differing}}.",
        i = "Make every part with the same arguments, {.arg waves} included."
      ), call = call)
    }
  }
  if (anyDuplicated(parts)) {
    warn_migrata("duplicate", c(
      "Counts {anyDuplicated(parts)} are the same as earlier ones.",
      i = "If they are the same people, those are now counted twice."
    ))
  }
}

# The fullest part's order, then any other groups, and missing values last.
combined_levels <- function(levels, column, call = caller_env()) {
  known <- lapply(levels, setdiff, "(missing)")
  if (length(unique(known)) > 1L && any(grepl("^Q[1-4] \\(", unlist(known)))) {
    abort_migrata("mismatch", c(
      "{.field {column}} was cut into quartiles that differ between the parts.",
      i = "Cut it at the same values in each, before making the histories."
    ), call = call)
  }
  labels <- unique(unlist(known[order(-lengths(known))]))
  if (length(labels) > max(lengths(known))) labels <- sort_ids(labels)
  c(labels, intersect("(missing)", unlist(levels)))
}

#' @rdname history_counts
#' @export
tidy.history_counts <- function(x, ...) {
  rlang::check_dots_empty()
  cells <- history_count_cells(x)
  labels <- wave_labels(x$waves, x$unit)
  cells$first_wave <- labels[cells$first_wave]
  cells$last_wave <- labels[cells$last_wave]
  cells
}

#' @export
print.history_counts <- function(x, ...) {
  NextMethod()
  count <- x$people$count
  print_finding(character(), sprintf(
    "Counts only, in %s cells; %s of them hold fewer than 10 people.",
    format_count(length(count)), format_count(sum(count < 10))
  ))
  invisible(x)
}
