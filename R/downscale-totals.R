# The totals that the flows must meet, and the conflicts among them.

# Totals this close, as a share of their size, count as equal.
totals_slack <- 1e-9

#' Check the totals against each other, and add the moves inside units that
#' they imply
#' @noRd
settle_totals <- function(problem, call) {
  given <- c(problem$coarse, problem$outflow, problem$inflow)
  margins <- Filter(length, problem[c("outflow", "inflow")])
  if (!any(given > 0, na.rm = TRUE) || any(vapply(margins, sum, 0) == 0)) {
    abort_migrata("empty", c(
      "There are no moves to share out.",
      i = "Give flows between different units, or totals, above zero."
    ), call = call)
  }
  if (length(margins) == 2L) check_grand_totals(margins, call)
  lone <- tabulate(problem$unit) == 1L
  inside <- diag(problem$coarse)
  abort_conflict(
    lone & inside > 0, problem$labels,
    "has one zone, but {format_total(inside[at])} moves inside it",
    "The diagonal must count only moves between different zones of a unit.",
    call
  )
  diag(problem$coarse)[lone] <- 0
  for (side in names(margins)) {
    diag(problem$coarse) <- implied_inside(problem, side, call)
  }
  check_room(problem, call)
  problem
}

format_total <- function(x) format_number(x, 10L)

#' Fail if any unit, zone or pair is `bad`, and describe the first
#'
#' @param problem String: a template that follows its label, in which `at` is
#'   its position.
#' @noRd
abort_conflict <- function(bad, labels, problem, hint, call,
                           .envir = parent.frame()) {
  ids <- labels[which(bad)]
  if (length(ids) > 0L) {
    abort_migrata(
      "conflict",
      c(
        "The totals conflict.",
        x = paste0("{name_some(conflicts[1L])} ", problem, "."),
        x = if (length(ids) > 1L) "Also at fault: {name_some(conflicts[-1L])}.",
        i = hint
      ),
      ids = ids, call = call,
      .envir = rlang::env(.envir, at = which(bad)[1L], conflicts = ids)
    )
  }
}

same_moves_hint <- "All totals must count the same moves: those between
  different zones, in one period, and none to or from abroad."

rounding_hint <- "If the gap is only rounding, give one of {.arg outflow} and
  {.arg inflow}, and leave {.arg within} out."

check_grand_totals <- function(margins, call) {
  sums <- vapply(margins, sum, numeric(1))
  if (abs(diff(sums)) > totals_slack * max(sums)) {
    abort_migrata("conflict", c(
      "The totals conflict.",
      x = "Departures add up to {format_total(sums[[1L]])} and arrivals to
           {format_total(sums[[2L]])}.",
      i = same_moves_hint, i = rounding_hint
    ), call = call)
  }
}

# A unit's departures, less its flows to other units, are its moves inside.
implied_inside <- function(problem, side, call) {
  coarse <- if (side == "outflow") problem$coarse else t(problem$coarse)
  word <- if (side == "outflow") "departures" else "arrivals"
  total <- sum_by(problem[[side]], problem$unit, nrow(coarse))
  inside <- diag(coarse)
  diag(coarse) <- 0
  between <- rowSums(coarse, na.rm = TRUE)
  left <- total - between
  slack <- totals_slack * total
  complete <- !is.na(rowSums(coarse))
  abort_conflict(
    left < -slack, problem$labels,
    "has {format_total(total[at])} {word} in its zones, fewer than the
     {format_total(between[at])} that cross its border in {.arg flows}",
    same_moves_hint, call
  )
  abort_conflict(
    inside > left + slack | (complete & inside < left - slack), problem$labels,
    "has {word} that leave {format_total(left[at])} moves between its own
     zones, where the other totals leave {format_total(inside[at])}",
    paste(same_moves_hint, rounding_hint), call
  )
  ifelse(complete & is.na(inside), left * (left > slack), inside)
}

# Each flow needs a zone that can send it and another that can receive it.
check_room <- function(problem, call) {
  k <- length(problem$units)
  room <- lapply(c("outflow", "inflow"), function(side) {
    problem[[side]] %||% ifelse(problem$zones$population > 0, Inf, 0)
  })
  open <- lapply(room, function(x) sum_by(x > 0, problem$unit, k))
  pairs <- outer(open[[1L]], open[[2L]]) -
    diag(sum_by(room[[1L]] > 0 & room[[2L]] > 0, problem$unit, k), k)
  abort_conflict(
    problem$coarse > 0 & pairs == 0, block_labels(problem),
    "has {format_total(problem$coarse[at])} moves, but no two zones there have
     people to make them", "Check for populations of zero.", call
  )
  if (problem$given == "both") {
    own <- problem$outflow + problem$inflow
    others <- sum_by(own, problem$unit, k)[problem$unit] - own
    inside <- diag(problem$coarse)[problem$unit]
    abort_conflict(
      inside > others + totals_slack * own, zone_labels(problem$zones),
      "has too many departures and arrivals: its unit would have
       {format_total(inside[at])} moves inside, and the other zones can take
       part in {format_total(others[at])}",
      "Leave moves within a zone out of its departures and arrivals.", call
    )
  }
}

block_labels <- function(problem) {
  outer(problem$labels, problem$labels, paste, sep = " to ")
}

# Each pair's cell of the coarse matrix.
coarse_cell <- function(problem, pairs) {
  unit <- problem$unit
  pair_key(unit[pairs$destination], unit[pairs$origin], length(problem$units))
}

#' The totals as the engine reads them, less the `known` pairs
#' @noRd
open_totals <- function(problem, known, call) {
  less <- function(total, index, labels, what) {
    if (is.null(total) || is.null(known)) {
      return(total)
    }
    taken <- sum_by(known$flow, index, length(total))
    abort_conflict(
      taken > total * (1 + totals_slack), labels,
      "has {format_total(total[at])} {what}, but its pairs in {.arg known} add
       up to {format_total(taken[at])}", same_moves_hint, call
    )
    (total - taken) * (total - taken > totals_slack * total)
  }
  names <- zone_labels(problem$zones)
  block <- coarse_cell(problem, known)
  list(
    blocks = less(problem$coarse, block, block_labels(problem), "moves"),
    fixed = as.integer(!is.na(problem$coarse)),
    outflow = less(problem$outflow, known$origin, names, "departures"),
    inflow = less(problem$inflow, known$destination, names, "arrivals")
  )
}

#' Scale a model to its totals
#'
#' @param totals Result of `open_totals()`.
#' @param start Matrix: where to start the blocks that have no total, or `NA`
#'   to leave them as they are.
#' @return A list of the scaled `model`, the `sums` that it gives, and the
#'   `misses`, each total's error as a share of it.
#' @noRd
meet_totals <- function(model, totals, start = NA, tolerance = 1e-10) {
  totals$blocks <- as.double(ifelse(totals$fixed == 1L, totals$blocks, start))
  # Rows are kept between passes as far as a gigabyte allows.
  cache <- min(1e9, getOption("migrata.max_memory", Inf) / 2)
  sums <- cpp_downscale_balance(model, totals, tolerance, cache)
  totals$blocks[totals$fixed == 0L] <- 0
  sides <- names(Filter(length, totals[c("blocks", "outflow", "inflow")]))
  misses <- Map(function(total, sum) {
    ifelse(total > 0, abs(sum - total) / pmax(total, 1e-6 * max(total)), 0)
  }, totals[sides], sums[sides])
  list(
    model = add_step(model, "scale", sums[c("origin", "destination", "block")]),
    sums = sums, misses = misses
  )
}

# Conflicts that only trying reveals, as when known pairs leave a total no room.
check_met <- function(scaled, totals, problem, call) {
  misses <- lapply(scaled$misses, function(x) replace(x, is.na(x), Inf))
  side <- names(which.max(vapply(misses, max, numeric(1))))
  what <- c(blocks = "moves", outflow = "departures", inflow = "arrivals")
  worst <- order(misses[[side]], decreasing = TRUE)
  labels <- if (side == "blocks") {
    block_labels(problem)
  } else {
    zone_labels(problem$zones)
  }
  abort_conflict(
    misses[[side]][worst] > 1e-6, labels[worst],
    "has {format_total(totals[[side]][worst[1L]])} {what[[side]]} to share out,
     and the other totals and known pairs leave it
     {format_total(scaled$sums[[side]][worst[1L]])}", same_moves_hint, call
  )
}
