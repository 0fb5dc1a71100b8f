#' Simulate signatures and panels from the return model
#'
#' `simulate()` draws new people from a fit. `simulate_panel()` draws them from
#' given parameters, such as published ones.
#'
#' Each person gets a number of moves, at most one for each step between waves;
#' a Poisson count above that is cut to it, so a mixture fitted to the panel
#' finds its fastest group a little slower. The moves fall in steps chosen at
#' random. The model does not say which places people choose, so first and new
#' places are drawn in proportion to `places`. In a panel, someone who has lived
#' in every place can only return.
#'
#' @param object A result of [fit_return_model()].
#' @param nsim Whole number: how many populations.
#' @param seed Whole number or `NULL`, as in [stats::simulate()].
#' @param type String: `"signatures"` or `"panel"`.
#' @param people Whole number: the size of a population, or of each group in it.
#'   `NULL` takes the sizes observed.
#' @param mixture A [fit_rate_mixture()] or [rate_profile()], or a data frame of
#'   `rate` and `share`. Its rates are moves from the first wave to the last (of
#'   the fit, if there is one), unless a column `unit` says otherwise, as in
#'   `"moves per year"`. `NULL` takes the fit's own mixture, or else draws from
#'   the numbers of moves observed.
#' @param waves Increasing numbers: the times at which everyone is seen. `NULL`
#'   keeps the windows observed. Other waves need a mixture.
#' @param places Whole number of equal places, their names, or a named vector of
#'   their sizes. `NULL` takes the fit's places, as equals.
#' @param return_rate Numbers from 0 to 1: one rate, or those of the second
#'   move, the third and so on, of which the last applies to all later moves.
#' @param ... Empty.
#' @param memory Flag: draw a panel from the model with destinations of real
#'   size (see [fit_return_model()]) in place of the paper's? People start where
#'   the observed ones do, and a negative memory rate counts as 0.
#' @return A data frame. A panel has `person`, `year` and `location`, ready for
#'   [migration_histories()]; signatures are as from [signatures()].
#'   `simulate()` adds the population's number, `sim`, and any `by` columns.
#' @examples
#' fit <- fit_return_model(migration_histories(nlsy_regions))
#' simulate(fit, seed = 1)
#'
#' # People like those of the paper
#' panel <- simulate_panel(10000, colombia_profile, 0.7612, waves = 2008:2016)
#' migration_histories(panel)
#' @export
simulate.migrata_return_model <- function(object, nsim = 1, seed = NULL,
                                          type = c("signatures", "panel"),
                                          people = NULL, mixture = NULL,
                                          waves = NULL, places = NULL, ...,
                                          memory = FALSE) {
  rlang::check_dots_empty()
  check_number(nsim, 1, whole = TRUE)
  type <- check_choice(type)
  check_number(people, 1, whole = TRUE, allow_null = TRUE)
  check_flag(memory)
  sizes <- place_sizes(places %||% object$places)
  populations <- fitted_populations(object, people, mixture, waves)
  if (memory) {
    if (type != "panel" || !is.null(places)) {
      abort_migrata("argument", "{.code memory = TRUE} needs
        {.code type = \"panel\"}, and takes its {.arg places} from the fit.")
    }
    check_has_memory(object)
    sizes <- place_sizes(object$destinations$places)
    populations <- Map(with_memory, populations, object$fits, list(object))
  }
  seed <- draw_seed(seed)
  # A population's table takes about 1 kB, and 100 bytes for each signature.
  kinds <- vapply(object$fits, function(fit) nrow(fit$signatures), numeric(1))
  check_memory(
    nsim * sum(1000 + 100 * kinds), paste(format_count(nsim), "simulations")
  )

  group <- rep(seq_along(populations), nsim)
  keys <- list2DF(c(
    list(sim = rep(seq_len(nsim), each = length(populations))),
    take_rows(object$groups, group)
  ))
  if (type == "signatures") {
    return(bind_groups(keys, Map(function(population, task) {
      counts <- cpp_return_signatures(population, seed, task)
      signature_shares(names(counts), unname(counts))
    }, populations[group], seq_along(group))))
  }
  times <- waves %||% object$waves
  if (is.null(waves) && object$unit %in% c("quarter", "month")) {
    times <- .Date(period_start(times, object$unit))
  }
  draw_panel(populations[group], keys, times, sizes, seed)
}

#' @rdname simulate.migrata_return_model
#' @export
simulate_panel <- function(people, mixture, return_rate, waves = 1:9,
                           places = 63) {
  check_number(people, 1, whole = TRUE)
  if (is.null(mixture) || length(return_rate) == 0L) {
    abort_migrata("argument", "Give a {.arg mixture} and a {.arg return_rate}.")
  }
  check_numbers(return_rate, 0, 1)
  everyone <- list2DF(nrow = 1L)
  cohort <- whole_window(waves)
  mixture <- mixture_by_group(mixture, everyone, waves)[[1L]]
  sizes <- place_sizes(places)
  population <- list(
    kinds = mover_kinds(cohort, waves, mixture), rates = as.double(return_rate),
    people = people
  )
  draw_panel(list(population), everyone, waves, sizes, draw_seed())
}

# One cohort that is seen in every wave.
whole_window <- function(waves, call = caller_env()) {
  check_numbers(waves, call = call)
  if (length(waves) < 2L || is.unsorted(waves, strictly = TRUE)) {
    abort_argument(waves, "two or more increasing times", "waves", call)
  }
  data.frame(first_wave = 1L, last_wave = length(waves), n = 1)
}

#' A `places` argument as a named vector of sizes
#' @noRd
place_sizes <- function(places, arg = "places", call = caller_env()) {
  if (is.numeric(places) && length(places) == 1L) {
    check_number(places, 2, max_zones, whole = TRUE, arg = arg, call = call)
    places <- sprintf("Place %0*d", nchar(as.integer(places)), seq_len(places))
  }
  if (is.character(places)) {
    places <- stats::setNames(rep(1, length(places)), places)
  }
  if (!is.numeric(places) || length(places) < 2L || is.null(names(places))) {
    abort_argument(
      places, "a number of places, their names, or their named sizes", arg, call
    )
  }
  ids <- as_id(names(places), arg, call)
  sizes <- check_numbers(places, 0, open = TRUE, arg = arg, call = call)
  check_unique(ids, "{.arg {arg}} repeats a name", call = call)
  stats::setNames(as.double(sizes) / max(sizes), ids)
}

#' Each group's `kinds` of people, return `rates` and number of `people`
#' @noRd
fitted_populations <- function(object, people, mixture, waves,
                               call = caller_env()) {
  mixtures <- mixture_by_group(
    mixture, object$groups, object$waves, object$unit, call
  )
  Map(function(fit, mixture, label) {
    mixture <- mixture %||% fit$mixture
    if (!is.null(waves) && is.null(mixture)) {
      abort_migrata("argument", c(
        "Other {.arg waves} need a {.arg mixture}, for the rates of moving.",
        i = "Pass the result of {.fn fit_rate_mixture}."
      ), call = call)
    }
    if (is.na(fit$estimate[1L]) && any(mixture$rate > 0)) {
      abort_migrata(
        "no_repeats", "{.val {label}} has no return rate to simulate from.",
        call = call
      )
    }
    cohorts <- if (is.null(waves)) fit$cohorts else whole_window(waves, call)
    list(
      kinds = mover_kinds(cohorts, waves %||% object$waves, mixture),
      rates = known_rates(fit$estimate), people = people %||% fit$people
    )
  }, object$fits, mixtures, group_labels(object$groups))
}

# A population that follows the model with destinations of real size.
with_memory <- function(population, group, fit) {
  rate <- memory_table(group$memory$shares, fit$level)$estimate[4L]
  if (is.na(rate) && !is.na(population$rates[1L])) {
    abort_migrata(
      "no_repeats", "A group has no memory rate to simulate from.",
      call = NULL
    )
  }
  population$rates <- max(rate, 0)
  population$starts <- group$memory$starts
  population$choices <- destination_weights(fit$destinations, group$memory)
  population
}

#' A long table of several populations, each described by a row of `keys`
#' @noRd
draw_panel <- function(populations, keys, times, sizes, seed,
                       call = caller_env()) {
  people <- vapply(populations, function(x) as.double(x$people), numeric(1))
  rows <- sum(people) * length(times)
  what <- paste("A panel of", format_count(rows), "rows")
  if (rows > .Machine$integer.max) {
    abort_migrata(
      "size", "{what} is more than a data frame holds.",
      call = call
    )
  }
  check_memory((24 + 4 * ncol(keys)) * rows, what, call)
  location <- unlist(lapply(seq_along(populations), function(task) {
    cpp_return_panel(populations[[task]], sizes, length(times), seed, task)
  }))
  panel <- list(
    person = rep.int(seq_len(sum(people)), rep.int(length(times), sum(people))),
    year = rep(unname(times), sum(people)), location = location
  )
  check_free_names(names(keys), names(panel), call)
  panel <- c(panel, lapply(keys, rep, times = people * length(times)))
  if (min(location) == 0L) panel <- take_rows(panel, location > 0L)
  panel$location <- new_factor(panel$location, names(sizes))
  list2DF(panel)
}
