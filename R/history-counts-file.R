# Counts are saved as one table. Its `record` column says what each row is: the
# "format", a "setting", a "total", a "wave", a "place", a "dropped" reason, a
# "group" of an attribute, a "changing" attribute, or a "cell". Each but the
# last has a `name`, a `value` or both.

history_file_format <- "migrata history counts"

#' @rdname history_counts
#' @export
write_history_counts <- function(x, path) {
  check_class(x, "history_counts")
  cells <- history_count_cells(x)
  by <- names(x$attributes)
  notes <- x$notes
  rows <- function(record, name, value = NA) {
    if (is.numeric(value)) value <- sprintf("%.17g", value)
    n <- if (length(name) == 0L) 0L else max(length(name), length(value))
    list2DF(lapply(list(record, name, value), rep_len, n))
  }
  totals <- c(notes, people = sum(cells$people))
  totals <- totals[intersect(c(histories_totals, "people"), names(totals))]
  about <- do.call(rbind, lapply(c(
    list(
      rows("format", history_file_format, x$format_version),
      rows("setting", c("unit", "window"), c(x$unit, notes$window)),
      rows("setting", "max_gap", notes$max_gap),
      rows("total", names(totals), unlist(totals)),
      rows("dropped", drop_reasons, count_dropped(x)),
      rows("wave", wave_labels(x$waves, x$unit), x$waves),
      rows("place", x$places), rows("changing", notes$changing)
    ),
    lapply(by, function(column) rows("group", column, levels(cells[[column]])))
  ), rlang::set_names, c("record", "name", "value")))
  cells[by] <- lapply(cells[by], as.character)
  # The prefix keeps attributes apart from the file's own columns.
  names(cells)[seq_along(by)] <- sprintf("by_%s", by)
  table <- data.table::rbindlist(
    list(about, c(list(record = "cell"), cells)),
    fill = TRUE
  )
  write_atomically(path, function(draft) write_csv_table(as.list(table), draft))
}

#' @rdname history_counts
#' @export
read_history_counts <- function(path) {
  check_file(path)
  call <- rlang::current_env()
  require_sound <- function(sound, what) {
    if (!isTRUE(all(sound))) {
      abort_migrata("file", c(
        "{.file {path}} is not a whole file from {.fn write_history_counts}.",
        x = "Its {what} are missing or damaged."
      ), call = call)
    }
  }
  table <- history_file_table(read_text_lines(path))
  columns <- c("record", "name", "value", history_count_keys, "people")
  require_sound(columns %in% names(table), "columns")
  part <- function(record) table[table$record == record, , drop = FALSE]
  values <- function(record, names) {
    part(record)$value[match(names, part(record)$name)]
  }
  number <- function(x) suppressWarnings(as.double(x))
  require_sound(
    values("format", history_file_format) == "1", "format and version"
  )

  waves <- number(part("wave")$value)
  require_sound(
    c(length(waves) > 1L, is.finite(waves), diff(waves) > 0), "waves"
  )
  places <- part("place")$name
  totals <- number(values("total", history_file_totals))
  dropped <- number(values("dropped", drop_reasons))
  require_sound(
    within_bounds(c(totals, dropped), 0, Inf, TRUE, FALSE), "totals"
  )
  unit <- values("setting", "unit")
  notes <- list(
    max_gap = number(values("setting", "max_gap")),
    window = values("setting", "window"), imputed = totals[1L],
    ties = totals[2L], outside = totals[3L], changing = part("changing")$name
  )
  for (name in intersect(histories_totals[-(1:3)], part("total")$name)) {
    notes[[name]] <- number(values("total", name))
    require_sound(notes[[name]] >= 0, "totals")
  }
  require_sound(c(
    notes$max_gap >= 0, notes$window %in% c("common", "own"),
    unit %in% c(names(months_in_unit), "period")
  ), "settings")

  cells <- history_file_cells(part("cell"), part("group"))
  require_sound(
    history_cells_sound(cells, length(waves), length(unique(places))) &&
      sum(cells$people) == totals[4L],
    "cells"
  )
  new_history_counts(cells, waves, unit, sort_ids(places), dropped, notes)
}

# The count of people shows whether any cell has been lost.
history_file_totals <- c("imputed", "ties", "outside", "people")

# Every value as text, or NULL.
history_file_table <- function(lines) {
  table <- tryCatch(
    utils::read.csv(
      text = lines, colClasses = "character", na.strings = character(),
      check.names = FALSE, fill = FALSE, encoding = "UTF-8"
    ),
    error = function(e) NULL, warning = function(w) NULL
  )
  if (!is.null(table)) table[] <- lapply(table, csv_unguard)
  table
}

# Removes the apostrophe that csv_text() puts before a would-be formula.
csv_unguard <- function(text) sub("^'(?='*[-=+@\t\r])", "", text, perl = TRUE)

history_file_cells <- function(rows, groups) {
  by <- unique(groups$name)
  numbers <- intersect(
    c(history_count_keys[-1L], history_count_sums), names(rows)
  )
  list2DF(c(
    lapply(rlang::set_names(by), function(column) {
      labels <- rows[[paste0("by_", column)]] %||% rep(NA, nrow(rows))
      factor(labels, unique(groups$value[groups$name == column]))
    }),
    rows["signature"],
    suppressWarnings(lapply(rows[numbers], as.double))
  ))
}

history_cells_sound <- function(cells, waves, places) {
  if (nrow(cells) == 0L || anyNA(cells)) {
    return(FALSE)
  }
  steps <- signature_places(cells$signature)
  spelt <- vapply(steps, function(path) {
    round <- (path - 1L) %/% 26L + 1L
    paste0(LETTERS[(path - 1L) %% 26L + 1L], ifelse(round > 1L, round, ""),
           collapse = "")
  }, "")
  weights <- cells[intersect(c("weight", "weight_squared"), names(cells))]
  all(
    spelt == cells$signature, lengths(steps) > 0L, unlist(steps) <= places,
    unlist(lapply(steps, diff)) != 0L,
    within_bounds(c(cells$first_wave, cells$last_wave), 1, waves, TRUE, FALSE),
    cells$last_wave - cells$first_wave >= pmax(lengths(steps) - 1L, 1L),
    within_bounds(cells$people, 1, Inf, TRUE, FALSE), length(weights) != 1L,
    within_bounds(as.double(unlist(weights)), 0, Inf, FALSE, TRUE)
  )
}
