# Small pieces that the files of the BayesianTools mirror share.

bt_check_function <- function(x, allow_null = FALSE, arg = caller_arg(x),
                              call = caller_env()) {
  if (!is.function(x) && !(allow_null && is.null(x))) {
    abort_argument(x, "a function", arg, call)
  }
}

# Scripts compute rows as `iterations / 3`, which BayesianTools rounds down.
bt_whole <- function(x) if (is.numeric(x)) floor(x) else x

# Not a note that can be silenced: a misspelt argument changes the result.
bt_note_ignored <- function(...) {
  if (...length() > 0L) {
    given <- sub("^$", "...", ...names() %||% "")
    cli::cli_inform(
      "Ignoring {.arg {given}}.",
      class = c("migrata_message_unused", "migrata_message")
    )
  }
}

# One value for each parameter, from that many or from one.
bt_recycle <- function(x, size, arg = caller_arg(x), call = caller_env()) {
  if (!length(x) %in% c(1L, size) || size == 0L) {
    abort_argument(x, paste("of length", max(size, 1L)), arg, call)
  }
  rep_len(as.double(x), size)
}

# A point, or a matrix with a point in each row, of `size` values if known.
bt_check_points <- function(x, size = NULL, arg = caller_arg(x),
                            call = caller_env()) {
  if (!is.numeric(x) || anyNA(x)) {
    abort_argument(x, "numbers without missing values", arg, call)
  }
  width <- if (is.matrix(x)) ncol(x) else length(x)
  if (!is.null(size) && width != size) {
    abort_migrata(
      "argument",
      "{.arg {arg}} has {width} value{?s} per point, for {size} parameter{?s}.",
      call = call
    )
  }
}

# As apply(x, 1, f), but a point of one parameter keeps its name.
bt_by_row <- function(x, f, ...) {
  rownames(x) <- NULL
  values <- lapply(seq_len(nrow(x)), function(i) f(x[i, ], ...))
  if (all(lengths(values) == 1L)) {
    return(as.double(unlist(values)))
  }
  vapply(values, as.double, numeric(length(values[[1L]])))
}

#' Make a user's log-density answer with numbers or fail with its point
#'
#' @param density Function of a point, or of a matrix with one in each row.
#' @param what String: "likelihood" or "prior".
#' @return A function like it. Given further arguments, such as `sum = FALSE`,
#'   it may return any number of values.
#' @noRd
bt_checked <- function(density, what) {
  force(density)
  force(what)
  function(x, ...) {
    value <- withCallingHandlers(density(x, ...), error = function(cause) {
      abort_migrata("density", c(
        "The {what} failed at {bt_name_point(x)}.",
        i = "Return {.code -Inf} for parameters that are impossible."
      ), point = x, parent = cause, call = NULL)
    })
    if (!is.numeric(value) && !identical(value, NA) ||
          length(value) != (if (is.matrix(x)) nrow(x) else 1L) &&
            ...length() == 0L) {
      abort_migrata("density", c(
        "The {what} must return one log-density for each point.",
        x = "At {bt_name_point(x)} it returned {describe_value(value)}."
      ), point = x, call = NULL)
    }
    value
  }
}

bt_name_point <- function(x) {
  if (is.matrix(x)) {
    return(paste("a matrix of", nrow(x), "points"))
  }
  paste0("(", toString(signif(x, 6L), width = 200L), ")")
}

bt_valid <- function(values, what) {
  invalid <- is.na(values) | values == Inf
  if (any(invalid)) {
    # A search for a start muffles thousands of these, and cli is slow.
    warning(warningCondition(
      paste("The", what, "was NA, NaN or Inf, and counts as -Inf."),
      class = c("migrata_warning_invalid_density", "migrata_warning")
    ))
    values[invalid] <- -Inf
  }
  values
}

# Searches try wild points on purpose; only the chain's own are reported.
bt_log_posterior <- function(setup, x) {
  withCallingHandlers(
    setup$posterior$density(x),
    migrata_warning_invalid_density = function(w) invokeRestart("muffleWarning")
  )
}

#' Evaluate `code` on a stream of R's generator, then put the session's back
#'
#' @param seed A whole number, or a saved `.Random.seed`.
#' @noRd
bt_with_seed <- function(seed, code) {
  session <- globalenv()
  before <- session$.Random.seed
  on.exit(
    if (is.null(before)) {
      rm(".Random.seed", envir = session)
    } else {
      session$.Random.seed <- before # nolint: object_name_linter.
    }
  )
  if (length(seed) == 1L) {
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  } else {
    session$.Random.seed <- seed # nolint: object_name_linter.
  }
  code
}

#' A multivariate normal distribution
#'
#' @param what String: whose covariance it is, for the message.
#' @noRd
bt_normal <- function(mean, covariance, what = "The sample",
                      call = caller_env()) {
  covariance <- unname(as.matrix(covariance))
  root <- if (is.numeric(covariance) && all(is.finite(covariance)) &&
                nrow(covariance) == length(mean) &&
                isSymmetric(covariance, tol = 1e-6)) {
    tryCatch(chol(covariance), error = function(e) NULL)
  }
  if (is.null(root)) {
    abort_migrata("covariance", c(
      "{what} needs a symmetric, positive definite covariance matrix of
       {length(mean)} row{?s}.",
      i = "Every parameter must vary, and none may be fixed by the others."
    ), call = call)
  }
  list(
    mean = mean, root = root, whiten = t(backsolve(root, diag(nrow(root)))),
    constant = -sum(log(diag(root) * sqrt(2 * pi)))
  )
}

bt_normal_draws <- function(normal, n) {
  noise <- matrix(stats::rnorm(n * length(normal$mean)), n)
  noise %*% normal$root + rep(normal$mean, each = n)
}

# Of a point, or of each row of a matrix.
bt_normal_density <- function(normal, x) {
  size <- length(normal$mean)
  bt_check_points(x, size, call = NULL)
  if (!is.matrix(x)) {
    return(normal$constant - sum((normal$whiten %*% (x - normal$mean))^2) / 2)
  }
  normal$constant - colSums((normal$whiten %*% (t(x) - normal$mean))^2) / 2
}
