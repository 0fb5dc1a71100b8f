# How mixcov() looks for the highest maximum.

# Matrices of posteriors from which to start.
mixcov_starts <- function(data, k, call) {
  poisson <- data$family == "poisson"
  mean <- data$offset +
    drop(cbind(data$random, data$fixed) %*% mixture_glm_single(data, call))
  residual <- if (poisson) log(data$y + 0.5) - mean else data$y - mean
  spread <- max(stats::sd(residual), 1e-100)
  even <- function(x) seq(min(x), max(x), length.out = k)
  nearest <- function(x, centres = stats::quantile(x, (1:k - 0.5) / k)) {
    mixture_posterior(-(k * outer(x, centres, `-`) / spread)^2 / 2, rep(1, k))
  }
  model <- mixture_model(even(data$y) + 0.01 * poisson)
  size <- if (poisson) 1 else spread^2
  # Lines that cross put a component above the others on one side only.
  crossed <- lapply(seq_len(ncol(data$random))[-1L], function(j) {
    nearest(residual * sign(data$random[, j] - mean(data$random[, j])))
  })
  c(list(
    mixture_posterior(caman_law(data$y, size, data$family, model), rep(1, k)),
    nearest(residual, even(residual)), nearest(residual)
  ), utils::head(crossed, 5L))
}

# The highest maximum that any start reaches; of equals, the first.
mixcov_search <- function(data, k, tolerance, call = caller_env()) {
  fits <- lapply(mixcov_starts(data, k, call), function(posterior) {
    model <- mixcov_em(data, posterior, 25L)
    if (!is.null(model)) mixture_glm_maximise(data, model, tolerance, 1000L)
  })
  fits <- Filter(function(fit) {
    !is.null(fit) && all(fit$model$variance > 1e-12 * stats::var(data$y))
  }, fits)
  if (length(fits) == 0L) {
    abort_migrata("variance", c(
      "The components fit every row exactly, so the variance shrinks to 0.",
      i = "Fit fewer components or covariates."
    ), call = call)
  }
  reached <- mixture_field(fits, "log_likelihood")
  best <- fits[[which(reached > max(reached) - 1e-6)[1L]]]
  if (!(best$score <= tolerance)) {
    warn_migrata("convergence", c(
      "The mixture did not converge: its gradient is out by
       {signif(best$score, 2L)}.",
      i = "Try fewer components."
    ))
  }
  best
}

# Steps of EM, each a weighted regression on the rows repeated for every
# component. NULL if a Gaussian variance collapses.
mixcov_em <- function(data, posterior, steps) {
  k <- ncol(posterior)
  design <- lapply(seq_len(k), mixture_glm_design, data = data, k = k)
  design <- do.call(rbind, design)
  own <- seq_len(k * ncol(data$random))
  gaussian <- data$family == "gaussian"
  for (step in seq_len(steps)) {
    weight <- pmax(c(posterior), 1e-10)
    fit <- suppressWarnings(stats::glm.fit(
      design, rep(data$y, k), weight, offset = rep(data$offset, k),
      family = if (gaussian) stats::gaussian() else stats::quasipoisson()
    ))
    estimate <- unname(replace(fit$coefficients, is.na(fit$coefficients), 0))
    model <- list(
      random = matrix(estimate[own], k), fixed = estimate[-own],
      share = proportions(colSums(matrix(weight, ncol = k))),
      variance = fit$deviance[gaussian] / length(data$y)
    )
    if (any(model$variance <= 1e-8 * stats::var(data$y))) {
      return(NULL)
    }
    posterior <- mixture_glm_fitted(data, model)$posterior
  }
  model
}
