# The long table of the matrices that find_flow_matrix() has found.

#' @return As `read_long_flows()`.
#' @noRd
unpivot_matrix <- function(table, options) {
  table <- frame_flow_matrix(table, options$zones)
  stubs <- matrix_stubs(table)
  block <- findInterval(table$rows, table$tops)
  blocks <- lapply(unique(block), function(k) {
    block_columns(table, table$tops[k], which(block == k), options)
  })
  columns <- do.call(rbind, lapply(blocks, `[[`, "columns"))
  table$column_side <- blocks[[1L]]$side
  origins <- matrix_direction(table, options$origins)
  # Each figure's position among the rows, and among all blocks' columns.
  widths <- vapply(blocks, function(x) nrow(x$columns), 0L)
  own <- match(block, unique(block))
  check_memory(96 * sum(widths[own]), "Reading the matrix", table$call)
  row <- rep(seq_along(block), widths[own])
  column <- sequence(widths[own], from = (cumsum(widths) - widths + 1L)[own])
  places <- agree_on_labels(stubs$places, columns, options$zones)
  ends <- list(places$rows[row], places$columns[column])
  others <- lapply(stubs$others, `[`, row)
  headings <- lapply(columns[startsWith(names(columns), "row_")], `[`, column)
  captions <- lapply(matrix_captions(table), `[`, row)
  found <- matrix_dimensions(ends, others, unname(headings), captions)
  kept <- chosen_cells(table, found$headings, length(row), options$flow)
  others <- c(others, found$captions, Filter(function(x) {
    all(kept) || length(unique(x[kept])) > 1L ||
      !is.na(dimension_kind(x[kept][1L]))
  }, found$headings))
  names <- list(
    stubs$names[row], if (any(nzchar(columns$name))) columns$name[column]
  )
  way <- if (origins == "rows") 1:2 else 2:1
  ends <- Filter(length, rlang::set_names(
    c(ends[way], names[way]), c(flow_sides, paste0(flow_sides, "_name"))
  ))
  cut <- function(x) if (all(kept)) x else x[kept]
  ends <- lapply(ends, cut)
  others <- lapply(lapply(others, cut), simplest_type)
  rows <- cut(table$rows[row])
  codes <- table$cells[cbind(rows, cut(columns$at[column]))]
  long <- long_table(table, ends, others, codes, NULL, is_square(ends, others))
  list(
    table = structure(
      long,
      ids = unique(unlist(lapply(ends[flow_sides], levels), use.names = FALSE)),
      matrix = TRUE
    ),
    file_rows = rows - table$framed,
    across = intersect(names(found$headings), names(others))
  )
}

#' What stands to the left of each row's figures
#'
#' @return A list of `places`, their `names` (the column beside the side's, if
#'   it gives each place one label) and the `others`.
#' @noRd
matrix_stubs <- function(table) {
  columns <- setdiff(table$stubs, table$side)
  others <- lapply(columns, column_text, table = table)
  names(others) <- vapply(columns, function(j) {
    heading <- grid_text(table, table$top:max(table$header), j)
    kind <- dimension_kind(unique(column_text(table, j)))
    c(heading[nzchar(heading)], kind[!is.na(kind)], "section")[1L]
  }, "")
  places <- table$places
  naming <- abs(columns - table$side) == 1L & vapply(others, function(x) {
    !any(has_digits_only(x)) && length(unique(x)) > 1L &&
      max(row_ranks(list(x, places))) <= length(unique(places)) + 1L &&
      length(unique(x)) > 0.8 * length(unique(places))
  }, NA)
  names <- if (any(naming)) others[[max(which(naming))]]
  if (!is.null(names)) places <- ifelse(nzchar(places), places, names)
  places[!nzchar(places)] <- "(unlabelled)"
  others <- others[!naming & vapply(others, function(x) any(nzchar(x)), NA)]
  if (!is.null(table$indented)) {
    kind <- dimension_kind(unique(table$indented))
    others[[if (is.na(kind)) "section" else kind]] <- table$indented
  }
  list(places = places, names = names, others = others)
}

# The captions above each row. Of a row of headings, only the stub is one.
matrix_captions <- function(table) {
  rows <- setdiff(
    seq_len(max(table$rows)), c(table$rows, table$headers_of_rows)
  )
  cells <- grid_text(table, rows)
  heading <- rows %in% outer(table$tops, table$header - table$top, "+")
  cells[heading, -table$stubs] <- ""
  # A stub that heads every block alike would put the captions out of step.
  corner <- apply(cells, 1L, paste, collapse = "")
  if (length(unique(corner[rows %in% table$tops])) == 1L) cells[heading, ] <- ""
  caption_columns(table, rows, cells)
}

# The `headings` and `captions` that are dimensions, judged between zones only.
matrix_dimensions <- function(ends, others, headings, captions) {
  shared <- intersect(levels(ends[[1L]]), levels(ends[[2L]]))
  shared <- shared[is.na(label_kinds(shared))]
  zoned <- lapply(ends, function(end) (levels(end) %in% shared)[end])
  zoned <- zoned[[1L]] & zoned[[2L]]
  # Every other cell is a record of its own, which nothing can tell apart.
  keys <- c(ends, others, list(seq_along(zoned) * !zoned))
  headings <- keep_dimensions(headings, keys, "column")
  captions <- keep_dimensions(captions, c(keys, headings), "section")
  taken <- function(x, before) {
    x[!(tolower(names(x)) %in% tolower(names(before)) &
          vapply(x, function(x) all(x == x[1L]), NA))]
  }
  headings <- taken(headings, others)
  list(headings = headings, captions = taken(captions, c(others, headings)))
}

# Which figures count migrants, where each zone has several columns?
chosen_cells <- function(table, headings, n, flow) {
  if (!is.null(flow) && (!is.character(flow) || anyNA(flow))) {
    abort_argument(flow, "a heading, as this is a matrix", "flow", table$call)
  }
  if (length(headings) == 0L) headings <- list(column = character(n))
  distinct <- distinct_rows(headings)
  labels <- do.call(paste, unname(distinct$rows))
  chosen <- migrant_columns(labels)
  if (!is.null(flow)) {
    chosen <- columns_named_by(c(list(labels), distinct$rows), flow)
    if (any(lengths(chosen) == 0L)) {
      known <- setdiff(unlist(distinct$rows), "")
      abort_migrata("column", c(
        "No columns are headed {name_some(flow)}, as {.arg flow} asks.",
        i = if (length(known) > 0L) "It can be {name_some(known, 12L)}."
      ), call = table$call)
    }
    chosen <- unlist(chosen)
  }
  if (length(chosen) %in% c(0L, length(labels))) {
    return(TRUE)
  }
  note_decision(
    table, "Read the columns headed ", name_some(labels[chosen], 3L), "."
  )
  distinct$index %in% chosen
}

# Does each place have a row and a column, for every year, age and sex?
is_square <- function(ends, others) {
  placed <- lapply(ends[flow_sides], function(end) {
    is.na(label_kinds(levels(end)))
  })
  cells <- placed$origin[ends$origin] & placed$destination[ends$destination]
  places <- union(
    levels(ends$origin)[placed$origin],
    levels(ends$destination)[placed$destination]
  )
  tables <- if (length(others) > 0L) {
    max(row_ranks(lapply(others, `[`, cells)), 0L)
  }
  sum(cells) >= length(places)^2 * (tables %||% 1L)
}

#' One spelling for the row and the column of each zone
#'
#' The rows' is kept, but for a footnote or lost zeros.
#'
#' @return A list of two factors, `rows` and `columns`.
#' @noRd
agree_on_labels <- function(places, columns, zones) {
  labels <- unique(places)
  twin <- match(place_keys(labels, zones), columns$key)
  across <- columns$place[twin]
  ids <- strip_footnote(labels)
  padded <- has_digits_only(across) & nchar(across) > nchar(ids)
  marked <- !has_digits_only(ids) & sub("[0-9]$", "", ids) == across
  better <- which(!is.na(twin) & (padded | marked))
  ids[better] <- across[better]
  headings <- data.table::fcoalesce(
    ids[match(columns$key, columns$key[twin])], columns$place
  )
  in_order <- function(x) factor(x, unique(x))
  list(
    rows = in_order(ids[match(places, labels)]), columns = in_order(headings)
  )
}
