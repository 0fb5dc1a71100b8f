# The estimates that downscale_flows() is held against. Each is a matrix in the
# order of the case's zones, before any total is met.

plain_kernels <- function(zones) {
  people <- zones$population
  distance <- unname(zone_distances(zones))
  radiation <- t(vapply(seq_along(people), function(i) {
    rows <- order(distance[i, ])
    within <- replace(people, rows, cumsum(people[rows]))
    people[i]^2 * people / (pmax(within - people, people[i]) * within)
  }, people))
  both <- tcrossprod(people)
  lapply(
    list(
      population = both, radiation = radiation,
      gravity = both / pmax(distance, 0.1)
    ),
    function(x) `diag<-`(x, 0)
  )
}

# The formula that did best in earlier trials.
logit_table <- function(case) {
  fit <- suppressWarnings(fit_gravity_logit(
    ~ log(distance) + destination(log(population)), case$coarse,
    zones = case$zones, by = "parent", method = "mode"
  ))
  `diag<-`(as.matrix(suppressWarnings(predict(fit))), 0)
}

# A table scaled to the totals that `fit` was given. Where the moves inside
# units are not among them, they keep their ratio to the other moves.
meet_same_totals <- function(table, fit, case) {
  unit <- match(case$zones$parent, fit$units)
  sums <- sum_blocks(table, unit)
  totals <- fit$totals
  given <- totals$fixed == 1L
  factor <- totals$blocks / pmax(sums, 1e-300)
  factor[!given] <- sum(totals$blocks[given]) / sum(sums[given])
  table <- table * factor[unit, unit]
  if (fit$given != "both") {
    return(table)
  }
  n <- length(unit)
  at <- match(fit$ids, case$zones$id)
  model <- fit$model
  model$steps <- list(list(
    kind = "replace", start = n * (0:n), destination = rep(seq_len(n) - 1L, n),
    value = as.vector(t(table[at, at])), weight = 1
  ))
  fit$model <- migrata:::meet_totals(model, totals, tolerance = 1e-4)$model
  fitted(fit)
}
