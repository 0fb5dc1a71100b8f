# The forms in which users hold distances and neighbours.

#' A matrix of distances from a data frame of pairs, or from an `xtabs()` of one
#'
#' Pairs of other zones than `ids` are passed over.
#' @noRd
distances_from_pairs <- function(pairs, ids, call) {
  if (is.table(pairs)) {
    pairs <- as.data.frame(origins_in_rows(pairs), stringsAsFactors = FALSE)
    # xtabs() writes 0 for a pair that was not listed.
    pairs <- unname(pairs[!pairs[[ncol(pairs)]] %in% 0, ])
  }
  columns <- pair_distance_columns(pairs, call)
  ends <- lapply(columns[1:2], function(column) {
    as_id(pairs[[column]], "distances", call)
  })
  match_ids(ids, unlist(ends), "those of the distances", "zones", call)
  values <- plain_numbers(pairs[[columns[3L]]], "km", "distances", call)
  check_numbers(values, 0, allow_na = TRUE, arg = "distances", call = call)
  n <- length(ids)
  check_memory(
    24 * n^2, paste("A distance matrix for", format_count(n), "zones"), call
  )
  cells <- pair_key(match(ends[[2L]], ids), match(ends[[1L]], ids), n)
  used <- !is.na(cells + values)
  distances <- matrix(
    NA_real_, n, n,
    dimnames = list(origin = ids, destination = ids)
  )
  distances[cells[used]] <- values[used]
  abort_rows(
    cells %in% cells[which(distances[cells] != values)], "duplicate",
    "{.arg distances} gives one pair different distances",
    call = call
  )
  unlisted <- is.na(distances)
  replace(distances, unlisted, t(distances)[unlisted])
}

# The positions of the origins, the destinations and the distances.
pair_distance_columns <- function(pairs, call) {
  names <- tolower(names(pairs))
  named <- match(c("origin", "destination", "distance"), names)
  if (!anyNA(named)) {
    return(named)
  }
  if (ncol(pairs) != 3L || "flow" %in% names) {
    abort_migrata("argument", c(
      "A table of {.arg distances} needs a row for each pair of zones.",
      i = "Name its columns {.field origin}, {.field destination} and
           {.field distance}."
    ), call = call)
  }
  sides <- c(
    grep("^(orig|from$)", names)[1L], grep("^(dest|to$)", names)[1L]
  )
  if (anyNA(sides)) 1:3 else c(sides, setdiff(1:3, sides))
}

#' Neighbours as a data frame of ids; anything unknown passes unchanged
#'
#' @param rows Character vector: the row names of the user's table of zones.
#' @noRd
as_neighbour_table <- function(neighbours, ids, rows, call = caller_env()) {
  if (inherits(neighbours, "listw")) neighbours <- neighbours$neighbours
  if (inherits(neighbours, c("nb", "sgbp"))) {
    pairs <- link_positions(neighbours)
    labels <- attr(neighbours, "region.id") %||% seq_along(neighbours)
    # sf numbers the rows, whatever their names.
    if (inherits(neighbours, "sgbp")) rows <- as.character(seq_along(ids))
    labels <- rep(list(labels), 2L)
  } else if (is.matrix(neighbours)) {
    if (is.null(rownames(neighbours)) || !is_link_matrix(neighbours)) {
      expected <- "a matrix of 0 and 1 with ids as row and column names"
      abort_argument(neighbours, expected, "neighbours", call)
    }
    pairs <- which(neighbours > 0, arr.ind = TRUE)
    labels <- list(
      rownames(neighbours), colnames(neighbours) %||% rownames(neighbours)
    )
  } else {
    return(neighbours)
  }
  labels <- lapply(labels, as_id, "neighbours", call)
  if (identical(labels[[1L]], labels[[2L]])) {
    labels[1:2] <- list(linked_zones(labels[[1L]], ids, rows, call))
  }
  data.frame(from = labels[[1L]][pairs[, 1L]], to = labels[[2L]][pairs[, 2L]])
}

# Weights that sum to one in each row will do; distances will not.
is_link_matrix <- function(x) {
  (is.numeric(x) || is.logical(x)) && isTRUE(all(x >= 0 & x <= 1)) &&
    (!is.null(colnames(x)) || nrow(x) == ncol(x))
}

# A list of each zone's neighbours as a matrix of pairs. spdep gives islands 0.
link_positions <- function(links) {
  pairs <- cbind(rep(seq_along(links), lengths(links)), unlist(links))
  pairs[pairs[, 2L] > 0L, , drop = FALSE]
}

# Lists of neighbours label zones by id, or by the row names of their table.
linked_zones <- function(labels, ids, rows, call) {
  if (identical(labels, ids) || !setequal(labels, rows)) {
    return(labels)
  }
  by_row <- ids[match(labels, rows)]
  if (identical(by_row, labels)) {
    return(labels)
  }
  if (setequal(labels, ids)) {
    abort_migrata("unmatched", c(
      "The labels of {.arg neighbours} could be the zones' ids or their rows.",
      i = "If they are ids, sort {.arg data} by id and reset its row names.",
      i = "If they are rows, label them with the ids: the attribute
           {.field region.id} of a list, or the names of a matrix."
    ), call = call)
  }
  inform_migrata(
    "neighbours",
    "{.arg neighbours} has no ids, so it is matched to the rows of {.arg data}."
  )
  by_row
}
