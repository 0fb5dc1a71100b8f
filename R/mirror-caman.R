# nolint start: line_length_linter. A table's rows cannot be wrapped.

#' Moving from CAMAN
#'
#' A script that fits univariate mixtures with the CAMAN package of Schlattmann,
#' Hoehne and Verba runs on migrata once its `library(CAMAN)` is changed. The
#' functions keep their names, arguments and defaults, and the results their S4
#' classes and slots. The fitting is that of [fit_rate_mixture()], which is the
#' better choice for new work on migration.
#'
#' @section What is mirrored:
#' [mixalg()], [mixalg.VEM()], [mixalg.EM()], [mixalg.boot()] (also as
#' `mixboot()` and `mixalg.Boot()`), [mixalg.paraBoot()], [getFDR()], and the
#' [anova()][anova.CAMAN.object], [hist()][hist.CAMAN.object] and
#' [summary()][summary.CAMAN.object] methods, for the Poisson, binomial and
#' Gaussian families; [mixcov()], for Poisson and Gaussian regressions; and the
#' data set [thai_cohort]. The model is CAMAN 0.78.
#'
#' @section What is not:
#' * Bivariate mixtures: `bivariate.EM()`, `bivariate.VEM()`,
#'   `bivariate.mixalg()`, `vem_grad()`, `CAMANboot()` and their plots.
#' * The other data sets, such as `hepab`, `vitA` and `aspirin`. Where CAMAN is
#'   installed, `data(hepab, package = "CAMAN")` loads one without attaching it.
#'
#' @section What differs:
#' | | CAMAN | migrata |
#' |---|---|---|
#' | Search | Vertex exchange on a grid, then EM, which can stop far short | Newton's method to the certified maximum, whatever `startk` is; so `num.k` can differ |
#' | Gaussian, variance unknown | A local maximum, since no global one exists | The higher of two local maxima, one of them by CAMAN's route; not certified |
#' | `mixalg.EM()`, `anova()` | Components that meet stay together | They are moved to where they help, if there is such a place; `num.k` is kept |
#' | `limit` | An absolute distance, which joins distinct small rates | Components join only if they are also within `limit` standard errors of one observation |
#' | Large counts | Rows with tiny densities are skipped, or give `-Inf` | Densities are kept in logs |
#' | Bootstraps | Exposures and variances are lost for tied counts or with weights | Every observation keeps its own |
#' | `mixalg.VEM()` | `num.k` and `BIC` count the whole grid; `p` and `t` are empty | All four describe the occupied points |
#' | `mixalg.paraBoot()` | Not exported; returns before finding the standard deviations | Exported; returns them |
#' | Gaussian variance | The start ignores weights; one component takes the sample variance | The start is weighted; the variance is the maximum likelihood one |
#' | `prob` in meta-analysis | One variance for all studies | Each study's own |
#' | `hist()` | Counts over weights; density at the breaks | Counts over exposure, weighted; mean density in each bin |
#' | `getFDR()` | Counts rows | Weights them |
#' | Bootstrap data from `anova()` | Distinct values only, if there are weights | Always a row per person |
#' | `mixcov()` | One start; Poisson `prob` counts the exposure twice; standard errors take the classes as known | The best of several starts; right posteriors; standard errors from the observed information |
#' | `commonEffect`, `hetvar` | The last intercept, and a spread about it | The mean and variance of the intercepts |
#' | Bad input | Some returns a string; `mixalg.EM()` never warns | Errors, and a warning when any fit stops short |
#'
#' `steps` counts Newton steps, an `acc` below 1e-10 acts as 1e-10, and printed
#' text is worded differently. Bootstraps follow [set.seed()] but draw other
#' numbers than CAMAN's, run in parallel and take a `checkpoint`.
#'
#' `LL` is the exact log-likelihood, as [stats::dpois()], [stats::dbinom()] and
#' [stats::dnorm()] give it. CAMAN's binomial `LL` is out by a constant (0.71
#' for the North Carolina cot deaths), from two wrong coefficients in its
#' log-gamma function. Its estimates are not affected.
#'
#' @references Boehning, Schlattmann and Lindsay (1992). Computer-assisted
#'   analysis of mixtures (C.A.MAN): statistical algorithms. *Biometrics* 48,
#'   283-303.
#' @examples
#' data(thai_cohort)
#' mixalg("counts", "frequency", family = "poisson", data = thai_cohort)
#' @name migrata_caman
NULL

# nolint end

# nolint start: object_name_linter. The names are CAMAN's.

#' Fit a finite mixture, with CAMAN's interface
#'
#' `mixalg()` finds the number of components too, `mixalg.VEM()` finds the best
#' shares on a fixed grid, and `mixalg.EM()` climbs from given starting values.
#' See [migrata_caman] for how they differ from CAMAN's.
#'
#' `mixalg()` returns the nonparametric maximum likelihood estimate. The
#' exception is the Gaussian family without `var.lnOR`, where none exists
#' because the variance can shrink for ever. There the grid is fitted at the
#' sample variance, once exactly and once as CAMAN does it. Each set of occupied
#' points starts a search with the variance free, and the higher end is kept.
#' That is a local maximum, and its number of components is no evidence of how
#' many there are: compare fits of `mixalg.EM()` by `BIC` or `anova()`.
#'
#' @param obs Numeric vector, or the name of a column of `data`: the values.
#' @param weights Likewise, or `NULL`: their frequencies.
#' @param pop.at.risk Likewise, or `NULL` for ones: Poisson exposures or
#'   binomial trials.
#' @param var.lnOR Likewise: known Gaussian variances, as in a meta-analysis.
#'   With `NULL` a common variance is estimated.
#' @param family String: `"gaussian"`, `"poisson"` or `"binomial"`.
#' @param data Data frame or `NULL`.
#' @param limit Number: components closer than this, both absolutely and in
#'   standard errors of one observation, are joined. Only `mixalg()` does so.
#' @param acc Number: the accuracy of the gradient.
#' @param numiter Whole number: the most steps in one search.
#' @param startk Whole number of evenly spaced grid points, at most 2,000.
#' @param mix An earlier result, whose data and family are then used; or `NULL`.
#' @param p,t Numeric vectors: starting shares, which are rescaled to add up to
#'   1, and locations.
#' @return A [CAMAN.object], or for `mixalg.VEM()` a `CAMAN.VEM.object`.
#' @examples
#' mix <- mixalg("counts", "frequency", family = "poisson", data = thai_cohort)
#' mix
#' mixalg.EM(mix, p = c(0.5, 0.5), t = c(1, 10))
#' mixalg.VEM(mix, startk = 25)@grid
#' @export
mixalg <- function(obs, weights = NULL, family = "gaussian", data = NULL,
                   pop.at.risk = NULL, var.lnOR = NULL, limit = 0.01,
                   acc = 1e-7, numiter = 5000, startk = 50) {
  settings <- caman_settings(limit, acc, numiter, startk)
  data <- caman_data(NULL, obs, weights, pop.at.risk, var.lnOR, family, data)
  sample <- caman_sample(data)
  grid <- cpp_mixture_fit(sample, caman_request("grid", settings))[[1L]]
  fit <- cpp_mixture_fit(sample, caman_search(data, settings))[[1L]]
  caman_result(data, fit, settings, match.call(), grid)
}

#' @rdname mixalg
#' @export
mixalg.VEM <- function(mix = NULL, obs = NULL, weights = NULL, data = NULL,
                       pop.at.risk = NULL, var.lnOR = NULL, family = "gaussian",
                       limit = 0.01, acc = 1e-7, numiter = 5000, startk = 50) {
  settings <- caman_settings(limit, acc, numiter, startk)
  data <- caman_data(mix, obs, weights, pop.at.risk, var.lnOR, family, data)
  sample <- caman_sample(data)
  fit <- cpp_mixture_fit(sample, caman_request("grid", settings))[[1L]]
  caman_warn(fit$score, settings)
  total <- data.frame(
    p = fit$share, t = fit$location,
    gradient = cpp_mixture_gradient(sample, fit, fit$location)
  )
  grid <- take_rows(total[c("p", "t")], total$p > 0)
  fit[c("share", "location")] <- grid
  slots <- c(caman_common(data, fit, settings, match.call()), list(
    steps = fit$steps, finalacc = fit$score, startk = startk, grid = grid,
    totalgrid = total
  ))
  do.call(new_caman_grid, slots, quote = TRUE)
}

#' @rdname mixalg
#' @export
mixalg.EM <- function(mix = NULL, p, t, obs = NULL, weights = NULL,
                      family = "gaussian", data = NULL, pop.at.risk = NULL,
                      var.lnOR = NULL, limit = 0.01, acc = 1e-7,
                      numiter = 5000) {
  data <- caman_data(mix, obs, weights, pop.at.risk, var.lnOR, family, data)
  start <- caman_start(p, t, data$family)
  settings <- caman_settings(limit, acc, numiter, length(p))
  request <- caman_request(
    "of_size", settings,
    start = start, free = caman_free(data)
  )
  fit <- cpp_mixture_fit(caman_sample(data), request)[[1L]]
  distinct <- length(unique(fit$location))
  if (distinct < length(p)) {
    inform_migrata("components", "Only {distinct} of the {length(p)} components
                                  differ: no further one was found to help.")
  }
  caman_result(data, fit, settings, match.call())
}

# nolint end

caman_start <- function(p, t, family, call = caller_env()) {
  check_numbers(p, 0, mixture_most_size, call = call)
  check_numbers(
    t, if (family == "gaussian") -mixture_most_size else 0,
    if (family == "binomial") 1 else mixture_most_size,
    call = call
  )
  if (length(p) != length(t) || !any(p > 0) || length(p) > 500L) {
    abort_migrata("argument", c(
      "{.arg p} and {.arg t} must have one length, from 1 to 500, and {.arg p} a
       positive value."
    ), call = call)
  }
  mixture_model(t, p / sum(p))
}

caman_warn <- function(accuracy, settings) {
  if (!(accuracy <= settings$tolerance)) {
    warn_migrata("convergence", c(
      "The mixture did not converge: its gradient is out by
       {signif(accuracy, 2L)}.",
      i = "Raise {.arg numiter} or {.arg acc}."
    ))
  }
}

# The slots that both classes have, but for `steps` and `finalacc`.
caman_common <- function(data, fit, settings, cl) {
  k <- length(fit$share)
  n <- sum(data$dat[, 2L])
  c(data, list(
    p = fit$share, t = fit$location, num.k = k, num.obs = n,
    LL = fit$log_likelihood, BIC = mixture_bic(fit$log_likelihood, k, n),
    otherParams = unname(unlist(settings[caman_parameters])), cl = cl
  ))
}

#' @param grid The fit on the grid, or `NULL`.
#' @noRd
caman_result <- function(data, fit, settings, cl, grid = NULL,
                         call = caller_env()) {
  if (fit$collapsed) {
    abort_migrata("variance", c(
      "The variance shrinks to 0, with a component on each distinct value.",
      i = "Give a variance with {.arg var.lnOR}, or fit fewer components."
    ), call = call)
  }
  accuracy <- max(fit$score, fit$max_gradient - 1, na.rm = TRUE)
  caman_warn(accuracy, settings)
  sizes <- caman_sizes(data)
  check_memory(32 * length(sizes) * length(fit$share), "The memberships", call)
  prob <- mixture_posterior(
    caman_law(data$dat[, 1L], sizes, data$family, fit), fit$share
  )
  slots <- c(caman_common(data, fit, settings, cl), list(
    steps = c(grid$steps %||% NA, fit$steps),
    finalacc = c(grid$score %||% NA, accuracy),
    prob = prob, classification = max.col(prob, "first"), VEM_result = matrix()
  ))
  if (!is.null(grid)) {
    points <- cbind(grid$share, grid$location)
    slots$VEM_result <- points[grid$share > 0, , drop = FALSE]
  }
  if (data$family == "gaussian") {
    slots$component.var <-
      fit$dispersion * stats::weighted.mean(sizes, data$dat[, 2L])
  }
  do.call(new_caman, slots, quote = TRUE)
}

# nolint start: object_name_linter. The names are CAMAN's.

#' False discovery rates from a mixture, with CAMAN's interface
#'
#' Flags the observations whose posterior probability of the null component is
#' at most `threshold`, and estimates how often that is wrong.
#'
#' @param dat A [CAMAN.object].
#' @param threshold Number between 0 and 1.
#' @param idxNotDiff Whole numbers: the null component or components.
#' @return A list of the shares of the flagged that are null (`FDR`), of the
#'   unflagged that are not (`FNDR`), of the null that are flagged (`FPR`) and
#'   of the others that are not (`FNR`). A share of nobody is `NaN`.
#' @examples
#' mix <- mixalg("counts", "frequency", "poisson", thai_cohort)
#' getFDR(mix, threshold = 0.2)
#' @export
getFDR <- function(dat, threshold = 0.7, idxNotDiff = 1) {
  check_class(dat, "CAMAN.object", "mixalg")
  check_number(threshold, 0, 1)
  check_numbers(idxNotDiff, 1, dat@num.k, whole = TRUE)
  used <- dat@dat[, 2L] > 0
  weight <- dat@dat[used, 2L]
  null <- rowSums(dat@prob[used, unique(idxNotDiff), drop = FALSE])
  flagged <- null <= threshold
  share <- function(part, whole) stats::weighted.mean(part, weight * whole)
  list(
    FDR = share(null, flagged), FNDR = share(1 - null, !flagged),
    FPR = share(flagged, null), FNR = share(!flagged, 1 - null)
  )
}

# nolint end
