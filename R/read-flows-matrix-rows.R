# The part that each row of a matrix plays: heading, caption or data.

#' Sort out the rows of a matrix that find_flow_matrix() has found
#'
#' @return The table, with `tops` (each block's row of zones), the `header` of
#'   the first block, the `rows` of data and their `places`, the columns of
#'   `stubs`, the `keys` of the places, and perhaps the `indented` labels and
#'   the `row_side` that the labels name.
#' @noRd
frame_flow_matrix <- function(table, zones) {
  below <- seq_len(nrow(table$cells))[-seq_len(table$top)]
  labels <- matrix_labels(table, below, zones)
  table[c("keys", "row_side")] <- list(labels$keys, labels$side)
  table$tops <- c(table$top, further_tops(table, below, labels$zone, zones))
  table$stubs <- stub_columns(table, below, labels)
  figures <- figure_rows(table, below, labels$zone)
  # Where most zones' rows are empty, they head the rows below them.
  nested <- mean(figures[labels$zone]) < 0.4
  data <- figures | (labels$zone & !nested)
  stubbed <-
    cpp_count_filled(table$cells[below, table$stubs, drop = FALSE]) > 0L
  opening <- data & stubbed & !is_year_row(table, below, labels$zone)
  data[cumsum(opening) == 0L] <- FALSE
  if (!any(data)) abort_no_rows(table)
  table <- name_columns(table, header_rows(table, below[data][1L]))
  data[below %in% outer(table$tops, table$header - table$top, "+")] <- FALSE
  table$rows <- below[data]
  check_overflow(table)
  nest_matrix_rows(table, below, labels, data, nested)
}

#' The labels down the side
#'
#' @return A list of each row's `place` and whether it is a `zone`, the `keys`
#'   of all places, and the `side` that the labels name.
#' @noRd
matrix_labels <- function(table, below, zones) {
  places <- column_factor(replace(table, "rows", list(below)), table$side)
  labels <- levels(places)
  headings <- unique(grid_text(table, table$top, table$zone_columns)[1L, ])
  side <- NULL
  if (table$compound) {
    headings <- heading_pieces(headings, zones)$piece
    numbers <- rowSums(grid_numeric(table, below, table$zone_columns))
    stripped <- strip_side_affixes(
      labels, as.character(places), numbers > max(numbers) / 3
    )
    count <- function(x) {
      sum(place_keys(x, zones) %in% place_keys(headings, zones))
    }
    if (count(stripped$labels) > count(labels)) {
      labels <- stripped$labels
      side <- stripped$side
    }
  }
  keys <- place_keys(labels, zones)
  zone <- keys %in% setdiff(place_keys(headings, zones), "")
  # A matrix too wide for its page goes on below, under further headings.
  if (!table$compound) {
    inside <- unique(as.vector(table$cells[below, table$zone_columns]))
    inside <- table$text[inside[!table$numeric[inside]]]
    inside <- inside[!is_missing_cell(inside)]
    zone <- zone | keys %in% place_keys(inside, zones)
  }
  list(
    place = labels[places], zone = zone[places], keys = setdiff(keys, ""),
    side = side
  )
}

# The rows that head further blocks, with the same zones or with others.
further_tops <- function(table, below, zone, zones) {
  first <- table$cells[table$top, table$zone_columns]
  rows <- below[!zone]
  cells <- table$cells[rows, table$zone_columns, drop = FALSE]
  used <- setdiff(cells, 1L)
  if (!any(table$numeric[first])) used <- used[!table$numeric[used]]
  places <- table$text[used]
  if (table$compound && length(used) > 0L) {
    places <- split_headings(places, table$keys, zones)$place
  }
  known <- used[place_keys(places, zones) %in% table$keys]
  matched <- rowSums(array(cells %in% known, dim(cells)))
  heads <- matched > 0L & matched >= cpp_count_filled(cells) / 2
  if (any(table$numeric[first])) {
    corner <-
      table$cells[rows, table$side] == table$cells[table$top, table$side]
    distinct <- apply(cells, 1L, function(x) !anyDuplicated(x[x != 1L]))
    heads <- colSums(t(cells) != first) == 0L |
      (corner & distinct & matched > 2L & matched == cpp_count_filled(cells))
  }
  rows[heads]
}

# The columns of labels: those up to the side, between it and the zones any that
# hold words, years or ages, and elsewhere any headed as a breakdown.
stub_columns <- function(table, below, labels) {
  before <- seq_len(min(table$zone_columns) - 1L)
  rows <- utils::head(below[!below %in% table$tops], 1000L)
  repeated <- sum(labels$zone) > length(unique(labels$place[labels$zone])) ||
    mean(nzchar(labels$place)) < 0.6
  labelled <- Filter(function(j) {
    codes <- table$cells[rows, j]
    codes <- codes[!is_missing_cell(table$text[codes])]
    heading <- fold_heading(table$text[table$cells[table$top, j]])
    j < table$side || !any(table$numeric[codes]) ||
      has_pattern(heading, among_words(breakdown_words(), "\\w+")) ||
      mean(table$numeric[codes]) < 0.5 ||
      (repeated && length(unique(codes)) <= length(codes) / table$overlap + 1)
  }, before)
  headed <- label_kinds(grid_text(table, table$top, labelled)[1L, ])
  headings <- fold_heading(grid_text(table, table$top)[1L, ])
  named <- which(has_pattern(headings, only_word(breakdown_words())))
  sort(unique(c(
    labelled[is.na(headed) | labelled < table$side], table$side,
    setdiff(named, table$zone_columns)
  )))
}

# Rows with numbers or marks under the zones, but for captions such as
# "date | 2011" above a block.
figure_rows <- function(table, below, zone) {
  cells <- table$cells[below, table$zone_columns, drop = FALSE]
  figure <- table$numeric
  used <- setdiff(used_cells(table, cells), 1L)
  figure[used] <- figure[used] | is_missing_cell(table$text[used])
  figures <- rowSums(array(figure[cells], dim(cells))) > 0L
  top <- below %in% table$tops
  landmarks <- which(zone | top)
  heads_next <- top[landmarks[findInterval(seq_along(below), landmarks) + 1L]]
  filled <- cpp_count_filled(table$cells)[below]
  caption <- filled == 1L | (filled == 2L & heads_next %in% TRUE)
  figures & !top & (zone | !caption)
}

# A row such as "Year | 2019 | 2020 | 2019 | 2020" is a heading.
is_year_row <- function(table, below, zone) {
  rows <- utils::head(below, 3L)
  values <- table$point[table$cells[rows, table$zone_columns]]
  dated <- rowSums(matrix(!values %in% 1800:2200, length(rows))) == 0L
  spread <- !all(diff(table$zone_columns) == 1L) ||
    anyDuplicated(table$cells[table$top, table$zone_columns]) > 0L
  replace(logical(length(below)), seq_along(rows), dated & spread) & !zone
}

# The rows around the zones' that have something above the figures.
header_rows <- function(table, first) {
  rows <- max(table$top - 3L, 1L):(first - 1L)
  text <- grid_text(table, rows, -table$stubs)
  filled <- rowSums(text != "")
  caption <- rows > table$top & filled == 1L &
    !is.na(label_dimensions(apply(text, 1L, paste, collapse = "")))
  apart <- cpp_count_filled(table$cells[rows, , drop = FALSE]) == 0L
  rows[filled > 0L & !caption & rows > max(rows[apart & rows < table$top], 0L)]
}

#' Give each row of data its place
#'
#' Labels that recur under each zone, such as ages, are `indented`. A zone's own
#' row, if it has figures, is their total.
#' @noRd
nest_matrix_rows <- function(table, below, labels, data, nested) {
  place <- labels$place
  uses <- table(place[data & !labels$zone & nzchar(place)])
  inner <- data & place %in% names(uses)[uses > max(sum(labels$zone) / 2, 1)]
  heads <- nested & c(data[-1L], FALSE)
  outer <- nzchar(place) & !inner & (data | labels$zone | heads)
  if (nested || any(inner)) {
    if (any(inner)) table$indented <- ifelse(inner, place, "Total")[data]
    place <- c("", place[outer])[cumsum(outer) + 1L]
    table$headers_of_rows <- below[outer & !data]
    table <- fill_blocks(table, setdiff(table$stubs, table$side))
  } else {
    table <- fill_blocks(table, table$stubs)
    if (table$side %in% table$filled) {
      place[data] <- place[data][last_where(nzchar(place[data]))]
    }
  }
  table$places <- place[data]
  table
}
