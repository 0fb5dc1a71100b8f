#' Flows between small zones from a downscaling
#'
#' @param object A result of [downscale_flows()].
#' @param ... Must be empty.
#' @return `predict()` gives a [migration_flows()] object between the zones, and
#'   `fitted()` a matrix with origins in rows.
#' @export
predict.migrata_downscale <- function(object, ...) {
  rlang::check_dots_empty()
  zones <- downscaled_zones(object)
  new_flows(zones$id, zones, matrix = fitted(object))
}

#' @rdname predict.migrata_downscale
#' @export
fitted.migrata_downscale <- function(object, ...) {
  rlang::check_dots_empty()
  downscaled_table(object, object$model)
}

# The fit's zones, in whatever order they now stand.
downscaled_zones <- function(fit) {
  align_zones(fit$zones, fit$ids)
  fit$zones
}

#' A model's flows, with the fit's known pairs in their places
#'
#' @param origins,destinations Character vectors of ids.
#' @noRd
downscaled_table <- function(fit, model, origins = downscaled_zones(fit)$id,
                             destinations = downscaled_zones(fit)$id) {
  check_memory(
    8 * length(origins) * length(destinations),
    paste("A table of flows from", count_of(length(origins), "zone")),
    call = NULL
  )
  if (!is.null(fit$known)) {
    model <- add_step(model, "replace", c(fit$known, weight = 1))
  }
  table <- cpp_downscale_rows(
    model, match(origins, fit$ids) - 1L, match(destinations, fit$ids) - 1L
  )
  dimnames(table) <- list(origin = origins, destination = destinations)
  table
}
