# fit_rate_mixture() with `covariates`: each person's rate is their component's
# times exp(x'b), with x measured from its mean.

#' @param settings List of `k`, `level`, `tolerance` and `iterations`.
#' @param people Result of `mixture_people()`.
#' @noRd
mixture_regression <- function(covariates, people, settings,
                               call = caller_env()) {
  design <- mixture_design(covariates, people$data, call)
  used <- stats::complete.cases(design$matrix)
  if (!all(used)) {
    warn_migrata("dropped", "Left out {count_of(sum(!used), 'row')} with a
                             missing covariate.")
  }
  used <- used & people$weight > 0 & people$exposure > 0
  if (!any(used)) {
    abort_migrata("empty", "Nobody is left to fit.", call = call)
  }
  weight <- people$weight[used]
  x <- design$matrix[used, , drop = FALSE]
  centre <- colSums(weight * x) / sum(weight)
  distinct <- distinct_rows(c(
    list(moves = people$moves[used], exposure = people$exposure[used]),
    lapply(seq_along(centre), function(j) unname(x[, j]))
  ))
  sums <- lapply(
    list(n = weight, n_squared = weight^2), sum_by, distinct$index,
    nrow(distinct$rows)
  )
  cells <- mixture_cells(c(distinct$rows[1:2], sums), people$survey)
  x <- sweep(do.call(cbind, as.list(distinct$rows)[-(1:2)]), 2L, centre)
  colnames(x) <- names(centre)

  data <- list(
    y = cells$moves, offset = log(cells$exposure / people$per),
    weight = cells$weight, family = "poisson", fixed = x,
    random = matrix(1, nrow(x), dimnames = list(NULL, "(Intercept)"))
  )
  found <- mixture_regression_select(data, cells, people$per, settings, call)
  fit <- new_result(c(
    design[c("terms", "levels", "assign")], found, settings["level"],
    people[c("per", "period", "survey")], list(
      unit = paste("moves per", mixture_span(people$per, people$period)),
      choice = settings$k, centre = centre, cells = cells, design = x,
      cell = replace(rep(NA_integer_, length(used)), used, distinct$index)
    )
  ), "migrata_rate_regression")
  mixture_warn_regression(fit)
  fit
}

mixture_check_regression <- function(k, by, replicates, call = caller_env()) {
  if (identical(k, "npmle") || !is.null(by) || replicates > 0) {
    abort_migrata("argument", c(
      "{.arg covariates} and {.arg data} do not go with {.arg by},
       {.arg replicates} or {.code k = \"npmle\"}.",
      i = "Groups can enter the formula, and intervals need no replicates."
    ), call = call)
  }
}

#' A row for each person, or for each count with its frequency
#'
#' @return A list of their `moves`, `exposure`, `weight` and the data frame
#'   `data`; and `per`, `period` and `survey`, as in `mixture_data()`.
#' @noRd
mixture_people <- function(x, weights, exposure, data, per, weight_type,
                           call = caller_env()) {
  if (inherits(x, "migration_histories")) {
    if (length(c(weights, exposure, data)) > 0L) {
      abort_migrata("argument", "Histories bring their own {.arg weights},
                    {.arg exposure} and {.arg data}.", call = call)
    }
    frame <- histories_frame(x, call)
    check_microdata(x, call)
    rows <- tidy(x)
    mixture_note_unseen(rows$exposure == 0, rep(1, nrow(rows)), call)
    own <- ncol(rows) - length(frame$attributes) + seq_along(frame$attributes)
    return(list(
      moves = rows$moves, exposure = rows$exposure,
      weight = if (frame$weighted) rows$weight else rep(1, nrow(rows)),
      data = rlang::set_names(rows[own], frame$attributes),
      per = per %||% max(rows$exposure), period = frame$unit,
      survey = frame$weighted
    ))
  }
  x <- mixture_check_moves(x, call)
  if (!is.data.frame(data) || nrow(data) != length(x)) {
    abort_argument(data, "a data frame with a row for each count", "data", call)
  }
  weights <- mixture_along(weights, length(x), 0, call = call)
  if (weight_type != "survey") mixture_check_frequencies(weights)
  list(
    moves = x, weight = weights, data = data, per = per %||% 1,
    exposure = mixture_along(exposure, length(x), mixture_least_size,
                             call = call),
    period = mixture_count_period(exposure), survey = weight_type == "survey"
  )
}

#' The columns of a formula, without the intercept
#'
#' @param covariates One-sided formula, or the `terms` of an earlier design.
#' @param levels List of that design's factor levels, or `NULL`.
#' @return A list of the `matrix`, with `NA` where a covariate is missing; the
#'   `terms`, `levels`, and `assign`, the term of each column.
#' @noRd
mixture_design <- function(covariates, data, call, levels = NULL) {
  if (!rlang::is_formula(covariates, lhs = FALSE)) {
    abort_argument(covariates, "a formula like ~ age + sex", "covariates", call)
  }
  columns <- lapply(rlang::set_names(all.vars(covariates)), function(name) {
    plain_attribute(atomic_column(data, name, "covariates", call), call)
  })
  refuse <- function(cause) {
    abort_migrata(
      "formula", "{.arg covariates} cannot be made from these data.",
      parent = cause, call = call
    )
  }
  tryCatch(error = refuse, {
    frame <- stats::model.frame(
      covariates, list2DF(columns, nrow(data)),
      na.action = stats::na.pass, drop.unused.levels = is.null(levels),
      xlev = levels
    )
    terms <- attr(frame, "terms")
    stats::.checkMFClasses(attr(covariates, "dataClasses"), frame)
    categories <- Filter(function(x) is.factor(x) || is.character(x), frame)
    contrasts <- if (length(categories) > 0L) {
      lapply(categories, function(x) "contr.treatment")
    }
    x <- stats::model.matrix(terms, frame, contrasts)
  })
  if (ncol(x) < 2L || attr(terms, "intercept") == 0L ||
        !is.null(attr(terms, "offset"))) {
    abort_migrata("formula", c(
      "{.arg covariates} needs a term, an intercept and no offset.",
      i = "Time under observation goes in {.arg exposure}."
    ), call = call)
  }
  abort_rows(
    rowSums(is.infinite(x) | is.nan(x)) > 0 & stats::complete.cases(columns),
    "range", "{.arg covariates} has a value that is not finite",
    "The logarithm of 0 is a common cause.", call = call
  )
  # A result holds no environment but the global one.
  environment(terms) <- globalenv()
  list(
    matrix = x[, -1L, drop = FALSE], terms = terms,
    levels = stats::.getXlevels(terms, frame), assign = attr(x, "assign")[-1L]
  )
}

# The cells with each exposure multiplied by its rate ratio.
mixture_scaled_cells <- function(cells, design, slopes) {
  cells$exposure <- cells$exposure * exp(drop(design %*% slopes))
  cells
}

#' Fit each number of components, and choose one
#'
#' The ordinary Poisson slopes are consistent whatever the mixture. Given them,
#' the mixture without covariates supplies a start for each number. It also
#' decides, once more at the end, which rate is exactly 0.
#' @noRd
mixture_regression_select <- function(data, cells, per, settings, call) {
  starts <- function(slopes, method, ...) {
    scaled <- mixture_scaled_cells(cells, data$fixed, slopes)
    cpp_mixture_fit(
      mixture_cell_sample(mixture_pool_exposures(scaled), per),
      mixture_request(method, settings$tolerance, settings$iterations, ...)
    )
  }
  climb <- function(start, slopes) {
    mixture_glm_maximise(data, list(
      random = cbind(log(start$location)), fixed = slopes, share = start$share,
      variance = numeric()
    ), settings$tolerance, settings$iterations)
  }
  slopes <- mixture_glm_single(data, call)[-1L]
  asked <- if (is.numeric(settings$k)) settings$k else 0
  path <- starts(slopes, "path", asked)
  if (asked > 0) path <- utils::tail(utils::head(path, asked), 1L)
  selection <- NULL
  for (start in path) {
    fit <- climb(start, slopes)
    reached <- mixture_model(exp(c(fit$model$random)), fit$model$share)
    again <- starts(fit$model$fixed, "refit", start = reached)[[1L]]
    if (sum(again$location == 0) != sum(reached$location == 0)) {
      other <- climb(again, fit$model$fixed)
      if (other$log_likelihood >= fit$log_likelihood) fit <- other
    }
    k <- length(fit$model$share)
    n <- sum(data$weight)
    selection <- rbind(selection, data.frame(
      k, logLik = fit$log_likelihood,
      BIC = mixture_bic(fit$log_likelihood, k, n) + length(slopes) * log(n),
      converged = fit$score <= settings$tolerance
    ))
    chosen <- order(!selection$converged, selection$BIC)[1L]
    if (chosen == nrow(selection)) best <- fit
    if (chosen + 2L <= nrow(selection)) break
  }
  selection$chosen <- seq_len(nrow(selection)) == chosen
  list(
    model = best$model, selection = selection, max_score = best$score,
    covariance = mixture_glm_covariance(best, cells$weight^2 / cells$people)
  )
}

mixture_warn_regression <- function(fit) {
  found <- glance(fit)
  if (!found$converged) {
    warn_migrata("convergence", c(
      "The mixture did not converge.",
      x = "Its gradient is out by {signif(fit$max_score, 2L)}.",
      i = "Raise {.arg iterations} or {.arg tolerance}, or lower {.arg k}."
    ))
  } else if (is.numeric(fit$choice) && found$k < fit$choice) {
    warn_migrata("components", "The data support only {found$k} of the
                                {fit$choice} components asked for.")
  }
}
