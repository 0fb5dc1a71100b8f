#' Scaling of outflow and inflow by size of the other city
#'
#' Makes Tables 2 and 3 of Prieto Curiel et al. (2018) in one call. Each row
#' picks a class of places at the other end of the move, adds up every city's
#' moves to that class (outflow) or from it (inflow), and fits the law of
#' [fit_scaling()] to those totals against the city's own population.
#'
#' The paper's prose says that its classes pick origins. Its figures come from
#' classes that pick the other end of the move, as here.
#'
#' `tidy()` tests each row on its own. `print()` queries a verdict that does not
#' survive Holm's correction for the number of rows, or from which least squares
#' left out zeros.
#'
#' @section Countryside and abroad:
#' These are zones of `flows` like any other, listed by id in `countryside` and
#' `abroad`. They need no coordinates, and zones abroad need no population.
#' Every other zone is a city. There can be several of each, such as the regions
#' of the world. [aggregate_flows()] can pool rural districts into one zone.
#'
#' @section Unobserved pairs:
#' Totals add up the observed pairs, with a warning that they are too low. A
#' city with no observed pair in a total is left out of that law.
#'
#' @param flows A [migration_flows()] object whose zones have a `population`.
#'   A set of flows gives [a result for each group][migrata_by_group].
#' @param below,above Numeric vectors or `NULL`: a class is made of the cities
#'   with fewer people than each of `below`, and with more than each of `above`.
#'   The defaults are the paper's; any of them that holds no city is left out
#'   with a note. An empty class of your own is an error.
#' @param countryside,abroad Vectors of zone ids, or `NULL`.
#' @inheritParams fit_scaling
#' @return An object of class `migrata_scaling_table`. `tidy()` gives a row per
#'   law: `direction`, `class`, the `places` in the class, `beta` with its
#'   `std_error`, `lower` and `upper`, the `p_value` of `beta = 1`, the
#'   `verdict`, `log_alpha` and `log_alpha_std_error`, `adj_r_squared`, `nobs`
#'   and `zeros`. Several zones abroad also get a row for their sum. A zone
#'   outside the cities gets no row for a direction in which nobody moved.
#'   See [autoplot.migrata_scaling()] for plots.
#' @inherit fit_scaling references
#' @family city scaling
#' @examples
#' laws <- fit_scaling_table(korea_flows, below = 2e6, above = c(2e6, 5e6))
#' laws
#' @export
fit_scaling_table <- function(flows,
                              below = c(2e5, 3e5, 4e5, 5e5, 1e6, 3e6, 5e6),
                              above = c(1e6, 3e6, 5e6, 8e6, 1e7),
                              countryside = NULL, abroad = NULL,
                              method = c("least_squares", "poisson"),
                              level = 0.95) {
  if (is_flow_set(flows)) {
    return(fit_each_group("fit_scaling_table"))
  }
  flows <- as_flows(flows)
  method <- check_choice(method)
  check_level(level)
  system <- city_system(flows, countryside, abroad)
  classes <- c(
    list(`All cities` = city_rows(system)),
    scaling_size_classes(system, below, "below", missing(below)),
    scaling_size_classes(system, above, "above", missing(above)),
    scaling_outside_classes(system$places)
  )
  names(classes) <- make.unique(names(classes), " ")
  table <- scaling_class_laws(system, classes, method)
  labels <- scaling_row_labels(table$laws)
  lost <- labels[is.na(table$laws$beta)]
  if (length(lost) > 0L) {
    warn_migrata("unidentified", c(
      "The exponent is not determined for {name_some(lost)}.",
      i = scaling_needs
    ))
  }
  scaling_warn(table$laws, labels, method)
  sealed_result(
    c(table, list(
      cities = system$places[city_rows(system), c("id", "name", "population")],
      method = method, level = level
    )),
    "migrata_scaling_table"
  )
}

#' The cities on one side of each threshold
#'
#' @param side `"below"` or `"above"`.
#' @param default Flag: are these the paper's thresholds, not the user's?
#' @return A named list of positions.
#' @noRd
scaling_size_classes <- function(system, thresholds, side, default,
                                 call = caller_env()) {
  if (length(thresholds) == 0L) {
    return(list())
  }
  check_numbers(thresholds, 0, open = TRUE, arg = side, call = call)
  thresholds <- sort(unique(thresholds))
  size <- system$places$population[city_rows(system)]
  compare <- if (side == "below") `<` else `>`
  classes <- lapply(thresholds, function(limit) which(compare(size, limit)))
  names(classes) <- paste("Cities", side, format_number(thresholds, 15L))
  empty <- lengths(classes) == 0L
  if (any(empty)) {
    message <- c(
      "No place is in {name_some(names(classes)[empty])}.",
      i = "Sizes run from {format_count(min(size))} to
           {format_count(max(size))}. Set {.arg {side}} to suit them."
    )
    if (!default) {
      abort_migrata(
        "empty", message,
        classes = names(classes)[empty], call = call
      )
    }
    inform_migrata("empty", message, classes = names(classes)[empty])
  }
  classes[!empty]
}

scaling_outside_classes <- function(places) {
  each <- function(rows) stats::setNames(as.list(rows), places$name[rows])
  abroad <- which(places$role == "abroad")
  c(
    each(which(places$role == "countryside")),
    if (length(abroad) > 1L) list(`All abroad` = abroad),
    each(abroad[order(places$position[abroad])])
  )
}

#' Fit the outflow to and the inflow from each class of places
#'
#' @param classes Named list of positions in `system$places`.
#' @return A list of `laws`, with a row for each, and the matrix of `totals`,
#'   with a column for each.
#' @noRd
scaling_class_laws <- function(system, classes, method) {
  size <- system$places$population[city_rows(system)]
  members <- rep(unname(classes), 2L)
  rows <- data.frame(
    direction = rep(c("outflow", "inflow"), each = length(classes)),
    class = names(classes), places = lengths(members)
  )
  totals <- mapply(city_totals, list(system), members, rows$direction)
  of_cities <- vapply(members, min, numeric(1)) <= length(size)
  keep <- which(of_cities | colSums(totals, na.rm = TRUE) > 0)
  laws <- lapply(keep, function(k) scaling_law(size, totals[, k], method))
  list(
    laws = data.frame(rows[keep, ], do.call(rbind, laws), row.names = NULL),
    totals = totals[, keep, drop = FALSE]
  )
}

scaling_row_labels <- function(laws) {
  words <- scaling_class_words(laws$class)
  paste(ifelse(laws$direction == "outflow", "To:", "From:"), words)
}

#' @export
tidy.migrata_scaling_table <- function(x, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  laws <- x$laws
  data.frame(
    laws[c("direction", "class", "places", "beta")],
    std_error = laws$beta_std_error, scaling_test(laws, x$level),
    laws[c(
      "log_alpha", "log_alpha_std_error", "adj_r_squared", "nobs", "zeros"
    )]
  )
}

#' @export
glance.migrata_scaling_table <- function(x, ...) {
  check_glance_dots(...)
  verdicts <- table(factor(tidy(x)$verdict, scaling_verdicts))
  data.frame(
    cities = nrow(x$cities), laws = nrow(x$laws), as.list(verdicts),
    method = x$method, converged = all(x$laws$converged)
  )
}

#' @export
print.migrata_scaling_table <- function(x, ...) {
  print_finding(
    paste("Scaling of migration among", format_count(nrow(x$cities)), "places"),
    paste0(
      "Each row relates a place's moves to its own size, by ",
      scaling_method_name(x$method), ". Sublinear means fewer moves per ",
      "resident in larger places."
    )
  )
  laws <- tidy(x)
  doubtful <- scaling_doubtful(laws, x$method, x$level)
  laws$verdict <- paste0(laws$verdict, ifelse(doubtful, "?", ""))
  laws$class <- scaling_class_words(laws$class)
  headings <- c(outflow = "Outflow to", inflow = "Inflow from")
  for (direction in names(headings)) {
    own <- laws[laws$direction == direction, ]
    shown <- data.frame(
      own$class, format_exponent(own$beta), format_exponent(own$std_error),
      format_exponent(own$adj_r_squared), own$zeros, own$verdict
    )
    names(shown) <- c(
      headings[[direction]], "beta", "s.e.", "adj. R2", "zeros", "verdict"
    )
    cat("\n")
    print_table(shown)
  }
  print_finding("", c(
    "Linear means only that beta cannot be told from 1.",
    if (any(doubtful)) {
      paste0(
        "A question mark means that the verdict may be chance, with ",
        nrow(laws), " rows tested", if (x$method == "least_squares") {
          ", or the result of leaving out zeros"
        }, "."
      )
    }
  ))
  invisible(x)
}

# Verdicts that do not survive Holm's correction, or that rest on dropped zeros.
scaling_doubtful <- function(laws, method, level) {
  chance <- stats::p.adjust(laws$p_value, "holm") > 1 - level
  laws$verdict %in% c("sublinear", "superlinear") &
    (chance | laws$zeros > 0 & method == "least_squares")
}

# The zones need not be cities, though the classes are named as in the paper.
scaling_class_words <- function(class) {
  class <- sub("^Cities (below|above) ", "Places \\1 ", class)
  replace(class, class == "All cities", "All places")
}
