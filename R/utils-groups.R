# What `by =` means: groups of rows, and tables split and stacked by them.

# A numeric attribute with more distinct values than this is cut into quartiles.
max_numeric_groups <- 10L

# Columns of the tables that `by` columns are set beside.
reserved_group_names <- c(
  "trajectory", "signature", "moves", "places", "exposure", "transitions", "n",
  "n_squared", "people", "share", "rate", "term", "estimate", "std_error",
  "lower", "upper", "p_value", "place", "model", "observed", "expected",
  "fitted", "error", "test", "statistic", "returns", "events", "trials", "sim",
  "first_wave", "last_wave", "return_rate"
)

#' Split rows into groups by their attributes
#'
#' @param attributes Data frame.
#' @param by Character vector of its columns. `NULL` gives one group.
#' @param weights Numeric vector or `NULL`: the rows' weights, for quartiles.
#' @param reserved Character vector of names that a group may not have.
#' @param exact Flag: is each distinct value a group, and a missing one an
#'   error? Otherwise the columns become factors by `group_factor()`.
#' @return A list of `groups`, a data frame with a row for each group that
#'   occurs, and `index`, each row's group.
#' @noRd
group_rows <- function(attributes, by, weights = NULL, call = caller_env(),
                       reserved = reserved_group_names, exact = FALSE) {
  if (length(by) == 0L) {
    return(list(groups = list2DF(nrow = 1L), index = rep(1L, nrow(attributes))))
  }
  check_by(by, names(attributes), call, reserved, hint = !exact)
  columns <- lapply(rlang::set_names(by), function(column) {
    x <- atomic_column(attributes, column, "by", call)
    if (exact) as_id(x, column, call)
    x <- plain_attribute(x, call)
    if (exact) x else group_factor(x, weights)
  })
  distinct <- distinct_rows(columns)
  list(groups = distinct$rows, index = distinct$index)
}

# `hint` says how histories come by their attributes.
check_by <- function(by, known, call = caller_env(),
                     reserved = reserved_group_names, hint = TRUE) {
  if (!is.character(by) || length(by) == 0L || anyNA(by) || anyDuplicated(by)) {
    abort_argument(by, "NULL or distinct names of attributes", "by", call)
  }
  if (!all(by %in% known)) {
    abort_migrata("column", c(
      "{.arg by} names no attribute: {name_some(setdiff(by, known))}.",
      i = if (length(known) > 0L) "The attributes are {name_some(known, 12L)}.",
      i = if (hint) {
        "Keep columns with {.arg attributes} in {.fn migration_histories}."
      }
    ), call = call)
  }
  check_free_names(by, reserved, call)
}

#' One attribute as a factor, in which missing values form a last group
#' @noRd
group_factor <- function(x, weights = NULL) {
  if (!is.factor(x)) {
    values <- sort(unique(x), method = "radix")
    codes <- match(x, values)
    ordinal <- is.numeric(x) || inherits(x, c("Date", "POSIXct"))
    x <- if (ordinal && length(values) > max_numeric_groups) {
      group_quartiles(codes, values, weights)
    } else {
      new_factor(codes, make.unique(as.character(values)))
    }
  }
  if (!anyNA(x)) {
    return(x)
  }
  labels <- make.unique(c(levels(x), "(missing)"))
  new_factor(replace(as.integer(x), is.na(x), length(labels)), labels)
}

# Equal values stay together, in the quartile that holds their middle rank.
group_quartiles <- function(codes, values, weights) {
  known <- !is.na(codes)
  mass <- if (is.null(weights)) {
    as.double(tabulate(codes, length(values)))
  } else {
    sum_by(weights[known], codes[known], length(values))
  }
  quartile <- pmin(floor(4 * (cumsum(mass) - mass / 2) / sum(mass)), 3) + 1
  used <- unique(quartile)
  ranges <- vapply(used, function(q) {
    ends <- range(values[quartile == q])
    if (is.numeric(ends)) ends <- formatC(ends, digits = 4L, format = "fg")
    paste(unique(trimws(ends)), collapse = " to ")
  }, character(1))
  new_factor(match(quartile, used)[codes], sprintf("Q%d (%s)", used, ranges))
}

#' The sorted distinct `rows` of some columns, and each row's `index` among them
#'
#' @param columns Named list of vectors of one length, without missing values.
#' @noRd
distinct_rows <- function(columns) {
  index <- data.table::frankv(unname(as.list(columns)), ties.method = "dense")
  example <- integer(max(index, 0L))
  example[index] <- seq_along(index)
  list(rows = take_rows(columns, example), index = index)
}

#' Rows of a data frame or list of columns, without the cost of row names
#' @noRd
take_rows <- function(columns, rows) {
  n <- if (is.logical(rows)) sum(rows) else length(rows)
  list2DF(lapply(columns, `[`, rows), nrow = n)
}

#' Sums of `x` by `group`, whole numbers in `1:n`
#' @noRd
sum_by <- function(x, group, n) cpp_sum_by(as.double(x), group, n)

#' Sums of `values` for each distinct row of `keys`; both are lists of columns
#' @noRd
sum_rows <- function(keys, values) {
  distinct <- distinct_rows(keys)
  sums <- lapply(values, sum_by, distinct$index, nrow(distinct$rows))
  list2DF(c(distinct$rows, sums))
}

#' Split a table by its `by` columns
#'
#' @return A list of `groups`, a data frame with a row per group (and no columns
#'   if `by` is `NULL`), and `tables`, each group's other columns.
#' @noRd
split_groups <- function(table, by) {
  if (is.null(by)) {
    return(list(groups = list2DF(nrow = 1L), tables = list(table)))
  }
  distinct <- distinct_rows(table[by])
  rows <- unname(split(seq_len(nrow(table)), distinct$index))
  others <- table[setdiff(names(table), by)]
  list(
    groups = distinct$rows, tables = lapply(rows, take_rows, columns = others)
  )
}

#' Stack a table per group under the groups' columns; undoes `split_groups()`
#' @noRd
bind_groups <- function(groups, tables) {
  rows <- rep(seq_along(tables), vapply(tables, NROW, integer(1)))
  stacked <- do.call(rbind, unname(tables))
  check_free_names(names(groups), names(stacked), call = NULL)
  list2DF(c(take_rows(groups, rows), stacked))
}

#' A name for each row of a data frame of groups
#' @noRd
group_labels <- function(groups) {
  if (ncol(groups) == 0L) {
    return(rep("All", nrow(groups)))
  }
  do.call(paste, c(unname(as.list(groups)), sep = ", "))
}

# " for "Mali, female"", or nothing when there are no groups.
for_groups <- function(groups, which) {
  if (ncol(groups) == 0L) {
    return("")
  }
  paste(" for", name_some(group_labels(groups)[which]))
}

# Names for a value per row of a table that starts with the groups' columns.
names_by_group <- function(table, groups, names) {
  if (ncol(groups) == 0L) {
    return(names)
  }
  paste(group_labels(table[names(groups)]), names, sep = ": ")
}

# Refuses `by` columns whose names a table has `used` for its own.
check_free_names <- function(by, used, call = caller_env()) {
  taken <- intersect(by, used)
  if (length(taken) > 0L) {
    abort_migrata("column", c(
      "Results use the name {name_some(taken)} for a column of their own.",
      i = "Rename that column in the data."
    ), call = call)
  }
}

#' A long table: each group's columns, `table`, and a column per matrix
#'
#' @param values Named list of matrices with a row per row of `table` and a
#'   column per group.
#' @noRd
stack_groups <- function(groups, table, values) {
  list2DF(c(
    take_rows(groups, rep(seq_len(nrow(groups)), each = nrow(table))),
    take_rows(table, rep(seq_len(nrow(table)), nrow(groups))),
    lapply(values, as.vector)
  ))
}

#' For each of `groups`, its row in `others`, by the columns of `others`
#' @noRd
match_groups <- function(groups, others, arg, call = caller_env()) {
  if (ncol(others) == 0L) {
    return(rep(1L, nrow(groups)))
  }
  strangers <- setdiff(names(others), names(groups))
  if (length(strangers) > 0L) {
    abort_migrata("column", c(
      "{.arg {arg}} is grouped by {name_some(strangers)}, but {.arg x} is not."
    ), call = call)
  }
  key <- function(columns) {
    ids <- lapply(columns, as_id, arg = arg, call = call)
    do.call(paste, c(unname(ids), sep = "\r"))
  }
  found <- match(key(groups[names(others)]), key(others))
  if (anyNA(found)) {
    abort_migrata(
      "unmatched",
      "{.arg {arg}} has nothing{for_groups(groups, is.na(found))}.",
      call = call
    )
  }
  found
}
