#' How closely fitted flows match observed ones
#'
#' Pairs that are `NA` in either matrix are left out.
#'
#' @param observed,fitted Square numeric matrices over the same zones, in the
#'   same order.
#' @param diagonal Flag: do flows within a zone count?
#' @return A one-row data frame: the `pairs` compared; `cpc`, the common part
#'   (Sorensen's index); `srmse`, the root mean square error over the mean flow;
#'   `r_squared`, one minus the share of variance left in the errors;
#'   `correlation`; `mean_square_error` and `max_error`. A measure that is not
#'   defined is `NA`.
#' @noRd
flow_measures <- function(observed, fitted, diagonal = FALSE) {
  measures_of_sums(cpp_flow_errors(observed, fitted, nrow(observed), diagonal))
}

measures_of_sums <- function(sums) {
  mean_square <- ratio_or_na(sums$squared_error, sums$pairs)
  list2DF(list(
    pairs = sums$pairs,
    cpc = ratio_or_na(2 * sums$common, sums$observed + sums$fitted),
    srmse = ratio_or_na(sqrt(mean_square) * sums$pairs, sums$observed),
    r_squared = 1 - ratio_or_na(sums$squared_error, sums$observed_squares),
    correlation = ratio_or_na(
      sums$products, sqrt(sums$observed_squares * sums$fitted_squares)
    ),
    mean_square_error = mean_square,
    max_error = if (sums$pairs > 0) sums$max_error else NA_real_
  ))
}
