#' Flows from a spatial interaction model
#'
#' `predict()` keeps the fitted beta and balances the model afresh for new
#' totals, distances or zones, over every pair but the structural zeros.
#'
#' What is not given stays as in the fit. On a constrained side that is the
#' total of the fitted flows, estimates for unobserved pairs included. On a free
#' side, `outflow` or `inflow` is the zones' mass, unless the model takes its
#' `mass` from a column of the zones. An unconstrained model's flows add up to
#' the sum of `outflow`.
#'
#' @param object A result of [fit_spatial_interaction()].
#' @param outflow,inflow `NULL`, or numeric vectors named by zone id.
#' @param zones `NULL`, or a [migration_zones()] object to predict for, in place
#'   of the fit's zones and distances.
#' @param distances `NULL`, or a matrix as in [migration_zones()].
#' @param rescale Flag: scale `inflow` to the sum of `outflow`? Otherwise a
#'   doubly constrained model refuses sums that differ.
#' @param nsim Whole number: how many sets of flows to simulate.
#' @param seed `NULL` or a whole number, as in [stats::simulate()].
#' @param ... Must be empty.
#' @return `fitted()` gives a matrix with origins in rows. It estimates
#'   unobserved pairs too, and has `NA` for those that the data say nothing
#'   about. `residuals()` gives the observed less the fitted flows, and `NA`
#'   outside the model. `predict()` gives a [migration_flows()] object, and
#'   `simulate()` a list of them, with Poisson counts around the fitted flows.
#' @examples
#' fit <- fit_spatial_interaction(korea_flows)
#'
#' # A fast railway halves the distance between Seoul and Busan.
#' km <- zone_distances(korea_zones)
#' ends <- c("Seoul", "Busan")
#' km[ends, ends] <- km[ends, ends] / 2
#' fitted(fit)[ends, ends]
#' as.matrix(predict(fit, distances = km))[ends, ends]
#' @export
predict.migrata_interaction <- function(object, outflow = NULL, inflow = NULL,
                                        zones = NULL, distances = NULL,
                                        rescale = FALSE, ...) {
  rlang::check_dots_empty()
  check_flag(rescale)
  if (is.null(outflow %||% inflow %||% zones %||% distances)) {
    flows <- object$flows
    return(new_flows(flows$ids, flows$zones, matrix = fitted(object)))
  }
  settings <- object$settings
  if (!is.null(zones %||% distances)) settings["distances"] <- list(distances)
  zones <- as_zones(
    zones %||% interaction_zones(object$flows, settings$distances)
  )
  check_interaction_memory(zones, 3)
  sizes <- prediction_sizes(object, zones, outflow, inflow)
  if (settings$constraint == "doubly") sizes <- agree_totals(sizes, rescale)
  transposed <- interaction_transposed(settings)
  sides <- if (transposed) c("inflow", "outflow") else c("outflow", "inflow")
  margins <- list(
    rows = sizes[[sides[1L]]], columns = sizes[[sides[2L]]], total = sizes$total
  )
  margins$betas <- prediction_betas(object, zones$id, margins$columns)
  margins$typical_beta <- stats::median(margins$betas)
  space <- interaction_space(zones, settings, transposed)
  factors <- cpp_interaction_balance(space, margins, settings)
  if (length(factors$cells$rows) > 0L) {
    abort_zero_distances(factors$cells, zones, transposed, environment())
  }
  factors$betas <- margins$betas
  counts <- interaction_matrix(space, factors, settings, transposed, zones$id)
  check_margins_met(counts, sizes, settings, zones)
  if (!is.null(settings$distances)) {
    zones <- migration_zones(zones, distances = settings$distances)
  }
  new_flows(zones$id, zones, matrix = counts)
}

#' @rdname predict.migrata_interaction
#' @export
fitted.migrata_interaction <- function(object, ...) {
  rlang::check_dots_empty()
  settings <- object$settings
  table <- object$zones
  zones <- interaction_zones(object$flows, settings$distances)
  check_interaction_memory(zones, 3)
  transposed <- settings$specific == "origin"
  logs <- list(table$origin_log, table$destination_log)
  names(logs) <- c("row_logs", "column_logs")[if (transposed) 2:1 else 1:2]
  counts <- interaction_matrix(
    interaction_space(zones, settings, transposed),
    c(logs, list(betas = object$working_beta)), settings, transposed, table$id
  )
  if (has_unobserved(object$flows)) counts[unknowable_cells(object)] <- NA
  counts
}

#' @rdname predict.migrata_interaction
#' @export
residuals.migrata_interaction <- function(object, ...) {
  rlang::check_dots_empty()
  modelled_counts(object) - fitted(object)
}

#' @rdname predict.migrata_interaction
#' @export
simulate.migrata_interaction <- function(object, nsim = 1, seed = NULL, ...) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  seed <- draw_seed(seed)
  flows <- object$flows
  check_memory(
    8 * nsim * length(flows$ids)^2, paste(format_count(nsim), "simulations")
  )
  means <- fitted(object)
  lapply(seq_len(nsim), function(task) {
    counts <- cpp_interaction_draw(means, seed, task)
    new_flows(flows$ids, flows$zones, matrix = counts)
  })
}

# The observed flows, with NA in the cells that the model leaves out.
modelled_counts <- function(fit) {
  counts <- as.matrix(fit$flows)
  zeros <- fit$settings$structural_zeros
  if (!is.null(zeros)) counts[cbind(zeros$origin, zeros$destination)] <- NA
  if (fit$settings$intrazonal == "exclude") diag(counts) <- NA
  counts
}

interaction_matrix <- function(space, factors, settings, transposed, ids) {
  counts <- cpp_interaction_flows(space, factors, settings, transposed)
  dimnames(counts) <- list(origin = ids, destination = ids)
  counts
}

# The unobserved cells that the fit cannot estimate: those of a zone with no
# observed flow or no beta, and those between parts that no observed flow links.
unknowable_cells <- function(fit) {
  table <- fit$zones
  settings <- fit$settings
  n <- nrow(table)
  counts <- interaction_counts(fit$flows, FALSE)
  mask <- interaction_mask(table$id, settings$structural_zeros, FALSE, counts)
  if (settings$intrazonal == "exclude") {
    mask[pair_key(seq_len(n), seq_len(n), n)] <- as.raw(2L)
  }
  column <- function(j) (j - 1) * n + seq_len(n)
  seen <- list(origin = logical(n), destination = logical(n))
  for (j in seq_len(n)) {
    observed <- mask[column(j)] == as.raw(0L)
    seen$origin <- seen$origin | observed
    seen$destination[j] <- any(observed)
  }
  from_data <- constrained_sides(settings) | is.null(settings$mass)
  lost <- list(
    origin = from_data[[1L]] & !seen$origin,
    destination = from_data[[2L]] & !seen$destination
  )
  side <- settings$specific
  if (side != "none") {
    total <- table[[if (side == "origin") "outflow" else "inflow"]]
    lost[[side]] <- lost[[side]] | (!is.finite(fit$beta) & total > 0)
  }
  unlist(lapply(seq_len(n), function(j) {
    part <- table$destination_part[j]
    apart <- table$origin_part != part & table$origin_part >= 0L & part >= 0L
    cells <- column(j)[lost$origin | lost$destination[j] | apart]
    cells[mask[cells] == as.raw(1L)]
  }))
}

# The `outflow` and `inflow` (totals or masses) of `zones`, and the grand total.
prediction_sizes <- function(fit, zones, outflow, inflow, call = caller_env()) {
  settings <- fit$settings
  fixed <- constrained_sides(settings)
  from_column <- !fixed & !is.null(settings$mass)
  given <- list(outflow = outflow, inflow = inflow)
  unused <- from_column & lengths(given) > 0L & c(any(fixed), TRUE)
  if (any(unused)) {
    abort_migrata("argument", c(
      "This model has no use for {.arg {names(given)[unused]}}.",
      i = "It takes its mass from {.field {settings$mass}} in {.arg zones}."
    ), call = call)
  }
  totals <- fit$zones
  sizes <- interaction_sizes(fit, zones, call)
  if (has_unobserved(fit$flows) && any(lengths(given) == 0L)) {
    counts <- fitted(fit)
    totals <- list(outflow = rowSums(counts), inflow = colSums(counts))
    sizes[fixed] <- totals[fixed]
  }
  side_of <- function(side, kept) {
    values <- given[[side]] %||% stats::setNames(kept[[side]], fit$zones$id)
    zone_totals(values, zones$id, side, !is.null(given[[side]]), call)
  }
  for (side in names(given)[!from_column]) sizes[[side]] <- side_of(side, sizes)
  sizes$total <- sum(if (any(fixed)) {
    sizes[[which(fixed)[1L]]]
  } else {
    side_of("outflow", totals)
  })
  sizes
}

#' One total for each of `ids`
#'
#' @param given Flag: is `x` the user's, rather than the fit's?
#' @noRd
zone_totals <- function(x, ids, arg, given, call) {
  if (given) {
    if (!is.numeric(x) || is.null(names(x))) {
      abort_argument(x, "a numeric vector named by zone id", arg, call)
    }
    check_numbers(x, 0, arg = arg, call = call)
    check_unique(names(x), "{.arg {arg}} names a zone again", call = call)
    match_ids(names(x), ids, arg = arg, call = call)
  }
  totals <- as.double(x)[match(ids, names(x))]
  lost <- ids[is.na(totals)]
  if (length(lost) > 0L) {
    abort_migrata("missing", c(
      "The {arg} of zones {name_some(lost)} is not known.",
      i = "Give {.arg {arg}} for every zone."
    ), ids = lost, call = call)
  }
  totals
}

agree_totals <- function(sizes, rescale, call = caller_env()) {
  arriving <- sum(sizes$inflow)
  if (!rescale && abs(arriving - sizes$total) > 1e-7 * sizes$total) {
    abort_migrata("margins", c(
      "Outflows add up to {format_number(sizes$total, 10L)} and inflows to
       {format_number(arriving, 10L)}.",
      i = "Make them agree, or set {.code rescale = TRUE}."
    ), call = call)
  }
  if (arriving > 0) sizes$inflow <- sizes$inflow * (sizes$total / arriving)
  sizes
}

prediction_betas <- function(fit, ids, totals, call = caller_env()) {
  if (fit$settings$specific == "none") {
    return(fit$working_beta)
  }
  at <- match(ids, names(fit$beta))
  lost <- ids[is.na(fit$beta[at]) & totals > 0]
  if (length(lost) > 0L) {
    abort_migrata(
      "missing", "The fit has no beta for zones {name_some(lost)}.",
      ids = lost, call = call
    )
  }
  replace(fit$working_beta[at], is.na(at), 0)
}

check_margins_met <- function(counts, sizes, settings, zones,
                              call = caller_env()) {
  fixed <- constrained_sides(settings)
  off <- function(sums, totals) {
    gap <- abs(sums - totals) / pmax(totals, .Machine$double.xmin)
    is.na(gap) | gap > max(2 * settings$tolerance, 1e-9)
  }
  bad <- fixed[[1L]] & off(rowSums(counts), sizes$outflow) |
    fixed[[2L]] & off(colSums(counts), sizes$inflow) |
    !any(fixed) & off(sum(counts), sizes$total)
  if (!any(bad)) {
    return(invisible())
  }
  # One zone that asks for too much puts every other total out as well.
  greedy <- all(fixed) & settings$intrazonal == "exclude" &
    sizes$outflow + sizes$inflow >= sizes$total
  worst <- order(-abs(rowSums(counts) / sizes$outflow - 1))
  at <- if (any(greedy)) which(greedy) else worst[bad[worst]]
  abort_migrata("margins", c(
    "The totals of zones {name_some(interaction_labels(zones)[at])} cannot be
     met.",
    i = "The zones they may exchange migrants with must have enough to spare."
  ), ids = zones$id[at], call = call)
}
