# What the coarse table says beyond its own totals: each unit's effects, and
# so the flows that it leaves out.

#' Compare the coarse table with a reference
#'
#' @param reference Square matrix: the reference kernel's sums between units.
#' @return The result of `fit_unit_effects()`, with each block's log `residual`
#'   (zero where unobserved); `inside_excess`, the log of known moves inside
#'   units over those fitted; and `inside_terms`, a data frame with a row per
#'   unit that predicts the same ratio where it is unknown.
#' @noRd
read_coarse_table <- function(problem, reference, terms) {
  coarse <- problem$coarse
  reading <- fit_unit_effects(problem, reference)
  fitted <- reading$fitted
  damped <- function(observed, fitted) {
    log((observed + reading$prior) / (fitted + reading$prior))
  }
  residual <- damped(coarse, fitted)
  residual[is.na(residual)] <- 0
  known <- !is.na(diag(coarse))
  between <- !is.na(coarse) & row(coarse) != col(coarse) & reference > 0
  unit_sum <- function(x) sum_by(x, problem$unit, nrow(coarse))
  # The log of the kernel's mean, which falls with distance.
  closeness <- log(
    reference / outer(unit_sum(terms$sending), unit_sum(terms$receiving))
  )
  closeness[!is.finite(closeness)] <- 0
  weight <- between * fitted / max(sum(between * fitted), 1e-300)
  both_ways <- weight + t(weight)
  unit_mean <- function(x, weight) {
    rowSums(weight * x) / pmax(rowSums(weight), 1e-300)
  }
  gap <- diag(closeness) - unit_mean(closeness, both_ways)
  effect <- reading$sends + reading$receives
  c(reading, list(
    residual = residual,
    inside_excess = damped(sum(diag(coarse)[known]), sum(diag(fitted)[known])),
    inside_terms = data.frame(
      intercept = 1, effect = effect - sum(unit_sum(terms$mass) * effect),
      gap = gap * (rowSums(both_ways) > 0),
      near = unit_mean(residual + t(residual), both_ways * exp(closeness)),
      roughness = sqrt(sum(weight * residual^2))
    )
  ))
}

#' A Poisson model of the flows between different units, with an offset
#'
#' A `prior` count of migrants draws each unit's effects towards the nation's,
#' so that they exist however little is observed.
#'
#' @return A list of the log effects `sends` and `receives`, the `fitted` matrix
#'   with its diagonal, and the `prior`.
#' @noRd
fit_unit_effects <- function(problem, reference) {
  coarse <- problem$coarse
  seen <- !is.na(coarse) & row(coarse) != col(coarse)
  if (!any(coarse[seen] > 0)) seen <- !is.na(coarse)
  observed <- replace(coarse, !seen, 0)
  level <- if (any(observed > 0)) {
    sum(observed) / sum(reference[seen])
  } else {
    sum(problem$outflow %||% problem$inflow) / sum(reference)
  }
  offset <- level * reference * seen
  prior <- 0.02 * level * sum(reference) / length(reference)
  sends <- receives <- rep(1, nrow(coarse))
  # Half steps on both sides at once treat the two alike.
  for (step in seq_len(50L)) {
    out <- (rowSums(observed) + prior) / (drop(offset %*% receives) + prior)
    into <- (colSums(observed) + prior) / (drop(sends %*% offset) + prior)
    sends <- sqrt(sends * out)
    receives <- sqrt(receives * into)
  }
  list(
    sends = log(sends), receives = log(receives), prior = prior,
    fitted = level * reference * outer(sends, receives)
  )
}

#' The coarse table with estimates in place of what it leaves out
#' @noRd
complete_coarse_table <- function(coarse, reading, learned) {
  shift <- learned_part(learned, "unobserved")[["reverse"]] *
    t(reading$residual)
  diag(shift) <- weigh_terms(
    reading$inside_terms, learned_part(learned, "inside")
  )
  ifelse(is.na(coarse), reading$fitted * exp(shift), coarse)
}
