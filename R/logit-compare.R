#' Compare logit gravity fits across scales, and validate them
#'
#' Sets the coefficients of several fits side by side (Figure 3 of Siraj et al.
#' 2020) and, given `flows`, scores each fit's predictions of them (Figure 8).
#'
#' A fit finer than `flows` has its predictions added up. A coarser one has them
#' shared out, and says nothing of pairs inside one of its units. Where a fit
#' was made to flows between larger units than those of `flows`, two baselines
#' share out those observed flows with nothing fitted. `"population share"` does
#' so by the zones' populations alone. `"unfitted gravity"` does so in
#' proportion to \eqn{P_i P_j / d_{ij}}, and inside units uses the same constant
#' as between all of them. It needs distances, and is the score to beat.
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
  baselines <- NULL
  for (name in names(fits)) {
    fit <- fits[[name]]
    place <- logit_placing(fit, flows$ids, by, call)
    predictions[[name]] <- logit_predict_at(fit, place, split, FALSE, call)
    if (adjust && !is.null(fit$by)) {
      predictions[[paste(name, "adjusted")]] <-
        logit_predict_at(fit, place, split, TRUE, call)
    }
    baselines <- baselines %||% logit_baselines(fit, place, call)
  }
  predictions <- lapply(c(predictions, baselines), \(x) x[flows$ids, flows$ids])
  observed <- as.matrix(flows)
  diag(observed) <- NA
  single <- tabulate(place$target)[match(flows$ids, place$ids)] == 1L
  list(
    validation = logit_scores(observed, predictions, single),
    flows = logit_scored_pairs(observed, predictions),
    busiest = logit_busiest(
      c(list(Observed = observed), predictions[names(fits)]),
      logit_unit_zones(fit$base_zones %||% fit$zones, by, flows, call)
    )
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

logit_baselines <- function(fit, place, call) {
  labels <- logit_units(fit$zones, fit$by, call)[place$zone]
  group <- match(labels, rownames(fit$observed))
  if (logit_lies_within(group, place$target)) {
    return(NULL)
  }
  totals <- fit$observed / fit$fraction
  baselines <- list(
    `population share` = logit_share_out(totals, group, place, "population")
  )
  zones <- fit$base_zones %||% fit$zones
  if (has_centres(zones) || !is.null(attr(zones, "distances"))) {
    gravity <- logit_unfitted_gravity(zones, totals, group)
    gravity <- logit_add_blocks(gravity, place$target)
    dimnames(gravity) <- list(place$ids, place$ids)
    baselines[["unfitted gravity"]] <- gravity
  }
  baselines
}

logit_add_blocks <- function(x, group) t(rowsum(t(rowsum(x, group)), group))

# P_i P_j / d between the zones, scaled to the `totals` between their groups.
# Zones that share a centre are put as far apart as the nearest that do not.
logit_unfitted_gravity <- function(zones, totals, group) {
  distances <- zone_distances(zones)
  gravity <- outer(zones$population, zones$population) /
    pmax(distances, min(distances[distances > 0], .Machine$double.xmax))
  diag(gravity) <- 0
  sums <- logit_add_blocks(gravity, group)
  known <- !is.na(totals) & sums > 0
  scaling <- ifelse(known, totals / sums, sum(totals[known]) / sum(sums[known]))
  gravity * scaling[group, group]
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

# The flows among the eight units that have the largest observed flows, for
# Figure 5: a list of their `tables`, and all the `zones` as a background.
logit_busiest <- function(tables, zones) {
  observed <- replace(tables$Observed, is.na(tables$Observed), 0)
  largest <- pmax(apply(observed, 1L, max), apply(observed, 2L, max))
  kept <- utils::head(order(-largest), 8L)
  attr(zones, "distances") <- NULL
  list(zones = zones, tables = lapply(tables, function(x) x[kept, kept]))
}
