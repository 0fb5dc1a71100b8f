#' Tables of a return model
#'
#' @param x,object A result of [fit_return_model()].
#' @param type String: which table.
#' * `"rates"`: each return rate with its interval, and the unweighted numbers
#'   of `returns` and `later_moves` (moves after a person's first) behind it.
#' * `"differences"`: each `group` minus each `reference` group.
#' * `"models"`: the fit beside no returns, random returns and only returns,
#'   with the squared `error` of the signatures' shares and the `logLik`.
#' * `"signatures"`: each signature's `observed` share, and its share under each
#'   of those models, for signatures seen or expected in half a person or more.
#' * `"curve"`: the squared `error` at each single return rate from 0 to 1.
#' * `"tests"`: the test of `"fit"`, by the deviance, and where there are rates
#'   by move number a likelihood ratio test of `"one_rate"` for all moves. Both
#'   count people without their weights.
#' @param parm Names or positions of the rates; all by default.
#' @param level Number between 0 and 1: the coverage of intervals.
#' @param ... Empty.
#' @return `tidy()` gives a data frame that starts with any `by` columns, and
#'   `glance()` one row for all groups together, whose `p_value` is that of the
#'   test of fit. `coef()` gives the rates, named `"group: term"` if there are
#'   groups, and `fitted()` the modelled shares of signatures. The
#'   log-likelihood is that of the signatures given their numbers of moves, with
#'   weights scaled to a mean of 1.
#' @examples
#' fit <- fit_return_model(migration_histories(nlsy_regions))
#' tidy(fit)
#' tidy(fit, "models")
#' confint(fit, level = 0.9)
#' @export
tidy.migrata_return_model <- function(x,
                                      type = c(
                                        "rates", "differences", "models",
                                        "signatures", "curve", "tests"
                                      ),
                                      level = x$level, ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_level(level)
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
  likelihood <- function(returns, moves) {
    counts <- c(returns, moves - returns)
    sum(x_log_y(counts, counts / moves))
  }
  df <- sum(fit$later_moves > 0) - 1L
  ratio <- NA_real_
  if (df > 0L) {
    ratio <- 2 * (likelihood(fit$returns, fit$later_moves) -
                    likelihood(sum(fit$returns), sum(fit$later_moves)))
  }
  rbind(tests, data.frame(
    test = "one_rate", statistic = ratio,
    p_value = stats::pchisq(ratio, max(df, 1L), lower.tail = FALSE)
  ))
}

#' @rdname tidy.migrata_return_model
#' @export
glance.migrata_return_model <- function(x, ...) {
  rlang::check_dots_empty()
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

#' @export
print.migrata_return_model <- function(x, ...) {
  totals <- glance(x)
  rates <- tidy(x)
  shares <- describe_shares(rates, x$level)
  grouped <- ncol(x$groups) > 0L
  moves <- describe_moves(rates$term)
  labels <- c(rates[names(x$groups)], if (length(x$terms) > 1L) list(moves))
  print_finding(
    paste("Return model, fitted by", x$method),
    if (nrow(rates) == 1L && !grouped) {
      paste(
        "After a first move,", shares, "of moves go back to an earlier place."
      )
    } else {
      c(
        "Share of moves after the first that go back to an earlier place:",
        first_lines(paste0("- ", group_labels(list2DF(labels)), ": ", shares))
      )
    },
    if (nrow(x$groups) > 1L) describe_return_gaps(x),
    paste0(
      "Random moves among ", format_count(length(x$places)),
      " places would give ",
      format_percent(1 / (length(x$places) - 1)), ". Evidence: ",
      format_count(totals$later_moves), " later moves by ",
      format_people(totals$repeat_movers), ", out of ",
      format_count(totals$people), "."
    ),
    if (return_total(x, "forced") > 0) {
      paste0(
        "Returns by people who had lived in every place: ",
        format_count(return_total(x, "forced")), "."
      )
    },
    describe_return_fit(totals)
  )
  invisible(x)
}

describe_moves <- function(terms) {
  sub("_on", " and later", sub("return_rate_move_", "move ", terms))
}

describe_return_gaps <- function(fit) {
  gaps <- tidy(fit, "differences")
  gaps <- gaps[gaps$term == fit$terms[1L] & !is.na(gaps$lower), ]
  if (nrow(gaps) == 0L) {
    return(NULL)
  }
  gap <- gaps[which.max(abs(gaps$estimate)), ]
  several <- nrow(gaps) > 1L
  sprintf(
    "%s%s: %s minus %s, %.1f points (%.1f to %.1f%s).",
    if (several) "Largest difference" else "Difference",
    if (length(fit$terms) > 1L) " at move 2" else "", gap$group, gap$reference,
    100 * gap$estimate, 100 * gap$lower, 100 * gap$upper,
    if (several) sprintf(", allowing for all %d pairs", nrow(gaps)) else ""
  )
}

describe_return_fit <- function(totals) {
  if (is.na(totals$p_value)) {
    return(NULL)
  }
  least <- totals$p_value <= 1 / (totals$replicates + 1)
  paste0(
    "The signatures ",
    if (totals$p_value < 0.05) "depart" else "show no clear departure",
    " from the model (p ", if (least) "<= " else "= ",
    format_number(totals$p_value, 2L), ")."
  )
}
