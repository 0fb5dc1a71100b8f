# Finding a matrix of flows: a row of headings that repeats a column of labels.

#' @return `NULL` if there is no matrix. Otherwise the table, with the row `top`
#'   and column `side` that hold the labels, the `zone_columns` whose headings
#'   are also labels of rows, and the flag `compound`: do labels or headings say
#'   more than the place?
#' @noRd
find_flow_matrix <- function(grid, options) {
  rows <- seq_len(min(nrow(grid$cells), 20000L))
  used <- which(colSums(grid$cells[rows, , drop = FALSE] != 1L) > 0L)
  if (length(used) < 3L || identical(as.numeric(options$header), 0)) {
    return(NULL)
  }
  tops <- seq_len(min(nrow(grid$cells), if (grid$framed) 1L else header_depth))
  if (!is.null(options$header)) tops <- intersect(tops, options$header)
  if (length(tops) == 0L ||
        (is.null(options$origins) && is_pair_list(grid, tops))) {
    return(NULL)
  }
  sides <- unique(c(utils::head(used, 8L), utils::tail(used, 2L)))
  table <- find_plain_matrix(grid, rows, tops, sides, options)
  if (is.null(table) ||
        mean(grid_numeric(grid, table$top, table$zone_columns)) >= 0.5) {
    tops <- tops[tops < (table$top %||% Inf)]
    compound <- find_compound_matrix(grid, rows, tops, sides, options$zones)
    # Above a row of codes, the same columns may be headed by names.
    coded <- !is.null(table) &&
      setequal(compound$zone_columns, table$zone_columns)
    if (!is.null(compound) && !coded) table <- compound
  }
  table
}

# Does a full row of headings name an origin and a destination, above labels?
is_pair_list <- function(grid, tops) {
  heading <- find_heading_row(grid, flow_roles(), list(), tops)
  sides <- heading$columns[flow_sides]
  rows <- first_rows(grid, 200L, heading$row)
  if (any(lengths(sides) == 0L) || length(rows) == 0L ||
        any(sides[[1L]] %in% sides[[2L]])) {
    return(FALSE)
  }
  sides <- unlist(sides)
  filled <- grid$cells[c(heading$row, rows[1L]), ] != 1L
  headings <- fold_text(grid_text(grid, heading$row, sides))
  # Zones can be called "A", "Van" or "Para".
  all(filled[1L, ] >= filled[2L, ], filled[2L, sides]) &&
    !anyDuplicated(headings) &&
    !any(headings %in% fold_text(unique(c(grid_text(grid, rows, sides)))))
}

find_plain_matrix <- function(grid, rows, tops, sides, options) {
  headings <- label_keys(grid, tops, seq_len(ncol(grid$cells)), options$zones)
  labels <- lapply(sides, function(side) {
    last <- rows[!duplicated(grid$cells[rows, side], fromLast = TRUE)]
    list(row = last, key = c(label_keys(grid, last, side, options$zones)))
  })
  below <- function(side, top) {
    setdiff(labels[[side]]$key[labels[[side]]$row > tops[top]], "")
  }
  found <- expand.grid(side = seq_along(sides), top = seq_along(tops))
  found$overlap <- as.integer(Map(function(side, top) {
    matrix_overlap(headings[top, ], sides[side], below(side, top))
  }, found$side, found$top))
  if (max(found$overlap, 0L) < 2L) {
    return(NULL)
  }
  best <- prefer_codes(found[found$overlap == max(found$overlap), ], headings)
  matched <- which(headings[best$top, ] %in% below(best$side, best$top))
  table <- c(grid, list(
    top = tops[best$top], side = sides[best$side], overlap = best$overlap,
    zone_columns = setdiff(matched, sides[best$side]), compound = FALSE
  ))
  if (is_flow_matrix(table, rows[-seq_len(table$top)], options)) table
}

# How many zones a row of headings shares with the labels in the column `side`.
# Counts can pass for numbered zones, but few of them match, or they lie on both
# sides of that column, or they have another count in their corner.
matrix_overlap <- function(headings, side, labels) {
  own <- setdiff(headings[-side], "")
  shared <- own[own %in% labels & !is_placeholder(own)]
  if (length(shared) < 2L || mean(has_digits_only(shared)) < 0.5) {
    return(length(shared))
  }
  at <- setdiff(which(headings %in% shared), side)
  counts <- length(shared) < 0.6 * min(length(own), length(labels)) ||
    (min(at) < side && max(at) > side) ||
    is_dash(headings[side]) ||
    (has_digits_only(headings[side]) && !headings[side] %in% 1800:2200)
  if (counts) 0L else length(shared)
}

# Headings that hold a zone and more: "To Oslo", "Oslo 2019".
find_compound_matrix <- function(grid, rows, tops, sides, zones) {
  worded <- grid$cells[tops, , drop = FALSE] != 1L & !grid_numeric(grid, tops)
  best <- NULL
  for (top in utils::head(tops[rowSums(worded) >= 2L], 10L)) {
    pieces <- heading_pieces(grid_text(grid, top)[1L, ], zones)
    pieces <- pieces[worded[match(top, tops), pieces$heading], ]
    below <- utils::head(rows[-seq_len(top)], 2000L)
    numbers <- rowSums(grid_numeric(grid, below))
    for (side in utils::head(sides, 6L)) {
      cells <- grid$text[grid$cells[below, side]]
      labels <- unique(cells)
      counted <- numbers > max(numbers, 0L) / 3
      bare <- strip_side_affixes(labels, cells, counted)$labels
      keys <- place_keys(c(labels, bare), zones)
      found <- match_pieces(pieces[pieces$heading > side, ], keys)
      overlap <- length(unique(found$key))
      if (overlap > max(best$overlap, 1L) && is_full_width(grid, top, found)) {
        best <- list(
          top = top, side = side, overlap = overlap, compound = TRUE,
          zone_columns = sort(found$heading)
        )
      }
    }
  }
  if (!is.null(best)) c(grid, best)
}

# Zones head most of a matrix's columns, and figures lie under them.
is_full_width <- function(grid, top, found) {
  below <- top + seq_len(min(nrow(grid$cells) - top, 20L))
  headed <- which(grid$cells[top, ] != 1L)
  mean(headed[headed >= min(found$heading)] %in% found$heading) >= 0.5 &&
    mean(colSums(grid_numeric(grid, below, found$heading)) > 0L) > 0.5
}

label_keys <- function(grid, rows, columns, zones) {
  block <- grid$cells[rows, columns, drop = FALSE]
  used <- unique(as.vector(block))
  array(place_keys(grid$text[used], zones)[match(block, used)], dim(block))
}

# A matrix may label both sides twice, by name and by code.
prefer_codes <- function(found, headings) {
  first <- found[1L, ]
  second <- found[found$top == first$top + 1L & found$side != first$side, ]
  coded <- function(top) mean(grepl("[0-9]", headings[top, ]))
  if (nrow(second) > 0L && coded(second$top[1L]) > coded(first$top)) {
    second[1L, ]
  } else {
    first
  }
}

# A row of a list of pairs can repeat a few ids by chance.
is_flow_matrix <- function(table, rows, options) {
  if (!is.null(options$origins)) {
    return(TRUE)
  }
  labels <- table$cells[rows, table$side]
  cells <- table$cells[rows, table$zone_columns]
  labels <- labels[labels != 1L & rowSums(cells != 1L) > 0L]
  overlap <- length(unique(table$cells[table$top, table$zone_columns]))
  if (overlap < length(unique(labels)) / 3) {
    return(FALSE)
  }
  heading <- find_heading_row(table, flow_roles(), list(), seq_len(table$top))
  sides <- heading$columns[flow_sides]
  if (heading$row < table$top && all(lengths(sides) > 0L) &&
        length(unique(unlist(sides))) > 1L) {
    distinct <- function(row) length(setdiff(table$cells[row, ], 1L))
    listed <- all(table$cells[table$top, unlist(sides)] != 1L) &&
      all(table$cells[heading$row, table$zone_columns] != 1L)
    return(!listed && distinct(heading$row) <= distinct(table$top))
  }
  overlap > 2L || !anyDuplicated(labels) || heading$row == table$top
}
