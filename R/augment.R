#' Observed and fitted values, side by side
#'
#' `augment()` gives a row for each thing that a model was fitted to: a pair of
#' zones, a place, a number of moves, a signature or a survey's share.
#'
#' @param x A fitted model.
#' @param ... Must be empty.
#' @return A data frame that names each row and gives its observed value, then
#'   `.fitted` and `.resid`, which is observed less fitted. Flows that are not
#'   modelled, such as those within a zone, are left out. For
#'   [downscale_flows()] nothing is observed, and `.lower` and `.upper` give a
#'   95% prediction interval instead.
#' @examples
#' rows <- augment(fit_spatial_interaction(korea_flows))
#' head(rows[order(-abs(rows$.resid)), ])
#' @name migrata_augment
NULL

#' @importFrom generics augment
#' @export
generics::augment

with_residuals <- function(table, observed, fitted = "fitted") {
  table$.fitted <- table[[fitted]]
  table$.resid <- table[[observed]] - table$.fitted
  table[names(table) != fitted]
}

augment_pairs <- function(x, ...) {
  rlang::check_dots_empty()
  fitted <- stats::fitted(x)
  check_memory(80 * length(fitted), "A table of every pair")
  # Rounding undoes the error of adding back what was subtracted.
  flow <- t(round(fitted + stats::residuals(x, type = "response"), 8L))
  cells <- which(!is.na(flow) & (row(flow) != col(flow) | t(fitted) > 0))
  ends <- arrayInd(cells, dim(flow))
  with_residuals(data.frame(
    origin = rownames(fitted)[ends[, 2L]],
    destination = colnames(fitted)[ends[, 1L]], flow = flow[cells],
    fitted = t(fitted)[cells]
  ), "flow")
}

#' @rdname migrata_augment
#' @export
augment.migrata_interaction <- augment_pairs

#' @rdname migrata_augment
#' @export
augment.migrata_city_model <- augment_pairs

#' @rdname migrata_augment
#' @export
augment.migrata_logit <- augment_pairs

#' @rdname migrata_augment
#' @export
augment.migrata_logit_selection <- augment_pairs

#' @rdname migrata_augment
#' @export
augment.migrata_downscale <- function(x, ...) {
  rlang::check_dots_empty()
  table <- tidy(stats::predict(x, interval = "prediction"))
  table <- table[table$origin != table$destination, ]
  list2DF(list(
    origin = table$origin, destination = table$destination,
    .fitted = table$flow, .lower = table$lower, .upper = table$upper
  ))
}

#' @rdname migrata_augment
#' @export
augment.migrata_scaling <- function(x, ...) {
  rlang::check_dots_empty()
  with_residuals(cbind(x$data, fitted = stats::fitted(x)), "count")
}

#' @rdname migrata_augment
#' @export
augment.migrata_rate_mixture <- function(x, ...) {
  rlang::check_dots_empty()
  with_residuals(tidy(x, "counts"), "observed", "expected")
}

#' @rdname migrata_augment
#' @export
augment.migrata_rate_regression <- function(x, ...) {
  fitted <- stats::fitted(x, ...)
  moves <- round(fitted + stats::residuals(x, type = "response"))
  with_residuals(data.frame(moves, fitted), "moves")
}

#' @rdname migrata_augment
#' @export
augment.migrata_return_model <- function(x, ...) {
  rlang::check_dots_empty()
  with_residuals(tidy(x, "signatures"), "observed")
}

#' @rdname migrata_augment
#' @export
augment.migrata_paths_fit <- function(x, ...) {
  rlang::check_dots_empty()
  with_residuals(tidy(x, "shares"), "observed")
}

#' @rdname migrata_augment
#' @export
augment.migrata_by_group <- function(x, ...) {
  bind_groups(x$groups, lapply(group_fits(x), augment, ...))
}
