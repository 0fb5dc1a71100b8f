#' Read a comparison of flow models
#'
#' @param x,object A result of [compare_flow_models()].
#' @param type String: the table or plot. Each table has the columns `model` and
#'   `sample` (`"in_sample"` or `"cross_validated"`).
#'   * `"scores"`: `cpc` and `mean_square_error` with standard errors,
#'     `max_error`, `srmse` (the root mean square error over the mean flow),
#'     `r_squared`, `correlation` and the `pairs` scored.
#'   * `"gaps"` (table only): how far each model is behind the `best` on each
#'     `measure`, with simultaneous intervals and a `p_value` to match.
#'   * `"bias"`: each size class's expected outflow and inflow as ratios to the
#'     observed. It needs populations.
#'   * `"zones"`: each zone's observed and expected totals.
#'   * `"fit"` (plot only): those totals, fitted against observed, as in Figure
#'     4 of Prieto Curiel et al. (2018). `"zones"` draws the same.
#' @param ... Unused.
#' @return `tidy()` gives a data frame and `autoplot()` a ggplot. `glance()`
#'   names the best model by each measure. It, `print()` and the plots of bias
#'   and fit use the cross-validated flows where there are any.
#' @examples
#' gravity <- fit_city_model(korea_flows, "gravity")
#' radiation <- fit_city_model(korea_flows, "radiation")
#' comparison <- compare_flow_models(gravity, radiation, folds = 3)
#' tidy(comparison, "bias")
#' autoplot(comparison)
#' @export
tidy.migrata_flow_comparison <- function(
    x, type = c("scores", "gaps", "bias", "zones"), ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  check_format(x)
  table <- x[[check_choice(type)]]
  if (is.null(table)) {
    abort_migrata("missing", "Bias by size needs a population for every zone.")
  }
  table
}

compare_samples <- c(
  in_sample = "In sample", cross_validated = "Cross-validated"
)

# The rows of the most demanding sample in `table`.
compare_hardest <- function(table) {
  table[table$sample == table$sample[nrow(table)], ]
}

#' @export
glance.migrata_flow_comparison <- function(x, ...) {
  check_glance_dots(...)
  scores <- compare_hardest(x$scores)
  data.frame(
    models = length(unique(x$scores$model)), zones = length(unique(x$zones$id)),
    pairs = scores$pairs[1L], folds = x$folds, outflow = x$outflow,
    best_cpc = scores$model[which.max(scores$cpc)],
    best_mean_square_error = scores$model[which.min(scores$mean_square_error)],
    converged = x$converged
  )
}

#' @export
print.migrata_flow_comparison <- function(x, ...) {
  fit <- glance(x)
  print_finding(
    sprintf(
      "Flow models compared on %s pairs of %s zones", format_count(fit$pairs),
      format_count(fit$zones)
    ),
    compare_finding(x, "cpc", "places the most moves correctly (CPC)"),
    compare_finding(x, "mean_square_error", "has the least squared error"),
    if (x$outflow == "observed") "Every model was given each origin's total.",
    if (nlevels(x$bias$class) > 1L) {
      paste0(
        "The last column gives the moves that each model expects out of zones ",
        "of ", x$bias$class[1L], " people, as a share of those observed."
      )
    },
    if (!x$converged) "Not every fit converged."
  )
  for (sample in unique(x$scores$sample)) {
    own <- x$scores[x$scores$sample == sample, ]
    shown <- data.frame(
      model = own$model, CPC = format_exponent(own$cpc),
      `mean square error` = format_number(own$mean_square_error),
      `max error` = format_number(own$max_error),
      check.names = FALSE
    )
    if (nlevels(x$bias$class) > 1L) {
      small <- x$bias$sample == sample & x$bias$class == x$bias$class[1L]
      shown$`small zones` <- format_percent(x$bias$outflow_ratio[small], 0L)
    }
    cat("\n")
    print_finding(paste0(
      compare_samples[[sample]],
      if (sample == "cross_validated") paste(" by origin in", x$folds, "folds")
    ))
    print_table(shown)
  }
  invisible(x)
}

compare_finding <- function(x, measure, claim) {
  sample <- compare_hardest(x$scores)$sample[1L]
  gaps <- x$gaps[x$gaps$sample == sample & x$gaps$measure == measure, ]
  if (nrow(gaps) == 0L) {
    return(NULL)
  }
  close <- gaps$model[is.na(gaps$lower) | gaps$lower <= 0]
  level <- format_percent(x$level, 0L)
  paste0(
    compare_samples[[sample]], ", ", name_some(gaps$best[1L]), " ", claim,
    if (length(close) == 0L) {
      paste0(", and each lead is clear at the ", level, " level.")
    } else {
      paste0(
        ", but its lead over ", name_some(close), " is not clear at the ",
        level, " level."
      )
    }
  )
}
