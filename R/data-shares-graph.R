# The model's paths and everything measured on them. Each share, indicator and
# transition is a ratio of two weighted sums of path shares, so a set of them, a
# "catalogue", is a `table` with a row per term and the matrices `numerator` and
# `denominator` with a row per path and a column per term.

#' The paths between place types, numbered as in src/paths/model.h
#'
#' @param types Character vector.
#' @return A list of the `types` and `actions`, and for each path its
#'   `childhood`, `middle` and `current` type (positions in `types`), its
#'   `first` and `second` action (0 for a stay, else the type moved to) and the
#'   `node` that its first action reaches.
#' @noRd
path_graph <- function(types) {
  k <- length(types)
  childhood <- rep(seq_len(k), each = (k + 1L)^2)
  first <- rep(0:k, each = k + 1L, times = k)
  second <- rep(0:k, times = k * (k + 1L))
  middle <- ifelse(first == 0L, childhood, first)
  list(
    types = types, actions = c("stay", paste0("move_", types)),
    childhood = childhood, first = first, second = second, middle = middle,
    current = ifelse(second == 0L, middle, second),
    node = k + ifelse(first == 0L, childhood, k + first)
  )
}

check_place_types <- function(types, call = caller_env()) {
  reserved <- types[types == "stay" | grepl(":|_to_|_of_", types)]
  if (length(types) < 2L || length(reserved) > 0L) {
    abort_migrata("types", c(
      "The place types are {name_some(types)}.",
      i = "There must be at least two. None may be called {.val stay} or
           contain {.val :}, {.val _to_} or {.val _of_}."
    ), call = call)
  }
  k <- length(types)
  check_memory(
    48 * (k * (k + 1)^2)^2, paste("A model of", k, "place types"), call
  )
}

new_catalogue <- function(table, numerator, denominator = 1) {
  denominator <- matrix(denominator + 0, nrow(numerator), ncol(numerator))
  list(
    table = list2DF(table), numerator = unname(numerator) + 0,
    denominator = denominator
  )
}

bind_catalogues <- function(...) {
  parts <- list(...)
  side <- function(name) do.call(cbind, lapply(parts, `[[`, name))
  terms <- unlist(lapply(parts, function(part) part$table$term))
  new_catalogue(list(term = terms), side("numerator"), side("denominator"))
}

subset_catalogue <- function(catalogue, terms) {
  new_catalogue(
    take_rows(catalogue$table, terms),
    catalogue$numerator[, terms, drop = FALSE],
    catalogue$denominator[, terms, drop = FALSE]
  )
}

#' The terms' values: a row per term and a column per column of `paths`
#' @noRd
catalogue_values <- function(catalogue, paths) {
  values <- crossprod(catalogue$numerator, paths) /
    crossprod(catalogue$denominator, paths)
  replace(values, !is.finite(values), NA_real_)
}

# Whether each path's `place` is each of `types`: paths in rows.
path_is <- function(place, types) outer(place, types, "==")

path_catalogue <- function(graph) {
  table <- list(
    childhood = graph$types[graph$childhood],
    first = graph$actions[graph$first + 1L],
    second = graph$actions[graph$second + 1L]
  )
  term <- do.call(paste, c(unname(table), sep = ":"))
  new_catalogue(c(list(term = term), table), diag(length(term)))
}

transition_catalogue <- function(graph) {
  k <- length(graph$types)
  node <- rep(seq_len(3L * k), each = k + 1L)
  action <- rep(0:k, times = 3L * k)
  stages <- rep(c("childhood_", "stayed_", "moved_"), each = k)
  from <- paste0(stages, graph$types)[node]
  to <- graph$actions[action + 1L]
  start <- path_is(graph$childhood, node)
  reach <- path_is(graph$node, node)
  new_catalogue(
    list(term = paste(from, to, sep = ":"), from = from, to = to),
    start & path_is(graph$first, action) |
      reach & path_is(graph$second, action),
    start | reach
  )
}

share_term <- function(measure, from, to) {
  paste0(measure, ":", from, ifelse(is.na(to), "", paste0(":", to)))
}

#' The shares that a survey's two questions give
#' @noRd
share_catalogue <- function(graph) {
  k <- length(graph$types)
  each <- seq_len(k)
  from <- rep(each, each = k)
  to <- rep(each, times = k)
  node <- rep(each, each = k + 1L)
  action <- rep(0:k, times = k)
  child <- path_is(graph$childhood, each)
  left <- child & graph$middle != graph$childhood
  back <- left & graph$current == graph$childhood
  table <- list(
    measure = rep(
      c("lifetime", "recent", "stay", "return"), c(k^2, k * (k + 1L), k, k)
    ),
    from = graph$types[c(from, node, each, each)],
    to = c("stay", graph$types)[c(to, action, rep(NA, 2L * k)) + 1L]
  )
  new_catalogue(
    c(list(term = do.call(share_term, table)), table),
    cbind(
      child[, from] & path_is(graph$current, to),
      path_is(graph$middle, node) & path_is(graph$second, action),
      child & graph$first == 0L & graph$second == 0L,
      back
    ),
    cbind(
      child[, from], path_is(graph$middle, node), child,
      back | child & graph$current != graph$childhood
    )
  )
}

indicator_catalogue <- function(graph) {
  types <- graph$types
  each <- seq_along(types)
  from <- rep(each, each = length(types))
  to <- rep(each, times = length(types))
  pair <- paste0(types[from], "_to_", types[to])
  count <- (graph$first > 0L) + (graph$second > 0L)
  child <- path_is(graph$childhood, each)
  moves <- (child[, from] & path_is(graph$first, to)) +
    (path_is(graph$middle, from) & path_is(graph$second, to))
  net <- moves - moves[, (to - 1L) * length(types) + from]
  across <- moves * rep(from != to, each = nrow(moves))
  back <- child & graph$middle != graph$childhood &
    graph$current == graph$childhood
  returnees <- paste0("returnees_", types)
  mobility <- c("stayers", "single_movers", "repeat_movers")
  part <- function(term, numerator, denominator = 1) {
    new_catalogue(list(term = term), as.matrix(numerator), denominator)
  }
  bind_catalogues(
    part(mobility, path_is(count, 0:2)),
    part("repeat_of_movers", count == 2L, count > 0L),
    part(
      paste0(mobility, "_", rep(types, each = 3L)),
      child[, rep(each, each = 3L)] & path_is(count, rep(0:2, length(types)))
    ),
    part("moves", count),
    part(paste0("moves_", pair), moves),
    part(paste0("net_", pair[from < to]), net[, from < to]),
    part(paste0("move_share_", pair), moves, count),
    part(paste0("lifetime_", pair), child[, from] & path_is(graph$current, to)),
    part(returnees, back),
    part(
      paste0(returnees, "_of_leavers"), back,
      back | child & graph$current != graph$childhood
    ),
    part(paste0(returnees, "_of_arrivals"), back, across %*% path_is(to, each))
  )
}

# The terms that get ranges and intervals: the paths, then the indicators.
outcome_catalogue <- function(graph) {
  bind_catalogues(path_catalogue(graph), indicator_catalogue(graph))
}

#' Path shares from childhood shares and transitions, a column per population
#' @noRd
paths_from_transitions <- function(graph, childhood, transitions) {
  step <- function(node, action) {
    rows <- (node - 1L) * length(graph$actions) + action + 1L
    transitions[rows, , drop = FALSE]
  }
  childhood[graph$childhood, , drop = FALSE] *
    step(graph$childhood, graph$first) * step(graph$node, graph$second)
}

childhood_totals <- function(graph, paths) {
  unname(rowsum(paths, graph$childhood))
}
