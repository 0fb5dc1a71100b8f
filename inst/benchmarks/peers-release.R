# migrata beside its own first release, each in a process of its own.
# MIGRATA_RELEASE names the library that holds 0.1.0.

# Times run(prepare()) in both. Neither function may refer to the caller's
# variables, and run() returns numbers that must agree to `tolerance`. `target`
# is the least speed ratio wanted.
beside_release <- function(task, prepare, run, target = 1, tolerance = 1e-6) {
  environment(prepare) <- environment(run) <- globalenv()
  measure <- function(libraries) {
    callr::r(function(prepare, run) {
      source("harness.R")
      input <- prepare()
      result <- globalenv()$timed(function() {
        set.seed(1)
        suppressWarnings(run(input))
      })
      peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
      c(result, peak = 1024 * as.numeric(gsub("[^0-9]", "", peak)))
    }, list(prepare, run), libpath = libraries)
  }
  release <- Sys.getenv("MIGRATA_RELEASE")
  stopifnot(utils::packageVersion("migrata", release) == "0.1.0")
  old <- measure(c(release, .libPaths()))
  new <- measure(.libPaths())
  # Short calls take turns, so that a slow spell of the machine hits both.
  for (turn in seq_len(if (old$seconds < 2) 4L else 0L)) {
    old$seconds <- min(old$seconds, measure(c(release, .libPaths()))$seconds)
    new$seconds <- min(new$seconds, measure(.libPaths())$seconds)
  }
  if (!isTRUE(all.equal(old$value, new$value, tolerance = tolerance))) {
    stop("The releases disagree on: ", task)
  }
  ratio <- old$seconds / new$seconds
  record(
    task, show_seconds(new$seconds), paste0(show_number(ratio), "x"), "0.1.0",
    show_seconds(old$seconds), paste0(show_number(target), "x"), ratio >= target
  )
  invisible(list(old = old, new = new))
}

us_counties <- function() {
  read_image_studio(data_path("image", "US_2000_3107.zip"))
}
