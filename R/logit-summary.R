# From a run to a fit: estimates, criteria, and warnings of what fell short.

#' Build the fit, and warn of its faults
#' @noRd
logit_finish <- function(spec, model, run) {
  fit <- unclass(spec)
  fit$run <- run
  summary <- logit_summarise(model, run)
  fit[names(summary)] <- summary
  fit <- new_result(fit, "migrata_logit")
  logit_warn(fit)
  fit
}

logit_summarise <- function(model, run) {
  mode <- stats::setNames(run$tuning$mode, logit_parameters(model))
  forecast <- logit_forecast(model, rbind(mode), model$group)
  fitted <- model$fraction * forecast$flows
  dimnames(fitted) <- dimnames(model$flows)
  within_share <- sum(diag(fitted)) / sum(fitted)
  diag(fitted) <- 0
  diagnostics <- if (!is.null(run$draws)) mcmc_diagnostics(run$draws)
  list(
    mode = mode, observed = model$flows, fitted = fitted,
    trials = model$fraction * model$group_population,
    within_share = within_share,
    overdrawn = model$rows[forecast$leavers > model$population],
    criteria = logit_criteria(model, run), diagnostics = diagnostics,
    converged = run$tuning$converged && !any(logit_unmixed(diagnostics))
  )
}

# Vehtari et al. (2021) ask for R-hat below 1.01 and 400 effective draws.
logit_unmixed <- function(diagnostics, rhat = 1.01, draws = 400) {
  size <- pmin(diagnostics$ess_bulk, diagnostics$ess_tail)
  !(diagnostics$rhat < rhat & size >= draws) %in% TRUE
}

logit_criteria <- function(model, run) {
  if (is.null(run$draws)) {
    # The value that DIC tends to in large samples.
    size <- length(run$tuning$mode)
    return(list(
      DIC = 2 * size - 2 * run$tuning$log_lik, pD = size, pV = NA_real_,
      WAIC = NA_real_, pWAIC = NA_real_
    ))
  }
  centre <- rbind(colMeans(run$draws, dims = 2L))
  dic <- mcmc_dic(run$log_lik, cpp_logit_log_lik(model, centre, FALSE)[1L])
  c(dic, logit_waic(run$states, nrow(run$log_lik)))
}

# WAIC from the chains' running sums, so that no draws-by-flows matrix is made.
logit_waic <- function(states, kept) {
  across <- function(name) do.call(cbind, lapply(states, `[[`, name))
  total <- kept * length(states)
  means <- across("mean")
  squares <- sum(across("squares")) + kept * sum((means - rowMeans(means))^2)
  peak <- do.call(pmax, lapply(states, `[[`, "peak"))
  mass <- rowSums(across("mass") * exp(across("peak") - peak))
  penalty <- squares / (total - 1)
  list(WAIC = 2 * (penalty - sum(peak + log(mass / total))), pWAIC = penalty)
}

# Pearson residuals under the fit's family, at the mode.
logit_pearson <- function(fit) {
  variance <- fit$fitted * (1 - fit$fitted / fit$trials)
  if (fit$family == "beta_binomial") {
    precision <- exp(fit$mode[["log_precision"]])
    variance <- variance * (precision + fit$trials) / (precision + 1)
  }
  (fit$observed - fit$fitted) / sqrt(pmax(variance, .Machine$double.xmin))
}

# Signed roots of twice the log-likelihood that each flow would gain from a
# probability of its own, at the fitted precision.
logit_deviance_residuals <- function(fit) {
  moved <- fit$observed
  stayed <- fit$trials - moved
  best <- moved / fit$trials
  log_lik <- function(p) {
    ifelse(moved > 0, moved * log(p), 0) +
      ifelse(stayed > 0, stayed * log1p(-p), 0)
  }
  if (fit$family == "beta_binomial") {
    precision <- exp(fit$mode[["log_precision"]])
    log_lik <- function(p) {
      a <- p * precision
      lbeta(a + moved, precision - a + stayed) - lbeta(a, precision - a)
    }
    # The log-likelihood is concave in p; bisect on its slope, in log odds.
    odds <- 0 * moved
    for (step in 15 / 2^(0:40)) {
      a <- stats::plogis(odds) * precision
      b <- stats::plogis(-odds) * precision
      slope <- digamma(a + moved) - digamma(a) -
        (digamma(b + stayed) - digamma(b))
      odds <- odds + step * sign(slope)
    }
    best <- stats::plogis(odds)
  }
  p <- replace(fit$fitted / fit$trials, is.na(moved), NA)
  sign(best - p) * sqrt(2 * pmax(log_lik(best) - log_lik(p), 0))
}

logit_dispersion <- function(fit) {
  residuals <- logit_pearson(fit)
  sum(residuals^2, na.rm = TRUE) / (sum(!is.na(residuals)) - length(fit$mode))
}

logit_warn <- function(fit) {
  tuning <- fit$run$tuning
  if (!tuning$converged) {
    warn_migrata("convergence", c(
      "The search for the mode did not converge.",
      i = "Its last step was {format_number(tuning$distance)} standard
           deviations. Try fewer terms or a narrower {.arg prior}."
    ))
  }
  if (any(tuning$rivals < 10)) {
    warn_migrata("modes", c(
      "The posterior has another mode nearly as high as the one reported.",
      i = "Its log density is lower by {format_number(min(tuning$rivals))}.
           Chains may miss it, and the intervals are then too narrow."
    ))
  }
  terms <- names(fit$mode)[tuning$unbounded != 0L]
  if (length(terms) > 0L) {
    warn_migrata("unidentified", c(
      "The flows do not identify {.code {terms}}.",
      i = "Far more extreme values fit as well, so the prior alone ends the
           interval. Leave {cli::qty(length(terms))}{?it/them} out, or set a
           narrower {.arg prior}."
    ), terms = terms)
  }
  logit_warn_unmixed(fit$diagnostics)
  mcmc_warn_negative_pd(fit$criteria, fit$criteria$WAIC)
  logit_warn_overdrawn(fit$zones$id[fit$overdrawn])
}

logit_warn_unmixed <- function(diagnostics) {
  short <- diagnostics[logit_unmixed(diagnostics), ]
  if (NROW(short) > 0L) {
    warn_migrata("convergence", c(
      "The chains have not converged for {.code {short$term}}.",
      x = "R-hat reaches {sprintf('%.3f', max(short$rhat))} and effective draws
           fall to {format_count(min(short$ess_bulk, short$ess_tail))}; they
           should be below 1.01 and at least 400.",
      i = "Run them for longer with {.fn continue_gravity_logit}."
    ), terms = short$term)
  }
}

logit_warn_overdrawn <- function(ids) {
  if (length(ids) > 0L) {
    warn_migrata("population", c(
      "The model has more people leave {name_some(ids)} than live there.",
      i = "Nothing in it limits a zone's leavers. A term such as
           {.code origin(log(population))} is safer for extreme zones."
    ), ids = ids)
  }
}
