# Prediction intervals from the errors of downscaling in real countries.
#
# The logit errs in one direction, with too few short moves, by an amount that
# depends on its terms. No spread around its own flows covers both the pairs and
# the migrants, so the bounds are those of downscale_flows().

# Do the measured errors apply? They are those of sharing out the observed
# flows, which unadjusted flows of new zones or of the fit's own units
# do not do.
logit_is_downscaled <- function(fit, zones, by, adjust, own_zones) {
  placed <- has_centres(zones) || !is.null(attr(zones, "distances"))
  shared_out <- adjust || (own_zones && !identical(by, fit$by))
  !is.null(fit$by) && placed && shared_out
}

#' @param flows Matrix: the flows between `ids` that the bounds must hold.
#' @return A list of the matrices `lower` and `upper`.
#' @noRd
logit_measured_bounds <- function(fit, zones, by, flows, ids, level, call) {
  totals <- logit_totals(fit, sort_ids(logit_units(zones, fit$by, call)), call)
  diag(totals) <- 0
  downscaled <- downscale_flows(
    new_flows(rownames(totals), matrix = totals), zones, fit$by,
    sample_weight = if (fit$fraction < 1) 1 / fit$fraction
  )
  bounds <- predict(downscaled, "prediction", level, by)
  rows <- match(ids, bounds$ids)
  list(
    lower = pmin(flows, bounds$lower[rows, rows]),
    upper = pmax(flows, bounds$upper[rows, rows])
  )
}
