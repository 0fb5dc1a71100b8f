# Finding the columns of flows that are listed with a row per pair.

#' @return The table, with the `sides` (for each, its `id`, `name` and `other`
#'   columns) and the columns of `values`.
#' @noRd
find_flow_pairs <- function(grid, options) {
  roles <- flow_roles()
  table <- find_table(grid, roles, options, flow_sides, options$header)
  if (all(c(flow_sides, "flow", unlisted_heading) %in% table$names)) {
    # In a file from write_results(), a group's heading may read like a side's.
    roles[flow_sides] <- lapply(flow_sides, function(side) {
      list(words = only_word(side))
    })
  }
  positions <- unlist(Filter(is.numeric, options[flow_sides]))
  if (is.null(options$header) && length(positions) > 1L) {
    columns <- given_columns(table, positions, "origin", several = TRUE)
    if (opens_with_places(table, columns)) {
      table <- name_columns(table, integer())
    }
  }
  named <- vapply(flow_sides, function(side) {
    length(c(options[[side]], side_candidates(table, side, roles))) > 0L
  }, NA)
  if (!all(named)) {
    table <- find_sides_by_labels(table, options, roles)
    options[flow_sides] <- table$found
  }
  if (is.null(options$header)) table <- add_upper_headings(table)
  table$sides <- lapply(rlang::set_names(flow_sides), function(side) {
    side_columns(table, side, roles, options)
  })
  keys <- unlist(lapply(table$sides, `[[`, "id"), use.names = FALSE)
  table$values <- value_columns(table, options$flow)
  if (anyDuplicated(c(keys, table$values))) {
    abort_migrata(
      "argument", "The origin, destination and flow must be different columns.",
      call = table$call
    )
  }
  find_records(table, keys, table$values)
}

# Where headings repeat, the rows above them say what tells them apart.
add_upper_headings <- function(table) {
  repeat {
    above <- min(table$header, Inf) - 1L
    repeated <- which(nzchar(table$names) & duplicated(table$names))
    if (length(repeated) == 0L || above < 1L || table$framed ||
          all(table$cells[above, -1L] == 1L)) {
      return(table)
    }
    table <- name_columns(table, c(above, table$header))
  }
}

side_candidates <- function(table, side, roles) {
  other <- has_pattern(
    table$labels, roles[[setdiff(flow_sides, side)]]$words[1L]
  )
  role <- roles[[side]]
  # Beside "origin", a column "d" or "a" is a zone, not the destination.
  if (any(other)) role$words <- utils::head(role$words, 2L)
  role_columns(table$labels, role, which(!other))
}

side_columns <- function(table, side, roles, options) {
  labels <- table$labels
  found <- side_candidates(table, side, roles)
  coded <- found[has_pattern(labels[found], any_word(code_words))]
  named <- setdiff(
    found[has_pattern(labels[found], any_word(name_words))], coded
  )
  if (!is.null(options[[side]])) {
    id <- given_columns(table, options[[side]], side, several = TRUE)
  } else {
    plain <- setdiff(found, named)
    numbered <- numeric_columns(table, plain)
    bare <- plain[count_words(labels[plain]) == 1L]
    fips <- if (is_fips(table, numbered)) numbered
    id <- Find(length, list(fips, coded, numbered, bare, plain)) %||% named
    if (length(id) > 1L) id <- nested_columns(table, id)
    if (length(id) == 0L || (length(id) > 1L && !is_fips(table, id))) {
      abort_columns(table, id, paste("for the", side), side)
    }
  }
  # The name of a larger unit, such as a county's state, does not describe it.
  name <- table$partner_names[[side]] %||%
    utils::tail(setdiff(found, c(id, coded)), 1L)
  list(id = id, name = name, other = setdiff(found, c(id, name)))
}

is_fips <- function(table, columns) {
  labels <- table$labels[columns]
  length(columns) == 2L && grepl("state", labels[1L], fixed = TRUE) &&
    grepl("county", labels[2L], fixed = TRUE)
}

# Of codes such as "05" and "05001", the one that contains the others.
nested_columns <- function(table, columns) {
  rows <- utils::head(which(table$numeric[table$cells[, columns[1L]]]), 1000L)
  text <- grid_text(table, rows, columns)
  finest <- which.max(colSums(nchar(text)))
  nested <- length(rows) > 0L && all(startsWith(text[, finest], text)) &&
    all(nchar(text[, finest]) > nchar(text[, -finest]))
  if (nested) columns[finest] else columns
}

# The columns of flows: one, or several that differ by year, age or sex.
value_columns <- function(table, flow) {
  free <- setdiff(seq_along(table$names), unlist(table$sides))
  if (is.character(flow) && length(flow) > 0L && !anyNA(flow)) {
    parts <- c(list(table$names), asplit(table$headings, 1L))
    found <- columns_named_by(lapply(parts, `[`, free), flow)
    if (all(lengths(found) > 0L)) {
      return(free[unique(unlist(found))])
    }
  }
  if (!is.null(flow)) {
    return(given_columns(table, flow, "flow", several = TRUE))
  }
  named <- role_columns(table$labels, flow_roles()$flow, free)
  free <- sort(union(named, figure_columns(table, free)))
  found <- free[migrant_columns(table$names[free])]
  ways <- which(!is.na(way_of(table$names)))
  if (isTRUE(table$in_and_out) && length(ways) > 0L) {
    return(ways)
  }
  kinds <- label_dimensions(table$names[found])
  family <- !is.na(kinds) | is_total_level(table$names[found])
  if (length(found) == 0L) {
    abort_columns(table, found, "for the flow", "flow", people_hint)
  }
  if (length(found) > 1L && !all(family)) {
    abort_columns(table, found, "for the flow", "flow")
  }
  found
}

# Columns of numbers and marks, but for those that hold years, ages or codes.
figure_columns <- function(table, columns) {
  rows <- first_rows(table, 1000L)
  Filter(function(j) {
    codes <- unique(table$cells[rows, j])
    number <- table$numeric[codes]
    breakdown <- has_pattern(table$labels[j], any_word(breakdown_words())) &&
      !has_pattern(table$labels[j], "[0-9]")
    dated <- all(table$point[codes[number]] %in% 1800:2200) &&
      length(codes) < length(rows) / 2
    mean(number | is_missing_cell(table$text[codes])) > 0.5 && !breakdown &&
      !dated && (nzchar(table$names[j]) || length(table$header) == 0L)
  }, columns)
}
