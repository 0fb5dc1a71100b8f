# nolint start: object_name_linter. The names are CAMAN's.

#' Fit a mixture of regressions, with CAMAN's interface
#'
#' Each row belongs to one of `k` components. Every component has its own
#' intercept and its own slopes on the `random` covariates; all share the slopes
#' on the `fixed` ones. Gaussian components share one variance. For rates of
#' moving, `covariates` in [fit_rate_mixture()] runs the same engine.
#'
#' The search starts from evenly spaced means, as CAMAN's does, and from several
#' splits of the ordinary regression's residuals. The highest local maximum is
#' kept. Standard errors come from the observed information, so they allow for
#' the rows' components being unknown. They are `NA` for what the data do not
#' determine, such as a Poisson intercept of `-Inf`.
#'
#' @param dep String: the column of responses.
#' @param fixed Character vector of columns, or `"1"` for none.
#' @param random Character vector of columns, or `""` for none.
#' @param data Data frame.
#' @param k Whole number of components.
#' @param weight Numeric vector or `NULL`: inverse variances. Only the fit with
#'   one component uses them.
#' @param pop.at.risk Numeric vector, the name of a column, or `NULL`. Its log
#'   is an offset.
#' @param var.lnOR Likewise: variances, which are stored but not used.
#' @param family String: `"gaussian"` or `"poisson"`.
#' @param maxiter Whole number. It is stored; the search has up to 1,000 steps.
#' @param acc Number: the accuracy of the gradient, if stricter than 1e-8.
#' @param returnHomogeneousModel Flag: return the ordinary regression too?
#' @param object A result with several components.
#' @param ... Empty.
#' @return For `k = 1`, a list of a [glm()], its `BIC` and its `LL`. Otherwise a
#'   `CAMAN.glm.object`, or with `returnHomogeneousModel` a list of that
#'   `mixModel` and the `homoModel`. Beside those of a [CAMAN.object], where `t`
#'   holds the intercepts, its main slots are:
#'
#'   * `coefMatrix`: the estimates, standard errors and tests;
#'   * `numPara`: the number of coefficients;
#'   * `fittedObs`: each row's mean under its likeliest component;
#'   * `residVar`: the Gaussian variance;
#'   * `commonEffect`, `hetvar`: the mean and variance of the intercepts;
#'   * `glmModel`, `form`: the regression weighted by the posteriors, whose own
#'     standard errors are too small, and its formula.
#' @seealso [migrata_caman]
#' @examples
#' mixcov("breaks", "tension", data = warpbreaks, k = 2, family = "poisson")
#' @aliases CAMAN.glm.object CAMAN.glm.object-class
#' @exportClass CAMAN.glm.object
#' @export
mixcov <- function(dep, fixed, random = "", data, k, weight = NULL,
                   pop.at.risk = NULL, var.lnOR = NULL, family = "gaussian",
                   maxiter = 50, acc = 1e-7, returnHomogeneousModel = FALSE) {
  family <- check_choice(family, c("gaussian", "poisson"))
  check_data_frame(data)
  check_number(k, 1, min(nrow(data), 50), whole = TRUE)
  check_number(maxiter, 0)
  check_number(acc, 0)
  check_flag(returnHomogeneousModel)
  given <- mixcov_data(
    dep, fixed, random, data, weight, pop.at.risk, var.lnOR, family
  )
  if (!is.null(var.lnOR) || k > 1 && !is.null(weight)) {
    warn_migrata("unused", "As in CAMAN, {.arg var.lnOR} is never used, and
                            {.arg weight} only with one component.")
  }
  if (k == 1) {
    return(mixcov_single(given))
  }
  fit <- mixcov_search(given$engine, k, min(max(acc, 1e-10), 1e-8))
  slots <- c(mixcov_slots(given, fit), list(
    depVar = dep, fixedVar = fixed, random = random, cl = match.call(),
    otherParams = c(maxiter, acc)
  ))
  result <- do.call(new_caman_glm, slots, quote = TRUE)
  if (!returnHomogeneousModel) {
    return(result)
  }
  single <- mixcov_single(given)
  list(mixModel = result, homoModel = c(list(lm = single[[1L]]), single[3:2]))
}

# nolint end

#' The arguments, checked
#'
#' @return A list of the `columns` used, the names `fixed` and `random`, the
#'   slot `dat`, the `weight` or `NULL`, and the `engine`'s data.
#' @noRd
mixcov_data <- function(dep, fixed, random, data, weight, at_risk, variance,
                        family, call = caller_env()) {
  names_in <- function(x, arg) {
    if (!is.character(x)) abort_argument(x, "names of columns", arg, call)
    setdiff(x, c("1", ""))
  }
  fixed <- names_in(fixed, "fixed")
  random <- names_in(random, "random")
  poisson <- family == "poisson"
  y <- check_numbers(
    get_column(data, dep, call = call), if (poisson) 0 else -mixture_most_size,
    mixture_most_size, poisson, arg = dep, call = call
  )
  along <- function(x, arg) {
    if (is.character(x)) x <- get_column(data, x, arg, call)
    mixture_along(x, length(y), mixture_least_size, arg = arg, call = call)
  }
  columns <- lapply(rlang::set_names(union(fixed, random)), function(name) {
    x <- plain_attribute(atomic_column(data, name, "fixed", call), call)
    abort_rows(is.na(x), "missing", "{.val {name}} is missing", call = call)
    x
  })
  columns <- list2DF(c(rlang::set_names(list(y), dep), columns))
  design <- function(names) {
    if (length(names) == 0L) {
      return(matrix(0, length(y), 0L))
    }
    mixture_design(mixcov_formula(names), columns, call)$matrix
  }
  dat <- data.frame(
    y, weights = 1, pop.at.risk = along(at_risk, "pop.at.risk"),
    var.lnOR = along(variance, "var.lnOR")
  )
  list(
    columns = columns, fixed = fixed, random = random, dat = dat,
    weight = if (!is.null(weight)) along(weight, "weight"),
    engine = list(
      y = y, offset = log(dat$pop.at.risk), weight = dat$weights,
      family = family, fixed = design(setdiff(fixed, random)),
      random = cbind(`(Intercept)` = 1, design(random))
    )
  )
}

mixcov_formula <- function(names, response = NULL) {
  terms <- Reduce(function(a, b) call("+", a, b), lapply(names, as.name))
  response <- if (!is.null(response)) as.name(response)
  rlang::new_formula(response, terms %||% 1, baseenv())
}

mixcov_glm <- function(formula, columns, family, weights, offset) {
  # The vectors travel in the formula's environment, where glm() looks for them.
  environment(formula) <- list2env(
    list(.weights = weights, .offset = offset), parent = globalenv()
  )
  eval(bquote(stats::glm(
    .(formula), .(as.name(family)), columns,
    weights = .weights, offset = .offset
  )))
}

# The ordinary regression on the fixed covariates.
mixcov_single <- function(given) {
  data <- given$engine
  model <- mixcov_glm(
    mixcov_formula(given$fixed, names(given$columns)[1L]), given$columns,
    data$family, given$weight %||% data$weight, data$offset
  )
  variance <- 1 / given$weight %||% (model$df.residual / model$deviance)
  log_likelihood <- sum(if (data$family == "poisson") {
    stats::dpois(data$y, model$fitted.values, log = TRUE)
  } else {
    stats::dnorm(data$y, model$fitted.values, sqrt(variance), log = TRUE)
  })
  bic <- -2 * log_likelihood + model$rank * log(length(data$y))
  list(model, BIC = bic, LL = log_likelihood)
}
