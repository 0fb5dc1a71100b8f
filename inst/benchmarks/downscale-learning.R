# Learns the coefficients of downscale_flows(). Each case is first reduced to a
# summary, so that learning from any choice of countries is quick and uses
# nothing of the others.

sum_by <- migrata:::sum_by

# The kernel's terms. A zone's own terms drop out where its total is given.
kernel_terms <- function(given) {
  traits <- c(
    "size", "density", "density_squared", "reach", "nearby", "turnover", "gain",
    if (given %in% c("outflow", "inflow")) "mobility"
  )
  c(
    "distance", "nearer_origin", "nearer_destination", "imbalance", "neighbour",
    "between", "slope_size", "slope_density",
    if (given != "table") c("inside", "slope_inside"),
    if (!given %in% c("outflow", "both")) paste0("origin_", traits),
    if (!given %in% c("inflow", "both")) paste0("destination_", traits)
  )
}

# Those terms for the pairs from zones `i` to zones `j`, a column each.
pair_terms <- function(terms, i, j) {
  space <- terms$space
  n <- length(space$extent)
  squared <- rowSums((space$points[i, ] - space$points[j, ])^2)
  logs <- log(squared + space$extent[i] + space$extent[j])
  position <- (logs - terms$grid$first) / terms$grid$step + 1
  node <- pmax(floor(position), 1)
  nearer <- function(zone) {
    (node + 1 - position) * terms$nearer[cbind(zone, node)] +
      (position - node) * terms$nearer[cbind(zone, node + 1)]
  }
  residual <- terms$reading$residual
  membership <- matrix(0, n, nrow(residual))
  for (m in rev(seq_len(ncol(terms$member)))) {
    cells <- cbind(seq_len(n), terms$member[, m] + 1)
    membership[cells] <- terms$membership[, m]
  }
  smooth <- function(x) rowSums((membership %*% x)[i, ] * membership[j, ])
  links <- terms$neighbours
  linked <- rep(seq_len(n), diff(links$start)) + n * links$destination
  distance <- (logs - terms$centre) / 2
  traits <- as.matrix(terms$traits)
  named <- function(x, role) `colnames<-`(x, paste0(role, "_", colnames(x)))
  own <- diag(nrow(residual))
  cbind(
    distance,
    nearer_origin = nearer(i), nearer_destination = nearer(j),
    imbalance = (nearer(i) - nearer(j))^2,
    neighbour = (i + n * (j - 1)) %in% linked,
    between = smooth(residual * (1 - own)), inside = smooth(residual * own),
    named(traits[i, ], "origin"), named(traits[j, ], "destination"),
    named((traits[i, ] + traits[j, ]) * distance, "slope")
  )
}

# About `size` pairs, the larger flows more often, with weights that undo that.
# Zones are numbered in the order of `ids`.
sample_pairs <- function(case, ids, size = 12000) {
  truth <- case$truth[ids, ids]
  zones <- case$zones[match(ids, case$zones$id), ]
  gravity <- tcrossprod(zones$population) / (zone_distances(zones) + 1)
  diag(gravity) <- 0
  chance <- (truth + gravity * sum(truth) / sum(gravity))^0.75
  chance <- pmin(size * chance / sum(chance), 1)
  cells <- which(stats::runif(length(chance)) < chance)
  at <- arrayInd(cells, dim(truth))
  list(
    i = at[, 1L], j = at[, 2L], flow = truth[cells], weight = 1 / chance[cells]
  )
}

# The Poisson log-likelihood near `beta`, as -beta' H beta / 2 + beta' r, with
# an effect for each level of each of `groups` profiled out.
poisson_quadratic <- function(x, y, offset, groups, beta) {
  mean <- offset * exp(drop(x %*% beta)) + 1e-200
  for (group in rep(groups, if (length(groups) > 1L) 10L else 1L)) {
    k <- max(group)
    factor <- (sum_by(y, group, k) + 1e-100) / sum_by(mean, group, k)
    mean <- mean * factor[group]
  }
  for (group in rep(groups, if (length(groups) > 1L) 4L else 1L)) {
    x <- x - (rowsum(x * mean, group) / drop(rowsum(mean, group)))[group, ]
  }
  h <- crossprod(x * sqrt(mean))
  list(h = h, r = drop(crossprod(x, y - mean) + h %*% beta))
}

# That quadratic, halfway between the reference kernel and the case's own fit.
# Flows are shares of the nation's, so that every country weighs the same.
kernel_summary <- function(problem, terms, pairs) {
  given <- problem$given
  x <- pair_terms(terms, pairs$i, pairs$j)[, kernel_terms(given)]
  y <- pairs$weight * pairs$flow / sum(pairs$weight * pairs$flow)
  offset <- pairs$weight * terms$sending[pairs$i] * terms$receiving[pairs$j]
  groups <- lapply(Filter(length, list(
    if (!is.null(problem$outflow)) pairs$i,
    if (!is.null(problem$inflow)) pairs$j,
    problem$unit[pairs$i] + length(problem$units) * problem$unit[pairs$j]
  )), function(group) match(group, unique(group)))
  start <- migrata:::reference_kernel[colnames(x)]
  start[is.na(start)] <- 0
  own <- start
  for (step in 1:2) {
    near <- poisson_quadratic(x, y, offset, groups, own)
    own <- solve(near$h + diag(0.01, ncol(x)), near$r + 0.01 * start)
  }
  poisson_quadratic(x, y, offset, groups, (own + start) / 2)
}

# Weighted least squares, in the same form.
linear_quadratic <- function(x, y, weight) {
  weight <- weight / sum(weight)
  list(
    h = crossprod(x * sqrt(weight)), r = drop(crossprod(x, weight * y)),
    rms = sqrt(sum(weight * y^2))
  )
}

# How the true table departs from the unit effects, inside and between units.
unit_summaries <- function(case, problem, reading) {
  truth <- as.matrix(case$coarse)[problem$units, problem$units]
  fitted <- reading$fitted
  ratio <- log((truth + reading$prior) / (fitted + reading$prior))
  weight <- sqrt(truth * fitted)
  between <- row(truth) != col(truth)
  list(
    inside = linear_quadratic(
      as.matrix(reading$inside_terms), diag(ratio), diag(weight)
    ),
    unobserved = linear_quadratic(
      cbind(reverse = t(ratio)[between]), ratio[between], weight[between]
    )
  )
}

summarise_case <- function(case) {
  summary <- case[c("set", "country", "kind")]
  pairs <- NULL
  for (given in names(migrata:::downscale_given)) {
    problem <- case_problem(case, given)
    terms <- migrata:::downscale_terms(problem)
    if (is.null(pairs)) pairs <- sample_pairs(case, problem$zones$id)
    summary[[paste0("kernel_", given)]] <- kernel_summary(problem, terms, pairs)
    if (given == "table") {
      summary <- c(summary, unit_summaries(case, problem, terms$reading))
    }
  }
  summary
}

# Each country weighs 1, shared equally between its random and real units. Real
# borders hold moves in and random ones do not, and only some countries have
# real units here, so for the moves inside units those count `real` times.
case_weights <- function(cases, real = 1) {
  field <- function(name) vapply(cases, `[[`, "", name)
  country <- field("country")
  kinds <- tapply(field("kind"), country, function(x) length(unique(x)))
  cell <- paste(country, field("kind"))
  ifelse(field("kind") == "real", real, 1) /
    as.vector(kinds[country] * table(cell)[cell])
}

# The maximum of the summed quadratics, with a light ridge.
pool <- function(summaries, part, without = NULL, ridge = 0.003) {
  weights <- case_weights(summaries, if (part == "inside") 2 else 1)
  total <- function(name) {
    parts <- lapply(summaries, function(x) x[[part]][[name]])
    Reduce(`+`, Map(`*`, parts, weights))
  }
  h <- total("h")
  kept <- setdiff(colnames(h), without)
  h <- h[kept, kept, drop = FALSE]
  solve(h + diag(ridge * diag(h), length(kept)), total("r")[kept])
}

coefficient_rows <- function(part, given, estimate) {
  data.frame(part, given, term = names(estimate), estimate = unname(estimate))
}

# The coefficients that the expected flows depend on.
learn_flows <- function(summaries) {
  kernels <- lapply(names(migrata:::downscale_given), function(given) {
    part <- paste0("kernel_", given)
    rbind(
      coefficient_rows("kernel", given, pool(summaries, part)),
      coefficient_rows(
        "kernel_without_neighbours", given, pool(summaries, part, "neighbour")
      )
    )
  })
  units <- lapply(c("inside", "unobserved"), function(part) {
    coefficient_rows(part, "any", pool(summaries, part))
  })
  do.call(rbind, c(kernels, units))
}

without_country <- function(cases, country) {
  Filter(function(case) case$country != country, cases)
}
