# How often the interaction model's 95% intervals hold the truth, on flows
# simulated around the models fitted to Denmark's 99 municipalities and Korea's
# 17 provinces; and whether a covariate helps to predict real flows.

image_set <- function(name) {
  read_image_studio(data_path("image", paste0(name, ".zip")))
}
systems <- list(image_set("DNK_2011_99"), korea_flows)

noises <- list(
  "Poisson flows" = function(means, n) rpois(n^2, means),
  "20 times the Poisson variance (outside the model)" = function(means, n) {
    rpois(n^2, rgamma(n^2, means / 19, scale = 19))
  },
  # As in real flows: errors in proportion, and the same in both directions.
  "a shared error for each pair (outside the model)" = function(means, n) {
    shared <- matrix(rgamma(n^2, 4, 4), n)
    shared[lower.tri(shared)] <- t(shared)[lower.tri(shared)]
    rpois(n^2, means * shared)
  }
)

# A column for each simulation: does each interval of the refit hold the truth?
covered <- function(observed, noise, trials, ...) {
  truth <- fit_spatial_interaction(observed, ...)
  means <- fitted(truth)
  n <- nrow(means)
  vapply(seq_len(trials), function(trial) {
    counts <- matrix(noises[[noise]](means, n), n, dimnames = dimnames(means))
    flows <- migration_flows(counts, observed$zones)
    bounds <- confint(fit_spatial_interaction(flows, ...))
    bounds[, 1L] <= coef(truth) & coef(truth) <= bounds[, 2L]
  }, logical(length(coef(truth))))
}

set.seed(1)
for (observed in systems) {
  claim <- function(what) {
    sprintf("The 95%% interval of %s, %d zones", what, length(observed$ids))
  }
  for (noise in names(noises)) {
    record_rate(claim("beta"), noise, c(covered(observed, noise, 300)))
  }
  noise <- names(noises)[3L]
  terms <- covered(
    observed, noise, 300,
    constraint = "origin", mass = "population", estimate_mass = TRUE,
    covariates = ~contiguous
  )
  record_rate(claim("a mass's exponent"), noise, terms[2L, ])
  record_rate(claim("contiguity's coefficient"), noise, terms[3L, ])
  # An infinite beta has no interval, which counts as a miss.
  own <- suppressWarnings(covered(observed, noise, 40, specific = "origin"))
  record_rate(claim("an origin's own beta"), noise, own %in% TRUE)
}

# The share of the hidden migrants that each model places rightly.
held_out <- function(name) {
  flows <- image_set(name)
  counts <- as.matrix(flows)
  hidden <- matrix(runif(length(counts)) < 0.2, nrow(counts)) &
    upper.tri(counts)
  hidden <- hidden | t(hidden)
  shown <- migration_flows(
    replace(counts, hidden, NA), flows$zones,
    missing = "unobserved"
  )
  common <- function(...) {
    fit <- fit_spatial_interaction(shown, ..., errors = "none")
    guess <- fitted(fit)[hidden]
    share <- 2 * sum(pmin(guess, counts[hidden])) / sum(guess, counts[hidden])
    sprintf("%.1f%%", 100 * share)
  }
  data.frame(
    Set = name, `Mean distance` = common(), Likelihood = common("likelihood"),
    `The same with contiguity` = common("likelihood", covariates = ~contiguous),
    check.names = FALSE
  )
}
record_table(
  "Interaction model: flows that were hidden from the fit",
  "Both flows between a random fifth of the pairs of zones are hidden. Each
   figure is the share of those migrants that the doubly constrained model, with
   power decay and the calibration named, places on the right route.",
  do.call(rbind, lapply(c(
    "DNK_2011_99", "GER_2009_412", "Italy_2009_107", "Iran_2011_367",
    "Malaysia_2000_136", "Nicaragua_2005_153"
  ), held_out))
)
