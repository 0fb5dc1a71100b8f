#' Simulate the moves of a city model
#'
#' Runs the two-step process of Prieto Curiel et al. (2018) on the whole
#' population: each resident leaves or stays, and each leaver picks a
#' destination. So the number who leave a zone is binomial and never exceeds its
#' population, and every leaver arrives somewhere. The number who come from
#' abroad is Poisson.
#'
#' The intervals show the chance in who moves if the model is exactly right.
#' They hold neither the error of its estimates nor its misfit, which on real
#' data is far larger; `coverage` in `glance()` is the share of observed flows
#' that they contain.
#'
#' @param object A result of [fit_city_model()]. Its populations must be whole
#'   numbers.
#' @param nsim Whole number of replicates.
#' @param seed Whole number, or `NULL` to follow [set.seed()].
#' @param level Number between 0 and 1: the share of replicates that each
#'   interval spans.
#' @param keep Flag: keep every replicate's flows? They take 8 bytes per pair
#'   and replicate.
#' @param checkpoint String or `NULL`: a folder in which to save finished
#'   origins. See [migrata_tasks].
#' @param ... Unused.
#' @return An object of class `migrata_city_simulation`. It holds the matrices
#'   `observed`, `expected`, `median`, `lower` and `upper`, with origins in
#'   rows; `leavers`, by zone and replicate; and with `keep` the array `flows`,
#'   by origin, destination and replicate. `tidy()` gives the five matrices with
#'   a row per pair.
#' @inherit fit_scaling references
#' @family city scaling
#' @examples
#' moves <- simulate(fit_city_model(korea_flows, "fitted"), seed = 1)
#' moves
#' head(tidy(moves))
#' @export
simulate.migrata_city_model <- function(object, nsim = 100, seed = NULL,
                                        level = 0.95, keep = FALSE,
                                        checkpoint = NULL, ...) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  check_level(level)
  check_flag(keep)
  places <- object$system$places
  city_check_whole(places)
  city_check_exodus(object$expected, places)
  n <- nrow(places)
  check_memory(
    112 * n^2 + 8 * n * nsim * (4 + 2 * thread_count() + 4 * keep * n),
    paste(format_count(nsim), "simulations of", format_count(n), "zones")
  )
  inputs <- list(
    population = places$population, expected = object$expected,
    nsim = as.integer(nsim), tails = interval_tails(level), keep = keep
  )
  job <- new_job("simulate", inputs, checkpoint, seed)
  draws <- run_tasks(job, n, cpp_city_draws, inputs)

  rows <- order(places$position)
  ids <- places$id[rows]
  gather <- function(part) do.call(rbind, lapply(draws, `[[`, part))
  quantiles <- lapply(
    c(median = "median", lower = "lower", upper = "upper"),
    function(part) city_restore(gather(part), places)
  )
  leavers <- gather("leavers")[rows, , drop = FALSE]
  rownames(leavers) <- ids
  flows <- NULL
  if (keep) {
    flows <- aperm(array(gather("flows"), c(n, nsim, n)), c(1L, 3L, 2L))
    flows <- flows[rows, rows, , drop = FALSE]
    dimnames(flows) <- list(origin = ids, destination = ids, replicate = NULL)
  }
  sealed_result(c(quantiles, list(
    observed = city_restore(object$system$counts, places),
    expected = fitted(object), leavers = leavers, flows = flows,
    names = places$name[rows], model = object$model, level = level
  )), "migrata_city_simulation")
}

city_check_whole <- function(places, call = caller_env()) {
  city_refuse(
    places, places$population != floor(places$population), "range",
    "The population is not a whole number",
    "People move one by one. Round the populations and fit again.", call
  )
}

#' @param when String that ends the sentence, such as " in year 3".
#' @noRd
city_check_exodus <- function(expected, places, population = places$population,
                              when = "", call = caller_env()) {
  city_refuse(
    places, city_exodus(expected, population), "exodus",
    paste0("The model has more leavers than residents", when),
    "Check that populations count people, or use another model.", call
  )
}

city_simulated_pairs <- function(x, cells) {
  parts <- c("observed", "expected", "median", "lower", "upper")
  lapply(rlang::set_names(parts), function(part) sealed_field(x, part)[cells])
}

#' @export
tidy.migrata_city_simulation <- function(x, ...) {
  rlang::check_dots_empty()
  ids <- rownames(x$median)
  n <- length(ids)
  check_memory(120 * n^2, paste("A table of", format_count(n^2 - n), "pairs"))
  origin <- rep(seq_len(n), each = n)
  destination <- rep(seq_len(n), n)
  cells <- cbind(origin, destination)[origin != destination, ]
  data.frame(
    origin = ids[cells[, 1L]], destination = ids[cells[, 2L]],
    city_simulated_pairs(x, cells)
  )
}

#' @export
glance.migrata_city_simulation <- function(x, ...) {
  check_glance_dots(...)
  movers <- stats::quantile(
    colSums(x$leavers), c(0.5, interval_tails(x$level)),
    names = FALSE
  )
  inside <- x$observed >= x$lower & x$observed <= x$upper
  diag(inside) <- NA
  data.frame(
    model = x$model, nsim = ncol(x$leavers), movers = movers[1L],
    lower = movers[2L], upper = movers[3L],
    coverage = mean(inside, na.rm = TRUE), level = x$level
  )
}

#' @export
print.migrata_city_simulation <- function(x, ...) {
  fit <- glance(x)
  level <- format_percent(x$level, 0L)
  print_finding(
    sprintf(
      "%s model, simulated %s times", city_model_names[[x$model]],
      format_count(fit$nsim)
    ),
    sprintf(
      "%s people move between %s zones (%s interval %s to %s).",
      format_count(fit$movers), format_count(nrow(x$median)), level,
      format_count(fit$lower), format_count(fit$upper)
    ),
    sprintf(
      "The pairs' %s intervals contain %s of the observed flows. They show
       chance under the model, not the model's error.",
      level, format_percent(fit$coverage)
    )
  )
  invisible(x)
}
