# What every benchmark file uses. A file bench-<topic>.R is a list of calls to
# benchmark(), each of which times migrata beside a peer in the same process and
# checks that the two answers agree.

library(migrata)
options(migrata.quiet = TRUE)
RcppParallel::setThreadOptions(numThreads = 2L)

figures <- new.env()
figures$rows <- list()
figures$coverage <- list()
figures$tables <- list()

# A path under MIGRATA_DATA.
data_path <- function(...) {
  root <- Sys.getenv("MIGRATA_DATA")
  if (!nzchar(root)) stop("Set MIGRATA_DATA to the folder of real data.")
  file.path(root, ...)
}

with_threads <- function(threads, code) {
  RcppParallel::setThreadOptions(numThreads = threads)
  on.exit(RcppParallel::setThreadOptions(numThreads = 2L))
  code
}

# The value of run() and its least seconds. A call repeats for half a second,
# and at least three times unless it has already taken two seconds.
timed <- function(run) {
  gc()
  seconds <- numeric()
  while (sum(seconds) < if (length(seconds) < 3L) 2 else 0.5) {
    start <- Sys.time()
    value <- run()
    seconds <- c(seconds, as.numeric(Sys.time() - start, units = "secs"))
  }
  list(value = value, seconds = min(seconds))
}

# One row of the table. `ours`, `theirs` and `target` are text; `figure` is the
# number held against the target, and `met` is NA where there is none.
record <- function(task, ours, figure, peer = "", theirs = "", target = "",
                   met = NA) {
  row <- data.frame(task, ours, peer, theirs, figure, target, met)
  figures$rows <- c(figures$rows, list(row))
  message(paste(unlist(row), collapse = " | "))
}

# One row of the page on coverage. `hits` has a flag for each trial, such as
# "the interval held the truth"; their share should lie within `bounds`. `truth`
# says what made the data, and whether that lies outside the model.
record_rate <- function(claim, truth, hits, bounds = c(0.92, 0.98)) {
  stopifnot(is.logical(hits), length(hits) > 0L, !anyNA(hits))
  row <- data.frame(
    claim, truth,
    trials = length(hits), rate = mean(hits), least = bounds[1L],
    most = bounds[2L]
  )
  figures$coverage <- c(figures$coverage, list(row))
  message(paste(unlist(row), collapse = " | "))
}

# One section of the page on accuracy: a paragraph of `method`, and a data frame
# whose names and cells are ready to print.
record_table <- function(title, method, table) {
  figures$tables <- c(figures$tables, list(list(
    title = title, method = gsub("\\s+", " ", method), table = table
  )))
  print(table, row.names = FALSE)
}

show_number <- function(x) {
  trimws(formatC(signif(x, 3L), 3L, format = "fg", big.mark = ","))
}

show_seconds <- function(x) {
  if (x < 1) paste(show_number(1000 * x), "ms") else paste(show_number(x), "s")
}

# Times the functions `ours` and `theirs`. `agree` takes their two values and
# returns TRUE when they match. `target` is the least speed ratio wanted.
# `needs` names the peer's packages; without them the row says so.
benchmark <- function(task, ours, peer, theirs, agree, target = NA,
                      needs = character()) {
  wanted <- if (is.na(target)) "" else paste0(show_number(target), "x")
  mine <- timed(ours)
  if (!all(vapply(needs, requireNamespace, logical(1), quietly = TRUE))) {
    record(task, show_seconds(mine$seconds), "", peer, "not installed", wanted)
    return(invisible(mine))
  }
  other <- timed(theirs)
  if (!isTRUE(agree(mine$value, other$value))) {
    stop("migrata and ", peer, " disagree on: ", task)
  }
  ratio <- other$seconds / mine$seconds
  record(
    task, show_seconds(mine$seconds), paste0(show_number(ratio), "x"), peer,
    show_seconds(other$seconds), wanted, ratio >= target
  )
  invisible(mine)
}

# Times `small` and `large`, the same work at ten times the size.
growth <- function(task, small, large) {
  before <- timed(small)$seconds
  after <- timed(large)$seconds
  record(
    task, paste(show_seconds(before), "to", show_seconds(after)),
    paste0(show_number(after / before), "x the time")
  )
}

# Resident bytes before, and at the peak of, run(prepare()) in a fresh process,
# with the seconds run() took. Neither function may refer to the caller's
# variables; `args` go to prepare(). Linux only.
peak_memory <- function(prepare, run, args = list()) {
  environment(prepare) <- environment(run) <- globalenv()
  callr::r(function(prepare, run, args) {
    library(migrata)
    options(migrata.quiet = TRUE)
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.numeric(gsub("[^0-9]", "", line))
    }
    input <- do.call(prepare, args)
    gc()
    # Resets the peak to what is resident now.
    writeLines("5", "/proc/self/clear_refs")
    before <- status("VmRSS")
    seconds <- system.time(run(input))[["elapsed"]]
    list(before = before, peak = status("VmHWM"), seconds = seconds)
  }, list(prepare, run, args))
}
