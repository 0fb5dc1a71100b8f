#' Tables of a return model
#'
#' @param x,object A result of [fit_return_model()].
#' @param type String: which table.
#' * `"rates"`: each return rate with its interval, and the unweighted numbers
#'   of `returns` and `later_moves` (moves after a person's first) behind it.
#' * `"memory"`: the `observed` share of returns, the `baseline` of movers
#'   without memory, the `excess` of one over the other and the `memory_rate`,
#'   with the number of `later_moves` compared.
#' * `"differences"`: each `group` minus each `reference` group. A term's
#'   intervals hold for all pairs together.
#' * `"models"`: the fit beside no returns, the paper's `random_returns`, only
#'   returns and returns at the baseline rate (`no_memory`), with the squared
#'   `error` of the signatures' shares and the `logLik`.
#' * `"signatures"`: each signature's `observed` share, and its share under each
#'   of those models, for signatures seen or expected in half a person or more.
#' * `"curve"`: the squared `error` at each single return rate from 0 to 1.
#' * `"tests"`: the test of `"fit"`, by the deviance, and where there are rates
#'   by move number a likelihood ratio test of `"one_rate"` for all moves. Both
#'   count people without their weights.
#'
#' For `residuals()`: `"response"`, the observed minus the fitted share of each
#' signature, or `"pearson"`, which divides by its Poisson standard deviation.
#' @param parm Names or positions of the rates; all by default.
#' @param level Number between 0 and 1: the coverage of intervals.
#' @param ... For `anova()`, further fits to the same histories, each with more
#'   groups or rates than the one before. Otherwise empty.
#' @return `tidy()` gives a data frame that starts with any `by` columns, and
#'   `glance()` one row for all groups together, whose `p_value` is that of the
#'   test of fit. `coef()` gives the rates, named `"group: term"` if there are
#'   groups, and `fitted()` the modelled shares of signatures. The
#'   log-likelihood is that of the signatures given their numbers of moves, with
#'   weights scaled to a mean of 1. `nobs()` counts the repeat movers, and
#'   `vcov()` comes from the bootstrap.
#' @examples
#' fit <- fit_return_model(migration_histories(nlsy_regions))
#' tidy(fit)
#' tidy(fit, "memory")
#' confint(fit, level = 0.9)
#' @export
tidy.migrata_return_model <- function(x,
                                      type = c(
                                        "rates", "differences", "models",
                                        "signatures", "curve", "tests"
                                      ),
                                      level = x$level, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  if (!identical(type, "memory")) type <- check_choice(type)
  check_level(level)
  if (type == "memory") check_has_memory(x)
  if (type == "differences") {
    check_has_groups(x$groups)
    estimates <- do.call(rbind, lapply(x$fits, `[[`, "estimate"))
    dimnames(estimates) <- list(group_labels(x$groups), x$terms)
    return(
      group_differences(estimates, lapply(x$fits, `[[`, "replicates"), level)
    )
  }
  bind_groups(x$groups, switch(type,
    rates = lapply(x$fits, return_rate_table, x$terms, level),
    memory = lapply(x$fits, function(fit) {
      memory_table(fit$memory$shares, level)
    }),
    tests = lapply(x$fits, return_test_table),
    lapply(x$fits, `[[`, type)
  ))
}

return_rate_table <- function(fit, terms, level) {
  bounds <- apply(
    fit$replicates, 2L, percentile_interval, level,
    simplify = FALSE
  )
  bounds <- do.call(rbind, bounds)
  data.frame(
    term = terms, estimate = fit$estimate,
    std_error = apply(fit$replicates, 2L, stats::sd),
    # The added half people keep every replicate off 0 and 1.
    lower = pmin(bounds[, 1L], fit$estimate),
    upper = pmax(bounds[, 2L], fit$estimate),
    returns = fit$returns, later_moves = fit$later_moves
  )
}

deviance_p_value <- function(deviance, replicates) {
  if (length(replicates) == 0L) {
    return(NA_real_)
  }
  (1 + sum(replicates >= deviance - 1e-6)) / (1 + length(replicates))
}

return_test_table <- function(fit) {
  tests <- data.frame(
    test = "fit", statistic = fit$deviance,
    p_value = deviance_p_value(fit$deviance, fit$null_deviances)
  )
  if (length(fit$estimate) == 1L) {
    return(tests)
  }
  df <- sum(fit$later_moves > 0) - 1L
  ratio <- NA_real_
  if (df > 0L) {
    ratio <- 2 * (binomial_log_lik(fit$returns, fit$later_moves) -
                    binomial_log_lik(sum(fit$returns), sum(fit$later_moves)))
  }
  rbind(tests, data.frame(
    test = "one_rate", statistic = ratio,
    p_value = stats::pchisq(ratio, max(df, 1L), lower.tail = FALSE)
  ))
}

#' @rdname tidy.migrata_return_model
#' @export
glance.migrata_return_model <- function(x, ...) {
  check_glance_dots(...)
  tested <- Filter(function(fit) !is.na(fit$deviance), x$fits)
  deviance <- sum(vapply(tested, `[[`, numeric(1), "deviance"))
  replicates <- Reduce(`+`, lapply(tested, `[[`, "null_deviances"))
  likelihood <- logLik(x)
  data.frame(
    method = x$method, people = return_total(x, "people"),
    repeat_movers = nobs(x), later_moves = return_total(x, "later_moves"),
    returns = return_total(x, "returns"), logLik = as.double(likelihood),
    AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood),
    deviance = deviance, p_value = deviance_p_value(deviance, replicates),
    replicates = length(replicates),
    # The likelihood has a closed form, and the simulation searches every rate.
    converged = TRUE
  )
}

#' @rdname tidy.migrata_return_model
#' @export
coef.migrata_return_model <- function(object, ...) {
  rlang::check_dots_empty()
  rates <- tidy(object)
  stats::setNames(
    rates$estimate, names_by_group(rates, object$groups, rates$term)
  )
}

#' @rdname tidy.migrata_return_model
#' @export
confint.migrata_return_model <- function(object, parm = NULL,
                                         level = object$level, ...) {
  rlang::check_dots_empty()
  rates <- tidy(object, level = level)
  interval_matrix(rates$lower, rates$upper, names(coef(object)), level, parm)
}

#' @rdname tidy.migrata_return_model
#' @export
fitted.migrata_return_model <- function(object, ...) {
  rlang::check_dots_empty()
  table <- tidy(object, "signatures")
  stats::setNames(
    table$fitted, names_by_group(table, object$groups, table$signature)
  )
}

#' @rdname tidy.migrata_return_model
#' @export
logLik.migrata_return_model <- function(object, ...) {
  rlang::check_dots_empty()
  structure(
    sum(vapply(object$fits, function(fit) fit$models$logLik[1L], numeric(1))),
    df = sum(!is.na(coef(object))), nobs = nobs(object), class = "logLik"
  )
}

#' @export
nobs.migrata_return_model <- function(object, ...) {
  return_total(object, "repeat_movers")
}

#' @rdname tidy.migrata_return_model
#' @export
vcov.migrata_return_model <- function(object, ...) {
  rlang::check_dots_empty()
  terms <- names(coef(object))
  draws <- do.call(cbind, lapply(object$fits, `[[`, "replicates"))
  group <- rep(seq_along(object$fits), each = length(object$terms))
  covariance <- if (nrow(draws) > 1L) stats::cov(draws) else NA_real_
  covariance <- covariance * outer(group, group, "==")
  dimnames(covariance) <- list(terms, terms)
  covariance
}

#' @rdname tidy.migrata_return_model
#' @export
residuals.migrata_return_model <- function(object,
                                           type = c("response", "pearson"),
                                           ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  gaps <- lapply(object$fits, function(fit) {
    table <- fit$signatures
    scale <- if (type == "pearson") sqrt(table$fitted / fit$people) else 1
    (table$observed - table$fitted) / scale
  })
  stats::setNames(unlist(gaps), names(fitted(object)))
}

#' @rdname tidy.migrata_return_model
#' @export
anova.migrata_return_model <- function(object, ...) {
  fits <- list(object, ...)
  for (fit in fits) {
    check_class(fit, "migrata_return_model", "fit_return_model", "...")
  }
  counts <- lapply(fits, return_move_counts)
  nested <- vapply(seq_along(fits)[-1L], function(i) {
    is_nested_return(counts[[i - 1L]], counts[[i]])
  }, logical(1))
  if (length(fits) < 2L || !all(nested)) {
    abort_migrata("argument", c(
      "{.fn anova} needs two or more fits to the same histories, each of which
       adds groups or {.arg return_rates} to the one before.",
      i = "{.code tidy(fit, \"tests\")} tests a single fit."
    ))
  }
  likelihood <- vapply(counts, function(table) {
    binomial_log_lik(table$returns, table$later_moves)
  }, numeric(1))
  rates <- vapply(counts, function(table) sum(table$later_moves > 0), 1L)
  statistic <- c(NA, 2 * diff(likelihood))
  df <- c(NA, diff(rates))
  structure(
    data.frame(
      Rates = rates, Df = df, Deviance = statistic, check.names = FALSE,
      `Pr(>Chi)` = stats::pchisq(statistic, df, lower.tail = FALSE)
    ),
    heading = "Likelihood ratio tests of return rates, without weights\n",
    class = c("anova", "data.frame")
  )
}

# Returns and later moves for each group and rate, whose `term` is its position.
return_move_counts <- function(fit) {
  table <- tidy(fit)
  table$term <- match(table$term, fit$terms)
  table[c(names(fit$groups), "term", "returns", "later_moves")]
}

# Does pooling the rows of `fine` give those of `coarse`?
is_nested_return <- function(coarse, fine) {
  sums <- c("returns", "later_moves")
  keys <- setdiff(names(coarse), sums)
  fine$term <- pmin(fine$term, max(coarse$term))
  all(keys %in% names(fine)) && nrow(fine) > nrow(coarse) &&
    identical(as.list(sum_rows(fine[keys], fine[sums])), as.list(coarse))
}

binomial_log_lik <- function(returns, moves) {
  counts <- c(returns, moves - returns)
  sum(x_log_y(counts, counts / moves))
}
