# CAMAN's arguments, checked and put in the engine's terms.

#' The observations of a call, or of the earlier result `mix`
#'
#' @return A list of the slots `dat`, `family` and `is_metaAnalysis`.
#' @noRd
caman_data <- function(mix, obs, weights, at_risk, variance, family, data,
                       call = caller_env()) {
  if (!is.null(mix)) {
    check_class(
      mix, c("CAMAN.object", "CAMAN.VEM.object"), "mixalg",
      call = call
    )
    return(caman_stored(mix))
  }
  family <- check_choice(family, mixture_families, call = call)
  if (is.matrix(data)) data <- as.data.frame(data)
  column <- function(x, arg) {
    if (!is.character(x)) {
      return(x)
    }
    check_data_frame(data, call = call)
    get_column(data, x, arg, call)
  }
  gaussian <- family == "gaussian"
  obs <- check_numbers(
    column(obs, "obs"), if (gaussian) -mixture_most_size else 0,
    mixture_most_size, !gaussian, arg = "obs", call = call
  )
  along <- function(x, arg, min, whole = FALSE) {
    mixture_along(column(x, arg), length(obs), min, whole, arg, call)
  }
  dat <- cbind(
    as.double(obs), along(weights, "weights", 0),
    along(at_risk, "pop.at.risk", mixture_least_size, family == "binomial"),
    along(variance, "var.lnOR", mixture_least_size)
  )
  if (!any(dat[, 2L] > 0)) {
    abort_migrata("empty", "No observation has a positive weight.", call = call)
  }
  abort_rows(
    family == "binomial" & dat[, 1L] > dat[, 3L], "range",
    "{.arg obs} exceeds {.arg pop.at.risk}",
    "Give the numbers of trials there.",
    call = call
  )
  if (!is.null(if (gaussian) at_risk else variance)) {
    unused <- if (gaussian) "pop.at.risk" else "var.lnOR"
    warn_migrata("unused", "The {family} family does not use {.arg {unused}}.")
  }
  if (gaussian && is.null(variance)) dat[, 4L] <- caman_variance(dat, call)
  known <- as.double(!is.null(variance))
  list(dat = dat, family = family, is_metaAnalysis = known)
}

# The sample variance, from which the estimate of a common variance starts.
caman_variance <- function(dat, call) {
  cells <- mixture_tabulate(dat[, 1L], dat[, 4L], cbind(weight = dat[, 2L]))
  total <- sum(cells$weight)
  centre <- sum(cells$weight * cells$value) / total
  squares <- sum(cells$weight * (cells$value - centre)^2)
  if (nrow(cells) < 2L || squares < 1e-100) {
    abort_migrata("variance", c(
      "{.arg obs} does not vary, so no variance can be estimated.",
      i = "Give one with {.arg var.lnOR}."
    ), call = call)
  }
  squares / if (total >= 2) total - 1 else total
}

# A result's data, once its slots are known to agree.
caman_stored <- function(mix) {
  dat <- mix@dat
  check_intact(
    isTRUE(mix@family %in% mixture_families) && is.numeric(dat) &&
      ncol(dat) == 4L && all(is.finite(dat)) &&
      isTRUE(all.equal(sum(dat[, 2L]), mix@num.obs)), "dat"
  )
  least <- if (mix@family == "gaussian") -Inf else 0
  most <- if (mix@family == "binomial") 1 else mixture_most_size
  check_intact(all(
    lengths(list(mix@p, mix@t)) == mix@num.k, abs(sum(mix@p) - 1) < 1e-6,
    mix@p >= 0, mix@t >= least, mix@t <= most, dat[, 1L] >= least
  ), "p")
  list(
    dat = mix@dat, family = mix@family,
    is_metaAnalysis = as.double(identical(mix@is_metaAnalysis, 1))
  )
}

# Each row's exposure, trials or variance.
caman_sizes <- function(data) {
  data$dat[, if (data$family == "gaussian") 4L else 3L]
}

caman_sample <- function(data) {
  cells <- mixture_tabulate(
    data$dat[, 1L], caman_sizes(data), cbind(weight = data$dat[, 2L])
  )
  mixture_sample(cells$value, cells$size, cells$weight, family = data$family)
}

# What a fit estimates; `x` is a result or its data.
caman_free <- function(x) {
  if (isS4(x)) x <- caman_stored(x)
  unknown <- x$family == "gaussian" && x$is_metaAnalysis == 0
  if (unknown) "dispersion" else "locations"
}

caman_model <- function(mix) {
  estimated <- caman_free(mix) == "dispersion"
  mixture_model(
    mix@t, mix@p, if (estimated) mix@component.var / mix@dat[1L, 4L] else 1
  )
}

#' Check the settings
#'
#' @return A list of them, with the `tolerance` that `acc` comes to.
#' @noRd
caman_settings <- function(limit, acc, numiter, startk = 1,
                           call = caller_env()) {
  check_number(limit, 0, call = call)
  check_number(acc, 0, call = call)
  check_number(numiter, 1, whole = TRUE, call = call)
  check_number(startk, 1, 2000, whole = TRUE, call = call)
  # Scripts ask for such accuracies as 1e-20, which no arithmetic can confirm.
  list(
    limit = limit, numiter = numiter, acc = acc, startk = startk,
    tolerance = max(acc, 1e-10)
  )
}

caman_request <- function(method, settings, ...) {
  mixture_request(
    method, settings$tolerance, settings$numiter, settings$startk, ...
  )
}

# The search of mixalg(). With an unknown variance more components always fit
# better and there is no NPMLE, so the grid settles how many there are.
caman_search <- function(data, settings) {
  free <- caman_free(data)
  method <- if (free == "dispersion") "from_grid" else "npmle"
  caman_request(method, settings, limit = settings$limit, free = free)
}

#' Each row's density or distribution function under each component
#'
#' @param x Numeric vector of values, with their `size`.
#' @param model Result of `mixture_model()`.
#' @param cumulative Flag: the distribution function, not the log density?
#' @noRd
caman_law <- function(x, size, family, model, cumulative = FALSE) {
  location <- rep(model$location, each = length(x))
  law <- function(density, distribution, ...) {
    if (cumulative) distribution(x, ...) else density(x, ..., log = TRUE)
  }
  values <- switch(family,
    poisson = law(stats::dpois, stats::ppois, location * size),
    binomial = law(stats::dbinom, stats::pbinom, size, location),
    gaussian = law(
      stats::dnorm, stats::pnorm, location, sqrt(size * model$dispersion)
    )
  )
  matrix(values, length(x))
}
