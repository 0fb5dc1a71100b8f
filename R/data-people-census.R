# Rows of a census or survey, each with a previous and a current place.

# For each role, patterns of folded headings from the surest to the weakest.
census_roles <- function() {
  past <- "previous|prev|prior|former|last|ago|anterior|precedente?"
  list(
    origin = list(words = c(
      "^previous$", "^origin$", "^(migplac|migsta)[15]$|^geomig1 (1|5|10|p)$",
      any_word(past, "origin|orig|from|origen|origem|origine")
    )),
    destination = list(words = c(
      "^current$", "^destination$", "^(statefip|geolev1)$",
      any_word("current|curr|now|present|actual|actuelle?|destination|dest|to"),
      only_word("residence|place|location", level_words)
    )),
    weights = list(words = c(
      "^weight$", "^asecwt$", "^(perwt|pwgtp|wtfinl)$",
      people_headings()[["weight"]],
      only_word("flow|count|n|freq|frequency|migrants|movers")
    ))
  )
}

#' The `origin`, `destination`, `weights` and `groups` columns, and any that
#' tells `samples` apart
#'
#' @param data Data frame, which needs no rows.
#' @param given Named list of the arguments that the user gave.
#' @noRd
census_columns <- function(data, given, groups, call) {
  if (!is.null(groups) && (!is.character(groups) || anyDuplicated(groups))) {
    abort_argument(groups, "NULL or distinct names of columns", "groups", call)
  }
  roles <- census_roles()
  columns <- given
  for (role in setdiff(names(roles), names(given))) {
    free <- setdiff(names(data), c(unlist(columns), groups))
    found <- Find(length, lapply(roles[[role]]$words, function(pattern) {
      free[has_pattern(fold_heading(free), pattern)]
    }))
    if (length(found) > 1L || is.null(found) && role != "weights") {
      abort_migrata("column", c(
        "It is not clear which column holds the {role}.",
        i = "Name it in {.arg {role}}: {name_some(found %||% free, 12L)}."
      ), call = call)
    }
    columns[[role]] <- found
  }
  for (role in names(roles)[c(TRUE, TRUE, !is.null(columns$weights))]) {
    get_column(data, columns[[role]], role, call)
  }
  for (column in groups) get_column(data, column, "groups", call)
  guessed <- unlist(columns[setdiff(names(columns), names(given))])
  guessed <- guessed[
    !guessed %in% c("previous", "current", "weight", names(roles))
  ]
  if (length(guessed) > 0L) {
    said <- paste(names(guessed), "is", encodeString(guessed, quote = "\""))
    inform_migrata("columns", "Columns: {paste(said, collapse = '; ')}.")
  }
  others <- setdiff(names(data), c(unlist(columns), groups))
  samples <- others[has_pattern(fold_heading(others), only_word("year|sample"))]
  c(columns, list(groups = groups, samples = samples))
}

#' @param columns Result of `census_columns()`.
#' @noRd
census_flows <- function(data, columns, drop, keep, zones, call) {
  drop <- check_codes(drop, call = call)
  keep <- check_labels(keep, call = call)
  coded <- lapply(c("origin", "destination"), function(role) {
    coded_column(atomic_column(data, columns[[role]], role, call))
  })
  if (!is.null(zones)) check_data_frame(zones, call = call)
  tables <- census_places(coded, drop, keep, plain_text(zones[["id"]]), call)
  ids <- sort_ids(c(tables[[1L]]$id, tables[[2L]]$id))
  ends <- Map(function(coded, table) {
    code_of_row(c(coded, list(codes = match(table$id, ids, 0L))))
  }, coded, tables)
  used <- ends[[1L]] > 0L & ends[[2L]] > 0L
  if (!any(used)) {
    abort_migrata("empty", "No row has two places.", call = call)
  }
  nowhere <- is_blank(coded[[2L]]$values)[value_of_row(coded[[2L]])]
  if (any(ends[[1L]] > 0L & nowhere)) {
    warn_migrata(
      "missing", "Left out rows in which {.arg {columns$destination}} is blank."
    )
  }
  flow <- rep(1, length(used))
  if (!is.null(columns$weights)) {
    flow <- weight_column(data, columns$weights, used, call)
    abort_rows(
      used & is.na(flow), "missing", "{.arg {columns$weights}} is missing",
      call = call
    )
  }
  groups <- census_groups(data, columns, call)
  counted_flows(
    list(
      group = groups$index[used], origin = ends[[1L]][used],
      destination = ends[[2L]][used]
    ),
    flow[used], ids, labels_by_id(tables), groups$rows, zones,
    "Add them to the zones, or list codes that are not places in {.arg drop}.",
    call
  )
}

# As distinct_rows() for the groups, after a word on samples that are pooled.
census_groups <- function(data, columns, call) {
  column <- function(name) {
    plain_attribute(atomic_column(data, name, "groups", call))
  }
  groups <- list(rows = list2DF(nrow = 1L), index = rep(1L, nrow(data)))
  if (length(columns$groups) > 0L) {
    names <- rlang::set_names(columns$groups)
    groups <- distinct_rows(lapply(names, function(name) {
      x <- column(name)
      if (anyNA(x)) group_factor(factor(x)) else x
    }))
  }
  for (name in columns$samples) {
    pairs <- distinct_rows(
      list(a = groups$index, b = factor(column(name), exclude = NULL))
    )
    if (nrow(pairs$rows) > nrow(groups$rows)) {
      warn_migrata("pooled", c(
        "Rows of more than one {.field {name}} were added together.",
        i = paste0(
          "To keep them apart, give ",
          advised(groups = c(name, columns$groups)), "."
        )
      ))
      break
    }
  }
  groups
}

#' The tables of `spell_places()` for origins and destinations, with `NA` as the
#' id of whatever is left out
#'
#' @param listed Character vector: the ids of the zones, if there are any.
#' @noRd
census_places <- function(coded, drop, keep, listed, call) {
  tables <- spell_places(coded, call)
  ids <- c(tables[[1L]]$id, tables[[2L]]$id)
  drop <- union(drop, ids[id_key(ids) %in% id_key(setdiff(drop, c(ids, "")))])
  keep <- union(keep, ids[id_key(ids) %in% id_key(listed)])
  tables <- blank_no_answers(tables, drop, keep, "drop", call)
  destinations <- sort_ids(tables[[2L]]$id)
  tables[[1L]]$id <- respell_ids(tables[[1L]]$id, destinations)
  lone <- function(x) !is.na(x$id) & !x$id %in% destinations
  outside <- function(x) {
    kinds <- c("abroad", "non-movers")
    !is.na(x$id) & !is_listed(x, keep) & (
      label_kinds(x$id) %in% kinds | label_kinds(x$label) %in% kinds |
        lone(x) & has_pattern(x$id, "^0+$")
    )
  }
  left <- do.call(rbind, lapply(tables, function(x) x[outside(x), ]))
  if (nrow(left) > 0L) {
    warn_migrata("not_places", c(
      "Left out {name_some(describe_places(left), 10L)}: not places in the
       country.",
      i = paste0(
        "Confirm that with ", advise_codes("drop", drop, left$id),
        ", or list real places in {.arg keep}."
      )
    ), ids = left$id)
  }
  tables <- lapply(tables, function(x) {
    x$id[outside(x)] <- NA
    x
  })
  origins <- tables[[1L]]
  strangers <- origins[lone(origins) & !is_listed(origins, keep), ]
  if (nrow(strangers) > 0L && length(listed) == 0L) {
    warn_migrata("only_origins", c(
      "Only ever origins, and counted as zones:
       {name_some(describe_places(strangers), 10L)}.",
      i = if (all(lone(origins) | is.na(origins$id))) {
        "Check that both columns use the same codes."
      } else {
        paste0(
          "If they are abroad or mark non-movers, give ",
          advise_codes("drop", c(drop, left$id), strangers$id), "."
        )
      },
      i = "List real places in {.arg keep}."
    ), ids = sort_ids(strangers$id))
  }
  named <- names(labels_by_id(tables))
  suspects <- suspect_codes(sort_ids(tables[[2L]]$id))
  warn_suspect_codes(setdiff(suspects, c(keep, named)), drop, "drop")
  warn_alike_places(destinations[!destinations %in% keep], "in the data")
  tables
}
