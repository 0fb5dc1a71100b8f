# Turns the core's rows and columns back into origins and destinations.
new_interaction <- function(raw, flows, settings, transposed) {
  n <- length(flows$ids)
  sides <- function(rows, columns) core_sides(rows, columns, transposed)
  part <- if (length(raw$part) > 0L) raw$part else integer(2L * n)
  zones <- list2DF(c(
    list(flows$ids), sides(raw$rows, raw$columns),
    sides(raw$row_logs, raw$column_logs),
    sides(part[seq_len(n)], part[n + seq_len(n)])
  ))
  names(zones) <- c(
    "id", "outflow", "inflow", "origin_log", "destination_log", "origin_part",
    "destination_part"
  )
  limits <- if (length(raw$limits) > 0L) raw$limits else 0L
  beta <- raw$betas * c(Inf, 1, Inf, NA)[limits + 2L]
  names(beta) <- if (settings$specific == "none") "beta" else flows$ids
  figures <- raw$figures
  terms <- sum(!is.na(beta), length(raw$gammas))
  figures$df <- terms + switch(settings$constraint,
    doubly = sum(part >= 0L) - max(part) - 1,
    none = 1,
    sum(raw$columns > 0)
  )
  spare <- max(figures$nobs - figures$df, 0)
  figures$dispersion <- ratio_or_na(figures$pearson, spare)
  figures$converged <- raw$outcome == "converged"
  fit <- new_result(c(
    list(beta = beta), interaction_errors(raw, settings, figures),
    list(
      working_beta = raw$betas, zones = zones, figures = figures,
      measures = measures_of_sums(raw$errors), settings = settings,
      flows = flows
    )
  ), "migrata_interaction")
  # These have no names, so nothing else would show that they were reordered.
  sealed(fit, c("std_error", "error_df"))
}

# The betas' `std_error` and `error_df`; and with covariates their `effects` and
# the `covariance` of all terms.
interaction_errors <- function(raw, settings, figures) {
  spare <- max(figures$nobs - figures$df, 0)
  inflation <- switch(settings$errors,
    robust = if (spare > 0) 1 else NA,
    sandwich = ratio_or_na(figures$nobs, spare),
    quasi_poisson = figures$dispersion,
    1
  )
  p <- 1L + length(raw$gammas)
  betas <- seq_along(raw$betas)
  variance <- inflation * raw$variances[if (p > 1L) seq_len(p^2) else betas]
  variance[is.na(variance)] <- NA
  robust <- settings$errors == "robust" && length(raw$error_df) > 0L
  df <- if (robust) raw$error_df else Inf
  if (p == 1L) {
    return(list(std_error = sqrt(variance), error_df = df))
  }
  terms <- c("beta", raw$terms)
  covariance <- matrix(variance, p, p, dimnames = list(terms, terms))
  std_error <- sqrt(diag(covariance, names = FALSE))
  list(
    std_error = std_error[1L], error_df = df[1L], covariance = covariance,
    effects = data.frame(
      term = raw$terms,
      estimate = raw$gammas + raw$terms %in% mass_terms(settings),
      std_error = std_error[-1L], df = rep_len(df, p)[-1L]
    )
  )
}

#' A fit whose parts agree, with its tables in the order of its flows
#'
#' Every method starts here, since users can edit a fit. The counts are checked
#' when they are read.
#' @noRd
intact_interaction <- function(fit) {
  flows <- fit$flows
  require_parts(
    flows = inherits(flows, "migration_flows") && is.character(flows$ids) &&
      rlang::is_string(flows$absent)
  )
  flows["zones"] <- list(flow_zones(flows))
  zones <- align_zones(fit$zones, flows$ids)
  sides <- outer(c("origin", "destination"), c("_log", "_part"), paste0)
  settings <- fit$settings
  choices <- lapply(formals(fit_spatial_interaction)[c(
    "calibrate", "constraint", "decay", "specific", "intrazonal", "errors"
  )], eval)
  require_parts(
    zones = has_numbers(zones, c("outflow", "inflow", sides)),
    settings = is.list(settings) &&
      all(mapply(rlang::is_string, settings[names(choices)], choices)) &&
      all(c("mass", "structural_zeros", "distances") %in% names(settings))
  )
  terms <- if (settings$specific == "none") "beta" else flows$ids
  size <- length(terms)
  finite <- function(x) unname(x)[is.finite(fit$beta)]
  require_parts(
    working_beta = is_numbers(fit$working_beta, size),
    beta = is_numbers(fit$beta, size) && identical(names(fit$beta), terms),
    working_beta = all.equal(finite(fit$beta), finite(fit$working_beta)),
    std_error = is_numbers(fit$std_error, size),
    error_df = is_numbers(fit$error_df, c(1L, size)),
    figures = rlang::is_bool(fit$figures$converged),
    figures = has_numbers(fit$figures, c(
      "mean_distance", "fitted_mean_distance", "nobs", "logLik", "deviance",
      "margin_error", "mean_error", "iterations", "df", "dispersion"
    ), 1L),
    measures = has_numbers(fit$measures, c("cpc", "srmse", "r_squared"), 1L)
  )
  fit[c("flows", "zones")] <- list(flows, zones)
  if (length(c(mass_terms(settings), all.vars(settings$covariates))) > 0L) {
    fit$effects <- intact_effects(fit$effects, fit$covariance)
  }
  fit
}

intact_effects <- function(effects, covariance) {
  terms <- rownames(covariance)
  require_parts(
    covariance = is.numeric(covariance) && identical(terms[1L], "beta") &&
      identical(terms, colnames(covariance)),
    effects = is.data.frame(effects) && nrow(effects) == length(terms) - 1L &&
      setequal(effects$term, terms[-1L]) &&
      all(vapply(effects[c("estimate", "std_error", "df")], is.double, NA))
  )
  take_rows(effects, match(terms[-1L], effects$term))
}
