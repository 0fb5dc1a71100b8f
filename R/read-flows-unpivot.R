# What lists of pairs and matrices share on their way to a long table: labels
# written once for a block, captions above blocks, and rows of headings. Each
# may be a dimension.

#' Fill labels down, where a spreadsheet has merged the cells of a block
#'
#' A blank beside a changing outer label is no merged cell: in census records it
#' marks somebody who did not move.
#'
#' @param columns Integer vector: the columns of labels, from left to right.
#' @noRd
fill_blocks <- function(table, columns) {
  rows <- table$rows
  sample <- utils::head(rows, 10000L)
  for (j in columns) {
    blank <- table$cells[sample, j] == 1L
    if (mean(blank) < 0.4 || blank[1L]) next
    blank <- table$cells[rows, j] == 1L
    source <- rows[last_where(!blank)]
    outer <- columns[columns < j]
    if (all(table$cells[rows, outer] == table$cells[source, outer])) {
      table$cells[rows, j] <- table$cells[source, j]
      table$filled <- c(table$filled, j)
      note_decision(
        table, "Filled blank labels from the rows above.",
        topic = "filling"
      )
    }
  }
  table
}

#' The captions that stand above each row of data
#'
#' A caption such as "sex | Males" or "Sex: Males" is known by its key, and a
#' bare one by how many captions lie between it and the data. Each holds until
#' the next of its kind.
#'
#' @param captions Integer vector of rows.
#' @param cells Character matrix of their cells.
#' @return A list of character vectors like `table$rows`, named by their keys
#'   where they have them.
#' @noRd
caption_columns <- function(table, captions,
                            cells = grid_text(table, captions)) {
  parts <- lapply(seq_along(captions), function(i) {
    text <- unique(cells[i, nzchar(cells[i, ])])
    if (length(text) == 1L) text <- strsplit(text, ": ", fixed = TRUE)[[1L]]
    keyed <- length(text) == 2L && count_words(text[1L]) <= 3L
    if (keyed) c(sub(" ?:$", "", text[1L]), text[2L]) else c("", toString(text))
  })
  key <- vapply(parts, `[`, "", 1L)
  value <- vapply(parts, `[`, "", 2L)
  bare <- which(!nzchar(key) & nzchar(value))
  gap <- findInterval(captions[bare], table$rows)
  level <- integer(length(key))
  level[bare] <- rev(data.table::rowidv(list(rev(gap))))
  kinds <- unique(data.frame(key, level)[nzchar(value), ])
  kinds <- kinds[order(kinds$level), ]
  columns <- Map(function(own_key, own_level) {
    own <- which(key == own_key & level == own_level & nzchar(value))
    c("", value[own])[findInterval(table$rows, captions[own]) + 1L]
  }, kinds$key, kinds$level)
  rlang::set_names(columns, kinds$key)
}

#' Split labels such as "Males 2019" into a year, a sex and the rest
#'
#' @return A list of character vectors like `labels`.
#' @noRd
split_dimensions <- function(labels) {
  distinct <- unique(labels)
  parts <- list()
  rest <- chartr("_", " ", distinct)
  take <- function(pattern) {
    regmatches(rest, gregexpr(pattern, rest, perl = TRUE))
  }
  years <- lapply(take(year_pattern), unique)
  # "2019/20" and "2019 Q1" are periods, and stay whole.
  period <- has_pattern(rest, "[0-9]{4} ?[-/QKMT] ?[0-9]|\\b[QKT][1-4]\\b")
  if (all(lengths(years) == 1L) && !any(period)) {
    parts$year <- unlist(years)
    rest <- gsub(paste0("\\b[A-Za-z]?", year_pattern), "", rest, perl = TRUE)
  }
  pattern <- paste0("(?i)", any_word(sex_words))
  sexes <- take(pattern)
  if (sum(lengths(sexes) == 1L) > length(sexes) / 2) {
    pattern <- paste0("(?i)", any_word(sex_words, "^ *total|total *$"))
    sexes <- take(pattern)
    if (all(lengths(sexes) == 1L)) {
      parts$sex <- trimws(unlist(sexes))
      rest <- gsub(pattern, "", rest, perl = TRUE)
    }
  }
  rest <- trimws(rest, whitespace = "[ ,:;]")
  parts <- c(unname(parts), list(if (length(parts) > 0L) rest else distinct))
  lapply(parts, `[`, match(labels, distinct))
}

#' The candidates that are dimensions, under names of their own
#'
#' One is a dimension if it tells apart rows that nothing before it does, or if
#' it is the same throughout and says which year, age or sex the table is for.
#'
#' @param candidates List of character vectors; a name is a caption's key.
#' @param keys List of vectors as long as they are: what is known already.
#' @param default String: the name for a dimension of no known kind.
#' @noRd
keep_dimensions <- function(candidates, keys, default) {
  names <- rlang::names2(candidates)
  parts <- Map(function(x, name) {
    if (nzchar(name)) list(x) else split_dimensions(x)
  }, candidates, names)
  names <- rep(names, lengths(parts))
  parts <- unlist(unname(parts), recursive = FALSE)
  record <- row_ranks(keys)
  kept <- list()
  for (k in seq_along(parts)) {
    labels <- unique(parts[[k]])
    kind <- dimension_kind(labels, names[k])
    finer <- if (length(labels) > 1L && max(record) < length(record)) {
      row_ranks(list(record, parts[[k]]))
    }
    constant <- length(labels) == 1L && !is.na(kind) &&
      count_words(labels) <= 5L && !kind %in% names(kept)
    if (constant || max(finer, 0L) > max(record)) {
      name <- c(names[k][nzchar(names[k])], kind[!is.na(kind)], default)[1L]
      kept <- c(kept, rlang::set_names(parts[k], name))
      record <- finer %||% record
    }
  }
  rlang::set_names(kept, make.unique(rlang::names2(kept), "_"))
}

# Whole numbers, such as years, where that is what all the labels are.
simplest_type <- function(labels) {
  distinct <- unique(labels)
  whole <- all(has_pattern(distinct, "^(0|[1-9][0-9]{0,8})$"))
  if (whole) as.integer(distinct)[match(labels, distinct)] else labels
}

#' Which of several columns of figures count the migrants?
#'
#' Those whose headings say so best, together with their siblings: a column for
#' one age, sex or year brings those for the others, and their total.
#'
#' @param headings Character vector.
#' @return Positions in `headings`.
#' @noRd
migrant_columns <- function(headings) {
  labels <- fold_heading(headings)
  role <- flow_roles()$flow
  fit <- which(!has_pattern(labels, role$avoid))
  stocks <- has_pattern(labels[fit], any_word("pop|population"))
  if (!all(stocks)) fit <- fit[!stocks]
  chosen <- role_columns(labels, role)
  if (length(chosen) == 0L) {
    return(fit)
  }
  kinds <- label_dimensions(headings)
  total <- is_total_level(headings)
  bands <- age_bands(headings)
  values <- paste(
    gsub("[^0-9]", "", labels), bands$from, bands$to,
    gsub(paste0(any_word(sex_words), "|."), "\\1", labels, perl = TRUE)
  )
  siblings <- if (any(total[chosen])) {
    !is.na(kinds)
  } else {
    kinds %in% stats::na.omit(kinds[chosen]) |
      (total & any(kinds[chosen] %in% c("age", "sex")))
  }
  sort(
    union(chosen, intersect(fit, which(siblings & !values %in% values[chosen])))
  )
}

#' The columns that the user's `flow` names, whole or by one of their headings
#'
#' @param headings List of character vectors, with an element per column.
#' @noRd
columns_named_by <- function(headings, flow) {
  parts <- c(headings, unlist(lapply(headings, split_dimensions), FALSE))
  lapply(flow, function(name) {
    for (fold in list(identity, fold_heading)) {
      found <- which(
        Reduce(`|`, lapply(parts, function(x) fold(x) == fold(name)))
      )
      if (length(found) > 0L) break
    }
    found
  })
}
