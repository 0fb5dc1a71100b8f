# Returns set against those of movers without memory, for whom an earlier place
# is a destination like any other.

#' A `destinations` argument, over the panel's `places` and then any others
#'
#' @return A list of the `kind`, the `places`, and their `sizes` or the `pairs`
#'   (`from`, `to`, `weight`) between them. First moves have neither, since each
#'   group has its own.
#' @noRd
read_destinations <- function(destinations, places, call = caller_env()) {
  if (is.null(destinations)) {
    return(list(kind = "first_moves", places = places))
  }
  panel_first <- function(ids) {
    match_ids(places, ids, "the destinations", "histories", call)
    union(places, ids)
  }
  if (inherits(destinations, "migration_flows")) {
    flows <- as_flows(destinations, call = call)
    if (has_unobserved(flows)) {
      abort_migrata("unobserved", c(
        "{.arg destinations} has unobserved flows, so its shares are unknown.",
        i = "Give the places' sizes, or leave it {.code NULL}."
      ), call = call)
    }
    places <- panel_first(flows$ids)
    position <- match(flows$ids, places)
    pairs <- flow_pairs(flows)
    return(list(kind = "flows", places = places, pairs = data.frame(
      from = position[pairs$origin], to = position[pairs$destination],
      weight = pairs$flow
    )))
  }
  if (is.data.frame(destinations)) {
    zones <- as_zones(destinations, "population", call = call)
    destinations <- stats::setNames(zones$population, zones$id)
  }
  if (!is.numeric(destinations) || is.null(names(destinations))) {
    expected <- "NULL, a named vector of sizes, zones or flows"
    abort_argument(destinations, expected, "destinations", call)
  }
  sizes <- place_sizes(destinations, "destinations", call)
  places <- panel_first(names(sizes))
  list(kind = "sizes", places = places, sizes = unname(sizes[places]))
}

#' The moves of some trajectories, each of which is its moves' `owner`
#'
#' @return A list of `start`, each trajectory's first place; tables of the
#'   `first` and the `later` moves; and `lived`, which pairs each later `move`
#'   with every other `place` known by then.
#' @noRd
trajectory_moves <- function(paths) {
  cells <- which(paths > 0L)
  owner <- (cells - 1L) %/% nrow(paths) + 1L
  stays <- c(TRUE, diff(paths[cells]) != 0L | diff(owner) != 0L)
  owner <- owner[stays]
  place <- paths[cells[stays]]
  move <- sequence(tabulate(owner)) - 1L
  fresh <- !duplicated(owner * (max(place) + 1) + place)
  rank <- cumsum(fresh)
  describe <- function(rows) {
    list2DF(list(
      owner = owner[rows], from = place[rows - 1L], to = place[rows],
      back = !fresh[rows]
    ))
  }
  later <- which(move > 1L)
  start <- rank[later - move[later]]
  known <- rank[later - 1L] - start + 1L
  lived <- list(
    move = rep(seq_along(later), known),
    place = place[fresh][sequence(known, start)]
  )
  list(
    start = place[move == 0L], first = describe(which(move == 1L)),
    later = describe(later),
    lived = take_rows(lived, lived$place != place[later - 1L][lived$move])
  )
}

#' One group's returns and their baseline
#'
#' @param cells The group's rows of `histories_cells()`.
#' @return A list of `starts`, the people who begin in each place; the
#'   `first_moves`, if they are the destinations; and `shares`, from
#'   `memory_shares()`.
#' @noRd
fit_memory_group <- function(cells, paths, destinations) {
  moves <- trajectory_moves(paths[, cells$trajectory, drop = FALSE])
  size <- length(destinations$places)
  later <- moves$later
  lived <- moves$lived
  origin <- later$from[lived$move]
  first_moves <- if (destinations$kind == "first_moves") {
    first <- moves$first
    sum_rows(first[c("from", "to")], list(weight = cells$n[first$owner]))
  }
  pairs <- first_moves %||% destinations$pairs
  if (is.null(pairs)) {
    pull <- destinations$sizes[lived$place]
    total <- sum(destinations$sizes) - destinations$sizes[later$from]
  } else {
    keys <- pair_key(pairs$from, pairs$to, size)
    pair_of <- function(from, to) match(pair_key(from, to, size), keys)
    lived$pair <- pair_of(origin, lived$place)
    pull <- replace(pairs$weight[lived$pair], is.na(lived$pair), 0)
    total <- sum_by(pairs$weight, pairs$from, size)[later$from]
  }
  # A person's own first move would always lead back to an earlier place.
  own <- if (is.null(first_moves)) {
    0
  } else {
    (later$from == moves$start[later$owner]) *
      (cells$n_squared / cells$n)[later$owner]
  }
  compared <- total - own > 1e-9 * total
  per_weight <- ifelse(compared, 1 / (total - own), 0)
  chance <- per_weight * (sum_by(pull, lived$move, nrow(later)) - own)
  chance <- pmin(pmax(chance, 0), 1)

  # How much one more first move of each person raises the sum of the chances.
  influence <- numeric(nrow(cells))
  if (!is.null(first_moves)) {
    slope <- cells$n[later$owner] * per_weight
    lived <- take_rows(lived, !is.na(lived$pair))
    by_pair <- sum_by(slope[lived$move], lived$pair, nrow(pairs)) -
      sum_by(slope * chance, later$from, size)[pairs$from]
    influence[first$owner] <- by_pair[pair_of(first$from, first$to)]
  }
  by_cell <- function(x) sum_by(x, later$owner, nrow(cells))
  list(
    starts = sum_by(cells$n, moves$start, size), first_moves = first_moves,
    shares = memory_shares(
      cells, by_cell(compared), by_cell(compared & later$back), by_cell(chance),
      influence
    )
  )
}

#' The observed and the baseline share of returns, by linearisation over people
#'
#' @param moves,returns,chances Each cell's later moves, its returns, and the
#'   returns that it would be expected to make without memory.
#' @return A list of the two `share`s, their effective `size`s and
#'   `correlation`, and the unweighted number of `moves`.
#' @noRd
memory_shares <- function(cells, moves, returns, chances, influence) {
  total <- sum(cells$n * moves)
  share <- ratio_or_na(colSums(cells$n * cbind(returns, chances)), total)
  share <- pmin(unname(share), 1)
  leverage <- pmin(moves * cells$n_squared / cells$n / total, 0.5)
  errors <- cbind(returns, chances + influence) - outer(moves, share)
  covariance <- crossprod(errors * sqrt(cells$n_squared) / (1 - leverage))
  variance <- unname(diag(covariance))
  size <- total^2 * share * (1 - share) / variance
  # As for places: at most independent moves, and people at a share of 0 or 1.
  size[1L] <- min(size[1L], total^2 / sum(cells$n_squared * moves))
  size[share %in% 0:1] <- total^2 / sum(cells$n_squared * moves^2)
  correlation <- covariance[1L, 2L] / sqrt(prod(variance))
  list(
    share = share, size = pmin(size, 1e15),
    correlation = if (is.finite(correlation)) correlation else 0,
    moves = sum(cells$people * moves)
  )
}

#' The baseline, the excess and the memory rate, with their intervals
#'
#' Wilson's limits of the two shares are combined by Zou and Donner's method of
#' variance estimates recovery.
#'
#' @param shares Result of `memory_shares()`.
#' @noRd
memory_table <- function(shares, level) {
  share <- shares$share
  limits <- wilson_limits(share, shares$size, level)
  # Margins of the excess: column 1 lowers it and column 2 raises it.
  observed <- abs(c(limits$lower[1L], limits$upper[1L]) - share[1L])
  baseline <- abs(c(limits$upper[2L], limits$lower[2L]) - share[2L])
  combine <- function(a, b) {
    sqrt(pmax(a^2 + b^2 - 2 * shares$correlation * a * b, 0))
  }
  excess <- share[1L] - share[2L]
  excess_limits <- excess + c(-1, 1) * combine(observed, baseline)
  # 1 - memory is a ratio of the shares that go onward, whose limits x solve
  # (onward[1] - x onward[2])^2 = combine(observed, x baseline)^2.
  onward <- 1 - share
  square <- onward[2L]^2 - baseline^2
  cross <- prod(onward) - shares$correlation * observed * baseline
  constant <- onward[1L]^2 - observed^2
  root <- cross + sqrt(pmax(cross^2 - square * constant, 0))
  ratio <- ratio_or_na(onward[1L], onward[2L])
  memory_limits <- 1 - c(
    root[1L] / max(square[1L], 0), max(constant[2L] / root[2L], 0, na.rm = TRUE)
  ) + 0 * ratio
  error <- limits$std_error
  data.frame(
    term = c("observed", "baseline", "excess", "memory_rate"),
    estimate = c(share, excess, 1 - ratio),
    std_error = c(
      error, combine(error[1L], error[2L]),
      combine(error[1L], ratio * error[2L]) / onward[2L]
    ),
    lower = c(limits$lower, excess_limits[1L], memory_limits[1L]),
    upper = c(limits$upper, excess_limits[2L], memory_limits[2L]),
    later_moves = shares$moves
  )
}

check_has_memory <- function(fit, call = caller_env()) {
  if (is.null(fit$destinations)) {
    abort_migrata("counts_only", c(
      "This fit does not know where people moved, so it has no baseline.",
      i = "Fit the result of {.fn migration_histories}, not its counts."
    ), call = call)
  }
}

#' The weights with which movers choose: destinations by origins
#'
#' An origin that nobody was seen to leave takes everyone's destinations.
#' @noRd
destination_weights <- function(destinations, memory) {
  n <- length(destinations$places)
  check_memory(24 * n^2, paste("Moves between", format_count(n), "places"))
  pairs <- memory$first_moves %||% destinations$pairs
  sizes <- destinations$sizes %||% sum_by(pairs$weight, pairs$to, n)
  weights <- matrix(sizes + 1e-12 * max(sizes, 1), n, n)
  weights[, pairs$from] <- 0
  weights[cbind(pairs$to, pairs$from)] <- pairs$weight
  diag(weights) <- 0
  weights
}
