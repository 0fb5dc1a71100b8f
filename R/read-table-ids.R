# Ids as files spell them.

column_ids <- function(table, column) {
  as.character(column_factor(table, column))
}

#' A column of ids, as a factor
#'
#' Restores whole numbers that a program wrote as "13.0" or "1e+05".
#' @noRd
column_factor <- function(table, column) {
  rows <- as.integer(table$rows)
  used <- cpp_used_cells(table$cells, rows, column, length(table$text))
  ids <- table$text[used]
  if (all(table$numeric[used] | !nzchar(ids))) {
    rounded <- has_pattern(ids, "^[0-9][.,][0-9]+E\\+[0-9]{2}$") &
      table$point[used] >= 1e11
    if (any(rounded, na.rm = TRUE)) {
      abort_migrata("ids", c(
        "A spreadsheet has rounded ids such as {name_some(ids[rounded], 2L)}.",
        i = "Save the file again with that column formatted as text."
      ), call = table$call)
    }
    value <- table$point[used]
    float <- has_pattern(ids, "^[0-9.]+([eE]\\+[0-9]+|\\.0)$")
    if (all(value == floor(value), na.rm = TRUE) && !anyNA(value[float])) {
      ids[float] <- as_id(value[float])
    }
  }
  levels <- sort_ids(ids)
  position <- replace(integer(length(table$text)), used, match(ids, levels))
  cpp_cell_factor(table$cells, rows, column, position, levels)
}

# Blanks out placeholders such as "N/A", for the constructor to refuse.
known_ids <- function(ids, keep = NULL) {
  distinct <- unique(ids)
  replace(ids, ids %in% setdiff(distinct[is_placeholder(distinct)], keep), "")
}
