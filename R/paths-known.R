#' Describe migration paths whose shares are known
#'
#' Takes path shares from elsewhere, such as a published table. The result has
#' the indicators and plots of a fit. It can also serve as a prior, give its
#' [survey_shares()], or be surveyed with [simulate()][simulate.migrata_paths].
#'
#' Each group's shares must sum to 1 within 0.02, and are then rescaled, with a
#' note. A path that is not listed has a share of zero.
#'
#' @param data A data frame with a row per path, like [fao_paths].
#' @param by `NULL` or a character vector: the columns that tell populations
#'   apart.
#' @param childhood,first,second,share Strings: the columns. `childhood` holds
#'   place types. `first` and `second` hold `"stay"`, or `"move_"` followed by a
#'   place type.
#' @param percent Flag: are the shares percentages?
#' @return A result of class `migrata_paths`; see [tidy.migrata_paths()] and
#'   [autoplot.migrata_paths()].
#' @examples
#' published <- migration_paths(fao_paths, by = c("country", "sex"))
#' published
#' head(tidy(published, "indicators"))
#' @export
migration_paths <- function(data, by = NULL, childhood = "childhood",
                            first = "first", second = "second", share = "share",
                            percent = FALSE) {
  check_data_frame(data)
  call <- rlang::current_env()
  groups <- path_groups(data, by)
  start <- as_id(get_column(data, childhood), childhood)
  types <- sort_ids(start)
  check_place_types(types)
  graph <- path_graph(types)
  action <- function(column, arg) {
    ids <- as_id(get_column(data, column, arg, call), column, call)
    match_ids(ids, graph$actions, name_some(graph$actions), column, call) - 1L
  }
  n <- length(graph$actions)
  path <- ((match(start, types) - 1L) * n + action(first, "first")) * n +
    action(second, "second") + 1L
  values <- read_share_column(data, share, percent)
  check_unique(
    paste(groups$index, path), "A path is listed more than once",
    "If the table holds several populations, name their columns in {.arg by}."
  )
  paths <- matrix(0, length(graph$childhood), nrow(groups$rows))
  paths[cbind(path, groups$index)] <- values
  paths <- rescale_shares(paths, groups$rows, "The path shares")
  sealed_result(
    list(
      types = types, groups = groups$rows, paths = paths,
      transitions = catalogue_values(transition_catalogue(graph), paths)
    ),
    "migrata_paths"
  )
}
