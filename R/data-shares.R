#' Describe a survey's migration shares
#'
#' Validates the shares that two survey questions give: where people lived as
#' children, and where they lived before their last move. [dhs_shares()]
#' computes them from the answers themselves.
#'
#' Each row is one share. Only the `childhood` rows are required; they name the
#' place types, of which there may be any number from two.
#'
#' | `measure` | Share of | Who |
#' |---|---|---|
#' | `childhood` | everyone | grew up in a place of type `from` |
#' | `lifetime` | those who grew up in `from` | now live in `to` |
#' | `recent` | those in `from` before their last move, if any | moved to `to` |
#' | `stay` | those who grew up in `from` | never moved |
#' | `return` | those who grew up in `from` and left that type | came back |
#'
#' `to` is `NA` where it is not used. A `recent` row may have `to = "stay"`, for
#' those who did not move. The returnees of `return` came back with their last
#' move, and the leavers are they and those who now live in another type.
#'
#' Shares of one whole must sum to 1 within 0.02, which allows for rounding.
#' Childhood shares are then rescaled, with a note; the others are left to the
#' model's measurement error.
#'
#' @param data A data frame with a row per share. Or the result of
#'   [migration_paths()] or [fit_migration_paths()], to get the shares that
#'   those paths imply.
#' @param by `NULL` or a character vector: the columns that tell surveys apart.
#' @param measure,from,to,share Strings: the columns.
#' @param std_error `NULL` or a string: a column of standard errors in the
#'   shares' units, for `fit_migration_paths(error_sd = "design")`. It may be
#'   missing in the childhood rows, which the model takes as exact.
#' @param percent Flag: are the shares percentages?
#' @return An object of class `survey_shares`. [as.data.frame()] gives its
#'   table.
#' @examples
#' # Men's pooled shares from Tables 1 and 2 of Cattaneo and Robinson (2019).
#' # The paper prints no childhood shares, so these two are made up.
#' shares <- data.frame(
#'   measure = rep(c("childhood", "lifetime", "recent"), c(2, 2, 4)),
#'   from = c("rural", "urban"),
#'   to = c(NA, NA, "urban", "rural", "rural", "rural", "urban", "urban"),
#'   share = c(67, 33, 22, 26, 24, 28, 15, 36)
#' )
#' survey_shares(shares, percent = TRUE)
#' @export
survey_shares <- function(data, by = NULL, measure = "measure", from = "from",
                          to = "to", share = "share", std_error = NULL,
                          percent = FALSE) {
  if (inherits(data, c("migrata_paths", "survey_shares"))) {
    return(as_survey_shares(data, by))
  }
  check_data_frame(data)
  groups <- path_groups(data, by)
  rows <- read_share_rows(data, measure, from, to)
  values <- read_share_column(data, share, percent)
  check_unique(
    paste(groups$index, rows$position), "A share is listed more than once",
    "If the table holds several surveys, name their columns in {.arg by}."
  )
  spread <- function(x) {
    cells <- matrix(NA_real_, rows$count, nrow(groups$rows))
    cells[cbind(rows$position, groups$index)] <- x
    cells
  }
  own <- seq_along(rows$types)
  cells <- spread(values)
  childhood <- cells[own, , drop = FALSE]
  childhood[is.na(childhood)] <- 0
  childhood <- rescale_shares(childhood, groups$rows, "The childhood shares")
  check_share_sums(rows, values, groups$index, childhood)
  errors <- NULL
  if (!is.null(std_error)) {
    errors <- replace(get_column(data, std_error), rows$position %in% own, 0)
    errors <- check_numbers(errors, 0, if (percent) 100 else 1, arg = std_error)
    errors <- spread(errors / if (percent) 100 else 1)[-own, , drop = FALSE]
  }
  new_survey_shares(
    rows$types, groups$rows, childhood, cells[-own, , drop = FALSE], errors
  )
}

#' @param childhood Matrix, types by groups; `NA` where it was not asked.
#' @param value,std_error Matrices with a row per term of `share_catalogue()`
#'   and a column per group; `NA` where a share is absent.
#' @param design `NULL`, or a `cluster_design()` for each group.
#' @noRd
new_survey_shares <- function(types, groups, childhood, value, std_error = NULL,
                              design = NULL) {
  structure(
    list(
      types = types, groups = groups, childhood = childhood, value = value,
      std_error = std_error, design = design, format_version = format_version
    ),
    class = "survey_shares"
  )
}

# Shares whose matrices still have the rows and columns that they stand for.
intact_shares <- function(x) {
  types <- x$types
  check_intact(
    is.character(types) && length(types) > 1L &&
      identical(types, sort_ids(types)), "types"
  )
  check_intact(is.data.frame(x$groups) && nrow(x$groups) > 0L, "groups")
  terms <- nrow(share_catalogue(path_graph(types))$table)
  rows <- c(childhood = length(types), value = terms, std_error = terms)
  if (is.null(x$std_error)) rows <- rows[1:2]
  for (part in names(rows)) {
    check_intact(
      is.double(x[[part]]) && !is.object(x[[part]]) &&
        identical(dim(x[[part]]), c(rows[[part]], nrow(x$groups))), part
    )
  }
  order <- if (ncol(x$groups) > 0L) distinct_rows(x$groups)$index else 1L
  check_intact(identical(order, seq_len(nrow(x$groups))), "groups")
  check_intact(
    is.null(x$design) || is.list(x$design) && length(x$design) == length(order),
    "design"
  )
  x
}

as_survey_shares <- function(x, by = NULL, call = caller_env()) {
  # merge(), transform() and the like keep the columns but drop the class.
  answered <- is.data.frame(x) && !"measure" %in% names(x) &&
    all(c("previous", "current", "moved") %in% names(x))
  if (inherits(x, "dhs_answers") || answered) {
    return(dhs_shares(x, by))
  }
  if (is.data.frame(x)) {
    return(survey_shares(x, by))
  }
  if (!inherits(x, c("migrata_paths", "survey_shares"))) {
    abort_argument(
      x, "the result of survey_shares(), dhs_shares() or read_dhs()", "x", call
    )
  }
  if (!is.null(by) && !setequal(by, names(x$groups))) {
    abort_migrata("argument", c(
      "Shares that are already computed cannot be regrouped.",
      i = "Give {.arg by} to the function that made them."
    ), call = call)
  }
  if (inherits(x, "survey_shares")) {
    return(intact_shares(x))
  }
  graph <- path_graph(x$types)
  new_survey_shares(
    x$types, x$groups, childhood_totals(graph, x$paths),
    shares_of_paths(graph, x$paths)
  )
}

# The shares of the paper's model, which leaves out the recent non-movers.
shares_of_paths <- function(graph, paths) {
  catalogue <- share_catalogue(graph)
  values <- catalogue_values(catalogue, paths)
  values[catalogue$table$to %in% "stay", ] <- NA_real_
  values
}

# Each row's `position` among the childhood shares and then the catalogue's.
read_share_rows <- function(data, measure, from, to, call = caller_env()) {
  kind <- as_id(get_column(data, measure, call = call), measure, call)
  origin <- as_id(get_column(data, from, call = call), from, call)
  column <- get_column(data, to, call = call)
  used <- !is.na(column) & !column %in% ""
  target <- replace(rep(NA, nrow(data)), used, as_id(column[used], to, call))
  measures <- c("childhood", "lifetime", "recent", "stay", "return")
  among <- paste("the measures", name_some(measures))
  match_ids(kind, measures, among, measure, call)
  if (!any(kind == "childhood")) {
    abort_migrata("childhood", c(
      "No row has the measure {.val childhood}.",
      i = "Add the share of people who grew up in each place type."
    ), call = call)
  }
  types <- sort_ids(origin[kind == "childhood"])
  check_place_types(types, call)
  match_ids(origin, types, "the childhood rows' place types", from, call)
  terms <- c(
    share_term("childhood", types, NA),
    share_catalogue(path_graph(types))$table$term
  )
  position <- match(share_term(kind, origin, target), terms)
  abort_rows(
    is.na(position), "unmatched", "{.arg {to}} does not suit the measure",
    "It is one of {name_some(types)} for {.val lifetime} and {.val recent}, and
     {.code NA} otherwise.",
    call = call
  )
  list(
    types = types, measure = kind, from = match(origin, types),
    position = position, count = length(terms)
  )
}

check_share_sums <- function(rows, values, group, childhood,
                             call = caller_env()) {
  whole <- paste(group, rows$measure, rows$from)
  total <- stats::ave(values, whole, FUN = sum)
  parts <- stats::ave(values, whole, FUN = length)
  k <- length(rows$types)
  complete <- parts == ifelse(rows$measure == "recent", k + 1L, k)
  off <- total > 1 + share_rounding | complete & total < 1 - share_rounding
  abort_rows(
    off, "sum", "Shares of one whole sum to {name_some(unique(total[off]))}",
    "They are shares of the people in {.arg from}, not of everyone.",
    call = call
  )
  abort_rows(
    !rows$measure %in% c("childhood", "recent") &
      childhood[cbind(rows$from, group)] == 0,
    "childhood", "A share describes a childhood type that nobody has",
    "Leave it out, or correct the childhood shares.",
    call = call
  )
}

#' @export
as.data.frame.survey_shares <- function(x, ...) {
  x <- intact_shares(x)
  catalogue <- share_catalogue(path_graph(x$types))$table
  none <- rep(NA, length(x$types))
  table <- data.frame(
    measure = c(rep("childhood", length(none)), catalogue$measure),
    from = c(x$types, catalogue$from), to = c(none, catalogue$to)
  )
  values <- list(share = rbind(x$childhood, x$value))
  if (!is.null(x$std_error)) {
    values$std_error <- rbind(x$childhood * NA, x$std_error)
  }
  long <- stack_groups(x$groups, table, values)
  take_rows(long, !is.na(long$share))
}

#' @export
tidy.survey_shares <- function(x, ...) as.data.frame(x)

#' @export
print.survey_shares <- function(x, ...) {
  table <- as.data.frame(x)
  most <- 20L
  print_finding(
    "Survey shares",
    paste0(
      "Place types: ", paste(x$types, collapse = ", "), ".",
      if (nrow(x$groups) > 1L) sprintf(" %d groups.", nrow(x$groups))
    )
  )
  print(utils::head(table, most), digits = 3L, row.names = FALSE)
  if (nrow(table) > most) {
    cat(
      "... and", format_count(nrow(table) - most), "more in as.data.frame()\n"
    )
  }
  invisible(x)
}
