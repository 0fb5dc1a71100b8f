source("peers-logit.R", local = TRUE)

# The hard case: on the 2019 survey, destination(tiny) separates. The reference
# sampler shares only the likelihood with ours. It alternates a random walk on
# the other nine coefficients with one on the logarithm of -tiny, in coordinates
# where tiny is not centred. Its 16 chains move in step.
survey <- migration_flows(logit_table("colombia", "flows_survey_2019.csv"))
set.seed(1)
hard <- suppressWarnings(
  fit_gravity_logit(
    logit_nine_terms, survey,
    logit_colombia[logit_colombia$parent %in% survey$ids, ], "parent",
    iterations = 2000
  ),
  classes = "migrata_warning_unidentified"
)

reference_draws <- function(fit, sweeps, chains = 16L) {
  model <- migrata:::logit_model(fit)
  log_density <- function(x) {
    migrata:::cpp_logit_log_lik(model, x, FALSE)[, 1L] +
      apply(x, 1L, logit_log_prior)
  }
  curvature <- matrix(fit$run$tuning$curvature, 10L)[-9L, -9L]
  root <- chol(solve(curvature)) * 2.38 / 3
  share <- tidy(fit, "scaling")$centre[8L]
  state <- rbind(fit$mode)[rep(1L, chains), ]
  current <- log_density(state)
  draws <- array(0, c(sweeps, chains, 10L))
  for (sweep in seq_len(sweeps)) {
    proposal <- state
    stretch <- 0
    if (sweep %% 3L == 0L) {
      stretch <- rnorm(chains, sd = sample(c(0.5, 2), chains, TRUE))
      proposal[, 9L] <- state[, 9L] * exp(stretch)
      proposal[, 1L] <- state[, 1L] + share * (proposal[, 9L] - state[, 9L])
    } else {
      steps <- matrix(rnorm(9L * chains), chains) %*% root
      proposal[, -9L] <- state[, -9L] + steps
    }
    proposed <- log_density(proposal)
    taken <- log(runif(chains)) < proposed - current + stretch
    state[taken, ] <- proposal[taken, ]
    current[taken] <- proposed[taken]
    draws[sweep, , ] <- state
  }
  draws[-(1:200), , ]
}

# The gap between the two samplers' shares of draws below each of our quantiles,
# in standard errors that allow for autocorrelation.
reference <- reference_draws(hard, 2000L)
levels <- c(0.005, 0.025, 0.25, 0.5, 0.75, 0.975, 0.995)
gaps <- outer(1:10, levels, Vectorize(function(k, level) {
  cut <- quantile(hard$run$draws[, , k], level)
  below <- list(hard$run$draws[, , k] < cut, reference[, , k] < cut)
  sizes <- vapply(below, migrata:::mcmc_plain_ess, 0)
  diff(vapply(below, mean, 0)) / sqrt(level * (1 - level) * sum(1 / sizes))
}))
tails <- function(draws) show_number(quantile(draws[, , 9L], levels))
record_table(
  "Logit gravity: a posterior with a Cauchy tail",
  paste(
    "On Colombia's 2019 survey the term destination(tiny) is not identified.
    The table gives its posterior quantiles from the default sampler, run for
    2,000 iterations, and from 32,000 steps of an independent Metropolis within
    Gibbs. Over seven quantiles of each of the ten coefficients, the two differ
    by at most", show_number(max(abs(gaps))), "standard errors."
  ),
  data.frame(
    Quantile = paste0(100 * levels, "%"), migrata = tails(hard$run$draws),
    `Metropolis within Gibbs` = tails(reference), check.names = FALSE
  )
)
stopifnot(max(abs(gaps)) < 4)

# Simulation-based calibration (Talts et al. 2018): the rank of a true value
# among the draws is uniform. Flows are sparse and the priors have heavy tails,
# so many posteriors are far from normal. The flows are simulated in plain R.
calibration_ranks <- function(family, replicates) {
  n <- 20L
  zones <- data.frame(
    id = seq_len(n), parent = rep(letters[1:5], each = 4L),
    population = round(rlnorm(n, 8, 0.7)),
    x = runif(n, 0, 3e5), y = runif(n, 0, 3e5)
  )
  distance <- as.matrix(dist(zones[c("x", "y")]))
  apart <- distance[distance > 0]
  distance <- (distance - mean(apart)) / (2 * sd(apart))
  tiny <- zones$population < quantile(zones$population, 0.1)
  people <- rowsum(zones$population, zones$parent)[, 1L]
  prior <- data.frame(
    term = c("(Intercept)", "distance", "destination(tiny)", "log_precision"),
    location = c(-10, -1, 0, 9), scale = c(1, 0.7, 1.5, 1),
    df = c(Inf, 7, 3, Inf)
  )[seq_len(if (family == "binomial") 3L else 4L), ]
  ones <- matrix(1, 5L, 5L, dimnames = list(letters[1:5], letters[1:5]))
  setup <- migrata:::logit_setup(
    ~ distance + destination(tiny), ones, zones, "parent",
    family = family, prior = prior
  )
  settings <- migrata:::logit_settings("tuned", 1, 297, 50, 3)
  replicate(replicates, {
    # The model has no likelihood where a probability reaches 1.
    repeat {
      truth <- prior$location + prior$scale * rt(nrow(prior), prior$df)
      odds <- truth[1L] + truth[2L] * distance +
        rep(truth[3L] * (tiny - mean(tiny)), each = n)
      moves <- rowsum(zones$population * plogis(odds), zones$parent)
      p <- t(rowsum(t(moves), zones$parent)) / people * (1 - diag(5L))
      if (all(p < 1)) break
    }
    if (family != "binomial") {
      p[] <- rbeta(25L, p * exp(truth[4L]), (1 - p) * exp(truth[4L]))
    }
    model <- setup$model
    model$flows <- model$flows * rbinom(25L, people, p)
    job <- list(seed = sample.int(1e9, 1L))
    run <- migrata:::logit_run(job, model, setup$spec$prior, settings)
    rowSums(t(run$draws[, 1L, ]) < truth)
  })
}

for (family in c("binomial", "beta_binomial")) {
  set.seed(2)
  ranks <- calibration_ranks(family, 400L)
  p_values <- apply(ranks, 1L, function(rank) {
    chisq.test(tabulate(rank %/% 5 + 1, 20L))$p.value
  })
  stopifnot(min(p_values) > 0.001)
  record_rate(
    paste0("Logit gravity (", family, "): 90% interval of a coefficient"),
    "simulated from the model and its prior, with sparse flows",
    c(ranks %in% 5:94), c(0.87, 0.93)
  )
}
