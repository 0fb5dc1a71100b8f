# Which way a matrix runs. Only what the file says settles it.

#' Where the origins are: `"rows"` or `"columns"`
#' @noRd
matrix_direction <- function(table, origins) {
  corners <- apply(
    grid_text(table, table$tops, table$stubs), 1L, paste, collapse = " "
  )
  if (sum(lengths(unique(lapply(unique(corners), heading_sides))) > 0L) > 1L) {
    abort_migrata("direction", c(
      "The matrices of {.file {table$path}} do not all run the same way.",
      i = "Put each on a sheet of its own."
    ), call = table$call)
  }
  # A corner may head either side, so words on each label outrank it.
  shown <- unique(c(
    if (!is.null(table$row_side)) origin_place(table$row_side, "rows"),
    if (!is.null(table$column_side)) origin_place(table$column_side, "columns")
  ) %||% c(heading_directions(table), stated_directions(table)))
  if (length(shown) == 1L && !identical(origins %||% shown, shown)) {
    warn_migrata("direction", c(
      "The headings of {.file {table$path}} put the origins in {shown}.",
      i = "They were read from the {origins}, as {.arg origins} asks."
    ))
  }
  if (!is.null(origins)) {
    return(origins)
  }
  if (length(shown) == 0L && isTRUE(table$saved_by_r)) {
    warn_migrata("direction", c(
      "{.file {table$path}} is a matrix saved from R, which does not say whether
       people move from its rows or from its columns.",
      i = "Origins were taken from the rows, as in {.fn migration_flows}.",
      i = "Give {.code origins = \"rows\"} or {.code origins = \"columns\"}."
    ))
    return("rows")
  }
  if (length(shown) != 1L) {
    abort_migrata("direction", c(
      "{.file {table$path}} is a matrix that does not say plainly whether
       people move from its rows or from its columns.",
      i = "Give {.code origins = \"rows\"} or {.code origins = \"columns\"}."
    ), call = table$call)
  }
  note_decision(table, "Origins are in the ", shown, ", as the headings say.")
  shown
}

# `place` is where `side` lies; the result is where the origins lie.
origin_place <- function(side, place) {
  if (side == "origin") place else setdiff(c("rows", "columns"), place)
}

heading_directions <- function(table) {
  rows <- max(table$top - 3L, 1L):max(table$header)
  text <- grid_text(table, rows)
  counted <- colSums(grid_numeric(table, utils::head(table$rows, 20L))) > 0L
  stub <- col(text) <= min(table$side, min(table$zone_columns) - 1L) |
    col(text) == table$side |
    (col(text) < min(table$zone_columns) & !counted[col(text)])
  # Alone on a row above the headings, a phrase at the left is a title.
  title <- rows[row(text)] < table$top & rowSums(text != "")[row(text)] == 1L &
    !grepl("\\", text, fixed = TRUE) & count_words(text) > 1L
  # Wide tables repeat the row labels and their heading on each printed page.
  across <- rows[row(text)] != table$top & !text %in% text[stub] &
    col(text) <= max(table$zone_columns)
  cells <- which(ifelse(stub, !title, across) & nzchar(text))
  cells <- cells[count_words(text[cells]) <= 12L &
    !is_breakdown_title(text[cells]) & !label_kinds(text[cells]) %in% "total"]
  sides <- lapply(text[cells], heading_sides)
  named <- cells[lengths(sides) > 0L]
  sides <- sides[lengths(sides) > 0L]
  # Of two corner cells one above the other, the upper heads the columns.
  corner <- stub[named] & lengths(sides) == 1L
  lowest <- max(row(text)[named[corner]], 0L)
  stacked <- length(unique(sides[corner])) == 2L
  unlist(Map(function(cell, sides) {
    upper <- stacked && row(text)[cell] < lowest
    cell_direction(text[cell], sides, stub[cell], upper)
  }, named, sides))
}

# "Migrants by origin" says nothing of where the origins are.
is_breakdown_title <- function(text) {
  has_pattern(fold_text(text), "^(\\S+ )+(by|por|par|selon|segun|nach) \\S+ ?")
}

cell_direction <- function(text, sides, stub, upper) {
  arrows <- c(
    columns = regexpr("-+>|\u2192|\u25ba", text, perl = TRUE),
    rows = regexpr("\u2193|\u25bc", text, perl = TRUE)
  )
  arrows <- names(sort(arrows[arrows > 0L]))
  if (length(arrows) == length(sides) && length(arrows) == 2L) {
    return(origin_place(sides[1L], arrows[1L]))
  }
  if (length(sides) == 2L) {
    divided <- stub && grepl("[\\/|]", text) && length(arrows) == 0L &&
      length(stated_places(text)) == 0L
    return(if (divided) origin_place(sides[1L], "rows"))
  }
  place <- if (stub && !upper) "rows" else "columns"
  origin_place(sides, c(arrows, stated_places(text), place)[1L])
}

place_words <- c(
  rows = "rows?|filas?|linhas?|lignes?|zeilen?",
  columns = "columns?|columnas?|colunas?|colonnes?|spalten?"
)

# "rows" and "columns", in the order that a text mentions them.
stated_places <- function(text) {
  at <- vapply(place_words, function(words) {
    regexpr(any_word(words), fold_text(text), perl = TRUE)[[1L]]
  }, integer(1))
  names(sort(at[at > 0L]))
}

# A title or note such as "Rows are destinations and columns origins".
stated_directions <- function(table) {
  others <- seq_len(nrow(table$cells))[-table$rows]
  text <- unique(c(grid_text(table, others)))
  either <- any_word(place_words[["rows"]], place_words[["columns"]])
  text <- text[has_pattern(fold_text(text), either)]
  unlist(lapply(text, function(line) {
    sides <- heading_sides(line)
    places <- stated_places(line)
    if (length(sides) == length(places)) origin_place(sides[1L], places[1L])
  }))
}
