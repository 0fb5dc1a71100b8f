# Finding the origin and destination where the headings do not name them: two
# columns hold the same places, and something else says which is which.

#' @return The table, with the columns `found` for the two sides.
#' @noRd
find_sides_by_labels <- function(table, options, roles) {
  # A short heading such as "to" or "a" is too little to settle both sides.
  roles <- lapply(roles, function(role) replace(role, "words", role$words[1L]))
  known <- lapply(rlang::set_names(flow_sides), function(side) {
    if (length(c(options[[side]], side_candidates(table, side, roles))) > 0L) {
      side_columns(table, side, roles, options)$id
    }
  })
  lacking <- flow_sides[lengths(known) == 0L][1L]
  people <- any(is_person_key(setdiff(table$labels, "id")))
  twins <- if (!people) twin_columns(table, unlist(known))
  if (length(twins) == 0L) {
    abort_columns(
      table, NULL, paste("for the", lacking), lacking, if (people) people_hint
    )
  }
  columns <- twins[[1L]]$columns
  said <- twins[[1L]]$named
  if (is.null(options$header) && opens_with_places(table, columns)) {
    table <- name_columns(table, integer())
  }
  if (length(unlist(known)) == 1L) {
    columns <- c(unlist(known), setdiff(columns, unlist(known)))
    if (lacking == "origin") columns <- rev(columns)
  } else if (length(unlist(said)) > 0L && !identical(said[[1L]], said[[2L]])) {
    if ("origin" %in% said[[2L]] || "destination" %in% said[[1L]]) {
      columns <- rev(columns)
    }
  } else if (lists_in_and_out(table, columns)) {
    table$in_and_out <- TRUE
    if (length(twins) > 1L) {
      table$partner_names <-
        rlang::set_names(as.list(twins[[2L]]$columns), flow_sides)
    }
  } else {
    abort_twins(table, columns)
  }
  table$found <- as.list(unname(columns))
  table
}

#' The pairs of columns that hold the same labels, from left to right
#'
#' @param known Integer vector: a column that must be one of the two, if any.
#' @return A list of lists: the two `columns`, and the sides that their labels
#'   have `named`.
#' @noRd
twin_columns <- function(table, known) {
  rows <- first_rows(table, 20000L)
  role <- flow_roles()$flow
  figures <- has_pattern(table$labels, paste(
    c(role$words, any_word(derived_words, dimension_words), "[0-9]{4}"),
    collapse = "|"
  ))
  among <- union(known, utils::head(which(!figures), 12L))
  labels <- lapply(among, function(j) {
    utils::head(table$text[setdiff(table$cells[rows, j], 1L)], 2000L)
  })
  among <- among[lengths(labels) > 1L]
  labels <- labels[lengths(labels) > 1L]
  if (length(among) < 2L || length(known) > 1L) {
    return(list())
  }
  twins <- utils::combn(length(among), 2L, simplify = FALSE)
  twins <- Filter(function(k) all(known %in% among[k]), twins)
  twins <- lapply(twins, function(k) {
    met <- meet_sides(labels[k])
    sizes <- lengths(met$labels)
    # Where one side is known, the other is taken without asking.
    least <- if (length(known) > 0L) 0.9 else 0.5
    if (label_overlap(met$labels[[1L]], met$labels[[2L]]) >= least &&
          (length(known) == 0L || min(sizes) >= 0.8 * max(sizes))) {
      list(columns = among[k], named = met$named)
    }
  })
  Filter(length, twins)
}

# Is the row that was taken for the header just the first pair? Then it has a
# place, or a count where a heading could only have a year.
opens_with_places <- function(table, columns) {
  if (table$framed || length(table$header) == 0L) {
    return(FALSE)
  }
  top <- table$cells[table$header[1L], ]
  places <- setdiff(table$cells[first_rows(table, 20000L), columns], 1L)
  numbers <- table$point[top[table$numeric[top]]]
  any(top[columns] %in% places) ||
    (length(numbers) == 1L && !numbers %in% 1800:2200)
}

abort_twins <- function(table, columns) {
  headed <- length(table$header) > 0L
  ways <- lapply(list(columns, rev(columns)), function(way) {
    do.call(as_code, c(
      list(origin = way[1L], destination = way[2L]),
      if (!headed) list(header = 0)
    ))
  })
  abort_migrata("layout", c(
    "{.file {table$path}} does not say which column is the {.arg origin}.",
    i = "Columns {columns} hold the same labels.",
    i = if (headed) "They are headed {name_some(table$names[columns])}.",
    i = "If people move from the first column, give {.code {ways[[1L]]}}.",
    i = "If they move the other way, give {.code {ways[[2L]]}}."
  ), call = table$call)
}

# `"in"`, `"out"` or `NA` for each label.
way_of <- function(labels) {
  folded <- fold_heading(labels)
  way <- function(way) {
    has_pattern(folded, only_word(
      sprintf("(moved|movers) ?%1$s|%1$s ?(flows?|migrants|migration)", way)
    ))
  }
  ifelse(way("in"), "in", ifelse(way("out"), "out", NA))
}

# Are these the inflows and outflows of a place numbered 1 with one numbered 2?
lists_in_and_out <- function(table, columns) {
  text <- grid_text(table, c(table$header, first_rows(table, 100L)))
  all(has_pattern(table$labels[columns[1L]], "(1|\\ba)\\b|1$"),
      has_pattern(table$labels[columns[2L]], "(2|\\bb)\\b|partner|second"),
      c("in", "out") %in% way_of(unique(c(text))))
}

#' Turn a place's inflows and outflows into moves each way
#'
#' A move listed from both of its ends is kept once if the figures agree. Net
#' flows go, and a partner without a code is abroad.
#'
#' @param found List of the long `table` and its `file_rows`.
#' @noRd
orient_in_and_out <- function(found, reading) {
  table <- found$table
  column <- Find(function(name) {
    is.character(table[[name]]) && "out" %in% way_of(unique(table[[name]]))
  }, names(table))
  labels <- unique(table[[column]])
  way <- way_of(labels)[match(table[[column]], labels)]
  ends <- lapply(table[flow_sides], as.character)
  names <- lapply(paste0(flow_sides, "_name"), function(name) {
    table[[name]] %||% character(nrow(table))
  })
  uncoded <- ends$destination %in% c("", "NA")
  ends$destination[uncoded] <- paste("Abroad", names[[2L]][uncoded])
  for (k in 1:2) {
    table[[flow_sides[k]]] <- ifelse(way == "in", ends[[3L - k]], ends[[k]])
    table[[paste0(flow_sides[k], "_name")]] <-
      ifelse(way == "in", names[[3L - k]], names[[k]])
  }
  dimensions <- Filter(function(name) {
    !is.na(dimension_kind(NA, name))
  }, names(table))
  kept <- which(!is.na(way))
  kept <- kept[!duplicated(table[kept, c(flow_sides, "flow", dimensions)])]
  note_decision(
    reading, "Took ", name_some(labels[!is.na(way_of(labels))]),
    " as moves into and out of the first place."
  )
  found$table <- take_rows(table, kept)
  found$file_rows <- found$file_rows[kept]
  found
}
