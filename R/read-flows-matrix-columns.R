# The columns of one block of a matrix.

#' @param top Number: the block's row of zones.
#' @param own Integer vector: its rows, as positions in `table$rows`.
#' @return A list of `columns`, and the `side` that their headings name. The
#'   first is a data frame of each column of figures: where it is (`at`), its
#'   `place`, `key` and `name`, and its other headings, `row_1` and so on.
#' @noRd
block_columns <- function(table, top, own, options) {
  rows <- table$rows[own]
  header <- table$header - table$top + top
  text <- grid_text(table, header)
  text[, table$stubs] <- ""
  headings <- spread_headings(text)
  zoned <- header == top
  at <- figure_columns_of(table, rows, headings[zoned, ], options$zones)
  split <- if (table$compound) {
    split_headings(headings[zoned, at], table$keys, options$zones)
  }
  place <- split$place %||% headings[zoned, at]
  columns <- data.frame(
    at = at, place = place, key = place_keys(place, options$zones), name = ""
  )
  keys <- place_keys(unique(table$places[own]), options$zones)
  columns <- match_wrapped_headings(
    table, columns, text, which(zoned), keys, options$zones
  )
  check_headed(table, columns, keys, headings)
  others <- centre_headings(text[!zoned, at, drop = FALSE],
                            headings[!zoned, at, drop = FALSE], columns$key)
  # Zones under a heading such as "Abroad" that covers only part of the matrix.
  for (above in asplit(others[header[!zoned] < top, , drop = FALSE], 1L)) {
    abroad <- label_kinds(above) %in% "abroad"
    own <- abroad & !columns$key %in% columns$key[!abroad]
    if (mean(abroad) < 0.5) columns$name[own] <- above[own]
  }
  others <- rbind(split$rest, others)
  for (i in seq_len(nrow(others))) columns[[paste0("row_", i)]] <- others[i, ]
  list(
    columns = columns[is_place_column(columns, table$keys, options), ],
    side = split$side
  )
}

# The columns after the stubs that are headed by a zone or hold numbers. Wide
# tables repeat the labels of their rows, which must then agree with the first.
figure_columns_of <- function(table, rows, headings, zones) {
  at <- setdiff(seq_along(headings), table$stubs)
  labels <- table$cells[rows, table$side]
  cells <- table$cells[rows, at, drop = FALSE]
  zoned <- at %in% table$zone_columns & nzchar(headings[at])
  same <- !zoned & colSums(cells != labels) == 0L
  counted <- colSums(array(table$numeric[cells], dim(cells))) > 0L
  shuffled <- !zoned & !same & !counted & apply(cells, 2L, function(x) {
    mean(x %in% setdiff(labels, 1L)) > 0.5 &&
      any(x != labels & x %in% labels & x != 1L)
  })
  if (any(shuffled) && !table$side %in% table$filled) {
    abort_migrata("unmatched", c(
      "Column {at[shuffled][1L]} of {.file {table$path}} lists the zones in
       another order than column {table$side}.",
      i = "Put each matrix on a sheet of its own."
    ), call = table$call)
  }
  at[zoned | (counted & !same)]
}

# A heading in the middle of a matrix that has others beside it covers it all.
centre_headings <- function(text, spread, keys) {
  starts <- keys == keys[1L]
  if (sum(starts) < 2L || any(keys[-1L] == keys[-length(keys)])) {
    return(spread)
  }
  for (own in split(seq_along(keys), cumsum(starts))) {
    for (i in seq_len(nrow(text))) {
      written <- setdiff(text[i, own], "")
      if (length(written) == 1L) spread[i, own] <- written
    }
  }
  spread
}

#' Match headings that run over several rows or end in a footnote's digit
#'
#' @param text Character matrix of the header, whose row `top` has the zones.
#' @param keys Character vector: the keys of the rows' places.
#' @noRd
match_wrapped_headings <- function(table, columns, text, top, keys, zones) {
  near <- intersect(top + -2:2, seq_len(nrow(text)))
  spans <- expand.grid(from = near[near <= top], to = near[near >= top])
  undigited <- function(key) sub("(?<=\\p{L}{3})[0-9]$", "", key, perl = TRUE)
  for (k in seq_len(nrow(spans))) {
    open <- which(!columns$key %in% setdiff(keys, ""))
    if (length(open) == 0L) break
    parts <- text[spans$from[k]:spans$to[k], columns$at[open], drop = FALSE]
    labels <- trimws(apply(parts, 2L, paste, collapse = " "))
    if (spans$from[k] == spans$to[k]) labels <- columns$place[open]
    own <- place_keys(labels, zones)
    free <- setdiff(keys, c(columns$key, ""))
    found <- data.table::fcoalesce(
      match(own, free), match(undigited(own), free), match(own, undigited(free))
    )
    hit <- !is.na(found)
    columns$key[open[hit]] <- free[found[hit]]
    columns$place[open[hit]] <- labels[hit]
  }
  columns
}

# A column of figures without a heading may be that of a zone without a column.
check_headed <- function(table, columns, keys, headings) {
  unheaded <-
    columns$at[colSums(headings[, columns$at, drop = FALSE] != "") == 0L]
  unmet <- setdiff(keys[is.na(label_kinds(keys))], c(columns$key, ""))
  if (length(unheaded) > 0L && length(unmet) > 0L) {
    abort_migrata("missing", c(
      "The matrix has no heading in {cli::qty(length(unheaded))}column{?s}
       {name_some(unheaded)}.",
      i = "Give every column its zone in the file."
    ), call = table$call)
  }
}

# Columns of populations, rates and the like are no part of the matrix.
is_place_column <- function(columns, keys, options) {
  figures <- any_word(
    derived_words, breakdown_words(), code_words,
    "population|poblacion|populacao|bevolkerung|same|inflows?|outflows?",
    "(e|im|in|out) ?migra[a-z]*"
  )
  place <- columns$place
  nzchar(columns$key) & (
    columns$key %in% keys | place %in% options$keep |
      !is.na(resolve_labels(place, options$zones)) |
      !has_pattern(fold_heading(place), figures)
  )
}
