#' Summaries of a downscaling
#'
#' @param x,object A result of [downscale_flows()].
#' @param ... Must be empty.
#' @return `coef()` gives the learned coefficients of the kernel that was used.
#'   `tidy()` has a row per unit with the moves inside it, and `glance()` one
#'   row.
#' @export
tidy.migrata_downscale <- function(x, ...) {
  rlang::check_dots_empty()
  data.frame(unit = x$units, estimate = diag(x$estimated + x$listed))
}

#' @rdname tidy.migrata_downscale
#' @export
glance.migrata_downscale <- function(x, ...) {
  rlang::check_dots_empty()
  blocks <- x$estimated + x$listed
  data.frame(
    zones = length(x$ids), units = length(x$units), given = x$given,
    migrants = sum(blocks), share_inside = sum(diag(blocks)) / sum(blocks),
    passes = x$passes, max_error = x$max_error
  )
}

#' @rdname tidy.migrata_downscale
#' @export
coef.migrata_downscale <- function(object, ...) {
  rlang::check_dots_empty()
  object$coefficients
}

#' @export
print.migrata_downscale <- function(x, ...) {
  row <- glance(x)
  print_finding(
    "Downscaled flows",
    paste0(
      format_count(row$migrants), " migrants between ",
      count_of(row$zones, "zone"), " in ", count_of(row$units, "unit"),
      ", given ", downscale_given[[x$given]], "."
    )
  )
  invisible(x)
}
