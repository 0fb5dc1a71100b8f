#' Score expected flows
#'
#' @param data Result of `compare_align()`.
#' @param samples List, by sample, of named lists of matrices.
#' @param classes Factor over the zones, or `NULL`.
#' @return A list of the data frames `scores`, `gaps`, `bias` and `zones`.
#' @noRd
compare_score <- function(data, samples, classes, outflow, level,
                          call = caller_env()) {
  observed <- data$observed
  known <- sum(!is.na(observed))
  every <- unlist(unname(samples), recursive = FALSE)
  for (expected in every) observed[is.na(expected)] <- NA
  if (sum(observed, na.rm = TRUE) == 0) {
    abort_migrata(
      "empty", "No observed move is on a pair that every model predicts.",
      call = call
    )
  }
  lost <- known - sum(!is.na(observed))
  if (lost > 0) {
    inform_migrata(
      "unobserved", "Observed pairs that some model does not predict, and so
      not scored: {format_count(lost)}."
    )
  }
  rows <- data.frame(
    model = names(every), sample = rep(names(samples), lengths(samples))
  )
  each <- lapply(unname(every), function(expected) {
    expected[is.na(observed)] <- NA
    if (outflow == "observed") {
      expected <- compare_rescale(expected, rowSums(observed, na.rm = TRUE))
    }
    list(
      measures = flow_measures(observed, expected),
      influence = compare_influences(observed, expected),
      margins = city_margins(observed, expected)
    )
  })
  stack <- function(tables) {
    sizes <- vapply(tables, nrow, integer(1))
    data.frame(
      rows[rep(seq_along(tables), sizes), ], do.call(rbind, tables),
      row.names = NULL
    )
  }
  scores <- stack(lapply(each, function(own) {
    errors <- lapply(own$influence, function(x) sqrt(compare_variance(x)))
    data.frame(
      own$measures,
      cpc_std_error = errors$cpc,
      mean_square_std_error = errors$mean_square_error
    )
  }))
  list(
    scores = scores[c(
      "model", "sample", "cpc", "cpc_std_error", "mean_square_error",
      "mean_square_std_error", "max_error", "srmse", "r_squared", "correlation",
      "pairs"
    )],
    gaps = compare_gaps(scores, lapply(each, `[[`, "influence"), level),
    bias = if (!is.null(classes)) {
      stack(lapply(each, function(own) compare_bias(own$margins, classes)))
    },
    zones = stack(lapply(each, function(own) cbind(data$zones, own$margins)))
  )
}

# What each zone, and each two zones, add to the two main measures. Both are
# ratios of sums over pairs.
compare_influences <- function(observed, expected) {
  scored <- !is.na(observed)
  zones <- rowSums(scored) + colSums(scored) > 0
  ratio <- function(top, bottom) {
    both_ways <- function(x) {
      x[!scored] <- 0
      x + t(x)
    }
    top <- both_ways(top)
    bottom <- both_ways(bottom)
    rest <- function(x) sum(x) / 2 - rowSums(x)[zones]
    linear <- 2 * (top - bottom * sum(top) / sum(bottom)) / sum(bottom)
    list(without = rest(top) / rest(bottom), pairs = linear[upper.tri(linear)])
  }
  list(
    cpc = ratio(2 * pmin(observed, expected), observed + expected),
    mean_square_error = ratio((observed - expected)^2, scored)
  )
}

# The dyadic cluster-robust variance, which lets any two flows that share a zone
# be correlated. The jackknife over zones counts each pair's own variance at
# both its ends, so that is taken off once.
compare_variance <- function(influence) {
  x <- influence$without
  own <- sum(influence$pairs^2)
  max((length(x) - 1) * mean((x - mean(x))^2) - own, own)
}

# How far each model is behind the best of its sample. Models err together on
# the same zones, so a gap is known better than either score. Any model might
# have come first, so the intervals hold for all pairs of models together.
compare_gaps <- function(scores, influences, level) {
  signs <- c(cpc = -1, mean_square_error = 1)
  samples <- lapply(unique(scores$sample), \(x) which(scores$sample == x))
  gaps <- lapply(names(signs), function(measure) {
    loss <- signs[[measure]] * scores[[measure]]
    parts <- lapply(influences, `[[`, measure)
    lapply(samples, function(rows) {
      rows <- c(rows[which.min(loss[rows])], rows[-which.min(loss[rows])])
      pairs <- lapply(group_pairs(length(rows)), function(k) rows[k])
      variances <- vapply(seq_along(pairs$group), function(k) {
        compare_variance(
          Map(`-`, parts[[pairs$group[k]]], parts[[pairs$reference[k]]])
        )
      }, numeric(1))
      intervals <- simultaneous_intervals(
        loss[pairs$group] - loss[pairs$reference], variances, level,
        df = length(parts[[1L]]$without) - 1
      )
      data.frame(
        scores[pairs$group, c("model", "sample")],
        measure = rep(measure, length(variances)),
        best = scores$model[pairs$reference], intervals
      )[pairs$reference == rows[1L], ]
    })
  })
  data.frame(do.call(rbind, unlist(gaps, FALSE)), row.names = NULL)
}

compare_bias <- function(margins, classes) {
  sums <- rowsum(margins, classes)
  data.frame(
    class = factor(levels(classes), levels(classes)),
    zones = tabulate(classes),
    outflow_ratio = ratio_or_na(sums$expected_outflow, sums$outflow),
    inflow_ratio = ratio_or_na(sums$expected_inflow, sums$inflow)
  )
}
