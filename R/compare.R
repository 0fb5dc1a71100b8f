#' Compare models of the same flows
#'
#' Scores any set of flow models on the same pairs of zones, both on the data
#' they were fitted to and on origins that they did not see.
#'
#' Scores cover the pairs of different zones that are observed and that every
#' model predicts. The countryside and abroad of a city model are not scored.
#' CPC, the common part of commuters, is twice the sum over pairs of the lesser
#' of the observed and expected flow, over the sum of both: 1 is a perfect
#' match. The squared and maximum errors heed mostly the few largest flows.
#' Standard errors allow for the errors of any two flows that share a zone to be
#' correlated, and take the fitted models as given. The intervals of the gaps
#' between models hold for all pairs of models together.
#'
#' @section What a held-out origin's prediction uses:
#' Origins are ranked by size and dealt in turn into `folds` groups, so the
#' result is not random. For each group, every model is fitted again with all
#' flows out of those origins unobserved, and predicts them. It may use every
#' zone's population, location and covariates, and the flows from the other
#' origins, including those into the held-out zones.
#'
#' * [fit_city_model()]: every law, curve and coefficient is estimated again.
#' * [fit_gravity_logit()]: the posterior mode is found again, with the same
#'   terms and priors. If you selected the terms on these flows, that selection
#'   is not cross-validated. It is scored between the units of its flows.
#' * [fit_spatial_interaction()]: beta and the destinations' factors come from
#'   the other origins; an origin's own beta is replaced by the median of
#'   theirs. A held-out origin's total is unknown, so it is predicted by a
#'   Poisson power law in population, unless the model gives it from a `mass`.
#'   In sample, a constrained model has the observed totals, which flatters it;
#'   only the cross-validated scores put it on a level with the others.
#'
#' With `outflow = "observed"`, every model's flows from each origin are scaled
#' to the observed total, in sample and held out alike. That compares the choice
#' of destination alone.
#'
#' @param ... Results of [fit_city_model()], [fit_spatial_interaction()] or
#'   [fit_gravity_logit()], or one list of them. Names become labels. Expected
#'   flows from any other source can be given as a matrix with ids as names or a
#'   [migration_flows()] object; they are scored in sample only.
#' @param flows `NULL`, or the observed [migration_flows()]. They are needed
#'   only if none of the models is a fit.
#' @param folds Whole number of groups of origins, at least 2, or 0 for no
#'   cross-validation. With fewer origins, each is its own group.
#' @param outflow String: is each origin's total `"predicted"` or `"observed"`?
#' @param breaks `NULL` for the quartiles, or a numeric vector of the
#'   populations at which the size classes divide. An empty class is an error.
#' @param level Number between 0 and 1: the coverage of intervals.
#' @param checkpoint String or `NULL`: a folder in which to save finished
#'   refits. See [migrata_tasks].
#' @return An object of class `migrata_flow_comparison`; see
#'   [tidy.migrata_flow_comparison()] for its tables and plots.
#' @family city scaling
#' @examples
#' comparison <- compare_flow_models(
#'   fit_city_model(korea_flows, "gravity"),
#'   fit_city_model(korea_flows, "fitted"),
#'   doubly = fit_spatial_interaction(korea_flows),
#'   folds = 4
#' )
#' comparison
#' tidy(comparison, "gaps")
#' @export
compare_flow_models <- function(..., flows = NULL, folds = 10,
                                outflow = c("predicted", "observed"),
                                breaks = NULL, level = 0.95,
                                checkpoint = NULL) {
  models <- compare_collect(rlang::list2(...))
  check_number(folds, 0, whole = TRUE)
  if (folds == 1) {
    abort_argument(folds, "0, or at least 2", "folds", environment())
  }
  outflow <- check_choice(outflow)
  check_level(level)
  check_string(checkpoint, allow_null = TRUE)
  parts <- lapply(models, function(model) compare_parts(model))
  names(models) <- names(parts) <- compare_labels(models, parts)
  data <- compare_align(parts, if (!is.null(flows)) as_flows(flows))
  classes <- compare_classes(data$zones$population, breaks)

  refittable <- !vapply(parts, function(part) is.null(part$observed), NA)
  folds <- if (any(refittable)) min(folds, nrow(data$zones)) else 0
  samples <- list(in_sample = data$expected)
  converged <- all(unlist(lapply(parts, `[[`, "converged")))
  if (folds > 0) {
    data$zones$fold <- (seq_len(nrow(data$zones)) - 1L) %% folds + 1L
    held <- compare_cross_validate(
      models[refittable], data$zones, outflow, checkpoint
    )
    samples$cross_validated <- held$expected
    converged <- converged && held$converged
  }
  new_result(c(
    compare_score(data, samples, classes, outflow, level),
    list(folds = folds, outflow = outflow, level = level, converged = converged)
  ), "migrata_flow_comparison")
}

compare_collect <- function(models, call = caller_env()) {
  if (length(models) == 1L && rlang::is_bare_list(models[[1L]])) {
    models <- models[[1L]]
  }
  if (length(models) == 0L) {
    abort_migrata("empty", "Give at least one model to compare.", call = call)
  }
  kinds <- c(
    "migrata_city_model", "migrata_interaction", "migrata_logit",
    "migration_flows", "matrix", "table"
  )
  for (k in seq_along(models)) {
    if (!inherits(models[[k]], kinds)) {
      name <- rlang::names2(models)[k]
      abort_argument(
        models[[k]], "a fitted flow model, flows or a matrix",
        if (nzchar(name)) name else paste0("..", k), call
      )
    }
  }
  models
}

compare_labels <- function(models, parts) {
  labels <- rlang::names2(models)
  unnamed <- !nzchar(labels)
  labels[unnamed] <- vapply(parts[unnamed], `[[`, "", "label")
  make.unique(labels, "_")
}

#' Put every model's flows over the same zones, in order of size
#'
#' @param parts Named list of results of `compare_parts()`.
#' @return A list of `zones`, the matrix `observed` and the list `expected`.
#' @noRd
compare_align <- function(parts, flows, call = caller_env()) {
  sources <- parts
  if (!is.null(flows)) sources <- c(list(flows = compare_data(flows)), parts)
  sources <- Filter(function(part) !is.null(part$observed), sources)
  if (length(sources) == 0L) {
    abort_migrata(
      "argument", "Give the observed {.arg flows}: no model holds them.",
      call = call
    )
  }
  ids <- compare_common_ids(c(sources, parts), call)
  check_memory(
    8 * length(ids)^2 * (10 + 6 * length(parts)),
    paste("Comparing models of", format_count(length(ids)), "zones"), call
  )
  among <- function(part, field, ids) {
    x <- part[[field]]
    x <- cpp_city_reorder(x, match(ids, part$order %||% rownames(x)))
    dimnames(x) <- list(origin = ids, destination = ids)
    x
  }
  table <- function(k) sources[[k]][c("order", "observed")]
  observed <- among(sources[[1L]], "observed", ids)
  observed[cbind(ids, ids)] <- NA
  for (k in seq_along(sources)[-1L]) {
    if (identical(table(k), table(1L))) next
    other <- among(sources[[k]], "observed", ids)
    pair <- names(sources)[c(1L, k)]
    if (any(abs(other - observed) > 1e-9 * observed, na.rm = TRUE)) {
      abort_migrata("unmatched", c(
        "The observed flows of {name_some(pair)} differ.",
        i = "Fit every model to the same flows."
      ), call = call)
    }
    observed[is.na(other)] <- NA
  }
  sizes <- lapply(sources, function(part) part$population[ids])
  sizes <- Filter(function(size) length(size) > 0L && !anyNA(size), sizes)
  zones <- data.frame(
    id = ids, population = unname(c(sizes, NA_real_)[[1L]])
  )
  rows <- order(
    zones$population, rowSums(observed, na.rm = TRUE),
    colSums(observed, na.rm = TRUE), ids,
    method = "radix"
  )
  list(
    zones = data.frame(zones[rows, ], row.names = NULL),
    observed = observed[rows, rows],
    expected = lapply(parts, among, "expected", ids[rows])
  )
}

compare_common_ids <- function(parts, call) {
  each <- lapply(parts, `[[`, "ids")
  ids <- Reduce(intersect, each)
  if (length(ids) < 3L) {
    abort_migrata("unmatched", c(
      "The models have fewer than three zones in common.",
      i = "To score a logit model on its small zones, give its {.fn predict}."
    ), call = call)
  }
  left <- setdiff(unlist(each), ids)
  if (length(left) > 0L) {
    inform_migrata(
      "zones", "Not in every model, and so not scored: {name_some(left)}.",
      ids = left
    )
  }
  ids
}

# A factor of size classes, or NULL where the sizes are unknown.
compare_classes <- function(population, breaks, call = caller_env()) {
  if (anyNA(population)) {
    if (!is.null(breaks)) {
      abort_migrata(
        "missing", "{.arg breaks} needs a population for every zone.",
        call = call
      )
    }
    return(NULL)
  }
  if (is.null(breaks)) {
    breaks <- stats::quantile(population, 1:3 / 4, type = 1L, names = FALSE)
    breaks <- breaks[breaks < max(population)]
  }
  check_numbers(breaks, 0, call = call)
  breaks <- sort(unique(breaks))
  limits <- format_number(breaks, 15L)
  labels <- if (length(breaks) == 0L) {
    "all"
  } else {
    c(
      paste("up to", limits[1L]),
      sprintf("%s to %s", limits[-length(limits)], limits[-1L]),
      paste("over", limits[length(limits)])
    )
  }
  class <- findInterval(population, breaks, left.open = TRUE) + 1L
  empty <- labels[tabulate(class, length(labels)) == 0L]
  if (length(empty) > 0L) {
    abort_migrata("empty", c(
      "No zone has a population of {name_some(empty)}.",
      i = "Sizes run from {format_count(min(population))} to
           {format_count(max(population))}. Set {.arg breaks} to suit them."
    ), classes = empty, call = call)
  }
  factor(labels[class], labels)
}
