# Differences between groups, with their intervals.

#' Every pair of `n` groups, as the positions `group` and `reference`
#' @noRd
group_pairs <- function(n) {
  later <- n - seq_len(n)
  list(
    group = sequence(later, seq_len(n) + 1L), reference = rep(seq_len(n), later)
  )
}

#' Differences between every pair of groups, with percentile intervals
#'
#' @param estimates Numeric matrix with a named row per group and a named column
#'   per term.
#' @param replicates List with a matrix for each group: a row per bootstrap
#'   replicate and the same columns. Missing replicates are left out.
#' @param level Number between 0 and 1.
#' @return A data frame of `group`, `reference`, `term`, `estimate` (group minus
#'   reference), `std_error`, `lower`, `upper` and a two-sided `p_value`.
#' @noRd
group_differences <- function(estimates, replicates, level) {
  pairs <- group_pairs(nrow(estimates))
  term <- rep(seq_len(ncol(estimates)), length(pairs$group))
  group <- rep(pairs$group, each = ncol(estimates))
  reference <- rep(pairs$reference, each = ncol(estimates))
  spread <- vapply(seq_along(term), function(i) {
    gaps <- replicates[[group[i]]][, term[i]] -
      replicates[[reference[i]]][, term[i]]
    gaps <- gaps[!is.na(gaps)]
    if (length(gaps) < 2L) {
      return(rep(NA_real_, 4L))
    }
    tail <- (1 + min(sum(gaps <= 0), sum(gaps >= 0))) / (1 + length(gaps))
    c(stats::sd(gaps), percentile_interval(gaps, level), min(2 * tail, 1))
  }, numeric(4))
  data.frame(
    group = rownames(estimates)[group],
    reference = rownames(estimates)[reference],
    term = colnames(estimates)[term],
    estimate = estimates[cbind(group, term)] -
      estimates[cbind(reference, term)],
    std_error = spread[1L, ], lower = spread[2L, ], upper = spread[3L, ],
    p_value = spread[4L, ]
  )
}

percentile_interval <- function(replicates, level) {
  stats::quantile(
    replicates, interval_tails(level),
    names = FALSE, na.rm = TRUE, type = 6L
  )
}

check_has_groups <- function(groups, call = caller_env()) {
  if (nrow(groups) < 2L) {
    abort_migrata("groups", c(
      "Differences need two or more groups.",
      i = "Name an attribute with {.arg by}."
    ), call = call)
  }
}
