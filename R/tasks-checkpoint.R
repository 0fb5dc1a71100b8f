# A checkpoint is a folder. job.rds holds the format version, the job's name, a
# fingerprint of its inputs and its seed; each <stage>_<first task>.rds holds
# the numbers and results of one batch of tasks.

#' Claim a folder for a job, or check that it is this job's
#'
#' @return The seed to use.
#' @noRd
open_checkpoint <- function(folder, name, inputs, seed, call) {
  path <- file.path(folder, "job.rds")
  job <- list(
    format_version = checkpoint_version, name = name,
    fingerprint = fingerprint(inputs), seed = seed
  )
  if (!file.exists(path)) {
    if (length(list.files(folder)) > 0L) {
      abort_migrata("checkpoint", c(
        "{.file {folder}} holds other files and is not a checkpoint.",
        i = "Give {.arg checkpoint} a new or empty folder."
      ), call = call)
    }
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    write_atomically(path, function(file) saveRDS(job, file), call)
    return(seed)
  }
  saved <- read_or_null(path)
  if (!is.list(saved) || !identical(saved[1:3], job[1:3])) {
    abort_migrata("checkpoint", c(
      "{.file {folder}} is not a checkpoint of this call to {.fn {name}}.",
      i = "Its data or settings differ. Give {.arg checkpoint} a new folder."
    ), call = call)
  }
  saved$seed
}

# The MD5 sum of the values alone. Format 2 writes compact sequences in full,
# and its 14-byte header, which names the R version, is left out.
fingerprint <- function(inputs) {
  file <- tempfile()
  on.exit(unlink(file))
  connection <- file(file, "w+b")
  tryCatch(
    {
      serialize(without_records(inputs), connection, version = 2L)
      seek(connection, 0, rw = "write")
      writeBin(raw(14L), connection)
    },
    finally = close(connection)
  )
  unname(tools::md5sum(file))
}

read_or_null <- function(path) {
  tryCatch(readRDS(path), error = function(e) NULL, warning = function(w) NULL)
}

read_batches <- function(folder, stage) {
  if (is.null(folder)) {
    return(list())
  }
  pattern <- paste0("^", stage, "_[0-9]+[.]rds$")
  files <- list.files(folder, pattern, full.names = TRUE)
  batches <- lapply(files, read_or_null)
  damaged <- vapply(batches, is.null, logical(1))
  if (any(damaged)) {
    warn_migrata("checkpoint", c(
      "Could not read {.file {files[damaged]}}.",
      i = "Those tasks are run again."
    ))
  }
  batches[!damaged]
}

write_batch <- function(folder, stage, tasks, results) {
  if (!is.null(folder)) {
    batch <- list(tasks = tasks, results = results)
    path <- file.path(folder, sprintf("%s_%d.rds", stage, tasks[1L]))
    write_atomically(path, function(file) saveRDS(batch, file), call = NULL)
  }
}

# A result's checksums say nothing that its fields do not.
without_records <- function(x) {
  if (inherits(x, "migrata_result")) {
    attr(x, "checksums") <- NULL
  } else if (rlang::is_bare_list(x)) {
    x[] <- lapply(x, without_records)
  }
  x
}
