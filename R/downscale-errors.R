# How far true flows lie from downscaled ones, as measured in countries that the
# kernel had not seen.

#' What a table says about the size of its errors
#'
#' @param coarse Square matrix of flows between units, with `NA`.
#' @param migrants,people Numbers: the nation's totals.
#' @param sample_weight Number or `NULL`, as in [downscale_flows()].
#' @return A list of the `grain`, the people whom one counted move stands for,
#'   and the logs of the table's `asymmetry` and the nation's `intensity` of
#'   migration, each over a typical value and within the range seen.
#' @noRd
error_context <- function(coarse, migrants, people, sample_weight = NULL) {
  diag(coarse) <- NA
  both_ways <- sum(coarse + t(coarse), na.rm = TRUE)
  net <- sum(abs(coarse - t(coarse)), na.rm = TRUE)
  asymmetry <- if (both_ways > 0) net / both_ways else 0.5
  list(
    grain = sample_weight %||% guess_grain(coarse, migrants),
    asymmetry = log(min(max(asymmetry, 0.05), 0.5) / 0.2),
    intensity = log(min(max(migrants / people, 0.01), 0.12) / 0.05)
  )
}

# Rounded or uniformly weighted counts share a divisor. Tables of more than five
# million migrants mostly come from a census's long form, with uneven weights.
guess_grain <- function(coarse, migrants) {
  counts <- unique(coarse[which(coarse > 0)])
  divisors <- c(100, 50, 25, 20, 10, 5)
  shared <- vapply(divisors, function(d) all(counts %% d == 0), logical(1))
  if (length(counts) >= 6L && any(shared)) {
    return(divisors[shared][1L])
  }
  if (migrants > 5e6) 6 else 1
}

# `context` with the coefficients that apply to it.
error_model <- function(context, learned, given) {
  c(context, list(
    pairs = learned_part(learned, "pair_error", given),
    draws = learned_part(learned, "pair_error", "both"),
    shared = learned_part(learned, "shared_error", given)
  ))
}

# The expected count, in counted moves, beyond which errors shrink.
large_flow <- 30
# The share of its totals left to others, below which a pair's errors are alike.
least_left <- 1e-3

#' The terms of the log of the standard deviation of a log flow
#'
#' @param expected Numeric vector of flows.
#' @param left Numeric vector: the product, over the given totals that a pair
#'   is part of, of the share that it leaves to other pairs.
#' @noRd
spread_terms <- function(expected, left, context) {
  counted <- expected / context$grain
  list(
    intercept = 1, small = 1 / (1 + counted),
    large = log1p(counted / large_flow), left = log(pmax(left, least_left)),
    asymmetry = context$asymmetry, intensity = context$intensity
  )
}

# The part of the log of that standard deviation that all pairs share.
shared_spread <- function(errors, weights) {
  terms <- spread_terms(0, 1, errors)[c("intercept", "asymmetry", "intensity")]
  weigh_terms(terms, weights[names(terms)])
}

#' Prediction intervals for single pairs, by src/downscale/bounds.h
#'
#' @param from,to Integer vectors: positions in `fit$ids`.
#' @param expected Numeric vector with a flow for each element of those, or a
#'   matrix with a row for each of `from` and a column for each of `to`.
#' @return A list of `lower` and `upper`, shaped as `expected`.
#' @noRd
downscaled_bounds <- function(fit, from, to, expected, level) {
  errors <- fit$errors
  cpp_downscale_bounds(list(
    from = as.integer(from), to = as.integer(to), expected = expected,
    table = is.matrix(expected), level = level, start = fit$model$space$start,
    totals = fit$totals, known = fit$known,
    errors = c(as.list(errors$pairs), list(
      grain = errors$grain, constant = shared_spread(errors, errors$pairs),
      large_flow = large_flow, least_left = least_left,
      block_variance = block_variances(free_blocks(fit), errors)
    ))
  ))
}

# The variance of each block's log total; `free` flags those that are estimated.
block_variances <- function(free, errors) {
  sd <- errors$shared
  inside <- sd[["all_inside"]]^2 + sd[["one_inside"]]^2
  free * ifelse(row(free) == col(free), inside, sd[["unobserved"]]^2)
}

free_blocks <- function(fit) {
  matrix(fit$totals$fixed == 0L, length(fit$units))
}

#' The share of moves that stay inside their unit, with its interval
#' @noRd
share_inside <- function(fit, level) {
  blocks <- fit$estimated + fit$listed
  open <- fit$estimated * free_blocks(fit)
  inside <- sum(diag(blocks))
  sd <- fit$errors$shared
  between <- sum(blocks) - inside
  spread <- sqrt(
    (sd[["all_inside"]] * sum(diag(open)) / max(inside, 1e-100))^2 +
      (sd[["unobserved"]] / max(between, 1e-100))^2 *
        sum(open[row(open) != col(open)]^2)
  )
  ends <- inside * exp(stats::qnorm(interval_tails(level)) * spread)
  shares <- c(inside, ends) / (c(inside, ends) + between)
  data.frame(estimate = shares[1L], lower = shares[2L], upper = shares[3L])
}
