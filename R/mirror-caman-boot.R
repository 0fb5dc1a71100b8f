# nolint start: object_name_linter. The names are CAMAN's.

#' Bootstrap a mixture, with CAMAN's interface
#'
#' `mixalg.boot()` resamples the observations and searches each sample as
#' [mixalg()] does; `mixboot()` and `mixalg.Boot()` are other names for it.
#' `mixalg.paraBoot()` simulates from the mixture and refits it with the same
#' number of components. `anova()` simulates from `object` and refits both
#' models from their estimates, for a likelihood ratio test.
#'
#' @param mix,mix.estim,object A [CAMAN.object].
#' @param object1 Another, with more components, fitted to the same data.
#' @param nboot Whole number of replicates.
#' @param limit,acc,numiter,startk As in [mixalg()]. Only `mixalg.boot()` uses
#'   `limit` and `startk`, since the others keep every component.
#' @param returnBootstrapRep,giveBootstrapData Flag: also return the samples, as
#'   a matrix with a row per person and a column per replicate?
#' @param giveLikelihood Flag: also return both models' log-likelihoods?
#' @param checkpoint String or `NULL`: a folder that lets the bootstrap resume;
#'   see [migrata_tasks].
#' @param ... Empty.
#' @return A list.
#'
#'   * `mixalg.boot()`: `dat.bootstrap` if asked for, and for each replicate the
#'     log-likelihood `LL`, the number of components `numk.boot`, and `LL_k1`,
#'     the log-likelihood of one component.
#'   * `mixalg.paraBoot()`: the matrices `p` and `t` with a row per replicate,
#'     their standard deviations `sd.p` and `sd.t`, and `giveBootstrapData` if
#'     asked for.
#'   * `anova()`: an `overview` of the models; `LL ratios in bootstrap-data`,
#'     four upper quantiles; the `simulated p-value`, the share of replicates
#'     with a larger ratio; and `BootStrapData` and `LL` if asked for.
#' @seealso [migrata_caman], [test_rate_components()]
#' @examples
#' mix <- mixalg("counts", "frequency", family = "poisson", data = thai_cohort)
#' table(mixalg.boot(mix, nboot = 50)$numk.boot)
#' mixalg.paraBoot(mix)$sd.t
#'
#' three <- mixalg.EM(mix, p = c(1, 1, 1), t = c(1, 4, 10))
#' anova(three, mix, nboot = 100)
#' @export
mixalg.boot <- function(mix, nboot = 500, limit = 0.01, acc = 1e-5,
                        numiter = 5000, startk = 50, returnBootstrapRep = FALSE,
                        checkpoint = NULL) {
  check_class(mix, "CAMAN.object", "mixalg")
  check_flag(returnBootstrapRep)
  settings <- caman_settings(limit, acc, numiter, startk)
  single <- caman_request(
    "local", settings,
    start = mixture_model(mix@t[1L], 1), free = caman_free(mix)
  )
  run <- caman_bootstrap(
    "mixalg.boot", mix, list(caman_search(caman_stored(mix), settings), single),
    mixture_model(), nboot, returnBootstrapRep, checkpoint
  )
  c(
    if (returnBootstrapRep) list(dat.bootstrap = run$data),
    list(
      LL = mixture_field(run$fits[[1L]], "log_likelihood"),
      numk.boot = lengths(lapply(run$fits[[1L]], `[[`, "share")),
      LL_k1 = mixture_field(run$fits[[2L]], "log_likelihood")
    )
  )
}

#' @rdname mixalg.boot
#' @export
mixboot <- mixalg.boot

#' @rdname mixalg.boot
#' @export
mixalg.Boot <- mixalg.boot

#' @rdname mixalg.boot
#' @export
mixalg.paraBoot <- function(mix.estim, nboot = 50, limit = 0.01, acc = 1e-7,
                            numiter = 5000, startk = 50,
                            giveBootstrapData = FALSE, checkpoint = NULL) {
  check_class(mix.estim, "CAMAN.object", "mixalg")
  check_flag(giveBootstrapData)
  settings <- caman_settings(limit, acc, numiter, startk)
  run <- caman_bootstrap(
    "mixalg.paraBoot", mix.estim, list(caman_refit(mix.estim, settings)),
    caman_model(mix.estim), nboot, giveBootstrapData, checkpoint
  )
  # Components that passed each other go back to the estimate's order.
  ranks <- rank(mix.estim@t, ties.method = "first")
  stack <- function(name) {
    do.call(rbind, lapply(run$fits[[1L]], function(fit) {
      fit[[name]][order(fit$location)[ranks]]
    }))
  }
  result <- list(p = stack("share"), t = stack("location"))
  result[c("sd.p", "sd.t")] <- lapply(result, apply, 2L, stats::sd)
  result$giveBootstrapData <- run$data
  result
}

#' @rdname mixalg.boot
#' @importFrom stats anova
#' @method anova CAMAN.object
#' @export
anova.CAMAN.object <- function(object, object1, nboot = 2500, limit = 0.01,
                               acc = 1e-7, numiter = 5000,
                               giveBootstrapData = FALSE,
                               giveLikelihood = FALSE, ..., checkpoint = NULL) {
  rlang::check_dots_empty()
  labels <- c(
    rlang::as_label(substitute(object)), rlang::as_label(substitute(object1))
  )
  check_class(object1, "CAMAN.object", "mixalg")
  check_flag(giveBootstrapData)
  check_flag(giveLikelihood)
  settings <- caman_settings(limit, acc, numiter)
  caman_check_nested(object, object1)
  requests <- lapply(list(object, object1), caman_refit, settings, "of_size")
  run <- caman_bootstrap(
    "anova", object, requests, caman_model(object), nboot, giveBootstrapData,
    checkpoint
  )
  fitted <- do.call(rbind, lapply(run$fits, mixture_field, "log_likelihood"))
  rownames(fitted) <- c("LL0", "LL1")
  ratios <- sort(2 * unname(fitted[2L, ] - fitted[1L, ]))
  observed <- 2 * (object1@LL - object@LL)
  levels <- c(0.9, 0.95, 0.975, 0.99)
  result <- list(
    overview = data.frame(
      `mixture model` = labels, k = c(object@num.k, object1@num.k),
      BIC = c(object@BIC, object1@BIC), LL = c(object@LL, object1@LL),
      `LL-ratio` = c(NA, observed),
      check.names = FALSE
    ),
    `LL ratios in bootstrap-data` = stats::setNames(
      ratios[pmax(floor(levels * nboot), 1)], levels
    ),
    # Ratios that differ only by rounding must not count against the null.
    `simulated p-value` = mean(ratios > observed - 1e-10 * abs(object@LL))
  )
  result$BootStrapData <- run$data
  if (giveLikelihood) result[["LL"]] <- fitted
  result
}

# nolint end

caman_check_nested <- function(smaller, larger, call = caller_env()) {
  samples <- lapply(list(smaller, larger), function(mix) {
    c(caman_sample(caman_stored(mix)), caman_free(mix))
  })
  if (!identical(samples[[1L]], samples[[2L]])) {
    abort_migrata(
      "argument", "The two mixtures must have the same data and family.",
      call = call
    )
  }
  if (smaller@num.k > larger@num.k) {
    abort_migrata("argument", c(
      "{.arg object} has more components than {.arg object1}.",
      i = "Put the smaller mixture, the null model, first."
    ), call = call)
  }
}

caman_refit <- function(mix, settings, method = "local") {
  caman_request(
    method, settings,
    start = caman_model(mix), free = caman_free(mix)
  )
}

#' Answer `requests` on bootstrap samples like the data of `mix`
#'
#' @param truth As for `mixture_replicates()`.
#' @param keep Flag: return the samples?
#' @return A list of `fits`, with each request's replicates, and the matrix of
#'   samples, `data`, or `NULL`.
#' @noRd
caman_bootstrap <- function(name, mix, requests, truth, nboot, keep, checkpoint,
                            call = caller_env()) {
  check_number(nboot, 1, whole = TRUE, call = call)
  data <- caman_stored(mix)
  if (keep) {
    check_numbers(data$dat[, 2L], 0, whole = TRUE, arg = "weights", call = call)
  }
  check_memory(nboot * (4000 + keep * 40 * mix@num.obs), "The bootstrap", call)
  sample <- caman_sample(data)
  inputs <- list(sample, requests, truth, as.double(nboot), keep)
  results <- run_tasks(
    new_job(name, inputs, checkpoint, call = call), nboot, mixture_replicates,
    sample = sample, requests = requests, truth = truth, keep_data = keep
  )
  fits <- lapply(seq_along(requests), function(r) {
    lapply(results, function(result) result$fits[[r]])
  })
  mixture_warn_replicates(
    unlist(fits, recursive = FALSE), requests[[1L]]$tolerance
  )
  list(fits = fits, data = if (keep) caman_samples(results, data))
}

# The engine returns each sample as a table. Spelt out and shuffled, a simulated
# value goes to a person with the exposure or variance it was drawn for.
caman_samples <- function(results, data) {
  rows <- order(order(rep(caman_sizes(data), data$dat[, 2L])))
  do.call(cbind, lapply(results, function(result) {
    cell <- rep(seq_along(result$weight), result$weight)
    cell <- cell[order(result$size[cell], stats::runif(length(cell)))]
    result$value[cell[rows]]
  }))
}
