# The uncertainty of a logit gravity fit's coefficients.

#' @param errors String: `"model"` or `"jackknife"`.
#' @return A list of the `estimate` and its `covariance`, with either posterior
#'   `draws` or the `df` of a t distribution.
#' @noRd
logit_errors <- function(fit, errors, call = caller_env()) {
  terms <- names(fit$mode)
  result <- list(estimate = coef(fit), df = Inf)
  if (errors == "jackknife") {
    modes <- logit_jackknife(fit, call)
    result$df <- nrow(modes) - 1
    covariance <- stats::cov(modes) * result$df^2 / nrow(modes)
  } else if (is.null(fit$run$draws)) {
    curvature <- matrix(fit$run$tuning$curvature, length(terms))
    covariance <- chol2inv(chol(curvature))
  } else {
    result$draws <- logit_draws(fit)
    covariance <- stats::cov(result$draws)
  }
  dimnames(covariance) <- list(terms, terms)
  c(result, list(covariance = covariance))
}

# The mode without each group of units' flows, a row each. Units are dealt into
# the groups in order of size.
logit_jackknife <- function(fit, call, most = 40L) {
  model <- logit_model(fit, call)
  seen <- !is.na(model$flows)
  units <- which(rowSums(seen) + colSums(seen) > 0)
  units <- units[order(fit$trials[units])]
  groups <- unname(split(units, (seq_along(units) - 1L) %% most))
  modes <- lapply(groups, function(group) {
    model$flows[group, ] <- NA
    model$flows[, group] <- NA
    if (sum(model$flows > 0, na.rm = TRUE) <= length(fit$mode)) {
      abort_migrata("size", c(
        "Too few flows are left without {name_some(model$groups[group])}.",
        i = "The jackknife needs fewer terms, or flows between more units."
      ), call = call)
    }
    cpp_logit_tune(model, fit$prior, fit$mode, 1L, "mode", 0)
  })
  if (!all(vapply(modes, `[[`, NA, "converged"))) {
    warn_migrata("convergence", "Not every refit of the jackknife converged.")
  }
  do.call(rbind, lapply(modes, `[[`, "mode"))
}

#' Estimates, standard errors and bounds of `map` times the coefficients, plus
#' `shift`
#'
#' @param errors Result of `logit_errors()`.
#' @noRd
logit_intervals <- function(errors, level, map = diag(length(errors$estimate)),
                            shift = 0) {
  estimate <- drop(map %*% errors$estimate) + shift
  std_error <- sqrt(diag(map %*% errors$covariance %*% t(map)))
  tails <- interval_tails(level)
  bounds <- if (is.null(errors$draws)) {
    estimate + outer(std_error, stats::qt(tails, errors$df))
  } else {
    t(apply(map %*% t(errors$draws) + shift, 1L, stats::quantile, tails))
  }
  data.frame(
    estimate, std_error, lower = bounds[, 1L], upper = bounds[, 2L],
    row.names = NULL
  )
}
