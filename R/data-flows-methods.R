#' Get the counts out of flows
#'
#' @param x A [migration_flows()] object.
#' @param row.names,optional,... Unused.
#' @return `as.matrix()` gives a square matrix with origins in rows, ids as
#'   names and `NA` for unobserved pairs. `as.data.frame()` and `tidy()` give
#'   `origin`, `destination` and `flow` for the pairs that were listed, which
#'   for a matrix is all of them.
#' @examples
#' counts <- matrix(c(0, 95, 120, 0), 2, dimnames = list(1:2, 1:2))
#' as.data.frame(migration_flows(counts))
#' @export
as.matrix.migration_flows <- function(x, ...) {
  x <- intact_flows(x)
  if (is_dense(x)) {
    return(x$matrix)
  }
  counts <- empty_flow_matrix(x$ids, x$absent)
  counts[cbind(x$pairs$origin, x$pairs$destination)] <- x$pairs$flow
  counts
}

# nolint start: object_name_linter. The generic names the argument.
#' @rdname as.matrix.migration_flows
#' @export
as.data.frame.migration_flows <- function(x, row.names = NULL, optional = FALSE,
                                          ...) {
  # nolint end
  if (!is_dense(x)) {
    return(pairs_with_ids(x))
  }
  n <- length(x$ids)
  check_memory(32 * n^2, paste("A table of", format_count(n^2), "pairs"))
  data.frame(
    origin = rep(x$ids, each = n), destination = rep(x$ids, n),
    flow = as.vector(t(as.matrix(x)))
  )
}

#' @rdname as.matrix.migration_flows
#' @export
tidy.migration_flows <- function(x, ...) as.data.frame(x)

#' @export
print.migration_flows <- function(x, ...) {
  n <- length(x$ids)
  unobserved <- count_unobserved(x)
  print_finding(
    "Migration flows",
    paste(
      format_count(sum(flow_margins(x)$outflow)), "migrants between",
      format_count(n), "zones."
    ),
    if (unobserved > 0) {
      paste(
        format_count(unobserved), "of", format_count(n^2 - n),
        "pairs are unobserved."
      )
    },
    if (!is.null(x$zones)) {
      paste0("Zone columns: ", paste(names(x$zones), collapse = ", "), ".")
    }
  )
  invisible(x)
}
