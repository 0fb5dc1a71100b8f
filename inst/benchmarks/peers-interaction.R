# The doubly constrained model and the sweep in vectorised base R.

# Beta at which the model has the observed mean distance. Each balancing starts
# from the last one's factors.
plain_beta <- function(flows, distances, tolerance = 1e-8) {
  # Spares each product a search for missing values.
  saved <- options(matprod = "blas")
  on.exit(options(saved))
  outflow <- rowSums(flows)
  inflow <- colSums(flows)
  target <- sum(flows * distances)
  costs <- log(distances)
  b <- inflow
  gap <- function(beta) {
    weights <- exp(-beta * costs)
    diag(weights) <- 0
    reach <- drop(weights %*% b)
    repeat {
      a <- outflow / reach
      b <<- inflow / drop(a %*% weights)
      reach <- drop(weights %*% b)
      if (all(abs(a * reach - outflow) <= tolerance * outflow)) break
    }
    log(sum(a * ((weights * distances) %*% b)) / target)
  }
  uniroot(gap, c(1, 2), extendInt = "downX", tol = tolerance)$root
}

# IRA-wave, a whole wave at a time, over links listed both ways.
plain_wave <- function(n, from, to, regions) {
  region <- integer(n)
  region[sample.int(n, regions)] <- seq_len(regions)
  while (any(region == 0L)) {
    open <- which(region[from] > 0L & region[to] == 0L)
    open <- open[order(region[from[open]], decreasing = TRUE)]
    region[to[open]] <- region[from[open]]
  }
  region
}

plain_zonation <- function(flows, distances, region) {
  add_up <- function(x) t(rowsum(t(rowsum(x, region)), region))
  flows <- add_up(flows)
  diag(flows) <- 0
  distances <- add_up(distances) / tcrossprod(tabulate(region))
  total <- sum(flows)
  pairs <- nrow(flows) * (nrow(flows) - 1)
  used <- which(flows > 0)
  used <- used[order(distances[used])]
  c(
    mean_distance = sum(flows * distances) / total,
    median_distance = distances[used[cumsum(flows[used]) >= total / 2][1L]],
    connectivity = length(used) / pairs,
    inequality = sum(pmax(flows[used] / total - 1 / pairs, 0)),
    effectiveness = 50 * sum(abs(rowSums(flows) - colSums(flows))) / total,
    beta = plain_beta(flows, distances)
  )
}

plain_sweep <- function(flows, distances, links, scales, zonations) {
  from <- match(links$from, rownames(flows))
  to <- match(links$to, rownames(flows))
  scale <- rep(scales, each = zonations)
  rows <- vapply(scale, function(regions) {
    plain_zonation(flows, distances, plain_wave(nrow(flows), from, to, regions))
  }, numeric(6L))
  data.frame(scale, t(rows))
}

# Simulated communes on a jittered grid of France's extent. Migrants choose a
# place by its population over distance to the power 1.8.
simulate_communes <- function(side) {
  n <- side^2
  cells <- expand.grid(x = seq_len(side), y = seq_len(side))
  population <- round(pmin(rlnorm(n, 6.2, 1.2), 1e4)) + 20
  zones <- data.frame(
    id = seq_len(n), lon = -4 + 12 * (cells$x + runif(n, 0, 0.8)) / side,
    lat = 43 + 8 * (cells$y + runif(n, 0, 0.8)) / side, population,
    area_km2 = 8e5 / n
  )
  east <- which(cells$x < side)
  north <- which(cells$y < side)
  links <- data.frame(c(east, north), c(east + 1, north + side))
  from <- sample.int(n, 600 * n, TRUE, population)
  reach <- runif(length(from), 0.5^0.2, (1.5 * side)^0.2)^5
  turn <- runif(length(from), 0, 2)
  x <- cells$x[from] + round(reach * cospi(turn))
  y <- cells$y[from] + round(reach * sinpi(turn))
  inside <- which(pmin(x, y) >= 1 & pmax(x, y) <= side)
  to <- (x + side * (y - 1))[inside]
  stays <- runif(length(to)) < population[to] / 1e4
  runs <- rle(sort(((from[inside] - 1) * n + to - 1)[stays]))
  pairs <- data.frame(
    origin = runs$values %/% n + 1, destination = runs$values %% n + 1,
    flow = runs$lengths
  )
  migration_flows(pairs, migration_zones(zones, links))
}
