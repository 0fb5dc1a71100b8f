# Learns the errors of downscale_flows() from fits that left the country out.

fit_case <- function(case, given, learned, without = "nothing") {
  migrata:::fit_downscale(case_problem(case, given, without), learned)
}

# About `size` pairs with moves, in which the pairs and the migrants of the
# whole table each have half the weight.
sample_moves <- function(truth, size = 500) {
  cells <- which(truth > 0)
  weight <- (1 / length(cells) + truth[cells] / sum(truth)) / 2
  chance <- pmin(size * weight, 1)
  kept <- stats::runif(length(cells)) < chance
  list(cells = cells[kept], weight = (weight / chance)[kept])
}

weighted_rms <- function(x, weight) sqrt(stats::weighted.mean(x^2, weight))

weighted_correlation <- function(x, y, weight) {
  stats::weighted.mean(x * y, weight) /
    max(weighted_rms(x, weight) * weighted_rms(y, weight), 1e-12)
}

# The errors that many pairs share, as root mean squares of logs.
shared_errors <- function(case, fit, expected, summary) {
  unit <- case$zones$parent
  coarse <- as.matrix(case$coarse)[fit$units, fit$units]
  ratio <- function(true, fitted) log((true + 1) / (fitted + 1))
  inside <- sum(diag(coarse)) / sum(diag(fit$estimated))
  # Zones are judged once every block has its true total.
  blocks <- coarse / pmax(fit$estimated, 1e-100)
  expected <- expected * blocks[unit, unit]
  sent <- ratio(rowSums(case$truth), rowSums(expected))
  received <- ratio(colSums(case$truth), colSums(expected))
  size <- sqrt(rowSums(expected) + colSums(expected))
  beta <- fit$coefficients
  large <- which(expected > 10 * fit$errors$grain & t(expected) > 0)
  error <- ratio(case$truth, expected)
  c(
    all_inside = abs(log(inside)),
    one_inside = weighted_rms(
      ratio(diag(coarse), inside * diag(fit$estimated)),
      sqrt(diag(fit$estimated))
    ),
    unobserved = summary$unobserved$rms,
    distance = with(
      summary[[paste0("kernel_", fit$given)]],
      abs(r[[1L]] - sum(h[1L, ] * beta[colnames(h)])) / h[1L, 1L]
    ),
    origin = weighted_rms(sent, size),
    destination = weighted_rms(received, size),
    zone_correlation = weighted_correlation(sent, received, size),
    pair_correlation = weighted_correlation(
      error[large], t(error)[large], sqrt(expected[large])
    )
  )
}

# The product, over the given totals that each pair is part of, of the share
# that it leaves to other pairs. `at` has the pairs' positions among the zones.
share_left <- function(fit, position, at, expected) {
  from <- position[at[, 1L]]
  to <- position[at[, 2L]]
  unit <- function(zone) findInterval(zone - 1L, fit$model$space$start)
  blocks <- replace(fit$totals$blocks, fit$totals$fixed == 0L, Inf)
  totals <- Filter(length, list(
    blocks[cbind(unit(from), unit(to))], fit$totals$outflow[from],
    fit$totals$inflow[to]
  ))
  Reduce(`*`, lapply(totals, function(total) {
    pmax(1 - expected / pmax(total, 1e-300), 0)
  }))
}

# For each kind of totals: the case's CPC, shared errors and a sample of pairs.
case_errors <- function(case, summary, learned) {
  moves <- sample_moves(case$truth)
  at <- arrayInd(moves$cells, dim(case$truth))
  given <- stats::setNames(nm = names(migrata:::downscale_given))
  errors <- lapply(given, function(given) {
    fit <- fit_case(case, given, learned)
    table <- fitted(fit)
    expected <- table[moves$cells]
    left <- share_left(fit, match(case$zones$id, fit$ids), at, expected)
    unit <- matrix(case$zones$parent[at], ncol = 2L)
    # Estimated totals add a variance of their own, which is learned apart.
    given_block <- given != "table" | unit[, 1L] != unit[, 2L]
    pairs <- data.frame(
      flow = case$truth[moves$cells], expected, weight = moves$weight,
      least = sqrt(left) * fit$errors$grain,
      migrata:::spread_terms(expected, left, fit$errors)
    )
    list(
      cpc = common_part(table, case$truth),
      shared = shared_errors(case, fit, table, summary),
      pairs = pairs[expected > 0 & left > 0.01 & given_block, ]
    )
  })
  c(case[c("set", "country", "kind")], errors)
}

# Weighted maximum likelihood for the lognormal of flows that are not zero.
learn_pair_errors <- function(pairs) {
  x <- as.matrix(pairs[-(1:4)])
  weight <- pairs$weight / sum(pairs$weight)
  parts <- function(p) {
    floor <- (exp(p[[1L]]) * pairs$least)^2
    square <- pairs$expected^2 + floor
    log_sd <- drop(x %*% p[-1L])
    z <- (log(pairs$flow) - log(square) / 2) / exp(log_sd)
    list(z = z, log_sd = log_sd, pull = floor / square / exp(log_sd))
  }
  best <- stats::nlminb(
    numeric(ncol(x) + 1L),
    function(p) with(parts(p), sum(weight * (log_sd + z^2 / 2))),
    function(p) {
      with(parts(p), c(-sum(weight * z * pull), (weight * (1 - z^2)) %*% x))
    }
  )
  stopifnot(best$convergence == 0L)
  c(floor = exp(best$par[1L]), stats::setNames(best$par[-1L], colnames(x)))
}

learn_errors <- function(errors, given = names(migrata:::downscale_given)) {
  weight <- case_weights(errors)
  shared_by <- function(given) {
    vapply(errors, function(case) case[[given]]$shared, numeric(8))
  }
  rows <- lapply(given, function(given) {
    pairs <- data.table::rbindlist(Map(function(case, share) {
      pairs <- case[[given]]$pairs
      pairs$weight <- share * pairs$weight
      pairs
    }, errors, weight))
    shared <- shared_by(given)
    sizes <- apply(shared, 1L, weighted_rms, weight)
    linked <- endsWith(names(sizes), "correlation")
    sizes[linked] <- shared[linked, ] %*% weight / sum(weight)
    # Only the table alone has the moves inside units estimated.
    inside <- c("all_inside", "one_inside")
    sizes[inside] <- apply(
      shared_by("table")[inside, ], 1L, weighted_rms, case_weights(errors, 2)
    )
    rbind(
      coefficient_rows(
        "pair_error", given, learn_pair_errors(as.data.frame(pairs))
      ),
      coefficient_rows("shared_error", given, sizes)
    )
  })
  do.call(rbind, rows)
}

# Each case's summary; what is `learned` of flows without each country; and each
# case's errors under that.
summarise_cases <- function(cases) {
  summaries <- lapply(cases, summarise_case)
  countries <- unique(vapply(cases, `[[`, "", "country"))
  learned <- lapply(stats::setNames(nm = countries), function(country) {
    learn_flows(without_country(summaries, country))
  })
  errors <- Map(function(case, summary) {
    case_errors(case, summary, learned[[case$country]])
  }, cases, summaries)
  list(summaries = summaries, learned = learned, errors = errors)
}

# The mean of `scores` for each country, with its random and real units alike.
country_means <- function(scores, cases) {
  country <- vapply(cases, `[[`, "", "country")
  c(tapply(scores * case_weights(cases), country, sum))
}
