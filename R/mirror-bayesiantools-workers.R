# Getting a likelihood written in R, with what it refers to, to other processes.

bt_check_parallel <- function(parallel, options, call = caller_env()) {
  if (is.numeric(parallel)) {
    check_number(parallel, 1, 100, whole = TRUE, call = call)
  } else if (!rlang::is_bool(parallel) &&
               !rlang::is_string(parallel, c("auto", "external"))) {
    abort_argument(
      parallel, "TRUE, FALSE, a number or \"external\"", "parallel", call
    )
  }
  known <- c("variables", "packages", "dlls")
  if (!is.null(options) &&
        (!is.list(options) || !all(rlang::names2(options) %in% known))) {
    abort_argument(
      options, paste("a list of", name_some(known)), "parallelOptions", call
    )
  }
}

# How many processes should share each generation's proposals.
bt_process_count <- function(setup, settings) {
  wanted <- setup$parallel
  if (!settings$sampler %in% bt_archive_samplers ||
        isFALSE(settings$parallel) || isFALSE(wanted) ||
        identical(wanted, "external")) {
    return(0L)
  }
  if (is.numeric(wanted)) wanted else thread_count()
}

#' What `parallelOptions` asks to be sent
#'
#' @return A list of the `variables`' values, and `packages` and `dlls`.
#' @noRd
bt_listed_needs <- function(options) {
  variables <- unlist(options$variables %||% "all")
  packages <- unlist(options$packages %||% "all")
  dlls <- unlist(options$dlls)
  if (identical(variables, "all")) variables <- ls(globalenv())
  if (identical(packages, "all")) packages <- rev(.packages())
  if (identical(dlls, "all")) {
    loaded <- getLoadedDLLs()
    dlls <- vapply(loaded, `[[`, "", "path")[
      !names(loaded) %in% c(loadedNamespaces(), "(embedding)")
    ]
    dlls <- dlls[!startsWith(dlls, R.home())]
  }
  list(
    variables = mget(as.character(variables), globalenv()),
    packages = replace(packages, packages == "BayesianTools", "migrata"),
    dlls = dlls
  )
}

# The global variables and packages that the user's functions mention, if the
# runs go to the workers of a future plan.
bt_mentioned_needs <- function(setup, settings) {
  if (plan_workers() == 0L) {
    return(NULL)
  }
  starts <- settings$startValue
  functions <- Filter(is.function, c(
    setup$likelihood$original, setup$prior$originalDensity, setup$prior$draw,
    settings[c("temperingFunction", "Z")],
    if (is.list(starts)) starts else list(starts)
  ))
  found <- lapply(functions, function(f) {
    future::getGlobalsAndPackages(
      quote(f), list2env(list(f = f)),
      globals = TRUE, maxSize = Inf
    )
  })
  mentioned <- unlist(lapply(found, function(x) names(x$globals)))
  variables <- intersect(mentioned, ls(globalenv(), all.names = TRUE))
  list(
    variables = mget(as.character(variables), globalenv()),
    packages = unique(unlist(lapply(found, `[[`, "packages")))
  )
}

# Runs in the other process, whose global environment is ours to fill. Local
# runs have no needs.
bt_supply <- function(needs) {
  for (package in needs$packages) library(package, character.only = TRUE)
  for (dll in needs$dlls) dyn.load(dll)
  list2env(as.list(needs$variables), globalenv())
  NULL
}

bt_worker <- new.env()

bt_worker_start <- function(needs, density) {
  bt_worker$density <- density
  bt_supply(needs)
}

bt_worker_evaluate <- function(task) {
  tryCatch(
    bt_with_seed(task$seed, bt_worker$density(task$x)),
    migrata_error = identity
  )
}

#' Call `use()` with a likelihood of rows that `count` processes evaluate
#'
#' Each point goes with a seed, so a likelihood that simulates gives the same
#' result for any number of processes.
#' @noRd
bt_with_processes <- function(likelihood, count, use) {
  cluster <- parallel::makePSOCKcluster(count, master = "localhost")
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  parallel::clusterCall(
    cluster, bt_worker_start, bt_listed_needs(likelihood$parallelOptions),
    likelihood$checked
  )
  use(function(x) {
    tasks <- lapply(seq_len(nrow(x)), function(i) {
      list(x = x[i, ], seed = sample.int(.Machine$integer.max, 1L))
    })
    values <- parallel::clusterApply(cluster, tasks, bt_worker_evaluate)
    for (value in values) if (inherits(value, "error")) stop(value)
    unlist(values)
  })
}
