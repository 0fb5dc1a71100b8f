#' Simulate a survey of migration paths
#'
#' Draws a stratified cluster sample from a population that follows the given
#' paths, and records what each person would answer.
#'
#' As in the DHS, a cluster lies in one type of place. Each type is a stratum
#' with the same number of clusters, and the weights undo that oversampling.
#' Someone who moves and then stays reports that move as their last, just like
#' someone who stays and then moves. Ages are spread evenly over 25 to 49 and do
#' not affect the paths.
#'
#' @param object The result of [fit_migration_paths()] or [migration_paths()].
#' @param nsim Whole number of surveys of each group.
#' @param seed `NULL` or a whole number, which leaves the session's random state
#'   as it was.
#' @param clusters Whole number of clusters of each place type.
#' @param cluster_size Whole number of people in a cluster.
#' @param correlation Number from 0 to below 1: the correlation between two
#'   people's paths within a cluster.
#' @param ... Not used.
#' @return A data frame like that of [read_dhs()], with a `survey` for each
#'   group and simulation.
#' @examples
#' mali <- subset(fao_paths, country == "Mali" & sex == "female")
#' simulate(migration_paths(mali), seed = 1)
#' @export
simulate.migrata_paths <- function(object, nsim = 1, seed = NULL,
                                   clusters = 150L, cluster_size = 20L,
                                   correlation = 0.05, ...) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  check_number(clusters, 2, whole = TRUE)
  check_number(cluster_size, 1, 1e5, whole = TRUE)
  check_number(correlation, 0, 0.999)
  check_numbers(colSums(object$paths), arg = "object")
  graph <- path_graph(object$types)
  surveys <- as.double(nsim) * nrow(object$groups)
  check_memory(
    (200 * cluster_size + 24 * nrow(object$paths)) * clusters *
      length(graph$types) * surveys,
    "The simulated surveys"
  )
  seed <- draw_seed(seed)
  group <- rep(seq_len(nrow(object$groups)), each = nsim)
  name <- paste(
    "Simulation", formatC(seq_len(nsim), flag = "0", width = nchar(nsim))
  )
  if (ncol(object$groups) > 0L) {
    name <- paste0(name, " of ", group_labels(object$groups)[group])
  }
  parts <- lapply(seq_len(surveys), function(i) {
    paths <- object$paths[, group[i]]
    by_type <- paths * path_is(graph$current, seq_along(graph$types))
    strata <- rep(which(colSums(by_type) > 0), each = clusters)
    mass <- colSums(by_type)[strata]
    counts <- cpp_paths_simulate(
      by_type[, strata] / rep(mass, each = length(paths)), cluster_size,
      correlation, seed, i
    )
    cluster <- rep(col(counts), counts)
    simulated_answers(
      graph, name[i], rep(row(counts), counts), cluster,
      mass[cluster] / mean(mass)
    )
  })
  new_dhs_answers(as.data.frame(data.table::rbindlist(parts)))
}

simulated_answers <- function(graph, survey, path, cluster, weight) {
  place <- function(type) new_factor(type[path], graph$types)
  moved <- graph$first > 0L | graph$second > 0L
  previous <- ifelse(graph$second > 0L, graph$middle, graph$childhood)
  data.frame(
    country = "simulated", survey = survey, sex = "all",
    stratum = graph$types[graph$current[path]], cluster = as.character(cluster),
    weight = weight, age = 25 + (7 * seq_along(path) + cluster) %% 25,
    childhood = place(graph$childhood),
    previous = place(replace(previous, !moved, NA)),
    current = place(graph$current), moved = moved[path]
  )
}
