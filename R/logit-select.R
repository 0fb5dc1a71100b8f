#' Choose the terms of a logit gravity model
#'
#' Forward selection by DIC, as in Table 2 of Siraj et al. (2020). Each step
#' fits the model with each remaining candidate added, starting from the last
#' step's mode, and keeps the one with the lowest DIC.
#'
#' Under the binomial family, overdispersion lets almost any term lower DIC: the
#' order of entry is informative, but the stopping point is not. The
#' beta-binomial family is stricter, but still too lenient on real flows.
#' Intervals of the chosen model do not allow for the selection.
#'
#' Where a candidate's posterior proves close to normal, its DIC and WAIC come
#' from a few dozen points of that normal. Any other gets short chains, which
#' count as converged with R-hat below 1.05 and 100 effective draws. Either
#' gives DIC to within about 1. The chosen model is then fitted in full.
#'
#' @param formula A one-sided formula: the terms that every model has.
#' @param candidates A one-sided formula: the terms to try. A factor's
#'   categories enter together.
#' @param threshold Number: the fall in DIC that a term must exceed to enter.
#' @param steps `NULL`, or a whole number: the most terms to add.
#' @param method String: `"tuned"`, or `"mode"` to skip the chains and rank by
#'   AIC, the value that DIC tends to when the posterior is normal.
#' @param chains,iterations Whole numbers: the chains of a candidate that needs
#'   them, and their length.
#' @inheritParams fit_gravity_logit
#' @return A result of class `migrata_logit_selection`. Its `fit` is the chosen
#'   model, a result of [fit_gravity_logit()], which `coef()` and `predict()`
#'   use. `tidy()` gives a row for each step, and `autoplot()` draws every
#'   candidate's DIC.
#' @examples
#' selection <- select_gravity_logit(
#'   ~ log(distance) + destination(log(population)), korea_flows,
#'   candidates = ~ contiguous + origin(log(population)),
#'   family = "beta_binomial", method = "mode"
#' )
#' selection
#' tidy(selection, "candidates")
#' @export
select_gravity_logit <- function(formula, flows, zones = NULL, by = NULL,
                                 candidates, threshold = 2, steps = NULL,
                                 scale = NULL, pairs = NULL, fraction = 1,
                                 family = c("binomial", "beta_binomial"),
                                 prior = NULL, method = c("tuned", "mode"),
                                 chains = 4, iterations = 200,
                                 checkpoint = NULL,
                                 aggregation = c("sum", "mean")) {
  if (is_flow_set(flows)) {
    return(fit_each_group("select_gravity_logit"))
  }
  aggregation <- check_choice(aggregation)
  rlang::check_required(candidates)
  family <- check_choice(family)
  method <- check_choice(method)
  check_number(threshold, 0)
  check_number(steps, 1, whole = TRUE, allow_null = TRUE)
  settings <- logit_settings(method, chains, iterations, 10, 1)
  setup <- logit_setup(
    formula, flows, zones, by, scale, pairs, fraction, family, prior,
    candidates, aggregation
  )
  if (length(setup$spec$terms) == length(setup$base_terms)) {
    abort_migrata(
      "formula", "{.arg candidates} has no term that {.arg formula} lacks."
    )
  }
  logit_check_run_memory(settings, setup$model)
  job <- new_job(
    "select_gravity_logit", list(setup$spec, settings, threshold, steps),
    checkpoint
  )
  search <- logit_forward(job, setup, settings, threshold, steps %||% Inf)
  tried <- search$tried
  logit_warn_candidates(tried)
  chosen <- logit_subset(
    setup, c(setup$base_terms, tried$term[tried$chosen & tried$step > 0L])
  )
  settings <- logit_settings(method, NULL, NULL, NULL, NULL)
  run <- logit_run(job, chosen$model, chosen$spec$prior, settings, search$mode)
  new_result(
    list(
      fit = logit_finish(chosen$spec, chosen$model, run), candidates = tried,
      base_terms = setup$base_terms, threshold = threshold
    ),
    "migrata_logit_selection"
  )
}

# A row for each model `tried`, and the `mode` of the last one chosen.
logit_forward <- function(job, setup, settings, threshold, steps) {
  terms <- setup$base_terms
  left <- setdiff(logit_labels(setup$spec$terms), terms)
  best <- run_tasks(
    job, 1L, logit_candidate_task, setup, list(terms), NULL, settings,
    stage = "step-0"
  )[[1L]]
  tables <- list(cbind(
    step = 0L, term = "(start)", best$row, change = NA_real_, chosen = TRUE
  ))
  while (length(left) > 0L && length(tables) <= steps) {
    step <- length(tables)
    results <- run_tasks(
      job, length(left), logit_candidate_task, setup,
      lapply(left, function(term) c(terms, term)), best$mode, settings,
      stage = paste0("step-", step)
    )
    rows <- do.call(rbind, lapply(results, `[[`, "row"))
    change <- rows$DIC - best$row$DIC
    chosen <- seq_along(left) %in% which.min(change) & change < -threshold
    tables <- c(tables, list(cbind(step, term = left, rows, change, chosen)))
    if (!any(chosen)) break
    best <- results[[which(chosen)]]
    terms <- c(terms, left[chosen])
    left <- left[!chosen]
  }
  list(tried = do.call(rbind, tables), mode = unname(best$mode))
}

#' @param models List of character vectors: each model's terms.
#' @param previous Named vector: the mode to start from, or `NULL`.
#' @noRd
logit_candidate_task <- function(tasks, seed, setup, models, previous,
                                 settings) {
  lapply(models[tasks], function(labels) {
    candidate <- logit_subset(setup, labels)
    prior <- candidate$spec$prior
    start <- as.double(previous[prior$term])
    start[is.na(start)] <- 0
    run <- logit_candidate_run(candidate$model, prior, settings, start, seed)
    criteria <- logit_criteria(candidate$model, run)
    mixing <- if (!is.null(run$settings)) mcmc_diagnostics(run$draws)
    row <- data.frame(
      logLik = run$tuning$log_lik, DIC = criteria$DIC, p_d = criteria$pD,
      WAIC = criteria$WAIC, identified = all(run$tuning$unbounded == 0L),
      converged = run$tuning$converged && !any(logit_unmixed(mixing, 1.05, 100))
    )
    list(row = row, mode = stats::setNames(run$tuning$mode, prior$term))
  })
}

# The mode, and draws from the posterior by the cheapest means that is accurate.
# A run made of normal points has no `settings`.
logit_candidate_run <- function(model, prior, settings, start, seed) {
  tuning <- logit_tune_task(1L, seed, model, prior, "mode", start)[[1L]]
  if (settings$method == "mode") {
    return(list(tuning = tuning))
  }
  normal <- logit_normal_draws(tuning, 2 * nrow(prior) + 12)
  visit <- cpp_logit_visit(model, normal$points)
  z <- (t(normal$points) - prior$location) / prior$scale
  log_prior <- colSums(stats::dt(z, prior$df, log = TRUE))
  # The error in DIC is of the order of the log importance weights' variance.
  misfit <- stats::var(visit$log_lik + log_prior - normal$log_density)
  if (isTRUE(misfit < 0.25) && all(tuning$unbounded == 0L)) {
    return(list(
      tuning = tuning, states = list(visit$state),
      log_lik = cbind(visit$log_lik),
      draws = array(normal$points, c(nrow(normal$points), 1L, nrow(prior)))
    ))
  }
  logit_run(
    list(seed = seed), model, prior, settings, tuning$mode, logit_run_here
  )
}

logit_warn_candidates <- function(tried) {
  names <- paste(tried$term, "at step", tried$step)
  if (!all(tried$converged)) {
    warn_migrata("convergence", c(
      "The models that add {name_some(names[!tried$converged])} have not
       converged, so their DIC is uncertain.",
      i = "Raise {.arg iterations}."
    ), terms = tried$term[!tried$converged])
  }
  if (any(tried$p_d < 0)) {
    warn_migrata("negative_pd", c(
      "DIC is unreliable for {name_some(names[tried$p_d < 0])}: pD is
       negative.",
      i = "Compare WAIC in {.code tidy(type = \"candidates\")}."
    ))
  }
}
