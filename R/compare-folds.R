#' Predict every origin from a fit that did not see it
#'
#' @param models Named list of fits.
#' @param zones Data frame with each zone's `id` and `fold`.
#' @return A list of `expected`, a matrix over `zones` for each model, and
#'   `converged`.
#' @noRd
compare_cross_validate <- function(models, zones, outflow, checkpoint,
                                   call = caller_env()) {
  plan <- expand.grid(fold = unique(zones$fold), model = seq_along(models))
  inputs <- list(models = models, zones = zones, plan = plan, outflow = outflow)
  # Nothing here is random: a scaling curve keeps the seed it was fitted with.
  job <- new_job("compare_flow_models", inputs, checkpoint, 0L, call)
  refits <- run_tasks(job, nrow(plan), compare_refits, inputs)
  converged <- vapply(refits, `[[`, NA, "converged")
  if (!all(converged)) {
    short <- unique(names(models)[plan$model[!converged]])
    warn_migrata(
      "convergence",
      "{sum(!converged)} refit{?s} of {name_some(short)} did not converge."
    )
  }
  expected <- lapply(split(refits, plan$model), function(own) {
    whole <- matrix(NA_real_, nrow(zones), nrow(zones))
    dimnames(whole) <- list(zones$id, zones$id)
    for (refit in own) whole[rownames(refit$expected), ] <- refit$expected
    whole
  })
  list(
    expected = stats::setNames(expected, names(models)),
    converged = all(converged)
  )
}

compare_refits <- function(tasks, seed, inputs) {
  bar <- progress_start("Cross-validating")
  refits <- vector("list", length(tasks))
  # Fold by fold, so that models of one table can share a fold's copy of it.
  inputs$shared <- new.env(parent = emptyenv())
  turns <- order(inputs$plan$fold[tasks])
  for (k in seq_along(turns)) {
    progress_update(bar, k - 1L, length(tasks))
    refits[[turns[k]]] <- compare_refit(inputs, inputs$plan[tasks[turns[k]], ])
  }
  progress_end(bar)
  refits
}

# A refit's notes and warnings repeat those of the fit, or concern the flows
# hidden from it. Its convergence is returned instead.
compare_refit <- function(inputs, task) {
  zones <- inputs$zones
  origins <- zones$id[zones$fold == task$fold]
  label <- names(inputs$models)[task$model]
  refit <- withCallingHandlers(
    compare_held_out(
      inputs$models[[task$model]], origins, inputs$outflow, inputs$shared
    ),
    migrata_warning = function(condition) invokeRestart("muffleWarning"),
    migrata_message = function(condition) invokeRestart("muffleMessage"),
    migrata_error = function(cause) {
      abort_migrata("refit", c(
        "Could not fit {.val {label}} without origins {name_some(origins)}.",
        i = "More {.arg folds} hold out fewer origins, and 0 holds out none."
      ), ids = origins, parent = cause, call = NULL)
    }
  )
  refit$expected <- refit$expected[, zones$id, drop = FALSE]
  refit
}
