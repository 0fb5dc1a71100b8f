#' Expected moves and places over any horizon
#'
#' `predict()` extends a migration profile beyond the time observed, assuming
#' that each person keeps their rate. `simulate()` draws numbers of moves from
#' it; for signatures and whole panels see [fit_return_model()].
#'
#' A first move always reaches a new place, and each later one does unless it is
#' a return. So someone who expects \eqn{m} moves, with return rate \eqn{\pi},
#' expects to live in \eqn{2 - e^{-m} + (1 - \pi)(m - 1 + e^{-m})} places. This
#' is exact. The paper's \eqn{1 + (1 - \pi) m} treats the first move as a
#' possible return and is too low by \eqn{\pi (1 - e^{-m})}.
#'
#' @param object A result of [fit_rate_mixture()] or [rate_profile()].
#' @param horizon Numeric vector of lengths of time, in the unit of exposure
#'   (years, for a yearly panel). `NULL` takes the time to which rates refer.
#' @param return_rate The chance that a move after the first is a return: a
#'   number, a number for each `by` group, or a result of [fit_return_model()].
#'   With `NULL`, places are left out. Intervals take it as known.
#' @param type String: a row for the whole `"population"`, or for each of its
#'   `"components"`.
#' @param level Number between 0 and 1, or `NULL` for the fit's own.
#' @param nsim Whole number of simulations.
#' @param seed Whole number or `NULL`, as in [stats::simulate()].
#' @param people Whole number or `NULL`: the people to simulate in each `by`
#'   group.
#' @param exposure Number, numeric vector or `NULL`: how long each is observed.
#'   If `people` and `exposure` are both `NULL`, a fit simulates as many people
#'   as it was fitted to, with their exposures.
#' @param ... Empty.
#' @return `predict()` gives a data frame of any `by` columns, the `component`
#'   if asked for, the `horizon` and its `unit`, expected `moves`, the share of
#'   `movers` who move at least once, and expected `places`. For a fit, each
#'   of the three has a `_lower` and an `_upper` column; for components these
#'   need `replicates`.
#'
#'   `simulate()` gives a row for each person: any `by` columns, `exposure`, and
#'   their moves in `sim_1`, `sim_2` and so on.
#' @examples
#' fit <- fit_rate_mixture(migration_histories(nlsy_regions))
#' predict(fit, horizon = c(7, 40), return_rate = 23 / 27)
#' table(simulate(fit, seed = 1)$sim_1)
#' @export
predict.migrata_rate_profile <- function(object, horizon = NULL,
                                         return_rate = NULL,
                                         type = c("population", "components"),
                                         ..., level = NULL) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  horizon <- horizon %||% object$per
  horizon <- check_numbers(horizon, 0, mixture_most_size)
  if (length(horizon) == 0L) {
    abort_migrata("empty", "{.arg horizon} has no values.")
  }
  level <- check_level(level %||% object$level, arg = "level")
  returns <- mixture_return_rates(return_rate, object)
  each <- type == "components"
  mixture_stack(object, function(g) {
    outcomes <- list(moves = identity, movers = function(m) -expm1(-m))
    if (!is.null(returns)) {
      outcomes$places <- function(m) 1 + m - returns[g] * (m + expm1(-m))
    }
    columns <- lapply(names(outcomes), function(name) {
      values <- mixture_statistic(object, g, function(rate, share) {
        expected <- outcomes[[name]](outer(rate, unname(horizon) / object$per))
        if (each) c(expected) else colSums(share * expected)
      }, absent = if (each) NA_real_ else 0)
      if (!each) {
        measures <- lapply(horizon / object$per, function(time) {
          function(rate) outcomes[[name]](rate * time)
        })
        values <- mixture_with_limits(values, object, g, measures, level)
      }
      mixture_columns(values, name, level)
    })
    k <- if (each) nrow(object$profiles[[g]]) else 1L
    c(
      if (each) list(component = seq_len(k)),
      list(horizon = rep(unname(horizon), each = k), unit = object$period),
      unlist(columns, recursive = FALSE)
    )
  })
}

# A return rate for each group of the profile `x`, or NULL.
mixture_return_rates <- function(return_rate, x, call = caller_env()) {
  if (is.null(return_rate)) {
    return(NULL)
  }
  labels <- group_labels(x$groups)
  if (is.list(return_rate)) {
    estimates <- coef(return_rate)
    terms <- "return_rate"
    if (!terms %in% names(estimates)) {
      terms <- names_by_group(x$groups, x$groups, terms)
    }
    if (!all(terms %in% names(estimates))) {
      abort_migrata("argument", c(
        "{.arg return_rate} must be a fit with one return rate, or with one for
         each group of the mixture.",
        i = "Fit both with the same {.arg by}, or give numbers."
      ), call = call)
    }
    return_rate <- unname(estimates[terms])
  }
  check_numbers(return_rate, 0, 1, call = call)
  if (length(return_rate) > 1L && !is.null(names(return_rate))) {
    return_rate <- return_rate[match_ids(
      labels, names(return_rate), "the names of `return_rate`", "by", call
    )]
  }
  mixture_along(return_rate, length(labels), 0, call = call)
}

#' @rdname predict.migrata_rate_profile
#' @export
simulate.migrata_rate_profile <- function(object, nsim = 1, seed = NULL, ...,
                                          people = NULL, exposure = NULL) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  check_number(people, 1, whole = TRUE, allow_null = TRUE)
  lengths <- mixture_simulated_people(object, people, exposure, nsim)
  seed <- draw_seed(seed)
  mixture_stack(object, function(g) {
    profile <- object$profiles[[g]]
    moves <- cpp_mixture_simulate(
      mixture_model(profile$rate, profile$share), lengths[[g]] / object$per,
      nsim, seed, g
    )
    columns <- lapply(seq_len(nsim), function(s) moves[, s])
    names(columns) <- paste0("sim_", seq_len(nsim))
    c(list(exposure = lengths[[g]]), columns)
  })
}

# The exposure of each person to simulate, by group.
mixture_simulated_people <- function(x, people, exposure, nsim,
                                     call = caller_env()) {
  check_size <- function(people) {
    check_memory(32 * people * (nsim + 1), "The simulation", call)
  }
  cells <- x[["cells"]]
  if (is.null(people) && is.null(exposure) && !is.null(cells)) {
    check_size(nobs(x))
    return(lapply(cells, function(cell) {
      rep(cell$exposure, diff(c(0, round(cumsum(cell$weight)))))
    }))
  }
  if (is.null(people) && length(exposure) <= 1L) {
    abort_migrata(
      "argument", "Say how many people to simulate with {.arg people}.",
      call = call
    )
  }
  people <- people %||% length(exposure)
  check_size(as.double(people) * length(x$profiles))
  exposure <- mixture_along(
    exposure %||% x$per, people, 0,
    arg = "exposure", call = call
  )
  rep(list(exposure), length(x$profiles))
}
