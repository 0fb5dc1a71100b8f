#' A fit, once its parts are known to agree
#'
#' Every function that is given a fit calls this first. The order of the zones'
#' rows does not matter, since `logit_design()` sorts them.
#' @noRd
as_logit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_class(fit, "migrata_logit", "fit_gravity_logit", arg, call)
  check_format(fit, call)
  for (part in names(logit_agreements)) {
    agrees <- tryCatch(logit_agreements[[part]](fit), error = function(e) FALSE)
    check_intact(agrees, part, call)
  }
  fit
}

logit_agreements <- list(
  zones = function(fit) {
    is.data.frame(fit$zones) && !anyDuplicated(fit$zones$id) &&
      identical(sort(as.double(fit$zones$population)), fit$reference)
  },
  observed = function(fit) {
    units <- sort_ids(logit_units(fit$zones, fit$by, NULL))
    is.double(fit$observed) &&
      identical(unname(dimnames(fit$observed)), list(units, units))
  },
  fitted = function(fit) {
    is.double(fit$fitted) &&
      identical(dimnames(fit$fitted), dimnames(fit$observed))
  },
  trials = function(fit) {
    unit <- match(logit_units(fit$zones, fit$by, NULL), rownames(fit$observed))
    people <- sum_by(fit$zones$population, unit, nrow(fit$observed))
    isTRUE(all.equal(fit$trials, fit$fraction * people))
  },
  scaling = function(fit) {
    owners <- unique(vapply(fit$scaling, `[[`, "", "term"))
    identical(owners, logit_labels(fit$terms))
  },
  mode = function(fit) {
    model <- list(columns = fit$scaling, family = fit$family)
    all(
      rlang::is_string(fit$family, c("binomial", "beta_binomial")),
      identical(fit$aggregation %||% "mean", "mean"),
      identical(names(fit$mode), logit_parameters(model)),
      identical(unname(fit$mode), fit$run$tuning$mode)
    )
  },
  prior = function(fit) identical(fit$prior$term, names(fit$mode)),
  run = function(fit) {
    run <- fit$run
    size <- length(fit$mode)
    shape <- if (run$settings$method != "mode") {
      kept <- run$settings$iterations %/% run$settings$thin
      as.integer(c(kept, run$settings$chains, size))
    }
    all(
      length(run$tuning$curvature) == size^2,
      length(run$tuning$unbounded) == size, identical(dim(run$draws), shape),
      identical(dim(run$log_lik), shape[1:2]),
      length(run$states) == sum(shape[2L]),
      identical(dimnames(run$draws)$term, if (!is.null(shape)) names(fit$mode))
    )
  },
  diagnostics = function(fit) {
    identical(fit$diagnostics$term, dimnames(fit$run$draws)$term)
  },
  criteria = function(fit) {
    parts <- fit$criteria[c("DIC", "pD", "pV", "WAIC", "pWAIC")]
    all(
      vapply(parts, is.numeric, NA), lengths(parts) == 1L, length(parts) == 5L,
      rlang::is_bool(fit$converged), rlang::is_scalar_double(fit$within_share)
    )
  }
)
