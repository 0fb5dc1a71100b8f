# A `run` is what the sampler has made so far: the `settings`, the `seed`, the
# `tuning` (the mode and the chains' kernel), each chain's `states`, and the
# kept `draws` (iterations by chains by parameters) with their `log_lik`.

logit_settings <- function(method, chains, iterations, warmup, thin,
                           call = caller_env()) {
  given <- list(
    chains = chains, iterations = iterations, warmup = warmup, thin = thin
  )
  least <- c(chains = 1, iterations = 2, warmup = 0, thin = 1)
  usual <- switch(method, metropolis = c(5, 75e3, 75e3, 10), c(4, 1e3, 50, 1))
  settings <- list(method = method)
  for (k in seq_along(given)) {
    name <- names(given)[k]
    value <- given[[k]] %||% usual[k]
    check_number(value, least[[name]], whole = TRUE, arg = name, call = call)
    settings[[name]] <- as.double(value)
  }
  if (settings$iterations < 2 * settings$thin) {
    abort_migrata("argument", c(
      "Each chain would keep fewer than two draws.",
      i = "Raise {.arg iterations} or lower {.arg thin}."
    ), call = call)
  }
  settings
}

logit_check_run_memory <- function(settings, model, call = caller_env()) {
  kept <- settings$iterations / settings$thin
  per_chain <- 80 * kept * (length(model$columns) + 3) +
    96 * length(model$flows)
  if (settings$method != "mode") {
    check_memory(settings$chains * per_chain, "Keeping the chains", call)
  }
}

# A warm start is checked against one cold one; without it there are four.
logit_tune_task <- function(tasks, seed, model, prior, method, start) {
  starts <- if (length(start) > 0L) 2L else 4L
  list(cpp_logit_tune(model, prior, start, starts, method, seed))
}

logit_chain_task <- function(tasks, seed, model, prior, kernel, states,
                             schedule) {
  cpp_logit_sample(model, prior, kernel, states[tasks], tasks, schedule, seed)
}

#' Find the mode and run the chains
#'
#' @param job Result of `new_job()`.
#' @param start Numeric vector: a point to try first, or empty.
#' @param runner `run_tasks()`, or `logit_run_here()` from inside a task.
#' @noRd
logit_run <- function(job, model, prior, settings, start = numeric(),
                      runner = run_tasks) {
  tuning <- runner(
    job, 1L, logit_tune_task, model, prior, settings$method, start,
    stage = "mode"
  )
  run <- list(settings = settings, seed = job$seed, tuning = tuning[[1L]])
  if (settings$method == "mode") {
    return(run)
  }
  run$states <- rep(list(list()), settings$chains)
  logit_advance(job, run, model, prior, runner)
}

logit_run_here <- function(job, n, compute, ..., stage) {
  compute(seq_len(n), job$seed, ...)
}

# Takes the chains to the end that the settings give. With a checkpoint they go
# in up to ten legs, so that little is lost with the process.
logit_advance <- function(job, run, model, prior, runner = run_tasks) {
  settings <- run$settings
  done <- run$states[[1L]]$iteration %||% 0
  left <- settings$warmup + settings$iterations - done
  legs <- if (is.null(job$checkpoint)) 1 else min(ceiling(left / 250), 10)
  for (leg in seq_len(legs)) {
    schedule <- c(settings, until = done + ceiling(left * leg / legs))
    chains <- runner(
      job, settings$chains, logit_chain_task, model, prior, run$tuning$kernel,
      run$states, schedule,
      stage = paste0("chains-", leg)
    )
    run <- logit_append(run, chains, prior$term)
  }
  run
}

logit_append <- function(run, chains, parameters) {
  before <- NROW(run$log_lik)
  added <- before + seq_along(chains[[1L]]$log_lik)
  kept <- before + length(added)
  draws <- array(
    0, c(kept, length(chains), length(parameters)),
    list(iteration = NULL, chain = NULL, term = parameters)
  )
  if (before > 0L) draws[seq_len(before), , ] <- run$draws
  for (k in seq_along(chains)) {
    draws[added, k, ] <- t(matrix(chains[[k]]$points, length(parameters)))
  }
  log_lik <- unlist(lapply(chains, `[[`, "log_lik"))
  run$draws <- draws
  run$log_lik <- rbind(run$log_lik, matrix(log_lik, ncol = length(chains)))
  run$states <- lapply(chains, `[[`, "state")
  run
}

#' Run a fit's chains for longer
#'
#' The result is the fit that one uninterrupted run of the whole length would
#' have given, whatever the random state is now.
#'
#' @param fit A result of [fit_gravity_logit()] that has chains.
#' @param iterations Whole number: the iterations to add to each chain.
#' @inheritParams fit_gravity_logit
#' @return A fit like `fit`.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- fit_gravity_logit(
#'   ~ log(distance), regions, korea_zones, by = "parent", iterations = 500
#' )
#' tidy(continue_gravity_logit(fit, iterations = 500))
#' @export
continue_gravity_logit <- function(fit, iterations, checkpoint = NULL) {
  logit_draws(fit)
  check_number(iterations, 1, whole = TRUE)
  run <- fit$run
  run$settings$iterations <- run$settings$iterations + iterations
  model <- logit_model(fit)
  logit_check_run_memory(run$settings, model)
  job <- new_job("continue_gravity_logit", list(fit, iterations), checkpoint, 0)
  job$seed <- run$seed
  run <- logit_advance(job, run, model, fit$prior)
  logit_finish(fit, model, run)
}
