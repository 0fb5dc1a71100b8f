#' Compare migration distance and friction between countries
#'
#' Ranks countries by mean migration distance between regions of the same mean
#' area, and by beta between regions of the same mean population, and correlates
#' both with other national figures, as in Stillwell et al. (2016).
#'
#' Figures are read off as by [predict()][tidy.migrata_sweep]. As in the paper,
#' an extrapolated distance is used, though flagged, and a beta outside a
#' country's scales is left out. Moves counted over five years are longer than
#' those over one, so keep such countries apart with `by`.
#'
#' @inheritParams tidy.migrata_sweep
#' @param sweeps A list of results of [sweep_scales()], named by country, with
#'   the same calibration and decay. Their zones need areas and populations.
#' @param indicators `NULL`, or a data frame with a row for each country. Its
#'   numeric columns are correlated with distance and beta, as are the
#'   countries' `area_km2` and `density`.
#' @param country String: the column of `indicators` with the names of `sweeps`.
#' @param by `NULL` or a string: the column of `indicators` that sorts countries
#'   into groups, each ranked and correlated alone.
#' @param level Number between 0 and 1: the central share of zonations in the
#'   league, and the coverage of the correlations' intervals.
#' @param simultaneous Flag: should the correlations' intervals and p-values
#'   hold for the whole table at once? Among dozens of correlations, some stand
#'   out by chance. `FALSE` takes each alone, as the paper does.
#' @param x A result of `compare_countries()`.
#' @param type String: the `"league"`, with each country's `rank` from the
#'   largest down; Pearson `"correlations"`; the `"countries"`, with the
#'   indicators of their own zones and their curves; or their `"scales"`.
#' @return A result of class `migrata_countries`, with `tidy()`, `glance()` and
#'   [autoplot()][autoplot.migrata_countries] methods.
#' @inherit fit_spatial_interaction references
#' @examples
#' # Korea's provinces, with and without the capital region.
#' rest <- korea_zones[korea_zones$parent != "Capital", ]
#' flows <- list(
#'   Korea = korea_flows,
#'   Provinces = migration_flows(as.matrix(korea_flows)[rest$id, rest$id], rest)
#' )
#' set.seed(1)
#' sweeps <- lapply(flows, sweep_scales, c(6, 9, 12), 20, islands = "link")
#' both <- compare_countries(sweeps, area = 10000, population = 4.3e6)
#' both
#' tidy(both)
#' @export
compare_countries <- function(sweeps, indicators = NULL, country = "country",
                              by = NULL, area = c(100, 500),
                              population = c(2e5, 5e5), level = 0.95,
                              simultaneous = TRUE) {
  check_country_sweeps(sweeps)
  sweeps <- lapply(sweeps, intact_sweep)
  check_level(level)
  check_flag(simultaneous)
  if (length(area) == 0L || length(population) == 0L) {
    abort_migrata("argument", "Give an {.arg area} and a {.arg population}.")
  }
  facts <- country_facts(names(sweeps), indicators, country, by)
  call <- environment()
  stack <- function(table_of) {
    do.call(rbind, lapply(seq_along(sweeps), function(k) {
      data.frame(
        country = names(sweeps)[k], group = facts$group[k],
        while_handling(names(sweeps)[k], table_of(sweeps[[k]]), call)
      )
    }))
  }
  league <- rank_countries(stack(function(sweep) {
    predict(sweep, area = unique(area), population = unique(population), level)
  }))
  countries <- stack(describe_country)
  own <- countries[setdiff(c("area_km2", "density"), names(facts$variables))]
  variables <- c(own, facts$variables)
  new_result(list(
    league = league, countries = countries,
    scales = stack(function(sweep) tidy(sweep, "scales", level)),
    correlations = correlate_countries(
      league, variables, names(sweeps), level, simultaneous
    ),
    unit = distance_unit(sweeps[[1L]]$zones)
  ), "migrata_countries")
}

check_country_sweeps <- function(sweeps, call = caller_env()) {
  if (!rlang::is_bare_list(sweeps) || length(sweeps) == 0L ||
        !rlang::is_named(sweeps)) {
    abort_argument(sweeps, "a list of sweeps named by country", "sweeps", call)
  }
  check_unique(names(sweeps), "A country repeats", call = call)
  for (sweep in sweeps) {
    check_class(
      sweep, "migrata_sweep", "sweep_scales",
      arg = "sweeps[[i]]", call = call
    )
  }
  kinds <- vapply(sweeps, function(sweep) {
    settings <- sweep$settings
    paste(settings$calibrate, settings$decay, distance_unit(sweep$zones))
  }, "")
  if (any(kinds != kinds[1L])) {
    abort_migrata("argument", c(
      "The sweeps of {name_some(names(sweeps)[kinds != kinds[1L]])} cannot be
       compared with that of {name_some(names(sweeps)[1L])}.",
      i = "Use one calibration, decay and unit of distance."
    ), call = call)
  }
}

# Each country's `group` and numeric `variables`.
country_facts <- function(countries, indicators, country, by,
                          call = caller_env()) {
  group <- rep("All", length(countries))
  if (is.null(indicators) && is.null(by)) {
    return(list(group = group, variables = list()))
  }
  check_data_frame(indicators, call = call)
  listed <- as_id(get_column(indicators, country, call = call), country, call)
  check_unique(listed, "{.arg indicators} repeats a country", call = call)
  rows <- match_ids(
    countries, listed, "the countries of `indicators`", "names(sweeps)", call
  )
  if (!is.null(by)) {
    group <- as_id(get_column(indicators, by, call = call)[rows], by, call)
  }
  others <- as.list(indicators)[setdiff(names(indicators), c(country, by))]
  variables <- Filter(is.numeric, others)
  text <- setdiff(names(others), names(variables))
  if (length(text) > 0L) {
    inform_migrata(
      "columns", "Not numeric, and so not correlated: {name_some(text)}."
    )
  }
  for (name in names(variables)) {
    variables[[name]] <- check_numbers(
      variables[[name]],
      allow_na = TRUE, arg = name, call = call
    )
  }
  list(group = group, variables = lapply(variables, `[`, rows))
}

describe_country <- function(sweep) {
  area <- sum(sweep$zones$area_km2)
  population <- sum(sweep$zones$population)
  base <- sweep$base
  data.frame(
    zones = nrow(sweep$zones), area_km2 = area, population,
    density = population / area,
    base[setdiff(sweep_indicators, "density_slope")],
    glance(sweep)[c(
      "distance_a", "distance_b", "distance_r_squared", "courgeau_k",
      "aggregate_crude_intensity"
    )],
    density_slope = base$density_slope %||% NA_real_
  )
}

rank_countries <- function(league) {
  outside <- league$indicator == "beta" & league$extrapolated
  league[outside, c("estimate", "lower", "upper")] <- NA_real_
  league$rank <- as.integer(stats::ave(
    -league$estimate, league[c("group", "indicator", "at")],
    FUN = function(x) rank(x, na.last = "keep", ties.method = "min")
  ))
  sort_league(league)
}

sort_league <- function(league) {
  list2DF(league[order(
    league$group, league$indicator == "beta", league$at, league$rank,
    method = "radix"
  ), ])
}

# Simultaneous intervals are Sidak's, which hold for related figures too.
correlate_countries <- function(league, variables, countries, level,
                                simultaneous) {
  keys <- league[c("group", "indicator", "at")]
  tables <- split(league, cumsum(!duplicated(keys)))
  correlate <- function(table, level) {
    at <- match(table$country, countries)
    figures <- vapply(
      variables, function(x) pearson_test(x[at], table$estimate, level),
      c(countries = 0, estimate = 0, lower = 0, upper = 0, p_value = 0)
    )
    data.frame(
      as.list(table[1L, names(keys)]),
      variable = names(variables), t(figures), row.names = NULL
    )
  }
  stack <- function(level) {
    do.call(rbind, lapply(unname(tables), correlate, level))
  }
  table <- stack(level)
  tests <- sum(!is.na(table$p_value))
  if (simultaneous && tests > 1L) {
    table <- stack(level^(1 / tests))
    table$p_value <- -expm1(tests * log1p(-table$p_value))
  }
  table
}

# NA where there are too few countries, or they do not differ.
pearson_test <- function(x, y, level) {
  known <- !is.na(x) & !is.na(y)
  x <- x[known]
  y <- y[known]
  if (length(x) < 3L || stats::sd(x) == 0 || stats::sd(y) == 0) {
    return(c(length(x), rep(NA, 4L)))
  }
  test <- stats::cor.test(x, y, conf.level = level)
  bounds <- test$conf.int %||% c(NA, NA)
  unname(c(length(x), test$estimate, bounds, test$p.value))
}
