#' Flows between small zones, with prediction intervals
#'
#' A prediction interval is for the flow that a census or register would count.
#' Its width comes from the errors made in countries that the model had not
#' seen. It holds the truth for about `level` of the pairs between which anyone
#' moves, and for more of the others. That is an average over countries: one
#' country's share can be several points off.
#'
#' The widths take no credit for an `earlier` table, nor for the size below
#' which pairs were left out of `known`. Intervals for suppressed small flows
#' therefore hold the truth more often than `level` says, and can reach above
#' that size.
#'
#' The bounds of pairs do not add up to those of their sum. For sums use `by`,
#' or [downscaled_sums()].
#'
#' A table of 10,000 zones takes 800 MB, and three times that with intervals.
#' With more zones, ask for some `origins` or for the flows above a `threshold`.
#'
#' @param object A result of [downscale_flows()].
#' @param interval String: `"none"` or `"prediction"`.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param by `NULL` for flows between the zones, or other regions to add them up
#'   into, as in [aggregate_flows()]. Moves between two zones of one region go
#'   on the diagonal.
#' @param origins `NULL` for all zones, or the ids of those whose flows to list.
#' @param threshold `NULL`, or a number: the least expected flow to list.
#' @param replicates Whole number: the simulated tables behind intervals with
#'   `by`.
#' @param ... Must be empty.
#' @return `predict()` gives a [migration_flows()] object, in which pairs left
#'   out by `origins` or `threshold` are unobserved. With intervals, `tidy()`
#'   and [as.data.frame()] add the columns `lower` and `upper`. `fitted()` gives
#'   a matrix with origins in rows.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- downscale_flows(regions, korea_zones, by = "parent")
#' tidy(predict(fit, interval = "prediction", origins = "Seoul"))
#' predict(fit, threshold = 10000)
#' @export
predict.migrata_downscale <- function(object,
                                      interval = c("none", "prediction"),
                                      level = 0.95, by = NULL, origins = NULL,
                                      threshold = NULL, replicates = 200, ...) {
  rlang::check_dots_empty()
  interval <- check_choice(interval)
  check_level(level)
  check_number(threshold, 0, allow_null = TRUE)
  check_number(replicates, 2, whole = TRUE)
  zones <- downscaled_zones(object)
  if (interval == "none") level <- NULL
  if (is.null(origins) && is.null(threshold)) {
    if (is.null(by)) {
      return(predict_all_pairs(object, zones, level))
    }
    return(predict_regions(object, zones, by, level, replicates))
  }
  if (!is.null(by)) {
    abort_migrata("argument", c(
      "{.arg by} cannot be used with {.arg origins} or {.arg threshold}.",
      i = "Add up chosen pairs with {.fn downscaled_sums}."
    ))
  }
  rows <- match_ids(as_id(origins %||% zones$id), zones$id, arg = "origins")
  if (length(rows) == 0L) {
    abort_migrata("empty", "{.arg origins} names no zones.")
  }
  predict_some_pairs(object, zones, sort(unique(rows)), threshold %||% 0, level)
}

#' @rdname predict.migrata_downscale
#' @export
fitted.migrata_downscale <- function(object, ...) {
  rlang::check_dots_empty()
  downscaled_table(object, object$model)
}

# The fit's zones, in whatever order they now stand.
downscaled_zones <- function(fit) {
  check_downscale(fit)
  align_zones(fit$zones, fit$ids)
  fit$zones
}

#' A model's flows, with the fit's known pairs in their places
#'
#' @param origins,destinations Character vectors of ids.
#' @noRd
downscaled_table <- function(fit, model, origins = downscaled_zones(fit)$id,
                             destinations = downscaled_zones(fit)$id) {
  check_table_memory(8 * length(origins) * length(destinations))
  if (!is.null(fit$known)) {
    model <- add_step(model, "replace", c(fit$known, weight = 1))
  }
  table <- cpp_downscale_rows(
    model, match(origins, fit$ids) - 1L, match(destinations, fit$ids) - 1L
  )
  dimnames(table) <- list(origin = origins, destination = destinations)
  table
}

check_table_memory <- function(bytes) {
  rlang::try_fetch(
    check_memory(bytes, "This table of flows", call = NULL),
    migrata_error_memory = function(cause) {
      abort_migrata(
        "memory",
        "Ask {.fn predict} for fewer {.arg origins} or a higher
         {.arg threshold}.",
        bytes = bytes, parent = cause, call = NULL
      )
    }
  )
}

# `rows` in batches of about a million pairs, for tables of `n` columns.
row_batches <- function(rows, n) {
  unname(split(rows, ceiling(seq_along(rows) / ceiling(1e6 / n))))
}

predict_all_pairs <- function(fit, zones, level) {
  n <- nrow(zones)
  if (!is.null(level)) check_table_memory(24 * n^2)
  table <- downscaled_table(fit, fit$model)
  flows <- new_flows(zones$id, zones, matrix = table)
  if (is.null(level)) {
    return(flows)
  }
  at <- match(zones$id, fit$ids)
  bounds <- downscaled_bounds(fit, at, at, table, level)
  with_bounds(flows, bounds$lower, bounds$upper, level)
}

predict_some_pairs <- function(fit, zones, rows, threshold, level) {
  ids <- zones$id
  at <- match(ids, fit$ids)
  listed <- 0
  batches <- lapply(row_batches(rows, length(ids)), function(batch) {
    table <- downscaled_table(fit, fit$model, ids[batch], ids)
    cells <- unname(which(table >= threshold, arr.ind = TRUE))
    cells <- cells[batch[cells[, 1L]] != cells[, 2L], , drop = FALSE]
    cells <- cells[order(cells[, 1L]), , drop = FALSE]
    listed <<- listed + nrow(cells)
    check_table_memory(64 * listed)
    pairs <- list(
      origin = batch[cells[, 1L]], destination = cells[, 2L],
      flow = table[cells]
    )
    c(pairs, if (!is.null(level)) {
      downscaled_bounds(
        fit, at[pairs$origin], at[pairs$destination], pairs$flow, level
      )
    })
  })
  pairs <- list2DF(as.list(data.table::rbindlist(batches)))
  flows <- new_flows(ids, zones, pairs[1:3], absent = "unobserved")
  if (is.null(level)) {
    return(flows)
  }
  with_bounds(flows, pairs$lower, pairs$upper, level)
}

predict_regions <- function(fit, zones, by, level, replicates,
                            call = caller_env()) {
  labels <- region_labels(by, zones$id, zones, call)
  regions <- as_regions(zones, labels, by)
  region <- match(labels, regions$id)
  k <- nrow(regions)
  add_up <- function(model) {
    sums <- matrix(0, k, k)
    for (batch in row_batches(seq_along(region), length(region))) {
      table <- downscaled_table(fit, model, zones$id[batch], zones$id)
      into <- sort(unique(region[batch]))
      sums[into, ] <- sums[into, ] +
        t(rowsum(t(rowsum(table, region[batch])), region))
    }
    sums
  }
  labelled <- function(x) {
    ids <- regions$id
    matrix(x, k, k, dimnames = list(origin = ids, destination = ids))
  }
  flows <- new_flows(regions$id, regions, matrix = labelled(add_up(fit$model)))
  if (is.null(level)) {
    return(flows)
  }
  spread <- simulated_spread(fit, add_up, as.matrix(flows), level, replicates)
  with_bounds(flows, labelled(spread$lower), labelled(spread$upper), level)
}

# The bounds are matrices for dense flows, and otherwise follow their pairs.
with_bounds <- function(flows, lower, upper, level) {
  bounds <- list(lower = lower, upper = upper, level = level)
  structure(
    c(unclass(flows), bounds),
    class = c("migrata_downscale_prediction", class(flows))
  )
}

#' @export
as.data.frame.migrata_downscale_prediction <- function(x, ...) {
  table <- NextMethod()
  for (side in c("lower", "upper")) {
    bound <- x[[side]]
    if (is_dense(x)) {
      bound <- as.vector(t(as.matrix(new_flows(x$ids, matrix = bound))))
    }
    check_intact(is.numeric(bound) && length(bound) == nrow(table), side)
    table[[side]] <- bound
  }
  table
}

#' @export
print.migrata_downscale_prediction <- function(x, ...) {
  NextMethod()
  cat("  With ", 100 * x$level, "% prediction intervals.\n", sep = "")
  invisible(x)
}
