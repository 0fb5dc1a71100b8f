# People with 0 to 13 moves, simulated from colombia_profile.
colombia_like <- c(
  2548603, 343385, 231174, 109199, 42729, 15838, 5929, 2062, 725, 245, 78, 27,
  4, 2
)

mixture_thai <- function(...) {
  fit_rate_mixture(thai_cohort$counts, thai_cohort$frequency, ...)
}

mixture_colombia <- function() {
  rate_profile(colombia_profile$rate, colombia_profile$share, 8, "year")
}

mixture_nlsy <- function(...) {
  fit_rate_mixture(migration_histories(nlsy_regions), ...)
}

caman_thai <- function(...) {
  mixalg("counts", "frequency", "poisson", thai_cohort, ...)
}

# People whose rates depend on age and sex, with stayers among them.
mixture_survey <- function(n = 600) {
  withr::with_seed(1, {
    people <- data.frame(
      age = sample(20:60, n, TRUE), sex = sample(c("f", "m"), n, TRUE),
      years = sample(4, n, TRUE)
    )
    ratio <- exp(-0.03 * (people$age - 40) + 0.4 * (people$sex == "m"))
    cbind(people, moves = rpois(n, people$years * ratio * rbinom(n, 1, 0.4)))
  })
}

mixture_survey_fit <- function(people = mixture_survey(),
                               covariates = ~ age + sex, ...) {
  fit_rate_mixture(
    people$moves, ...,
    exposure = people$years, covariates = covariates, data = people
  )
}

# Densities with a row per observation and a column per location. `size` is the
# exposure, the number of trials or the variance.
plain_densities <- function(y, size, family, locations) {
  at <- rep(locations, each = length(y))
  matrix(switch(family,
    poisson = dpois(y, at * size),
    binomial = dbinom(y, size, at),
    gaussian = dnorm(y, at, sqrt(size))
  ), length(y))
}

# Textbook EM from equal shares, for observations of one `size`. With `common`,
# the Gaussian variance is estimated too.
plain_em <- function(y, size, family, t, common, steps) {
  p <- rep(1 / length(t), length(t))
  for (step in seq_len(steps)) {
    joint <- plain_densities(y, size, family, t) * rep(p, each = length(y))
    posterior <- joint / rowSums(joint)
    p <- colMeans(posterior)
    t <- colSums(posterior * y) / colSums(posterior)
    if (common) size <- sum(posterior * outer(y, t, `-`)^2) / length(y)
  }
  list(t = t, variance = size, log_likelihood = sum(log(rowSums(joint))))
}

# The log-likelihood and the gradient's peak on a fine grid, by R's densities.
mixture_by_hand <- function(y, weights, size, location, share,
                            family = "poisson") {
  densities <- function(at) plain_densities(y, size, family, at)
  weights <- rep_len(weights, length(y))
  mixed <- drop(densities(location) %*% share)
  estimates <- if (family == "gaussian") y else y / size
  grid <- min(estimates) + diff(range(estimates)) * (0:2000 / 2000)^2
  grid <- pmin(grid, max(estimates))
  list(
    log_likelihood = sum(weights * log(mixed)),
    gradient = max(crossprod(densities(grid), weights / mixed)) / sum(weights)
  )
}
