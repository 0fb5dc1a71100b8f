# Census and survey rows in files and databases, for count_flows().

# nolint start: object_name_linter. lintr knows only this file's generics.

#' @rdname count_flows
#' @export
count_flows.character <- function(people, ..., sheet = NULL, where = NULL,
                                  header = NULL, decimal = NULL,
                                  delimiter = NULL, encoding = NULL) {
  reading <- new_reading(people, encoding, delimiter, decimal)
  call <- reading$call
  options <- census_options(...)
  table <- read_file_table(reading, sheet, function(grid) {
    keys <- c("origin", "destination")
    table <- find_table(grid, census_roles(), options$given, keys, header)
    columns <- seq_along(table$names)
    find_records(table, columns, numeric_columns(table, columns), TRUE)
  })
  table <- filter_records(table, where)
  headings <- list2DF(rlang::rep_named(table$names, list(logical())))
  # The labels of a Stata or SPSS file stay with their codes.
  headings <- headings[seq_along(table[["frame"]] %||% headings)]
  columns <- census_columns(headings, options$given, options$groups, call)
  data <- lapply(rlang::set_names(unique(unlist(columns))), function(name) {
    column <- match(name, table$names)
    if (name %in% columns[c("origin", "destination")]) {
      codes <- list(unobserved = options$drop, keep = options$keep)
      panel_places(table, column, lapply(codes, plain_text), "drop")[[1L]]
    } else if (identical(name, columns$weights)) {
      column_values(table, column)
    } else {
      labelled_column(table, column) %||% column_guess(table, column)
    }
  })
  report_reading(table, count_of(length(table$rows), "record"))
  with_file_rows(table, census_flows(
    list2DF(data), columns, options$drop, options$keep, options$zones, call
  ))
}

#' @rdname count_flows
#' @export
count_flows.DBIConnection <- function(people, table, ...) {
  source <- connection_source(people, if (!missing(table)) table, 1e6)
  database_flows(source, census_options(...))
}

#' @rdname count_flows
#' @export
count_flows.tbl_sql <- function(people, ...) {
  source <- dbplyr_source(people, 1e6)
  database_flows(source, census_options(...))
}

# nolint end

# The arguments of the data frame method, with the columns that were `given`.
census_options <- function(origin, destination, weights, drop = NULL,
                           groups = NULL, zones = NULL, keep = NULL, ...) {
  rlang::check_dots_empty(call = caller_env())
  given <- list()
  if (!missing(origin)) given["origin"] <- list(origin)
  if (!missing(destination)) given["destination"] <- list(destination)
  if (!missing(weights)) given["weights"] <- list(weights)
  list(given = given, drop = drop, groups = groups, zones = zones, keep = keep)
}

# The database adds up each combination of places and groups.
database_flows <- function(source, options) {
  call <- source$call
  columns <- census_columns(source$columns, options$given, options$groups, call)
  keys <- unique(unlist(columns[names(columns) != "weights"]))
  listed <- database_names(source$connection, keys)
  weight <- if (is.null(columns$weights)) {
    "1"
  } else {
    database_names(source$connection, columns$weights)
  }
  sums <- gsub(
    "@", weight, "SUM(@), MIN(@), MAX(@), COUNT(*) - COUNT(@)", fixed = TRUE
  )
  found <- database_try(database_query(source$connection, paste(
    "SELECT", listed, ",", sums, "FROM", source$from, "GROUP BY", listed
  )), call)
  if (nrow(found) == 0L) database_abort_empty(call)
  data <- rlang::set_names(found[seq_along(keys)], keys)
  sums <- lapply(found[-seq_along(keys)], plain_numbers)
  if (is.character(sums[[3L]])) {
    abort_argument(sums[[3L]], "numeric", columns$weights, call)
  }
  # A bad weight stands for its sum, so that the usual checks find it.
  total <- ifelse(sums[[2L]] < 0, sums[[2L]], sums[[1L]])
  columns$weights <- columns$weights %||%
    make.unique(c(keys, "n"))[length(keys) + 1L]
  data[[columns$weights]] <- replace(as.double(total), sums[[4L]] > 0, NA)
  database_naming(
    census_flows(
      data, columns, options$drop, options$keep, options$zones, call
    ),
    data, columns$origin, call
  )
}
