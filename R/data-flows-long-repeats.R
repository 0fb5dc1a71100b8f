# Pairs that a table lists more than once.

#' Leave each record one row, by taking the totals of dimensions that have them
#'
#' @param pairs List of `origin`, `destination`, `flow` and `row`.
#' @noRd
settle_repeats <- function(pairs, x, job) {
  codes <- function(column) as_labels(x[[column]], job$call)$codes[pairs$row]
  record <- row_ranks(c(
    pairs[c("origin", "destination")],
    lapply(c(job$groups, job$sum_over), codes)
  ))
  if (max(record) == length(record)) {
    return(pairs)
  }
  columns <- telling_columns(x, pairs$row, record, job)
  for (name in setdiff(names(columns), names(job$where))) {
    column <- columns[[name]]
    total <- total_level(column$labels)
    chosen <- column$labels[column$codes] %in% total
    if (length(total) == 1L && all(record %in% record[chosen])) {
      note_decision(
        job, "Took the total ", name_some(total), " of ", name_some(name),
        "; see `groups` and `where`."
      )
      return(settle_repeats(take_rows(pairs, chosen), x, job))
    }
  }
  abort_repeated_pairs(
    pairs$row[record %in% record[duplicated(record)]], columns, job
  )
}

# The fewest columns that tell apart the rows of a record. A column with many
# more values than a record has rows is a measure, or identifies people.
telling_columns <- function(x, rows, record, job) {
  ends <- c(job$origin, job$destination)
  names <- setdiff(names(Filter(is_plain_column, x)), c(
    ends, paste0(ends, "_name"), job$flow, job$groups, job$sum_over, "mark",
    job$distance %||% "distance", unlisted_heading
  ))
  most <- max(tabulate(record))
  columns <- lapply(as.list(x)[names], function(x) as_labels(x[rows]))
  columns <- lapply(columns, function(column) {
    used <- unique(column$codes)
    list(codes = match(column$codes, used), labels = column$labels[used])
  })
  size <- lengths(lapply(columns, `[[`, "labels"))
  kinds <- vapply(names, function(name) {
    dimension_kind(utils::head(columns[[name]]$labels, 200L), name)
  }, "")
  telling <- list()
  ranked <- order(is.na(kinds), vapply(as.list(x)[names], is.numeric, NA))
  for (k in ranked[(!is.na(kinds) | size <= 2 * most)[ranked]]) {
    finer <- row_ranks(list(record, columns[[k]]$codes))
    if (max(finer) > max(record)) {
      telling[[names[k]]] <- c(columns[[k]], kind = kinds[[k]])
      record <- finer
    }
  }
  if (max(record) == length(record)) telling[intersect(names, names(telling))]
}

people_hint <- "If each row is a person, count them with {.fn count_flows}."

abort_repeated_pairs <- function(rows, columns, job) {
  problem <- "An origin and destination are listed more than once,"
  if (length(columns) == 0L) {
    abort_job_rows(job, rows, "duplicate", problem, c(
      "No year, age or other breakdown tells them apart.", people_hint
    ))
  }
  example <- lapply(columns, function(column) {
    labels <- column$labels
    label <- if (column$kind %in% "year") max(labels) else labels[1L]
    if (has_pattern(label, "^[1-9][0-9]*$")) as.numeric(label) else label
  })
  parts <- names(Filter(function(x) x$kind %in% c("age", "sex"), columns))
  where <- job$where[setdiff(names(job$where), names(example))]
  values <- paste0(
    names(columns), ": ",
    vapply(columns, function(column) name_some(column$labels, 4L), ""),
    collapse = "; "
  )
  abort_job_rows(job, rows, "duplicate", problem, c(
    "Those rows differ in {name_some(names(columns))}. They hold {values}.",
    "Keep them all with
     {.code {as_code(groups = unname(c(job$groups, names(columns))))}}.",
    "Or choose, as with {.code {as_code(where = c(where, example))}}.",
    if (length(parts) > 0L) {
      "Or add up with
       {.code {as_code(sum_over = unname(c(job$sum_over, parts)))}}."
    }
  ))
}
