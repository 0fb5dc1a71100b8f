#' A migration profile from known rates and shares
#'
#' A profile says what share of a population moves at each rate.
#' [fit_rate_mixture()] estimates one. This function takes one from a
#' publication or a scenario, so that it can be summarised, projected, plotted
#' and simulated in the same way.
#'
#' @param rate Numeric vector of rates, 0 or more.
#' @param share Numeric vector of shares that add up to 1. A total within 0.01
#'   of 1 is put down to rounding and rescaled, with a note.
#' @param per Positive number: rates are moves per this many periods.
#' @param period String: the name of one period, in the singular.
#' @return An object of class `migrata_rate_profile`.
#' @seealso [tidy.migrata_rate_profile()], [predict.migrata_rate_profile()]
#' @examples
#' colombia <- rate_profile(
#'   colombia_profile$rate, colombia_profile$share,
#'   per = 8, period = "year"
#' )
#' colombia
#' predict(colombia, horizon = c(8, 40), return_rate = 0.7612)
#' @export
rate_profile <- function(rate, share, per = 1, period = "observation window") {
  rate <- check_numbers(rate, 0, mixture_most_size)
  share <- check_numbers(share, 0, 1)
  check_number(per, mixture_least_size, mixture_most_size)
  check_string(period)
  if (length(rate) != length(share)) {
    abort_migrata(
      "length", "{.arg rate} has {length(rate)} value{?s} and {.arg share} has
       {length(share)}."
    )
  }
  total <- sum(share)
  if (abs(total - 1) > 0.01) {
    abort_migrata("range", "{.arg share} must add up to 1, not {total}.")
  }
  if (abs(total - 1) > 1e-9) {
    inform_migrata(
      "rescaled", "Rescaled {.arg share}, which added up to {total}."
    )
  }
  rows <- order(rate, share)
  profile <- data.frame(
    rate = as.double(rate[rows]), share = as.double(share[rows]) / total
  )
  new_result(
    list(
      groups = list2DF(nrow = 1L), profiles = list(profile), per = per,
      period = period, unit = paste("moves per", mixture_span(per, period)),
      level = 0.95
    ),
    "migrata_rate_profile"
  )
}

#' The positions of a profile's groups, once its parts are known to agree
#'
#' A fit's cells and profile must still give its log-likelihood.
#' @noRd
mixture_groups <- function(x) {
  intact <- function(g) {
    p <- x$profiles[[g]]
    stopifnot(!is.unsorted(p$rate), abs(sum(p$share) - 1) < 1e-9, p >= 0)
    start <- mixture_model(p$rate, p$share)
    cells <- x[["cells"]][[g]]
    stopifnot(cells$people > 0, abs(diff(log(cells$n / cells$weight))) < 1e-9)
    !inherits(x, "migrata_rate_mixture") || all.equal(cpp_mixture_fit(
      mixture_cell_sample(cells, x$per),
      mixture_request("local", 0, 0, start = start)
    )[[1L]]$log_likelihood, x$measures[[g]]$logLik)
  }
  require_parts(profiles = {
    index <- if (ncol(x$groups) > 0L) distinct_rows(x$groups)$index else 1L
    identical(index, seq_along(x$profiles)) && length(index) > 0L &&
      all(vapply(index, intact, NA))
  })
  index
}

#' The share of all moves made by the least mobile `population`
#'
#' @param rate,share Numeric vectors. Rates with a positive share increase.
#' @param population Numeric vector of shares.
#' @return `NA` where nobody moves.
#' @noRd
mixture_lorenz <- function(rate, share, population) {
  mean_rate <- sum(rate * share)
  if (mean_rate == 0) {
    return(rep(NA_real_, length(population)))
  }
  below <- cumsum(share) - share
  taken <- pmin(pmax(outer(-below, population, `+`), 0), share)
  colSums(rate * taken) / mean_rate
}

#' The summary measures of a profile
#'
#' @param top Numeric vector: shares of the most mobile people.
#' @noRd
mixture_measures <- function(rate, share, top) {
  mean_rate <- sum(rate * share)
  # Mean difference between two people's rates, from their ranks.
  gini <- sum(rate * share * (2 * cumsum(share) - share - 1)) / mean_rate
  top_shares <- 1 - mixture_lorenz(rate, share, 1 - top)
  names(top_shares) <- sprintf("top_%.10g", 100 * top)
  c(
    mean_rate = mean_rate, no_move = sum(share * exp(-rate)),
    gini = if (mean_rate > 0) gini else NA_real_, top_shares
  )
}
