# One simulated table, as a model for the engine.

# Nearby pairs err together. Each draw cuts the country into `count` patches at
# random, and gives each pair of patches a log error with this `sd`, which was
# chosen for the coverage of sums.
error_patches <- c(count = 40, sd = 0.4)

#' @param draw Whole number: which of the seed's tables.
#' @return A result of `meet_totals()`.
#' @noRd
draw_table <- function(fit, seed, draw, tolerance) {
  errors <- fit$errors
  sd <- errors$shared
  n <- length(fit$ids)
  k <- length(fit$units)
  patches <- min(error_patches[["count"]], n)
  sizes <- c(
    slope = 1, origin = n, destination = n, inside = 1, block = k^2, centre = n,
    patch = patches^2
  )
  normal <- split(
    cpp_random_draws("normal", sum(sizes), 0, 0, seed, draw),
    rep(factor(names(sizes)), sizes)
  )
  model <- fit$model
  # The engine's slopes come in pairs, and multiply the log of a square.
  shift <- sd[["distance"]] * normal$slope / 4
  model$kernel$slope <- model$kernel$slope + shift
  model$kernel$origin <- model$kernel$origin - 2 * shift * fit$centre
  together <- sd[["zone_correlation"]]
  arriving <- together * normal$origin +
    sqrt(1 - together^2) * normal$destination
  model <- add_step(model, "scale", list(
    origin = exp(sd[["origin"]] * normal$origin),
    destination = exp(sd[["destination"]] * arriving), block = rep(1, k^2)
  ))
  model <- add_step(model, "patch", list(
    patch = nearest_centre(model$space, order(normal$centre)[1:patches]) - 1L,
    patches = patches,
    factor = exp(
      error_patches[["sd"]] * correlate_opposites(normal$patch, sd)
    )
  ))
  start <- fit$estimated * exp(ifelse(
    diag(k) == 1,
    sd[["all_inside"]] * normal$inside + sd[["one_inside"]] * normal$block,
    sd[["unobserved"]] * normal$block
  ))
  # Counts are drawn about flows that already have nearly the right totals.
  model <- meet_totals(model, fit$totals, start, tolerance = 0.05)$model
  model <- add_step(model, "draw", list(
    seed = seed, draw = draw, grain = errors$grain,
    spread = exp(shared_spread(errors, errors$draws)),
    large = large_flow * errors$grain, decline = -errors$draws[["large"]],
    correlation = sd[["pair_correlation"]]
  ))
  meet_totals(model, fit$totals, start, tolerance)
}

# A square matrix of standard normals, each correlated with its opposite.
correlate_opposites <- function(normal, sd) {
  normal <- matrix(normal, sqrt(length(normal)))
  angle <- asin(sd[["pair_correlation"]]) / 2
  mixed <- cos(angle) * normal + sin(angle) * t(normal)
  diag(mixed) <- diag(normal)
  mixed
}

# For each zone, which of the zones `centres` is nearest.
nearest_centre <- function(space, centres) {
  far <- if (is.null(space$own)) {
    points <- t(space$points)
    apply(points[, centres], 2L, function(x) colSums((points - x)^2))
  } else {
    space$own[, centres]
  }
  max.col(-far, ties.method = "first")
}
