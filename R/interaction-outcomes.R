# What can go wrong in a calibration.

check_interaction_outcome <- function(raw, zones, transposed,
                                      call = caller_env()) {
  switch(raw$outcome,
    no_migrants = abort_migrata(
      "empty", "No migrants are observed between the zones.",
      call = call
    ),
    zero_distance = abort_zero_distances(raw$cells, zones, transposed, call),
    forced_zeros = abort_interaction_cells(
      raw$cells, zones, transposed, "margins",
      "The zones' totals leave no room for migrants",
      "No finite balancing factors fit them. Give the error's {.field pairs} as
       {.arg structural_zeros}, or choose another {.arg constraint}.", call
    ),
    unidentified = abort_unidentified_beta(call),
    redundant = abort_migrata("redundant", c(
      "The term {.code {raw$terms[raw$term]}} has no finite coefficient, or fits
       every one equally.",
      i = "It may be constant, follow from the terms before it or from the
           constrained totals, pick out pairs with no migrants, or be the
           measure of distance whose mean beta already matches.",
      i = "Leave it out."
    ), terms = raw$terms[raw$term], call = call)
  )
}

abort_unidentified_beta <- function(call) {
  abort_migrata("unidentified", c(
    "These flows have no finite beta, or fit every beta equally.",
    i = "There may be too few zones (the doubly constrained model needs four),
         the distances may hardly differ, or every migrant may go as near as
         the totals allow.",
    i = "With few zones, a power law may miss the mean distance at every beta
         and still have a best fit by {.val likelihood}."
  ), call = call)
}

abort_zero_distances <- function(cells, zones, transposed, call) {
  abort_interaction_cells(
    cells, zones, transposed, "distance", "The distance is zero",
    "Power decay is infinite there. Merge the zones with {.fn aggregate_flows},
     give {.arg distances}, or use {.code decay = \"exponential\"}.", call
  )
}

#' Fail with the pairs of zones at fault
#'
#' @param cells List of the core's `rows` and `columns`.
#' @param problem,hint Strings: cli templates.
#' @noRd
abort_interaction_cells <- function(cells, zones, transposed, kind, problem,
                                    hint, call) {
  if (transposed) cells <- rev(cells)
  labels <- interaction_labels(zones)
  named <- paste(labels[cells[[1L]]], "to", labels[cells[[2L]]])
  pairs <- data.frame(
    origin = zones$id[cells[[1L]]], destination = zones$id[cells[[2L]]]
  )
  abort_migrata(
    kind, c(paste(problem, "from {name_some(named)}."), i = hint),
    pairs = pairs, call = call
  )
}

# Ids, with the names beside them where there are any.
interaction_labels <- function(zones) {
  labels <- zone_labels(zones)
  ifelse(labels == zones$id, labels, paste0(labels, " (", zones$id, ")"))
}

check_interaction_estimates <- function(fit, call = caller_env()) {
  figures <- fit$figures
  if (figures$df > figures$nobs) abort_unidentified_beta(call)
  if (!figures$converged) {
    warn_migrata("convergence", c(
      "The model has not converged after {figures$iterations} iteration{?s}.",
      x = "Its totals are off by up to {signif(figures$margin_error, 2)} and its
           mean by {signif(figures$mean_error, 2)}, as proportions.",
      i = if (figures$iterations >= fit$settings$iterations) {
        "Raise {.arg iterations}. If that fails, beta may be infinite."
      } else {
        "More iterations would not help. Try the other {.arg decay}."
      }
    ))
  }
  ids <- names(fit$beta)[is.infinite(fit$beta)]
  if (length(ids) > 0L) {
    warn_migrata("unidentified", c(
      "Beta is infinite for zones {name_some(ids)}.",
      i = "Their migrants all move as near, or as far, as they can."
    ), ids = ids)
  }
}
