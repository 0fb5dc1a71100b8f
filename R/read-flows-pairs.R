# The long table of a list of pairs that find_flow_pairs() has found.

#' @return As `read_long_flows()`.
#' @noRd
unpivot_pairs <- function(table, options) {
  note_columns(table, c(
    lapply(table$sides, `[[`, "id"),
    list(flow = if (length(table$values) == 1L) table$values)
  ))
  written <- unlisted_heading %in% table$names
  if (written) table$blank_mark <- NA_character_
  if (!written) table <- arrange_pair_rows(table, options)
  # The columns of a side are not all in the long table, for `where` to find.
  filtered <- names(options$where)[fold_heading(names(options$where)) %in%
                                     table$labels[unlist(table$sides)]]
  table <- filter_records(table, options$where[filtered])
  ends <- pair_ends(table, written)
  complete <- written || covers_its_zones(ends)
  others <- carried_columns(table)
  others <- c(
    others, lapply(caption_dimensions(table, ends, others), simplest_type)
  )
  across <- lapply(heading_dimensions(table), simplest_type)
  rows <- table$rows
  codes <- table$cells[rows, table$values]
  if (length(table$values) > 1L) {
    check_memory(64 * length(codes), "Reading the table", table$call)
    row <- rep(seq_along(rows), each = length(table$values))
    ends <- lapply(ends, `[`, row)
    others <- c(lapply(others, `[`, row), lapply(across, rep, length(rows)))
    codes <- as.vector(t(codes))
    rows <- rows[row]
  }
  long <- long_table(table, ends, others, codes, table$values, complete)
  found <- list(
    table = long, file_rows = if (table$framed) rows - 1L else rows,
    headings = table$names, heading = table$names[table$values[1L]],
    across = names(across), filtered = filtered
  )
  if (written) {
    attr(found$table, "ids") <- as.character(unique(long$origin))
    found$written <- list(
      groups = table$names[seq_len(table$keys[1L] - 1L)],
      zoned = "zones" %in% table$sheets
    )
  }
  if (isTRUE(table$in_and_out)) orient_in_and_out(found, table) else found
}

# Sets captions such as a year apart from the records, and fills blocks.
arrange_pair_rows <- function(table, options) {
  lone <- table$lone_rows[table$lone_rows < max(table$rows)]
  lone <- c(which(cpp_count_filled(
    table$cells[seq_len(max(table$header, 0L)), , drop = FALSE]
  ) == 1L), lone)
  codes <- apply(table$cells[lone, , drop = FALSE], 1L, max)
  caption <- !is.na(label_dimensions(table$text[codes]))
  if (any(caption & lone > max(table$header, 0L))) {
    caption <- caption & !codes %in% table$cells[-lone, table$keys]
    table$captions <- lone[caption]
    table$rows <- setdiff(table$rows, table$captions)
  }
  if (isTRUE(options$blanks_dropped) || length(table$rows) == 0L) {
    return(table)
  }
  table <- fill_blocks(table, seq_len(min(table$values) - 1L))
  if (any(table$filled %in% table$keys)) {
    # An origin may have a row to itself, above those of its destinations.
    rest <- table$cells[table$rows, -table$filled, drop = FALSE]
    table$rows <- table$rows[cpp_count_filled(rest) > 0L]
  }
  table
}

caption_dimensions <- function(table, ends, others) {
  if (length(table$captions) > 0L) {
    kinds <- vapply(names(others), dimension_kind, "", labels = NA)
    keep_dimensions(
      caption_columns(table, table$captions),
      c(ends[flow_sides], others[!is.na(kinds)]), "section"
    )
  }
}

# What tells the columns of flows apart, with an element per column.
heading_dimensions <- function(table) {
  if (length(table$values) == 1L) {
    return(list())
  }
  rows <- lapply(seq_along(table$header), function(i) {
    table$headings[i, table$values]
  })
  keep_dimensions(
    c(rows, list(as.character(table$values))),
    list(integer(length(table$values))), "column"
  )
}

# The columns that are neither a side nor a flow, as numbers where all are.
carried_columns <- function(table) {
  columns <- setdiff(
    seq_along(table$names), c(unlist(table$sides), table$values)
  )
  if (length(table$header) > 0L) {
    columns <- columns[nzchar(table$names[columns])]
  }
  quiet <- replace(table, "log", list(new_log()))
  values <- lapply(columns, function(j) {
    used <- used_cells(table, table$cells[table$rows, j])
    numbers <- table$numeric[used] | table$text[used] %in% c("", "NA")
    if (!all(numbers)) {
      return(column_text(table, j))
    }
    if (all(has_digits_only(table$text[used]))) {
      return(simplest_type(column_text(table, j)))
    }
    tryCatch(
      column_guess(quiet, j),
      migrata_error = function(cause) column_text(table, j)
    )
  })
  names <- table$names[columns]
  names[!nzchar(names)] <- vapply(values[!nzchar(names)], function(x) {
    c(stats::na.omit(dimension_kind(plain_text(unique(x)))), "column")[1L]
  }, "")
  rlang::set_names(values, names)
}

# The factors `origin` and `destination`, and the `_name` of each that has one.
pair_ends <- function(table, written) {
  ends <- pair_ids(table)
  if (!written) {
    met <- meet_sides(lapply(ends, levels))
    if (identical(unlist(met$named, use.names = FALSE), rev(flow_sides))) {
      warn_migrata("direction", c(
        "The labels of {.file {table$path}} put the origins elsewhere.",
        i = "Check {.arg origin} and {.arg destination}."
      ))
    }
    ends <- Map(relevel_as, ends, met$labels)
  }
  for (side in flow_sides) {
    column <- table$sides[[side]]$name
    names <- if (length(column) > 0L) column_text(table, column)
    ends[[paste0(side, "_name")]] <-
      describe_tax_codes(table, table$sides[[side]]$id, ends[[side]], names)
  }
  ends
}

# A factor with new labels for its levels, some of which may be the same.
relevel_as <- function(x, labels) {
  if (identical(labels, levels(x))) {
    return(x)
  }
  new_factor(match(labels, unique(labels))[x], unique(labels))
}

# The origin and destination of each row, joined from their columns.
pair_ids <- function(table) {
  parts <- lapply(table$sides, function(side) {
    lapply(side$id, column_factor, table = table)
  })
  # A file of states may keep a column of counties, which are all 000.
  if (all(vapply(table$sides, function(side) is_fips(table, side$id), NA))) {
    counties <- unlist(lapply(parts, function(part) levels(part[[2L]])))
    if (all(has_pattern(counties, "^0*$"))) parts <- lapply(parts, `[`, 1L)
  }
  lapply(rlang::set_names(flow_sides), function(side) {
    columns <- table$sides[[side]]$id
    ids <- parts[[side]]
    if (length(ids) == 1L) {
      state <- is_fips(table, columns) ||
        has_pattern(table$labels[columns], "\\bstate ?(code|fips)")
      return(relevel_as(ids[[1L]], pad_digits(levels(ids[[1L]]), 2L * state)))
    }
    widths <- vapply(seq_along(ids), function(k) {
      codes <- unlist(lapply(parts, function(part) levels(part[k][[1L]])))
      max(nchar(codes[has_digits_only(codes)]), 0L)
    }, integer(1))
    if (is_fips(table, columns)) widths <- pmax(widths, 2:3)
    distinct <- distinct_rows(rlang::set_names(ids, seq_along(ids)))
    ids <- lapply(unname(distinct$rows), as.character)
    joined <- do.call(paste0, Map(pad_digits, ids, widths))
    joined[!nzchar(ids[[length(ids)]]) & has_digits_only(joined)] <- ""
    new_factor(match(joined, unique(joined))[distinct$index], unique(joined))
  })
}

pad_digits <- function(ids, width) {
  paste0(strrep("0", pmax(width - nchar(ids), 0L) * has_digits_only(ids)), ids)
}

# The IRS lists abroad, remainders and totals under codes that no state has, so
# their `names` are made to say what they are.
describe_tax_codes <- function(table, columns, ids, names) {
  taxed <- any(has_pattern(table$labels, any_word("returns?|n1|exemptions")))
  if (!taxed || !grepl("state", table$labels[columns[1L]], fixed = TRUE)) {
    return(names)
  }
  codes <- c(
    Total = "^(00|9[6-8]|[0-9]{2}000$)", Abroad = "^57",
    "Other flows" = "^5[89]"
  )
  names <- names %||% character(length(ids))
  for (meaning in base::names(codes)) {
    coded <- which(has_pattern(levels(ids), codes[[meaning]])[ids])
    said <- label_kinds(names[coded]) %in% label_kinds(meaning)
    names[coded[!said]] <- meaning
  }
  names
}

# A file on the moves into one state, or out of one region into the rest, says
# nothing of the other pairs.
covers_its_zones <- function(ends) {
  sides <- lapply(ends[flow_sides], function(end) {
    labels <- levels(end)
    unique(id_key(labels[nzchar(labels) & is.na(label_kinds(labels))]))
  })
  n <- length(unique(unlist(sides)))
  apart <- n == sum(lengths(sides)) && all(lengths(sides) > 2L) &&
    length(ends$origin) > max(lengths(sides))
  !apart && (n < 10L || all(lengths(sides) > n / 4))
}
