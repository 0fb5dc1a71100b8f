# The tabulations through which models read histories. Each has the `by`
# columns first, as factors, and is sorted by its keys. `n` is the sum of survey
# weights, `n_squared` the sum of their squares and `people` the plain count.

histories_sums <- c("n", "n_squared", "people")

#' People by group and `trajectory`, a column of `histories$trajectories`
#' @noRd
histories_cells <- function(histories, by = NULL, call = caller_env()) {
  people <- as_histories(histories, call = call)$people
  count <- people[["count"]]
  weight <- people[["weight"]] %||% count
  cells <- list(trajectory = seq_len(ncol(histories$trajectories)))
  index <- people$trajectory
  if (!is.null(by)) {
    grouping <- group_rows(histories$attributes, by, weight, call)
    distinct <- distinct_rows(list(group = grouping$index, trajectory = index))
    index <- distinct$index
    cells <- c(
      take_rows(grouping$groups, distinct$rows$group),
      distinct$rows["trajectory"]
    )
  }
  size <- length(cells$trajectory)
  total <- function(x) {
    if (is.null(x)) as.double(tabulate(index, size)) else sum_by(x, index, size)
  }
  counted <- total(count)
  if (is.null(people[["weight"]])) {
    cells[histories_sums] <- list(counted)
  } else {
    squared <- people[["weight_squared"]] %||% weight^2
    cells[histories_sums] <- list(total(weight), total(squared), counted)
  }
  list2DF(cells)
}

#' What each trajectory amounts to
#'
#' @return A data frame with a row per trajectory: `signature`, a factor whose
#'   levels are in order of length; `moves`; `places`; `first_wave` and
#'   `last_wave`, as positions; `transitions`; and `exposure`, in periods.
#' @noRd
histories_shapes <- function(histories) {
  waves <- histories$waves
  core <- cpp_histories_shapes(histories$trajectories, length(waves))
  rank <- order(core$moves, core$signatures, method = "radix")
  list2DF(list(
    signature = new_factor(order(rank)[core$signature], core$signatures[rank]),
    moves = core$moves[core$signature], places = core$places[core$signature],
    first_wave = core$first_wave, last_wave = core$last_wave,
    transitions = core$last_wave - core$first_wave,
    exposure = waves[core$last_wave] - waves[core$first_wave]
  ))
}

#' People by group and some columns of `histories_shapes()`
#'
#' @param keys Character vector of those columns.
#' @noRd
histories_tally <- function(histories, keys, by = NULL, call = caller_env()) {
  cells <- histories_cells(histories, by, call)
  shapes <- take_rows(histories_shapes(histories)[keys], cells$trajectory)
  sum_rows(c(cells[by], shapes), cells[histories_sums])
}

#' Count migration signatures
#'
#' A signature is a history without its stays or its place names: the first
#' place is A, the next new one B, and so on. Someone who leaves and comes back
#' is ABA. After Z the letters go on A2, B2, ...
#'
#' @section Groups:
#' `by` names attributes of the histories. Text, factors, flags and numbers with
#' up to ten distinct values give a group for each value. Other numbers and
#' dates are cut into quartiles, using the survey weights; equal values stay
#' together. People whose value is missing form the group `"(missing)"`.
#'
#' @param histories A [migration_histories()] object.
#' @param by Character vector of attributes, or `NULL`.
#' @return A data frame with the commonest signatures first: the `by` columns,
#'   `signature`, `n` (people, or the sum of their weights) and `share` of the
#'   group.
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' signatures(histories)
#' signatures(histories, by = "married")
#' @export
signatures <- function(histories, by = NULL) {
  counts <- histories_tally(histories, "signature", by)
  parts <- split_groups(counts, by)
  bind_groups(parts$groups, lapply(parts$tables, function(table) {
    signature_shares(as.character(table$signature), table$n)
  }))
}

signature_shares <- function(signature, n) {
  rows <- order(-n, nchar(signature), signature, method = "radix")
  data.frame(signature = signature[rows], n = n[rows], share = n[rows] / sum(n))
}
