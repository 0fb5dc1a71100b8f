# Histories made in parts.

#' Join the histories of different people, made with one design
#'
#' @param parts List of histories.
#' @noRd
histories_bind <- function(parts) {
  field <- function(name) lapply(parts, `[[`, name)
  first <- parts[[1L]]
  places <- sort_ids(unlist(field("places")))
  cells <- unlist(lapply(parts, function(part) {
    c(0L, match(part$places, places))[part$trajectories + 1L]
  }))
  merged <- cpp_histories_distinct(cells, length(first$waves))
  offsets <- cumsum(c(0L, vapply(field("trajectories"), ncol, integer(1))))
  people <- stack_tables(Map(function(people, offset) {
    people$trajectory <- merged$trajectory[people$trajectory + offset]
    people
  }, field("people"), offsets[seq_along(parts)]))
  attributes <- stack_tables(field("attributes"))
  if (!is.null(people[["id"]])) {
    rows <- order(people$id, method = "radix")
    if (is.unsorted(rows)) {
      people <- take_rows(people, rows)
      attributes <- take_rows(attributes, rows)
    }
  }
  dropped <- stack_tables(field("dropped"))
  new_histories(
    first$waves, first$unit, places, merged$trajectories, people, attributes,
    take_rows(dropped, order(dropped$id, method = "radix")),
    bind_notes(field("notes"))
  )
}

# The notes that add up. The last three are absent where they do not apply.
histories_totals <- c(
  "imputed", "ties", "outside", "unfinished", "recorded", "lived"
)

bind_notes <- function(parts) {
  note <- function(name) unlist(lapply(unname(parts), `[[`, name))
  totals <- Filter(length, lapply(rlang::set_names(histories_totals), note))
  notes <- c(
    parts[[1L]][c("max_gap", "window")], lapply(totals[1:3], sum),
    list(changing = sort_ids(note("changing"))), lapply(totals[-(1:3)], sum)
  )
  notes$names <- note("names")[sort_ids(as.character(names(note("names"))))]
  notes
}

# Factors whose levels differ between tables get all of them, sorted.
stack_tables <- function(tables) {
  columns <- lapply(rlang::set_names(names(tables[[1L]])), function(name) {
    pieces <- unname(lapply(tables, `[[`, name))
    labels <- unique(lapply(pieces, levels))
    if (length(labels) > 1L) {
      labels <- sort_ids(unlist(labels))
      codes <- lapply(pieces, function(x) match(levels(x), labels)[x])
      return(new_factor(unlist(codes), labels))
    }
    do.call(c, pieces)
  })
  list2DF(columns, nrow = sum(vapply(tables, nrow, integer(1))))
}
