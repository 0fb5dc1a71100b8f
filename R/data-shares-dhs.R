#' Compute migration shares from survey answers
#'
#' Tabulates the weighted shares of [survey_shares()], with standard errors that
#' allow for the survey's strata and clusters, and keeps the cluster totals for
#' the bootstrap.
#'
#' Different surveys, and women and men, are never pooled, because their weights
#' are on different scales. They become groups even if `by` does not name them.
#' Combine their results with [average_paths()].
#'
#' Standard errors come from Taylor linearisation. Strata with a single cluster
#' are pooled, with a note. A share whose denominator is empty is left out.
#' Without the childhood question there are only the `recent` shares.
#'
#' @param x The result of [read_dhs()], or a data frame with its columns.
#' @param by `NULL` or a character vector of columns of `x`. Missing values form
#'   a group, and a numeric column with over ten values is cut into quartiles.
#' @return An object of class `survey_shares`.
#' @examples
#' mali <- subset(fao_paths, country == "Mali" & sex == "female")
#' answers <- simulate(migration_paths(mali), seed = 1)
#' dhs_shares(answers)
#' @export
dhs_shares <- function(x, by = NULL) {
  check_data_frame(x)
  answers <- check_dhs_answers(x)
  types <- answers$types
  graph <- path_graph(types)
  groups <- dhs_groups(x, by, answers)
  rows <- unname(split(seq_len(nrow(x)), groups$index))
  asked <- vapply(
    rows, function(own) !anyNA(answers$childhood[own]), logical(1)
  )
  abort_rows(
    is.na(answers$childhood) &
      answers$sample %in% answers$sample[!is.na(answers$childhood)],
    "missing", "{.field childhood} is missing"
  )
  answers$path <- answered_paths(answers, length(types))
  design <- lapply(rows, cluster_design, answers, length(graph$childhood))
  totals <- vapply(design, function(d) rowSums(d$totals), graph$first + 0)
  empty <- colSums(totals) == 0
  if (any(empty)) {
    abort_migrata(
      "empty", "All weights are zero{for_groups(groups$rows, empty)}."
    )
  }
  pooled <- vapply(design, `[[`, logical(1), "pooled")
  if (any(pooled)) {
    inform_migrata(
      "strata",
      "Strata with one cluster were pooled{for_groups(groups$rows, pooled)}."
    )
  }
  single <- vapply(design, function(d) ncol(d$totals) == 1L, logical(1))
  if (any(single)) {
    warn_migrata("clusters", c(
      "There is one cluster{for_groups(groups$rows, single)}, and so no
       standard errors.",
      i = "Name the sampling units as {.field cluster} in {.fn read_dhs}."
    ))
  }
  catalogue <- share_catalogue(graph)
  value <- shares_of_paths(graph, totals)
  value[, !asked] <- catalogue_values(catalogue, totals[, !asked, drop = FALSE])
  value[catalogue$table$measure != "recent", !asked] <- NA_real_
  childhood <- childhood_totals(graph, totals)
  childhood <- childhood / rep(colSums(childhood), each = length(types))
  childhood[, !asked] <- NA_real_
  errors <- vapply(design, design_std_errors, value[, 1L], catalogue)
  new_survey_shares(
    types, groups$rows, childhood, value, errors + 0 * value, design
  )
}

#' The answers as positions among the `types`, with whole numbers for each
#' person's `sample` (survey and sex), `stratum` and `cluster`
#' @noRd
check_dhs_answers <- function(x, call = caller_env()) {
  column <- function(name) get_column(x, name, "x", call)
  rank <- function(outer, inner) distinct_rows(list(a = outer, b = inner))$index
  id <- function(name) as_id(column(name), name, call)
  current <- column("current")
  types <- sort_ids(levels(current) %||% id("current"))
  check_place_types(types, call)
  moved <- column("moved")
  if (!is.logical(moved)) abort_argument(moved, "TRUE or FALSE", "moved", call)
  place <- function(name, needed) {
    values <- as.character(column(name))
    abort_rows(
      !values %in% types & (needed | !is.na(values)), "unmatched",
      "{.field {name}} is not one of {name_some(types)}",
      call = call
    )
    match(values, types)
  }
  abort_rows(is.na(moved), "missing", "{.field moved} is missing", call = call)
  answers <- list(
    types = types, moved = moved, childhood = place("childhood", FALSE),
    previous = place("previous", moved), current = place("current", TRUE),
    weight = check_numbers(column("weight"), 0, arg = "weight", call = call),
    sample = rank(id("survey"), id("sex"))
  )
  abort_rows(
    !moved & answers$childhood != answers$current, "inconsistent",
    "Someone who never moved has changed place type",
    call = call
  )
  answers$stratum <- rank(answers$sample, id("stratum"))
  answers$cluster <- rank(answers$stratum, id("cluster"))
  answers
}

# The `by` groups, split further wherever one would mix surveys or sexes.
dhs_groups <- function(x, by, answers, call = caller_env()) {
  check_path_by(by, x, call)
  found <- group_rows(x, by, answers$weight, call, path_table_names)
  columns <- as.list(take_rows(found$groups, found$index))
  plain <- Filter(
    function(name) is.character(x[[name]]) && !anyNA(x[[name]]), by
  )
  columns[plain] <- lapply(columns[plain], as.character)
  count <- function(columns) {
    max(distinct_rows(c(columns, list(all = found$index)))$index)
  }
  for (name in setdiff(c("survey", "sex"), by)) {
    finer <- c(columns, as.list(x)[name])
    if (count(finer) > count(columns)) columns <- finer
  }
  path_groups(list2DF(columns, nrow(x)), names(columns), call)
}

#' The simplest path that gives each person's answers
#'
#' Any path that gives the same answers gives the same shares. Without the
#' childhood question, the place before the last move stands in for it.
#' @noRd
answered_paths <- function(answers, k) {
  middle <- ifelse(answers$moved, answers$previous, answers$current)
  childhood <- ifelse(is.na(answers$childhood), middle, answers$childhood)
  first <- middle * (middle != childhood)
  second <- answers$current * answers$moved
  ((childhood - 1L) * (k + 1L) + first) * (k + 1L) + second + 1L
}

#' One group's weighted totals by path and cluster
#'
#' Its strata's clusters all count, even those that hold nobody from the group.
#' Clusters, strata and the random `stream` are ordered and chosen by content,
#' so that no id affects the bootstrap.
#'
#' @param rows Positions of the group's people.
#' @return A list of `totals` (paths by clusters, stratum by stratum), `strata`
#'   (their numbers of clusters), `stream` and the flag `pooled`.
#' @noRd
cluster_design <- function(rows, answers, paths) {
  frame <- answers$stratum %in% answers$stratum[rows]
  clusters <- unique(answers$cluster[frame])
  check_memory(32 * paths * length(clusters), "The cluster totals", call = NULL)
  stratum <- answers$stratum[match(clusters, answers$cluster)]
  column <- match(answers$cluster[rows], clusters)
  cell <- (column - 1) * paths + answers$path[rows]
  totals <- matrix(
    sum_by(answers$weight[rows], cell, paths * length(clusters)), paths
  )
  content <- drop(sqrt(seq_len(paths) + 0.5) %*% totals)
  content <- content / max(content, .Machine$double.xmin)
  rank_strata <- function(stratum) {
    signif(stats::ave(content, stratum, FUN = function(x) sum(sqrt(x))), 9L)
  }
  size <- function(stratum) stats::ave(stratum, stratum, FUN = length)
  lone <- size(stratum) == 1L
  if (sum(lone) == 1L && !all(lone)) {
    smallest <- order(lone, size(stratum), rank_strata(stratum))[1L]
    stratum[lone] <- stratum[smallest]
  } else {
    stratum[lone] <- 0L
  }
  sorted <- order(rank_strata(stratum), stratum, signif(content, 9L))
  list(
    totals = totals[, sorted, drop = FALSE],
    strata = rle(stratum[sorted])$lengths,
    stream = round(1e6 * sum(content)), pooled = any(lone) && length(lone) > 1L
  )
}

design_std_errors <- function(design, catalogue) {
  above <- crossprod(design$totals, catalogue$numerator)
  below <- crossprod(design$totals, catalogue$denominator)
  ratio <- colSums(above) / colSums(below)
  residual <- above - below * rep(ratio, each = nrow(below))
  n <- design$strata
  stratum <- rep(seq_along(n), n)
  centred <- residual - (rowsum(residual, stratum) / n)[stratum, , drop = FALSE]
  sqrt(colSums(centred^2 * (n / (n - 1))[stratum])) / colSums(below)
}
