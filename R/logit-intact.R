#' A fit, once its parts are known to agree
#'
#' Every function that is given a fit calls this first. The order of the zones'
#' rows does not matter, since `logit_design()` sorts them.
#' @noRd
as_logit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_class(fit, "migrata_logit", "fit_gravity_logit", arg, call)
  check_format(fit, call)
  require_parts(
    zones = is.data.frame(fit$zones) && !anyDuplicated(fit$zones$id) &&
      identical(sort(as.double(fit$zones$population)), fit$reference),
    observed = {
      labels <- logit_units(fit$zones, fit$by, NULL)
      units <- sort_ids(labels)
      is.double(fit$observed) &&
        identical(unname(dimnames(fit$observed)), list(units, units))
    },
    fitted = is.double(fit$fitted) &&
      identical(dimnames(fit$fitted), dimnames(fit$observed)),
    trials = all.equal(fit$trials, fit$fraction * sum_by(
      fit$zones$population, match(labels, units), length(units)
    )),
    scaling = identical(
      unique(vapply(fit$scaling, `[[`, "", "term")), logit_labels(fit$terms)
    ),
    mode = logit_mode_agrees(fit),
    prior = identical(fit$prior$term, names(fit$mode)),
    run = logit_run_agrees(fit$run, names(fit$mode)),
    diagnostics = identical(fit$diagnostics$term, dimnames(fit$run$draws)$term),
    criteria = all(
      has_numbers(fit$criteria, c("DIC", "pD", "pV", "WAIC", "pWAIC"), 1L),
      rlang::is_bool(fit$converged), rlang::is_scalar_double(fit$within_share)
    ),
    call = call
  )
  fit
}

logit_mode_agrees <- function(fit) {
  model <- list(columns = fit$scaling, family = fit$family)
  all(
    rlang::is_string(fit$family, c("binomial", "beta_binomial")),
    identical(fit$aggregation %||% "mean", "mean"),
    identical(names(fit$mode), logit_parameters(model)),
    identical(unname(fit$mode), fit$run$tuning$mode)
  )
}

logit_run_agrees <- function(run, terms) {
  size <- length(terms)
  shape <- if (run$settings$method != "mode") {
    kept <- run$settings$iterations %/% run$settings$thin
    as.integer(c(kept, run$settings$chains, size))
  }
  all(
    length(run$tuning$curvature) == size^2,
    length(run$tuning$unbounded) == size, identical(dim(run$draws), shape),
    identical(dim(run$log_lik), shape[1:2]),
    length(run$states) == sum(shape[2L]),
    identical(dimnames(run$draws)$term, if (!is.null(shape)) terms)
  )
}
