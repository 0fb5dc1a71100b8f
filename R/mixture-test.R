#' Test how many components a rate mixture needs
#'
#' Tests `k` components against `k + 1` by the likelihood ratio. That ratio has
#' no chi-squared distribution in mixtures, so its p-value comes from a
#' parametric bootstrap (McLachlan, 1987): each replicate simulates everyone's
#' moves from the fit with `k` components, keeping their exposure, and searches
#' afresh for the best fits of both sizes.
#'
#' @param fit A result of [fit_rate_mixture()]. Each `by` group is tested alone.
#' @param k Whole numbers of components to test. `NULL` tests each number from 1
#'   to the fit's own.
#' @param replicates Whole number of bootstrap replicates.
#' @param level Number between 0 and 1. A test rejects at `1 - level`.
#' @param checkpoint String or `NULL`: a folder that lets the bootstrap resume;
#'   see [migrata_tasks].
#' @param x,object A result of `test_rate_components()`; for `anova()`, of
#'   [fit_rate_mixture()].
#' @param ... For `anova()`, fits to the same data with other numbers of
#'   components. Otherwise empty.
#' @return An object of class `migrata_component_test`. `tidy()` gives any `by`
#'   columns, `k`, the `statistic` (twice the gain in log-likelihood from one
#'   more component), its `critical` value and the `p_value`, which counts the
#'   data as one of the replicates. `glance()` gives the smallest `k` that is
#'   not rejected, or `NA` if all are. `autoplot()` shows the bootstrap
#'   distributions. `anova()` gives the table of `tidy()`, for each step from
#'   the smallest fit to the largest, or up to a single fit from 1 component.
#' @references McLachlan (1987). On bootstrapping the likelihood ratio test
#'   statistic for the number of components in a normal mixture. *Applied
#'   Statistics* 36, 318-324.
#' @examples
#' fit <- fit_rate_mixture(migration_histories(nlsy_regions))
#' test_rate_components(fit, replicates = 199)
#' @export
test_rate_components <- function(fit, k = NULL, replicates = 999, level = 0.95,
                                 checkpoint = NULL) {
  check_class(fit, "migrata_rate_mixture", "fit_rate_mixture")
  if (!is.null(k)) {
    check_numbers(k, 1, 1000, whole = TRUE)
    if (length(k) == 0L) abort_migrata("empty", "{.arg k} has no values.")
    k <- sort(unique(as.integer(k)))
  }
  check_number(replicates, 1, whole = TRUE)
  check_level(level)
  mixture_check_replicates(fit, replicates, rlang::current_env())
  if (!mixture_rejects(1 / (replicates + 1), level)) {
    warn_migrata("replicates", c(
      "With {replicates} replicate{?s} no test can reject at this level.",
      i = "Raise {.arg replicates}."
    ))
  }
  inputs <- list(
    fit[c("cells", "per", "tolerance", "iterations")], k, as.double(replicates)
  )
  job <- new_job("test_rate_components", inputs, checkpoint)
  tests <- lapply(seq_along(fit$profiles), function(g) {
    sizes <- k %||% seq_len(nrow(fit$profiles[[g]]))
    lapply(sizes, mixture_test_size, fit, g, job, replicates)
  })
  new_result(
    list(
      groups = fit$groups, tests = tests, replicates = replicates, level = level
    ),
    "migrata_component_test"
  )
}

#' @rdname test_rate_components
#' @export
anova.migrata_rate_mixture <- function(object, ..., replicates = 999) {
  fits <- list(object, ...)
  alike <- vapply(fits, function(fit) {
    inherits(fit, "migrata_rate_mixture") && identical(fit$cells, object$cells)
  }, logical(1))
  if (!all(alike)) {
    abort_migrata("argument", c(
      "The fits must be rate mixtures of the same data and groups.",
      i = "To compare groups, use {.code tidy(fit, \"differences\")}."
    ))
  }
  sizes <- unlist(lapply(fits, function(fit) glance(fit)$k))
  first <- if (length(fits) == 1L) 1L else min(sizes)
  steps <- first:max(max(sizes) - 1L, first)
  tidy(test_rate_components(object, steps, replicates))
}

mixture_rejects <- function(p_value, level) p_value <= 1 - level + 1e-12

mixture_test_size <- function(k, fit, g, job, replicates) {
  sample <- mixture_cell_sample(fit$cells[[g]], fit$per)
  request <- mixture_request("path", fit$tolerance, fit$iterations, k + 1)
  # Past the NPMLE, more components change nothing.
  pair <- function(fits) fits[pmin(k + 0:1, length(fits))]
  ratio <- function(fits) {
    max(2 * diff(mixture_field(fits, "log_likelihood")), 0)
  }
  observed <- pair(cpp_mixture_fit(sample, request))
  results <- run_tasks(
    job, replicates, mixture_replicates,
    sample = sample, requests = list(request), truth = observed[[1L]],
    stream = (g - 1L) * 1000L + k, stage = paste("group", g, k, sep = "-")
  )
  pairs <- lapply(results, function(result) pair(result$fits))
  mixture_warn_replicates(unlist(pairs, recursive = FALSE), fit$tolerance)
  list(
    k = as.double(k), statistic = ratio(observed),
    null = vapply(pairs, ratio, 0)
  )
}

mixture_test_table <- function(tests, level) {
  column <- function(value) vapply(tests, value, numeric(1))
  data.frame(
    k = as.integer(mixture_field(tests, "k")),
    statistic = mixture_field(tests, "statistic"),
    critical = column(function(test) {
      stats::quantile(test$null, level, names = FALSE, type = 6L)
    }),
    p_value = column(function(test) {
      (1 + sum(test$null >= test$statistic)) / (1 + length(test$null))
    })
  )
}

#' @rdname test_rate_components
#' @export
tidy.migrata_component_test <- function(x, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  bind_groups(x$groups, lapply(x$tests, mixture_test_table, x$level))
}

#' @rdname test_rate_components
#' @export
glance.migrata_component_test <- function(x, ...) {
  check_glance_dots(...)
  bind_groups(x$groups, lapply(x$tests, function(tests) {
    table <- mixture_test_table(tests, x$level)
    data.frame(
      k = table$k[!mixture_rejects(table$p_value, x$level)][1L],
      level = x$level, replicates = x$replicates
    )
  }))
}

#' @export
print.migrata_component_test <- function(x, ...) {
  title <- "Bootstrap test of the number of components"
  enough <- glance(x)$k
  cutoff <- paste0("at the ", format_number(100 * (1 - x$level)), "% level")
  for (g in seq_along(x$tests)) {
    table <- mixture_test_table(x$tests[[g]], x$level)
    print_finding(
      mixture_title(title, x$groups, g),
      sprintf(
        "%d against %d: likelihood ratio %s, p = %s.", table$k, table$k + 1L,
        format_number(table$statistic), format_number(table$p_value, 2L)
      ),
      if (is.na(enough[g])) {
        paste0("Every number tested is too few, ", cutoff, ".")
      } else {
        paste0("The fewest not rejected ", cutoff, " is ", enough[g], ".")
      }
    )
  }
  cat("Replicates for each test: ", format_count(x$replicates), ".\n", sep = "")
  invisible(x)
}
