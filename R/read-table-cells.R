#' A sheet of cells
#'
#' Each distinct cell is cleaned and parsed once, so the cost of a long file is
#' that of looking its cells up.
#'
#' @param reading The result of `new_reading()`.
#' @param text Character vector of cells, column by column.
#' @param numbers Numeric vector like `text` with the cells that the file stores
#'   as numbers and `NA` elsewhere.
#' @param height Number of rows.
#' @return `reading` with `cells`, an integer matrix of positions in the
#'   vectors `text` (whose first is `""`), `stored`, `numeric`, and `point` and
#'   `comma`, the cell's value under each decimal mark.
#' @noRd
new_grid <- function(reading, text, numbers, height) {
  raw <- unique(text)
  cells <- data.table::chmatch(text, raw)
  stored <- which(!is.na(numbers))
  known <- as.double(unique(numbers[stored]))
  cells[stored] <- length(raw) + match(numbers[stored], known)
  dim(cells) <- c(height, length(cells) %/% max(height, 1L))
  coded_grid(reading, raw, cells, quoted = FALSE, known)
}

# `cells` are positions among the texts `raw` and then the numbers `known`.
coded_grid <- function(reading, raw, cells, quoted, known = numeric()) {
  clean <- clean_cells(raw, quoted)
  distinct <- unique(c("", clean))
  if (!identical(distinct, clean)) {
    cells[] <- c(
      data.table::chmatch(clean, distinct), length(distinct) + seq_along(known)
    )[cells]
  }
  values <- parse_numbers(distinct)
  grid <- c(reading, list(
    cells = cells, text = c(distinct, as_id(known)),
    stored = rep(c(FALSE, TRUE), c(length(distinct), length(known))),
    point = c(values$point, known), comma = c(values$comma, known),
    framed = FALSE, delimited = FALSE
  ))
  grid$numeric <- !is.na(grid$point) | !is.na(grid$comma)
  grid
}

# The text of a block of cells, as a matrix.
grid_text <- function(grid, rows, columns = seq_len(ncol(grid$cells))) {
  block <- grid$cells[rows, columns, drop = FALSE]
  array(grid$text[block], dim(block))
}

# The distinct values among `codes`, some of the grid's cells.
used_cells <- function(grid, codes) {
  which(tabulate(codes, length(grid$text)) > 0L)
}

# Which cells of a block are numbers.
grid_numeric <- function(grid, rows, columns = seq_len(ncol(grid$cells))) {
  block <- grid$cells[rows, columns, drop = FALSE]
  array(grid$numeric[block], dim(block))
}

#' @param quoted Flag: is the text from a delimited file, with its escapes?
#' @noRd
clean_cells <- function(text, quoted) {
  text[is.na(text)] <- ""
  odd <- grep("[^#-&(-~]", text, perl = TRUE, useBytes = TRUE)
  x <- plain_text(text[odd])
  x <- gsub("^[\\h\\v\u200b\ufeff]+|[\\h\\v\u200b\ufeff]+$", "", x, perl = TRUE)
  wide <- has_pattern(
    x, "^[ -~\uff0c-\uff5a]*[\uff10-\uff5a][ -~\uff0c-\uff5a]*$"
  )
  x[wide] <- chartr("\uff0c-\uff5a", ",-z", x[wide])
  if (quoted) {
    x <- sub("^=\"([0-9]+)\"$", "\\1", x)
    x <- sub("^'(?='*[-=+@\t\r])", "", x, perl = TRUE)
  }
  replace(text, odd, x)
}
