# What keeps a saved or edited object from being misread.

# The newest layout of R objects that this release can read.
format_version <- 1L

#' Refuse an object in a later release's format
#'
#' @param x A list with the field `format_version`, or a data frame with that
#'   attribute.
#' @noRd
check_format <- function(x, call = NULL) {
  found <- attr(x, "format_version") %||%
    if (!is.data.frame(x)) .subset2(x, "format_version")
  if (!is.null(found) && !identical(found, format_version)) {
    check_intact(is.numeric(found) && found[1L] >= 1, "format_version", call)
    if (found[1L] > format_version) {
      abort_migrata("version", c(
        "This {.cls {class(x)[1L]}} was made by a later release of migrata.",
        x = "Its format is version {found}; this release reads up to
             {format_version}.",
        i = "Update migrata to use it."
      ), call = call)
    }
  }
}

# Every function reads an object's fields through `$`, so one check here serves
# them all.
checked_field <- function(x, name) {
  if (!identical(.subset2(x, "format_version"), format_version) &&
        name != "format_version") {
    check_format(x)
  }
  .subset2(x, name, exact = FALSE)
}

#' @export
`$.migrata_result` <- checked_field
#' @export
`$.migration_flows` <- checked_field
#' @export
`$.migration_histories` <- checked_field
#' @export
`$.survey_shares` <- checked_field
#' @export
`$.migrata_mcmc` <- checked_field

#' Refuse an object whose parts no longer agree
#'
#' @param intact Flag; `NA` counts as `FALSE`.
#' @param part String: the field at fault.
#' @noRd
check_intact <- function(intact, part, call = NULL) {
  if (!isTRUE(intact)) {
    abort_migrata("damaged", c(
      "This object's {.field {part}} does not agree with its other parts.",
      i = "Edit the data rather than the object, and make the object again."
    ), part = part, call = call)
  }
}

#' As `check_intact()`, for conditions named by the parts that they vouch for
#'
#' They are tested in turn. One that cannot be worked out counts as false, so
#' none needs to check types just to be safe.
#' @noRd
require_parts <- function(..., call = NULL) {
  failed <- function(cause) {
    if (!inherits(cause, paste0("migrata_error_", c("damaged", "version")))) {
      check_intact(FALSE, parts[i], call)
    }
  }
  parts <- ...names()
  for (i in seq_along(parts)) {
    check_intact(withCallingHandlers(...elt(i), error = failed), parts[i], call)
  }
}

is_numbers <- function(x, size) {
  is.numeric(x) && !is.object(x) && length(x) %in% size
}

# The same for each of a list's `names`. It does not read through `$`, so it is
# not for a sealed result's own fields.
has_numbers <- function(x, names, size = nrow(x)) {
  is.list(x) && all(vapply(unclass(x)[names], is_numbers, NA, size))
}
