# Survey shares and path estimates are matrices with a column per group, beside
# a data frame `groups` with a row per group (and no columns without `by`).

path_table_names <- c(
  "childhood", "first", "second", "measure", "from", "to", "share", "term",
  "estimate", "minimum", "maximum", "gap", "std_error", "lower", "upper",
  "observed", "fitted", "error", "error_sd", "prior", "probability",
  "converged", "divergence", "weight", "cluster", "stratum", "previous",
  "current", "moved"
)

#' The distinct `rows` of the `by` columns, and each row's `index` among them
#' @noRd
path_groups <- function(data, by, call = caller_env()) {
  found <- group_rows(data, by, NULL, call, path_table_names, exact = TRUE)
  list(rows = found$groups, index = found$index)
}

check_path_by <- function(by, data, call = caller_env()) {
  if (length(by) > 0L) check_by(by, names(data), call, path_table_names, FALSE)
}

#' Rescale each column to sum to 1, if only rounding keeps it from that
#'
#' @param what String: the subject of "... sum to 0.7".
#' @noRd
rescale_shares <- function(shares, groups, what, call = caller_env()) {
  total <- colSums(shares)
  off <- abs(total - 1) > share_rounding
  if (any(off)) {
    abort_migrata("sum", c(
      "{what} sum to {name_some(signif(total[off], 4L))}, not
       1{for_groups(groups, off)}.",
      i = "Look for a row that is missing or mistyped.",
      i = if (ncol(groups) == 0L) "Several surveys need {.arg by}."
    ), call = call)
  }
  off <- abs(total - 1) > 1e-9
  if (any(off)) {
    inform_migrata(
      "rescaled", "{what} were rescaled to sum to 1{for_groups(groups, off)}."
    )
  }
  shares / rep(total, each = nrow(shares))
}

# Enough for a few shares printed as whole percentages.
share_rounding <- 0.0201

#' A column of shares as fractions
#' @noRd
read_share_column <- function(data, column, percent, call = caller_env()) {
  check_flag(percent, call = call)
  values <- get_column(data, column, "share", call)
  values <- check_numbers(values, 0, 100, arg = column, call = call)
  if (percent) {
    return(as.double(values) / 100)
  }
  abort_rows(
    values > 1 + 1e-12, "percent", "{.arg {column}} exceeds 1",
    "If the shares are percentages, set {.code percent = TRUE}.",
    call = call
  )
  pmin(as.double(values), 1)
}
