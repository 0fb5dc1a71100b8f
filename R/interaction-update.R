#' Fit a spatial interaction model again, with some arguments changed
#'
#' A fit holds its flows and settings, so this also works on a saved one.
#'
#' @param object Result of [fit_spatial_interaction()].
#' @param ... Named arguments of that function, which replace the fit's own.
#' @return A new fit.
#' @examples
#' fit <- fit_spatial_interaction(korea_flows)
#' coef(update(fit, calibrate = "likelihood"))
#' @importFrom stats update
#' @export
update.migrata_interaction <- function(object, ...) {
  changes <- list(...)
  known <- names(formals(fit_spatial_interaction))
  match_ids(rlang::names2(changes), known, "the model's arguments", "...")
  fit <- intact_interaction(object)
  args <- c(list(flows = fit$flows), fit$settings)
  args[names(changes)] <- changes
  do.call("fit_spatial_interaction", args[names(args) %in% known])
}
