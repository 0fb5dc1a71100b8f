# Where the parameters carry names. It matters because `c(mu = par[1])` is
# called "mu.d1" when `par` has names, and a model then reads a global `mu`.

#' Should the likelihood and prior see the names of a run's points?
#'
#' As BayesianTools does while it samples, and also if they cannot do without.
#'
#' @param given The run's `startValue`, or `NULL`.
#' @noRd
bt_passes_names <- function(setup, settings, given = NULL) {
  population <- !settings$sampler %in% bt_metropolis_samplers
  drawn <- is.null(given) || population && is.null(dim(given))
  first <- if (drawn && !is.null(setup$prior$draw)) {
    bt_with_seed(1L, setup$prior$draw())
  } else {
    given
  }
  labels <- if (is.null(dim(first))) names(first) else colnames(first)
  if (is.null(labels)) {
    return(FALSE)
  }
  population && (!drawn || is.null(dim(first))) ||
    bt_with_seed(1L, bt_needs_names(setup, labels))
}

# Does the log-posterior respond to more of the parameters when they have names?
bt_needs_names <- function(setup, labels) {
  at <- function(x) {
    tryCatch(
      suppressWarnings(bt_with_seed(1L, {
        c(setup$likelihood$density(x), setup$prior$density(x))
      })),
      migrata_error = function(cause) c(-Inf, -Inf)
    )
  }
  points <- unname(setup$prior$sampler(11L))
  responses <- function(labels) {
    row <- function(i) stats::setNames(points[i, ], labels)
    for (i in 1:10) {
      before <- at(row(i))
      if (all(before > -Inf)) {
        return(sum(vapply(seq_len(ncol(points)), function(j) {
          sum(at(replace(row(i), j, points[11L, j])) != before)
        }, numeric(1))))
      }
    }
    -1
  }
  length(labels) == ncol(points) && responses(labels) > responses(NULL)
}

bt_without_names <- function(setup) {
  density <- setup$posterior$density
  setup$posterior$density <- function(x, ...) density(unname(x), ...)
  setup
}

# A Metropolis chain, whose parameters BayesianTools numbers.
bt_numbered_chain <- function(chain, names) {
  colnames(chain)[seq_along(names)] <- seq_along(names)
  structure(
    chain,
    parameters = stats::setNames(names, seq_along(names)),
    class = c("migrata_chain", class(chain))
  )
}

#' @export
`[.migrata_chain` <- function(x, i, j, ..., drop = TRUE) {
  parameters <- attr(x, "parameters")
  if (!missing(j) && is.character(j) && !all(j %in% colnames(x))) {
    named <- which(parameters[colnames(x)] %in% setdiff(j, colnames(x)))
    columns <- replace(colnames(x), named, parameters[colnames(x)[named]])
    j <- match_ids(j, columns, "the chain's columns", "j", NULL)
    if (missing(i)) i <- seq_len(nrow(x))
    plain <- .subset(x, i, j, drop = FALSE)
    colnames(plain) <- columns[j]
    return(plain[, , drop = drop])
  }
  part <- NextMethod()
  if (!is.matrix(part) || !missing(j)) {
    return(part)
  }
  structure(part, parameters = parameters, class = class(x))
}

#' @export
print.migrata_chain <- function(x, ...) {
  print(array(x, dim(x), dimnames(x)), ...)
  invisible(x)
}
