# What compare_flow_models() asks of each kind of model.

#' A model's flows
#'
#' @return A list of the `ids` to score, the matrices `expected` and `observed`
#'   and the vector `population`, all named by id, a `label` and `converged`.
#'   Bare expected flows have nothing `observed`. Matrices without names have
#'   their ids in `order`, which saves copying them.
#' @noRd
compare_parts <- function(model) UseMethod("compare_parts")

#' Fit a model again without some origins, and predict them
#'
#' @param origins Character vector of ids.
#' @param outflow String. With `"observed"` the rows' scale does not matter.
#' @param shared An environment in which to leave work for the next model.
#' @return A list of `expected`, a matrix with a row for each of `origins` and
#'   ids as names, and `converged`.
#' @noRd
compare_held_out <- function(model, origins, outflow, shared = NULL) {
  UseMethod("compare_held_out")
}

compare_data <- function(flows) {
  population <- flows$zones[["population"]]
  if (!is.null(population)) names(population) <- flows$ids
  list(ids = flows$ids, observed = as.matrix(flows), population = population)
}

# `flows` with every move out of `origins` unobserved.
compare_hide <- function(flows, origins) {
  counts <- as.matrix(flows)
  counts[origins, ] <- NA
  counts[cbind(origins, origins)] <- 0
  new_flows(flows$ids, flows$zones, matrix = counts)
}

#' @export
compare_parts.default <- function(model) {
  flows <- migration_flows(model, missing = "unobserved")
  list(ids = flows$ids, expected = as.matrix(flows), label = "given")
}

#' @export
compare_parts.migrata_city_model <- function(model) {
  places <- model$system$places
  list(
    ids = places$id[city_rows(model$system)], order = places$id,
    expected = model$expected, observed = model$system$counts,
    population = stats::setNames(places$population, places$id),
    label = model$model, converged = city_converged(model$estimates)
  )
}

#' @export
compare_held_out.migrata_city_model <- function(model, origins, outflow,
                                                shared = new.env()) {
  system <- model$system
  rows <- match(origins, system$places$id)
  key <- list(rows, system$counts)
  if (!identical(key, shared$key)) {
    system$counts[rows, ] <- NA
    system$counts[cbind(rows, rows)] <- 0
    list2env(list(key = key, counts = system$counts), shared)
  }
  system$counts <- shared$counts
  curve <- model$estimates$curve
  if (!is.null(curve)) {
    partitions <- scaling_partitions(
      seq_len(curve$settings$replicates), curve$seed, curve$cities$population,
      city_block(system$counts, system), curve$settings
    )
    curve <- scaling_average(
      partitions, system, curve$settings, curve$seed, curve$level
    )
  }
  estimates <- city_estimate(system, model$settings, curve, model$estimates)
  expected <- city_between(estimates, system, system$places$population, rows)
  dimnames(expected) <- list(origins, system$places$id[city_rows(system)])
  list(expected = expected, converged = city_converged(estimates))
}

#' @export
compare_parts.migrata_logit <- function(model) {
  parts <- compare_data(as_logit(model)$flows)
  units <- logit_units(model$zones, model$by, NULL)
  parts$population <- rowsum(model$zones$population, units)[, 1L]
  c(parts, list(
    expected = fitted(model), label = "logit", converged = model$converged
  ))
}

#' @export
compare_held_out.migrata_logit <- function(model, origins, outflow,
                                           shared = NULL) {
  refit <- logit_refit(model, compare_hide(model$flows, origins))
  list(
    expected = fitted(refit)[origins, , drop = FALSE],
    converged = refit$converged
  )
}

#' @export
compare_parts.migrata_interaction <- function(model) {
  c(compare_data(model$flows), list(
    expected = fitted(model), label = "interaction",
    converged = model$figures$converged
  ))
}

#' @export
compare_held_out.migrata_interaction <- function(model, origins, outflow,
                                                 shared = NULL) {
  settings <- model$settings
  settings$errors <- "none"
  if (settings$intrazonal != "exclude") {
    settings$structural_zeros <- rbind(
      settings$structural_zeros,
      data.frame(origin = origins, destination = origins)
    )
  }
  training <- compare_hide(model$flows, origins)
  refit <- rlang::exec(fit_spatial_interaction, training, !!!settings)
  held <- training$ids %in% origins
  from_mass <- !is.null(settings$mass) &&
    !constrained_sides(settings)[["outflow"]]
  if (!from_mass) {
    logs <- refit$zones$origin_log
    refit$zones$origin_log[held] <- stats::median(logs[is.finite(logs)])
  }
  if (settings$specific == "origin") {
    typical <- stats::median(refit$beta[is.finite(refit$beta)])
    refit$working_beta[held] <- refit$beta[held] <- typical
  }
  # With no pair unobserved, fitted() leaves none blank.
  refit$flows <- new_flows(
    training$ids, training$zones,
    pairs = data.frame(origin = 1L, destination = 1L, flow = 0)[0L, ]
  )
  expected <- fitted(refit, origins = origins)
  expected[cbind(origins, origins)] <- 0
  if (!from_mass && outflow == "predicted") {
    expected <- compare_rescale(expected, compare_outflows(training, origins))
  }
  list(expected = expected, converged = refit$figures$converged)
}

# The totals of `origins`, from a power law in population among the others.
compare_outflows <- function(training, origins) {
  size <- training$zones[["population"]]
  if (is.null(size) || anyNA(size)) {
    abort_migrata("missing", c(
      "Predicting a held-out origin's total needs every zone's population.",
      i = "Add it to the zones, or set {.code outflow = \"observed\"}."
    ), call = NULL)
  }
  seen <- cpp_city_row_sums(as.matrix(training))[, 2L] > 1 & size > 0
  leavers <- flow_margins(training)$outflow
  law <- scaling_law(size[seen], leavers[seen], "poisson")
  if (is.na(law$beta)) {
    abort_migrata("unidentified", c(
      "The other origins cannot predict a held-out origin's total.",
      i = scaling_needs
    ), call = NULL)
  }
  size <- size[match(origins, training$ids)]
  replace(scaling_predict(law, size), size == 0, 0)
}

# Each row scaled to its total. A row of zeros stays so.
compare_rescale <- function(expected, totals) {
  sums <- rowSums(expected, na.rm = TRUE)
  expected * ifelse(sums > 0, totals / sums, 0)
}
