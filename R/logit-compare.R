#' Compare logit gravity fits across scales, and validate them
#'
#' Sets the coefficients of several fits side by side (Figure 3 of Siraj et al.
#' 2020) and, given `flows`, scores each fit's predictions of them (Figure 8).
#'
#' A fit finer than `flows` has its predictions added up. A coarser one has them
#' shared out, and says nothing of pairs inside one of its units. Where a fit
#' was made to flows between larger units than those of `flows`, the baseline
#' `"population share"` shares out those observed flows with no model at all.
#'
#' The paper shares out a coarse prediction by giving every destination in a
#' unit the whole unit's probability, which multiplies the flow by the number of
#' destinations. That is `split = "uniform"`; the default conserves the flow.
#'
#' @param ... Named results of [fit_gravity_logit()]. For validation they must
#'   have been given the same zones, the coarser ones through `scale`.
#' @param flows `NULL`, or a [migration_flows()] object of the whole
#'   population's flows to score against. Unobserved pairs are left out.
#' @param by String: the column of the zones that holds the units which `flows`
#'   connects. `NULL` if it connects the zones themselves.
#' @param split String: `"population"` or `"uniform"`; see Details.
#' @param adjust Flag: also score each fit that has a `by` after scaling it to
#'   its observed flows, as in [predict.migrata_logit()]?
#' @return A result of class `migrata_logit_comparison`. `tidy()` gives every
#'   `model`'s coefficients or, with `type = "validation"`, its scores on each
#'   `subset` of pairs: those that every model predicts (`"common"`), those that
#'   some do not (`"other"`), and common ones between units of a single zone
#'   (`"single zones"`). The scores are the `correlation` of flows and the
#'   `log_correlation` of positive ones; `cpc`, the share of migrants that both
#'   tables have in common; `srmse`, the root mean square error over the mean
#'   flow; and the `ratio` of predicted to observed migrants. `glance()` gives
#'   each fit's row.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' terms <- ~ log(distance) + destination(log(population))
#' fine <- fit_gravity_logit(
#'   terms, regions, korea_zones, by = "parent", method = "mode"
#' )
#' broad <- fit_gravity_logit(
#'   terms, regions, korea_zones, scale = "parent", method = "mode"
#' )
#' compare_gravity_logit(fine = fine, broad = broad, flows = korea_flows)
#' @export
compare_gravity_logit <- function(..., flows = NULL, by = NULL,
                                  split = c("population", "uniform"),
                                  adjust = FALSE) {
  call <- environment()
  fits <- rlang::dots_list(..., .named = TRUE)
  if (length(fits) == 0L) {
    abort_migrata("argument", "Give at least one fit to compare.")
  }
  check_unique(names(fits), "The fits' names repeat")
  for (name in names(fits)) as_logit(fits[[name]], name)
  check_string(by, allow_null = TRUE)
  split <- check_choice(split)
  check_flag(adjust)
  stacked <- function(describe) {
    do.call(rbind, lapply(names(fits), function(model) {
      cbind(model, describe(fits[[model]]))
    }))
  }
  fields <- list(coefficients = stacked(tidy), fits = stacked(glance))
  if (!is.null(flows)) {
    fields <- c(
      fields, logit_validate(fits, as_flows(flows), by, split, adjust, call)
    )
  }
  new_result(fields, "migrata_logit_comparison")
}

logit_validate <- function(fits, flows, by, split, adjust, call) {
  check_memory(
    (40 + 16 * length(fits)) * length(flows$ids)^2, "Validating the fits", call
  )
  predictions <- list()
  baseline <- NULL
  for (name in names(fits)) {
    fit <- fits[[name]]
    place <- logit_placing(fit, flows$ids, by, call)
    predictions[[name]] <- logit_predict_at(fit, place, split, FALSE, call)
    if (adjust && !is.null(fit$by)) {
      predictions[[paste(name, "adjusted")]] <-
        logit_predict_at(fit, place, split, TRUE, call)
    }
    baseline <- baseline %||% logit_baseline(fit, place, call)
  }
  predictions[["population share"]] <- baseline
  predictions <- lapply(predictions, function(x) x[flows$ids, flows$ids])
  observed <- as.matrix(flows)
  diag(observed) <- NA
  single <- tabulate(place$target)[match(flows$ids, place$ids)] == 1L
  list(
    validation = logit_scores(observed, predictions, single),
    flows = logit_scored_pairs(observed, predictions)
  )
}

# Where the zones given to a fit lie: in which `target` of the units `ids` that
# are scored, and in which `zone` of the model.
logit_placing <- function(fit, scored, by, call) {
  zones <- fit$base_zones %||% fit$zones
  labels <- logit_units(zones, by, call)
  ids <- sort_ids(labels)
  match_ids(scored, ids, "the fits' zones, or their `by`", "flows", call)
  list(
    ids = ids, target = match(labels, ids), population = zones$population,
    zone = match(logit_units(zones, fit$scale, call), fit$zones$id)
  )
}

logit_lies_within <- function(inner, outer) {
  identical(outer[match(inner, inner)], outer)
}

logit_predict_at <- function(fit, place, split, adjust, call) {
  model <- logit_design(fit, fit$zones, fit$by, call)
  totals <- if (adjust) logit_totals(fit, model$groups, call) else numeric()
  forecast <- function(unit) {
    logit_forecast(model, rbind(fit$mode), unit, totals, call = call)$flows
  }
  if (!logit_lies_within(place$zone, place$target)) {
    return(logit_share_out(forecast(model$rows), place$zone, place, split))
  }
  flows <- forecast(place$target[match(model$rows, place$zone)])
  structure(flows, dimnames = list(place$ids, place$ids))
}

logit_baseline <- function(fit, place, call) {
  labels <- logit_units(fit$zones, fit$by, call)[place$zone]
  group <- match(labels, rownames(fit$observed))
  if (!logit_lies_within(group, place$target)) {
    logit_share_out(fit$observed / fit$fraction, group, place, "population")
  }
}

# Shares flows between coarse units, the zones' `source`, among the targets. A
# pair that any unknown flow would feed, such as one inside a unit, is NA.
logit_share_out <- function(flows, source, place, split) {
  n <- length(place$ids)
  overlap <- function(x) {
    matrix(sum_by(x, pair_key(source, place$target, n), n * nrow(flows)), n)
  }
  touches <- overlap(rep(1, length(source))) > 0
  people <- overlap(place$population)
  share <- sweep(people, 2L, pmax(colSums(people), .Machine$double.xmin), "/")
  diag(flows) <- NA
  unknown <- is.na(flows)
  arriving <- if (split == "uniform") touches else share
  shared <- tcrossprod(share %*% replace(flows, unknown, 0), arriving)
  shared[tcrossprod(touches %*% unknown, touches) > 0] <- NA
  structure(shared, dimnames = list(place$ids, place$ids))
}

logit_scores <- function(observed, predictions, single) {
  common <- !Reduce(`|`, lapply(predictions, is.na))
  subsets <- list(common = common, other = !common)
  if (!all(single)) subsets[["single zones"]] <- common & outer(single, single)
  rows <- lapply(names(subsets), function(subset) {
    kept <- replace(observed, !subsets[[subset]], NA)
    do.call(rbind, lapply(names(predictions), function(model) {
      cbind(subset, model, logit_score(kept, predictions[[model]]))
    }))
  })
  table <- do.call(rbind, rows)
  table <- table[table$pairs > 0, ]
  rownames(table) <- NULL
  table
}

logit_score <- function(observed, predicted) {
  scores <- flow_measures(observed, predicted)
  known <- which(!is.na(observed) & !is.na(predicted))
  observed <- observed[known]
  predicted <- predicted[known]
  positive <- observed > 0 & predicted > 0
  logs <- log(cbind(observed[positive], predicted[positive]))
  cbind(
    scores[c("pairs", "correlation")],
    log_correlation = suppressWarnings(stats::cor(logs)[2L]),
    scores[c("cpc", "srmse")],
    ratio = ratio_or_na(sum(predicted), sum(observed))
  )
}

# The pairs that plots on a log scale can show.
logit_scored_pairs <- function(observed, predictions) {
  positive <- which(observed > 0)
  do.call(rbind, lapply(names(predictions), function(model) {
    shown <- positive[which(predictions[[model]][positive] > 0)]
    data.frame(
      model = factor(rep(model, length(shown)), names(predictions)),
      observed = observed[shown], fitted = predictions[[model]][shown]
    )
  }))
}

#' @rdname compare_gravity_logit
#' @param x A result of `compare_gravity_logit()`.
#' @param type String: `"coefficients"` or `"validation"`.
#' @export
tidy.migrata_logit_comparison <- function(x,
                                          type = c("coefficients",
                                                   "validation"),
                                          ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  if (type == "validation") logit_check_validated(x)
  x[[type]]
}

logit_check_validated <- function(x, call = caller_env()) {
  if (is.null(x$validation)) {
    abort_migrata("argument", c(
      "The comparison has no validation.",
      i = "Give {.fn compare_gravity_logit} the {.arg flows} to score against."
    ), call = call)
  }
}

#' @export
glance.migrata_logit_comparison <- function(x, ...) {
  rlang::check_dots_empty()
  x$fits
}

#' @export
print.migrata_logit_comparison <- function(x, ...) {
  table <- x$coefficients
  terms <- unique(table$term)
  estimates <- matrix(
    "", length(terms), nrow(x$fits),
    dimnames = list(paste0("  ", terms), x$fits$model)
  )
  cells <- cbind(match(table$term, terms), match(table$model, x$fits$model))
  estimates[cells] <- sprintf("%.3f", table$estimate)
  print_finding(
    "Logit gravity models compared",
    "Each model's terms are scaled over its own zones."
  )
  print(estimates, quote = FALSE, right = TRUE)
  scores <- x$validation[x$validation$subset == "common", ]
  if (NROW(scores) > 0L) {
    best <- which.max(scores$cpc)
    print_finding("", paste0(
      "On the ", format_count(scores$pairs[1L]), " observed pairs that all ",
      "predict, ", scores$model[best], " has the most migrants in common with ",
      "the data (cpc): ", format_percent(scores$cpc[best], 0L), "."
    ))
    rownames(scores) <- paste0("  ", scores$model)
    print(round(scores[-(1:3)], 3L))
  }
  invisible(x)
}
