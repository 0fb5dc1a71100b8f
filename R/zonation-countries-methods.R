# Every method starts here, since users can edit a comparison.
intact_countries <- function(x) {
  agrees <- function(table, numbers) {
    nrow(table) > 0L && has_numbers(table, numbers) &&
      is.character(table$group) && is.character(table$country) &&
      setequal(table$country, x$countries$country)
  }
  league <- x$league
  require_parts(
    countries = agrees(
      x$countries, c("mean_distance", "median_distance", "beta", "distance_a")
    ),
    league = agrees(league, c("at", "estimate", "lower", "upper", "rank")),
    scales = agrees(x$scales, c("scale", "zonations", "mean", "min", "max")),
    league = is.character(league$indicator) && is.logical(league$extrapolated),
    league = nrow(league) ==
      nrow(x$countries) * nrow(unique(league[c("indicator", "at")])),
    correlations = is.data.frame(x$correlations),
    unit = rlang::is_string(x$unit, c("km", "distance units"))
  )
  x$league <- sort_league(x$league)
  x
}

#' @rdname compare_countries
#' @export
tidy.migrata_countries <- function(
    x, type = c("league", "correlations", "countries", "scales"), ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  intact_countries(x)[[type]]
}

#' @rdname compare_countries
#' @export
glance.migrata_countries <- function(x, ...) {
  check_glance_dots(...)
  x <- intact_countries(x)
  distances <- x$league$indicator == "mean_distance"
  data.frame(
    countries = nrow(x$countries), groups = length(unique(x$countries$group)),
    extrapolated_distances = sum(x$league$extrapolated[distances]),
    missing_betas = sum(is.na(x$league$estimate[!distances]))
  )
}

#' @export
print.migrata_countries <- function(x, ...) {
  league <- intact_countries(x)$league
  league <- league[!is.na(league$estimate), ]
  widest <- stats::ave(
    league$at, league$group, league$indicator,
    FUN = function(at) max(at, 0)
  )
  league <- league[league$at == widest, ]
  tables <- split(league, cumsum(!duplicated(league[c("group", "indicator")])))
  grouped <- length(unique(league$group)) > 1L
  lines <- vapply(tables, function(table) {
    ends <- table[unique(c(nrow(table), 1L)), ]
    values <- paste0(
      format_number(ends$estimate), " (", ends$country,
      ifelse(ends$extrapolated, ", extrapolated", ""), ")",
      collapse = " to "
    )
    at <- format_count(ends$at[1L])
    all <- sum(x$countries$group == ends$group[1L])
    paste0(
      if (grouped) paste0(ends$group[1L], ": "),
      if (ends$indicator[1L] == "beta") {
        paste("Beta between regions of", at, "people")
      } else {
        paste("Mean distance in", x$unit, "between regions of", at, "sq km")
      },
      " is ", values,
      if (nrow(table) < all) {
        sprintf(", for the %d of %d countries that have one", nrow(table), all)
      },
      "."
    )
  }, "")
  print_finding(
    paste(
      "Migration distance and friction in", nrow(x$countries),
      if (nrow(x$countries) == 1L) "country" else "countries"
    ),
    unname(lines)
  )
  invisible(x)
}
