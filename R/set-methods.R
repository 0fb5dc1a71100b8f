#' Models fitted to each group of flows
#'
#' Given a set of flows (see `groups` in [migration_flows()]), every flow model
#' runs once for each group and returns one result of class `migrata_by_group`.
#' Its field `fits` holds each group's own result, and `groups` says which is
#' which. [migration_indicators()] returns one table.
#'
#' @param x,object A result of class `migrata_by_group`.
#' @param type `NULL` or a string: a table of the model's own `tidy()` method.
#' @param ... Passed to the model's own method.
#' @return Data frames that start with the groups' columns.
#' @name migrata_by_group
NULL

group_fits <- function(x) group_parts(x, "fits")

#' @rdname migrata_by_group
#' @export
tidy.migrata_by_group <- function(x, type = NULL, ...) {
  tables <- if (is.null(type)) {
    lapply(group_fits(x), tidy, ...)
  } else {
    lapply(group_fits(x), tidy, type = type, ...)
  }
  bind_groups(x$groups, tables)
}

#' @rdname migrata_by_group
#' @export
glance.migrata_by_group <- function(x, ...) {
  bind_groups(x$groups, lapply(group_fits(x), glance, ...))
}
