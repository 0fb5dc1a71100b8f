# The estimates for one group of people, and their replicates.

return_grid <- 0:100 / 100
simulated_repeat_movers <- 1e6

#' Fit one group
#'
#' @param table The group's people by signature, moves and window.
#' @param memory Result of `fit_memory_group()`, or `NULL`.
#' @param position Its number, which selects its random streams.
#' @return A list of estimates and tables, with the `plans` of its replicates.
#' @noRd
fit_return_group <- function(table, mixture, memory, position, settings, seed) {
  rates <- length(settings$terms)
  seen <- sum_rows(table[c("signature", "moves")], table[histories_sums])
  seen$signature <- as.character(seen$signature)
  steps <- signature_steps(seen$signature, rates, length(settings$places))
  cohorts <- sum_rows(table[c("first_wave", "last_wave", "moves")], table["n"])
  space <- signature_space(seen, mover_kinds(cohorts, settings$waves, mixture))
  space_steps <- signature_steps(space$signature, rates)

  repeats <- seen$moves > 1L
  simulated <- settings$method == "simulation" && any(repeats)
  shares <- space$length_share * if (simulated) {
    simulated_chances(space, seed, position)
  } else {
    grid_chances(space_steps)
  }
  curve <- colSums((space$observed - shares)^2)
  estimate <- if (simulated) {
    least_on_grid(matrix(curve))
  } else {
    share_of_returns(
      colSums(seen$n * steps$returns), colSums(seen$n * steps$onward)
    )
  }
  plans <- if (any(repeats)) {
    list(
      rates = if (simulated) {
        curve_plan(space, shares)
      } else {
        ratio_plan(seen, steps)
      },
      test = deviance_plan(space, space_steps)
    )
  }
  c(
    list(
      estimate = estimate, cohorts = cohorts, mixture = mixture,
      memory = memory,
      people = sum(seen$people), repeat_movers = sum(seen$people[repeats]),
      returns = colSums(seen$people * steps$returns),
      later_moves = colSums(seen$people * (steps$returns + steps$onward)),
      forced = sum(seen$people * steps$forced),
      deviance = plans$test$deviance %||% NA_real_, plans = plans,
      curve = data.frame(return_rate = return_grid, error = curve)
    ),
    compare_return_rates(
      estimate, memory$shares$share[2L], seen, steps, space, space_steps,
      settings
    )
  )
}

#' The tables of `models` and `signatures`, for the estimate and its rivals
#' @noRd
compare_return_rates <- function(estimate, baseline, seen, steps, space,
                                 space_steps, settings) {
  models <- list(fitted = estimate)
  if (length(estimate) > 1L) {
    models$one_rate <- share_of_returns(
      sum(seen$n * steps$returns), sum(seen$n * steps$onward)
    )
  }
  random <- 1 / (length(settings$places) - 1)
  models <- c(models, no_returns = 0, random_returns = random, only_returns = 1)
  models$no_memory <- baseline
  expected <- vapply(models, function(rates) {
    chances <- exp(signature_log_chance(space_steps, known_rates(rates)))
    ifelse(space$length_share > 0, space$length_share * chances, 0)
  }, numeric(nrow(space)))
  likelihood <- vapply(models, function(rates) {
    sum(seen$n * signature_log_chance(steps, rates)) / settings$weight
  }, numeric(1))
  listed <- space$n > 0 | expected[, "fitted"] * sum(seen$people) >= 0.5
  list(
    models = data.frame(
      model = names(models),
      return_rate = unlist(replace(models, lengths(models) > 1L, NA_real_)),
      error = colSums((space$observed - expected)^2), logLik = likelihood,
      row.names = NULL
    ),
    signatures = take_rows(
      data.frame(space[c("signature", "moves", "n", "observed")], expected),
      which(listed)
    )
  )
}

#' Every signature, with the people seen to have it, their `observed` share, and
#' the modelled `length_share` of all signatures with that many moves
#' @noRd
signature_space <- function(seen, kinds) {
  steps <- kinds$last_wave - kinds$first_wave
  most <- max(ifelse(kinds$mean > 0, steps, kinds$moves), seen$moves, 2L)
  space <- signature_tree(min(most, max_signature_moves))
  rows <- match_signatures(seen$signature, space)
  space[histories_sums] <- lapply(
    seen[histories_sums], sum_by, rows, nrow(space)
  )
  space$observed <- space$n / sum(space$n)
  space$length_share <- move_shares(kinds, max(space$moves))[space$moves + 1L]
  space
}

# Both give each signature's share among those of its length, with a column for
# each return rate on the grid.
grid_chances <- function(steps) {
  power <- function(counts, base) {
    t(outer(base, 0:max_signature_moves, `^`))[rowSums(counts) + 1, ]
  }
  exp(steps$log_choice) * power(steps$returns, return_grid) *
    power(steps$onward, 1 - return_grid)
}

simulated_chances <- function(space, seed, position) {
  lengths <- space$length_share[!duplicated(space$moves)][-(1:2)]
  if (sum(lengths) == 0) {
    abort_migrata(
      "mixture", "Nobody in {.arg mixture} moves twice.",
      call = NULL
    )
  }
  people <- pmax(round(simulated_repeat_movers * lengths / sum(lengths)), 1000)
  chances <- t(cpp_return_shares(
    cumsum(space$places) - space$places + 1L, space$places, as.integer(people),
    length(return_grid), seed, -position
  ))
  chances[space$moves < 2L, ] <- 1
  chances
}

#' The rate that minimises each column of errors, by a parabola through the
#' three best neighbouring points of the grid
#' @noRd
least_on_grid <- function(errors) {
  best <- max.col(-t(errors), ties.method = "first")
  centre <- pmin(pmax(best, 2L), nrow(errors) - 1L)
  at <- function(shift) errors[cbind(centre + shift, seq_along(best))]
  curvature <- at(-1L) - 2 * at(0L) + at(1L)
  shift <- pmin(pmax((at(-1L) - at(1L)) / (2 * curvature), -1), 1)
  (ifelse(curvature > 0, centre + shift, best) - 1) / (nrow(errors) - 1)
}

share_of_returns <- function(back, onward) ratio_or_na(back, back + onward)

# Moves that nobody made borrow the rate of the move before.
known_rates <- function(rates) {
  rates[pmin(seq_along(rates), max(sum(!is.na(rates)), 1L))]
}

#' A table for `cpp_return_resample()`
#'
#' @param cells List of `n` and `n_squared`.
#' @param later Each cell's moves after the first, per person.
#' @param half Logical: the cells that gain half a person of typical weight.
#' @noRd
bootstrap_plan <- function(cells, later, half, stratum, statistics) {
  weight <- sum(cells$n_squared) / sum(cells$n)
  mean <- cells$n + half * weight / 2
  # HC3: a weight w has the variance w^2 / (1 - h)^2, where the leverage h is
  # the person's weighted share of all later moves, at most 1/2.
  own <- later * cells$n_squared / cells$n
  leverage <- own / (sum(later * cells$n) + weight)
  variance <- cells$n_squared / (1 - pmin(leverage, 0.5, na.rm = TRUE))^2
  totals <- sum_by(cells$n, stratum, max(stratum))
  used <- mean > 0
  list(
    sizes = tabulate(stratum[used])[totals > 0], totals = totals[totals > 0],
    mean = mean[used], variance = (variance + half * weight^2 / 2)[used],
    statistics = t(statistics[used, , drop = FALSE])
  )
}

ratio_plan <- function(seen, steps) {
  repeats <- seen$moves > 1L
  counts <- cbind(steps$returns, steps$onward)[repeats, , drop = FALSE]
  made <- rep(colSums(steps$returns + steps$onward) > 0, 2L)
  cells <- sum_rows(
    as.data.frame(counts), take_rows(seen[c("n", "n_squared")], repeats)
  )
  statistics <- rbind(
    as.matrix(cells[seq_len(ncol(counts))]), diag(ncol(counts))[made, ]
  )
  half <- seq_len(nrow(statistics)) > nrow(cells)
  padded <- lapply(cells[c("n", "n_squared")], c, numeric(sum(half)))
  stratum <- rep(1L, length(half))
  bootstrap_plan(padded, rowSums(statistics), half, stratum, statistics)
}

# The squared error is a constant, plus `offset`, plus a sum over people.
curve_plan <- function(space, shares) {
  repeats <- space$moves > 1L
  cells <- take_rows(space, repeats)
  shares <- shares[repeats, ]
  usual <- which.max(sum_by(cells$n, cells$moves, max(cells$moves)))
  half <- cells$moves == usual & cells$places %in% c(2L, usual + 1L)
  plan <- bootstrap_plan(
    cells, cells$moves - 1, half, cells$moves, -2 * shares / sum(space$n)
  )
  c(plan, list(offset = colSums(shares^2)))
}

deviance_plan <- function(space, steps) {
  totals <- sum_by(space$people, space$moves + 1L, max(space$moves) + 1L)
  total <- totals[space$moves + 1L]
  used <- space$moves > 1L & total > 0
  statistics <- t(cbind(steps$returns, steps$onward, steps$log_choice)[used, ])
  people <- space$people[used]
  sums <- rbind(
    statistics %*% people, sum(x_log_y(people, people / total[used]))
  )
  rates <- resampled_rates(sums, ncol(steps$returns))
  list(
    sizes = rle(space$moves[used])$lengths,
    totals = total[used & !duplicated(space$moves)],
    mean = exp(signature_log_chance(steps, c(rates)))[used],
    statistics = statistics, deviance = resampled_deviance(sums)
  )
}

# `sums` has a column per replicate, and rows of returns and then onward moves
# for each rate. For the deviance, the log probability of the places returned to
# and the saturated log-likelihood follow.
resampled_rates <- function(sums, rates) {
  rows <- seq_len(rates)
  share_of_returns(
    sums[rows, , drop = FALSE], sums[rates + rows, , drop = FALSE]
  )
}

resampled_deviance <- function(sums) {
  last <- nrow(sums)
  rates <- resampled_rates(sums, last / 2 - 1)
  moves <- x_log_y(
    sums[seq_len(last - 2L), , drop = FALSE], rbind(rates, 1 - rates)
  )
  pmax(2 * (sums[last, ] - sums[last - 1L, ] - colSums(moves)), 0)
}

#' For each task, every group's return rates and deviance, in one vector
#' @noRd
return_replicates <- function(tasks, seed, plans, rates) {
  columns <- lapply(seq_along(plans), function(position) {
    plan <- plans[[position]]
    if (is.null(plan)) {
      return(matrix(NA_real_, rates + 1L, length(tasks)))
    }
    sums <- cpp_return_resample(plan$rates, tasks, seed, 2L * position)
    rbind(
      if (is.null(plan$rates$offset)) {
        resampled_rates(sums, rates)
      } else {
        least_on_grid(sums + plan$rates$offset)
      },
      resampled_deviance(
        cpp_return_resample(plan$test, tasks, seed, 2L * position + 1L)
      )
    )
  })
  columns <- do.call(rbind, columns)
  lapply(seq_along(tasks), function(task) columns[, task])
}

#' Replace a group's `plans` by its `replicates` and `null_deviances`
#'
#' @param draws Matrix with a row for each result of `return_replicates()`.
#' @noRd
add_return_replicates <- function(group, position, draws) {
  rates <- length(group$estimate)
  before <- (position - 1L) * (rates + 1L)
  group$plans <- NULL
  group$replicates <- draws[, before + seq_len(rates), drop = FALSE]
  group$null_deviances <- draws[, before + rates + 1L]
  group
}
