#' Rates of moving that depend on covariates
#'
#' With `covariates`, [fit_rate_mixture()] multiplies the rate of every
#' component by a *rate ratio* for each covariate. A ratio of 1.3 for men means
#' that they make 30% more observed moves than women who are otherwise alike.
#' The components describe the differences that remain, and their rates are
#' those of someone whose covariates are all at their means.
#'
#' Standard errors are of the sandwich kind. They allow for survey weights and
#' for a wrong number of components, but not for clusters. A ratio is an
#' association: an attribute of histories is its last recorded value, which a
#' move may have changed. The fit is a local maximum.
#'
#' @param x,object A result of [fit_rate_mixture()] with `covariates`.
#' @param type String: the table, plot or kind of residual.
#' @param level Number between 0 and 1, or `NULL` for the fit's own.
#' @param parm Names or positions of the coefficients; by default all.
#' @param newdata Data frame of covariates, or `NULL` for their means.
#' @param horizon Number: a length of time, in the unit of exposure. `NULL`
#'   takes the time to which rates refer.
#' @param ... For `anova()`, one fit to the same people with more covariates.
#'   Otherwise empty.
#' @return `tidy()` gives the `"coefficients"`: each `term`, its `estimate` (the
#'   log of the ratio), `std_error`, `lower`, `upper` and `p_value`, and the
#'   `ratio` with its limits. `coef()`, `vcov()` and `confint()` cover these
#'   estimates. The other tables are as in [tidy.migrata_rate_profile()].
#'
#'   `predict()` gives expected `moves` with an interval, and the share of
#'   `movers`. `fitted()` and `residuals()` have a value for each count or
#'   person, `NA` for those left out. `anova()` gives a Wald test of each term,
#'   or of those that the second fit adds. `autoplot()` shows the `"ratios"`, or
#'   the observed and fitted people (`"fit"`).
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' fit <- fit_rate_mixture(histories, covariates = ~ married + log(wage))
#' fit
#' anova(fit)
#' autoplot(fit)
#' @export
tidy.migrata_rate_regression <- function(
    x, type = c("coefficients", "components", "counts", "selection"), ...,
    level = NULL) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  level <- check_level(level %||% x$level, arg = "level")
  if (type == "selection") {
    return(x$selection)
  }
  if (type != "coefficients") {
    return(tidy(mixture_given_slopes(x), type))
  }
  estimate <- unname(coef(x))
  std_error <- unname(sqrt(diag(vcov(x))))
  margin <- mixture_root_deviance(level) * std_error
  data.frame(
    term = names(coef(x)), estimate, std_error, lower = estimate - margin,
    upper = estimate + margin,
    p_value = 2 * stats::pnorm(-abs(estimate) / std_error),
    ratio = exp(estimate), ratio_lower = exp(estimate - margin),
    ratio_upper = exp(estimate + margin)
  )
}

#' The mixture without covariates that the fit is, given its slopes
#'
#' Making it checks that the fit's parts still give its log-likelihood.
#' @noRd
mixture_given_slopes <- function(x) {
  check_format(x)
  given <- tryCatch(error = function(cause) list(), list(
    groups = list2DF(nrow = 1L),
    cells = list(mixture_scaled_cells(x$cells, x$design, x$model$fixed)),
    profiles = list(take_rows(
      list(rate = exp(c(x$model$random)), share = x$model$share),
      order(x$model$random)
    )),
    measures = list(x$selection[x$selection$chosen, ])
  ))
  given <- new_result(
    c(given, unclass(x)[c("per", "period", "unit", "survey", "level")]),
    c("migrata_rate_mixture", "migrata_rate_profile")
  )
  mixture_groups(given)
  given
}

#' @rdname tidy.migrata_rate_regression
#' @export
glance.migrata_rate_regression <- function(x, ...) {
  check_glance_dots(...)
  chosen <- mixture_given_slopes(x)$measures[[1L]]
  df <- 2 * chosen$k - 1 + length(x$centre)
  data.frame(
    k = chosen$k, logLik = chosen$logLik, AIC = 2 * (df - chosen$logLik),
    BIC = chosen$BIC, df, max_score = x$max_score,
    converged = chosen$converged, nobs = sum(x$cells$weight), unit = x$unit
  )
}

#' @rdname tidy.migrata_rate_regression
#' @export
coef.migrata_rate_regression <- function(object, ...) {
  rlang::check_dots_empty()
  mixture_given_slopes(object)
  rlang::set_names(object$model$fixed, names(object$centre))
}

#' @rdname tidy.migrata_rate_regression
#' @export
vcov.migrata_rate_regression <- function(object, ...) {
  terms <- names(coef(object, ...))
  slopes <- length(object$model$share) + seq_along(terms)
  matrix(
    object$covariance[slopes, slopes], length(terms),
    dimnames = list(terms, terms)
  )
}

#' @rdname tidy.migrata_rate_regression
#' @export
confint.migrata_rate_regression <- function(object, parm = NULL, level = NULL,
                                            ...) {
  table <- tidy(object, ..., level = level)
  interval_matrix(
    table$lower, table$upper, table$term, level %||% object$level, parm
  )
}

#' @rdname tidy.migrata_rate_regression
#' @export
logLik.migrata_rate_regression <- function(object, ...) {
  fit <- glance(object, ...)
  structure(fit$logLik, df = fit$df, nobs = fit$nobs, class = "logLik")
}

#' @rdname tidy.migrata_rate_regression
#' @export
nobs.migrata_rate_regression <- function(object, ...) glance(object)$nobs

#' @rdname tidy.migrata_rate_regression
#' @export
fitted.migrata_rate_regression <- function(object, ...) {
  rlang::check_dots_empty()
  given <- mixture_given_slopes(object)
  mean_rate <- sum(given$profiles[[1L]]$rate * given$profiles[[1L]]$share)
  (mean_rate * given$cells[[1L]]$exposure / object$per)[object$cell]
}

#' @rdname tidy.migrata_rate_regression
#' @export
residuals.migrata_rate_regression <- function(
    object, type = c("pearson", "response"), ...) {
  type <- check_choice(type)
  expected <- fitted(object, ...)
  gap <- object$cells$moves[object$cell] - expected
  rate <- exp(c(object$model$random))
  spread <- sum(object$model$share * rate^2) / sum(object$model$share * rate)^2
  variance <- expected + (spread - 1) * expected^2
  if (type == "response") gap else gap / sqrt(variance)
}

#' @rdname tidy.migrata_rate_regression
#' @export
predict.migrata_rate_regression <- function(object, newdata = NULL,
                                            horizon = NULL, ..., level = NULL) {
  slopes <- coef(object, ...)
  level <- check_level(level %||% object$level, arg = "level")
  horizon <- horizon %||% object$per
  check_number(horizon, 0, mixture_most_size)
  x <- matrix(0, 1L, length(slopes))
  if (!is.null(newdata)) {
    check_data_frame(newdata)
    design <- mixture_design(
      object$terms, newdata, rlang::current_env(), object$levels
    )
    x <- sweep(unname(design$matrix), 2L, object$centre)
  }
  share <- object$model$share
  rate <- exp(c(object$model$random))
  means <- outer(exp(drop(x %*% slopes)) * horizon / object$per, rate)
  moves <- drop(means %*% share)
  # The delta method, for the log of the expected moves.
  part <- proportions(share * rate)
  each <- function(values) outer(rep(1, nrow(x)), values)
  gradient <- cbind(each(part), x, each((part - share)[-1L]))
  free <- setdiff(seq_len(ncol(gradient)), which(rate == 0))
  gradient <- gradient[, free, drop = FALSE]
  margin <- mixture_root_deviance(level) *
    sqrt(rowSums(gradient %*% object$covariance[free, free] * gradient))
  data.frame(
    horizon, unit = object$period, moves, moves_lower = moves / exp(margin),
    moves_upper = moves * exp(margin), movers = drop(-expm1(-means) %*% share)
  )
}

#' @rdname tidy.migrata_rate_regression
#' @export
anova.migrata_rate_regression <- function(object, ...) {
  sets <- split(seq_along(object$assign), object$assign)
  names(sets) <- attr(object$terms, "term.labels")
  if (...length() > 0L) {
    added <- mixture_added_terms(object, list(...))
    object <- ..1
    sets <- rlang::set_names(list(added), toString(names(coef(object))[added]))
  }
  slopes <- coef(object)
  covariance <- vcov(object)
  statistic <- vapply(unname(sets), function(set) {
    if (anyNA(covariance[set, set])) {
      return(NA_real_)
    }
    z <- slopes[set] / sqrt(diag(covariance)[set])
    sum(z * solve(stats::cov2cor(covariance[set, set, drop = FALSE]), z))
  }, numeric(1))
  df <- unname(lengths(sets))
  data.frame(
    term = names(sets), df, statistic,
    p_value = stats::pchisq(statistic, df, lower.tail = FALSE)
  )
}

# The positions of the slopes that the one fit in `others` adds to `smaller`.
mixture_added_terms <- function(smaller, others, call = caller_env()) {
  larger <- others[[1L]]
  people <- function(x) lapply(x$cells[c("moves", "exposure")], `[`, x$cell)
  nested <- length(others) == 1L && inherits(larger, class(smaller)[1L]) &&
    identical(people(smaller), people(larger)) &&
    all(names(smaller$centre) %in% names(larger$centre)) &&
    length(larger$centre) > length(smaller$centre)
  if (!nested) {
    abort_migrata("argument", "Give one more fit, to the same people and with
                               more covariates.", call = call)
  }
  which(!names(larger$centre) %in% names(smaller$centre))
}

# Terms in words: "sex (male against female)", or "age (per unit)".
mixture_term_labels <- function(x) {
  labels <- names(x$centre)
  terms <- attr(x$terms, "term.labels")[x$assign]
  category <- terms %in% names(x$levels)
  labels[category] <- paste0(
    terms, " (", substring(labels, nchar(terms) + 1L), " against ",
    vapply(terms, function(term) c(x$levels[[term]], "")[1L], ""), ")"
  )[category]
  numeric <- attr(x$terms, "dataClasses")[terms] %in% "numeric"
  replace(labels, numeric, paste(labels[numeric], "(per unit)"))
}

#' @export
print.migrata_rate_regression <- function(x, ...) {
  table <- tidy(x)
  given <- mixture_given_slopes(x)
  # A ratio per dollar needs many digits to differ from 1.
  digits <- pmin(pmax(2 - floor(log10(table$std_error)), 3, na.rm = TRUE), 12)
  in_words <- function(ratio) mapply(format_number, ratio, digits)
  given$choice <- x$choice
  given$measures <- list(glance(x))
  print_finding(
    paste0(
      "Ratios of observed rates of moving, other covariates being equal (",
      100 * x$level, "% intervals)"
    ),
    first_lines(paste0(mixture_term_labels(x), ": ", mixture_say(
      in_words, table$ratio, table$ratio_lower, table$ratio_upper
    ), "."))
  )
  print_finding(
    paste("Rates at the mean covariates, in observed", x$unit),
    mixture_say_fit(given, 1L), mixture_say_components(given, 1L),
    x[["cautions"]]
  )
  invisible(x)
}
