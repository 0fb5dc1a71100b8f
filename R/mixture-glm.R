# Mixtures of Poisson or Gaussian regressions, behind `covariates` in
# fit_rate_mixture() and behind mixcov().
#
# The `data` are a list of `y`, `offset`, `weight`, the `family` and two design
# matrices: `fixed`, whose slopes the components share, and `random`, whose
# coefficients are each component's own and whose first column is the intercept.
# A `model` is a list of the matrix `random`, with a row per component; the
# vectors `fixed` and `share`; and the Gaussian `variance`. A Poisson intercept
# of -Inf is a rate of 0.

# The free parameters in order: `random` by column, `fixed`, the log odds of
# each share but the first against the first, and the log of any variance.
mixture_glm_move <- function(model, step) {
  sizes <- lengths(model[c("random", "fixed", "share", "variance")])
  sizes[3L] <- sizes[3L] - 1L
  step <- unname(split(step, factor(rep(1:4, sizes), 1:4)))
  list(
    random = model$random + step[[1L]], fixed = model$fixed + step[[2L]],
    share = proportions(model$share * exp(c(0, step[[3L]]))),
    variance = model$variance * exp(step[[4L]])
  )
}

# The design of component `j` of `k`, for `random` by column and then `fixed`.
mixture_glm_design <- function(data, j, k) {
  own <- matrix(0, nrow(data$random), k * ncol(data$random))
  own[, seq(j, ncol(own), k)] <- data$random
  cbind(own, data$fixed)
}

#' Each row's `mean` and `posterior` under each component, and the
#' `log_likelihood`
#' @noRd
mixture_glm_fitted <- function(data, model) {
  mean <- data$offset + drop(data$fixed %*% model$fixed) +
    tcrossprod(data$random, model$random)
  if (data$family == "poisson") {
    mean <- exp(mean)
    log_density <- stats::dpois(data$y, mean, log = TRUE)
  } else {
    log_density <- stats::dnorm(data$y, mean, sqrt(model$variance), log = TRUE)
  }
  dim(log_density) <- dim(mean)
  posterior <- mixture_posterior(log_density, model$share)
  best <- cbind(seq_along(data$y), max.col(posterior, "first"))
  rows <- log_density[best] + log(model$share[best[, 2L]] / posterior[best])
  list(
    model = model, mean = mean, posterior = posterior,
    log_likelihood = sum(data$weight * rows)
  )
}

#' Scores and information, by Louis's (1982) formula
#'
#' @param fit Result of `mixture_glm_fitted()`.
#' @return `fit` with each row's `scores`; the `observed` information; the
#'   `complete` information that known classes would give; the positions of the
#'   `free` parameters; and the `score` per observation and standard error.
#' @noRd
mixture_glm_derivatives <- function(data, fit) {
  model <- fit$model
  k <- length(model$share)
  slopes <- seq_len(length(model$random) + length(model$fixed))
  odds <- length(slopes) + seq_len(k - 1L)
  size <- length(slopes) + k - 1L + length(model$variance)
  total <- sum(data$weight)
  scores <- matrix(0, length(data$y), size)
  complete <- lost <- matrix(0, size, size)
  gaussian <- data$family == "gaussian"
  for (j in seq_len(k)) {
    design <- mixture_glm_design(data, j, k)
    weight <- data$weight * fit$posterior[, j]
    residual <- (data$y - fit$mean[, j]) / if (gaussian) model$variance else 1
    precision <- if (gaussian) 1 / model$variance else fit$mean[, j]
    own <- cbind(
      design * residual,
      outer(rep(1, length(weight)), ((seq_len(k) == j) - model$share)[-1L]),
      if (gaussian) (model$variance * residual^2 - 1) / 2
    )
    scores <- scores + fit$posterior[, j] * own
    lost <- lost + crossprod(sqrt(weight) * own)
    complete[slopes, slopes] <- complete[slopes, slopes] +
      crossprod(sqrt(weight * precision) * design)
  }
  rest <- model$share[-1L]
  complete[odds, odds] <- total * (diag(rest, k - 1L) - tcrossprod(rest))
  if (gaussian) complete[size, size] <- total / 2
  gradient <- colSums(data$weight * scores)
  observed <- complete - lost + crossprod(sqrt(data$weight) * scores)
  if (gaussian) {
    # The log variance's second derivatives exceed their means by the scores.
    excess <- replace(gradient, odds, 0)
    observed[, size] <- observed[size, ] <- observed[size, ] + excess
  }
  free <- which(diag(complete) > 0)
  c(fit, list(
    scores = scores, gradient = gradient, observed = observed,
    complete = complete, free = free,
    score = max(abs(gradient[free]) / sqrt(total * diag(complete)[free]), 0)
  ))
}

#' Climb to a local maximum by the Levenberg-Marquardt method
#'
#' The damping adds complete information, so a damped step is a short EM step.
#'
#' @return As `mixture_glm_derivatives()`, with the number of `steps`.
#' @noRd
mixture_glm_maximise <- function(data, model, tolerance, iterations) {
  now <- mixture_glm_derivatives(data, mixture_glm_fitted(data, model))
  damping <- 0.01
  steps <- 0L
  while (isTRUE(now$score > tolerance) && steps < iterations && damping < 1e8) {
    trial <- mixture_glm_step(data, now, damping)
    gain <- (trial$log_likelihood %||% NA) - now$log_likelihood
    # Near the maximum, gains are lost in rounding.
    if (isTRUE(gain > -1e-14 * abs(now$log_likelihood))) {
      now <- mixture_glm_derivatives(data, trial)
      damping <- max(damping / 8, 1e-12)
      steps <- steps + 1L
    } else {
      damping <- damping * 5
    }
  }
  c(now, steps = steps)
}

# The fit after one step, or NULL if the damping is too small to allow one.
mixture_glm_step <- function(data, now, damping) {
  free <- now$free
  system <- (now$observed + damping * now$complete)[free, free, drop = FALSE]
  diag(system) <- diag(system) * (1 + 1e-13)
  root <- tryCatch(chol(system), error = function(cause) NULL)
  if (is.null(root)) {
    return(NULL)
  }
  step <- replace(0 * now$gradient, free, chol2inv(root) %*% now$gradient[free])
  model <- mixture_glm_move(now$model, step)
  if (data$family == "poisson") {
    # On its way to 0 a rate only ever shrinks by a factor of e.
    moves <- colSums(data$weight * now$posterior * now$mean)
    model$random[moves < 1e-7 * sum(moves) & moves < 1e-4, 1L] <- -Inf
  }
  suppressWarnings(mixture_glm_fitted(data, model))
}

#' The covariance of the parameters, in the order of `mixture_glm_move()`
#'
#' @param fit Result of `mixture_glm_maximise()`.
#' @param squares Numeric vector: each row's sum of squared weights, for the
#'   sandwich estimator; or `NULL` for the inverse of the information.
#' @return A matrix with `NA` for parameters that the data do not determine.
#' @noRd
mixture_glm_covariance <- function(fit, squares = NULL) {
  free <- fit$free
  scale <- 1 / sqrt(diag(fit$complete)[free])
  spectrum <- eigen(fit$observed[free, free] * tcrossprod(scale), TRUE)
  flat <- spectrum$values < 1e-11
  kept <- scale * spectrum$vectors[, !flat, drop = FALSE]
  inverse <- kept %*% (t(kept) / spectrum$values[!flat])
  if (!is.null(squares)) {
    scores <- sqrt(squares) * fit$scores[, free, drop = FALSE]
    inverse <- crossprod(scores %*% inverse)
  }
  known <- rowSums(spectrum$vectors[, flat, drop = FALSE]^2) < 1e-6
  covariance <- fit$complete * NA
  covariance[free[known], free[known]] <- inverse[known, known]
  covariance
}

#' The ordinary regression, refusing slopes that have no finite estimate
#'
#' @return The coefficients of `random` and then `fixed`.
#' @noRd
mixture_glm_single <- function(data, call = caller_env()) {
  design <- cbind(data$random, data$fixed)
  poisson <- data$family == "poisson"
  if (poisson && all(data$y == 0)) {
    abort_migrata("empty", "Every count is 0, so none can differ.", call = call)
  }
  single <- function(steps, start = NULL) {
    suppressWarnings(stats::glm.fit(
      design, data$y, data$weight, start,
      offset = data$offset, control = list(epsilon = 1e-300, maxit = steps),
      family = if (poisson) stats::quasipoisson() else stats::gaussian()
    ))$coefficients
  }
  spanned <- qr(design)
  if (spanned$rank < ncol(design)) {
    alike <- colnames(design)[spanned$pivot[-seq_len(spanned$rank)]]
    abort_migrata("collinear", c(
      "No slope can be found for {name_some(alike)}.",
      i = "It is constant, or follows from the other covariates; leave it out."
    ), call = call)
  }
  estimate <- single(12L)
  # A slope that is heading for infinity moves the log rate by 1 at each step.
  later <- single(2L, estimate)
  runaway <- abs(later - estimate) * apply(design, 2L, stats::sd) > 1e-3
  if (any(runaway)) {
    abort_migrata("separation", c(
      "No finite slope fits {name_some(colnames(design)[runaway])}.",
      x = "Every count in some category is 0.",
      i = "Join that category to another, or leave out the covariate."
    ), call = call)
  }
  later
}
