#' @export
print.migrata_interaction <- function(x, ...) {
  fit <- intact_interaction(x)
  settings <- fit$settings
  figures <- fit$figures
  unit <- distance_unit(fit$flows$zones, settings$distances)
  family <- c(
    doubly = "Doubly constrained", origin = "Origin-constrained",
    destination = "Destination-constrained", none = "Unconstrained"
  )
  empty <- sum(fit$zones$outflow == 0 | fit$zones$inflow == 0)
  print_finding(
    paste(family[[settings$constraint]], "spatial interaction model"),
    if (!figures$converged) {
      "The model has NOT converged, so its figures below are unreliable."
    },
    paste0(
      format_count(sum(fit$zones$outflow)), " migrants among ",
      format_count(nrow(fit$zones)), " zones moved ",
      format_number(figures$mean_distance), " ", unit, " on average."
    ),
    describe_unobserved(count_unobserved(fit$flows)),
    describe_friction(fit, unit), describe_effects(fit),
    paste0(
      "The model places ", format_percent(fit$measures$cpc, 0L),
      " of migrants on the right route.",
      describe_dispersion(figures$dispersion)
    ),
    if (empty > 0L && any(constrained_sides(settings))) {
      paste0("Zones with no observed outflow or no inflow: ", empty, ".")
    }
  )
  invisible(x)
}

# Distances of the user's own may be in any unit.
distance_unit <- function(zones, distances = NULL) {
  own <- distances %||% attr(zones, "distances")
  measured <- is.null(own) || isTRUE(attr(own, "kilometres"))
  if (measured) "km" else "distance units"
}

describe_unobserved <- function(pairs) {
  if (isTRUE(pairs > 0)) {
    paste0("Left out as unobserved: ", count_of(pairs, "pair"), " of zones.")
  }
}

describe_dispersion <- function(dispersion) {
  if (!is.na(dispersion)) {
    times <- format_number(dispersion)
    if (dispersion > 1e6) times <- "over a million"
    paste(
      " Around it, flows have", times, "times the variance of Poisson counts."
    )
  }
}

# Rows of tidy() in words. The errors that assume most say what they assume.
describe_estimates <- function(rows, errors) {
  proviso <- switch(errors,
    poisson = ", if flows were Poisson counts",
    quasi_poisson = ", if variance were in proportion to flow"
  )
  interval <- paste0(
    " (95% interval ", format_number(rows$lower), " to ",
    format_number(rows$upper), proviso, ")"
  )
  paste0(format_number(rows$estimate), ifelse(is.na(rows$lower), "", interval))
}

describe_friction <- function(fit, unit) {
  settings <- fit$settings
  how <- paste0(
    "With ", settings$decay, " decay calibrated ",
    c(mean_distance = "on mean distance", likelihood = "by likelihood")[[
      settings$calibrate
    ]], ", "
  )
  if (settings$specific != "none") {
    return(paste0(how, describe_zone_betas(fit$beta, settings$specific)))
  }
  beta <- fit$beta[[1L]]
  change <- if (beta >= 0) c("cuts", "halve") else c("raises", "double")
  meaning <- if ("distance" %in% all.vars(settings$covariates)) {
    ". Distance acts through the covariates too."
  } else if (settings$decay == "power") {
    share <- abs(1 - 2^-beta)
    paste0(
      ": other things equal, doubling the distance ", change[1L], " a flow by ",
      if (beta > 0 && share > 0.99) "over 99%" else format_percent(share, 0L),
      "."
    )
  } else {
    paste0(
      ": other things equal, flows ", change[2L], " with every ",
      format_number(log(2) / abs(beta)), " ", unit, "."
    )
  }
  paste0(
    how, "beta is ", describe_estimates(tidy(fit)[1L, ], settings$errors),
    meaning
  )
}

describe_zone_betas <- function(beta, side) {
  finite <- beta[is.finite(beta)]
  if (length(finite) == 0L) {
    return(paste("no", side, "has a finite beta."))
  }
  points <- format_number(stats::quantile(finite, c(0, 0.5, 1)))
  paste0(
    count_of(length(finite), side),
    if (length(finite) == 1L) " has" else " have", " finite betas from ",
    points[1L], " to ", points[3L], ", with a median of ", points[2L],
    ". Chance alone would spread them too; tidy(simultaneous = TRUE) allows",
    " for it."
  )
}

describe_effects <- function(fit) {
  if (is.null(fit$effects)) {
    return(NULL)
  }
  settings <- fit$settings
  rows <- tidy(fit)[-1L, ]
  values <- describe_estimates(rows, settings$errors)
  masses <- mass_terms(settings)
  side <- names(masses)[match(rows$term, masses)]
  ifelse(
    is.na(side),
    paste0(
      "The coefficient of ", rows$term, " is ", values,
      ": one unit more multiplies a flow by ",
      format_number(exp(rows$estimate)), "."
    ),
    paste0(
      "Flows go as the ", sub("_mass", "", rows$term), "'s ",
      settings$mass %||% side, " to the power ", values, "."
    )
  )
}
