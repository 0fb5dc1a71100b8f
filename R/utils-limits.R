# About three times the largest zone systems in use, which have 35,000.
max_zones <- 100000L

check_zone_count <- function(n, call = caller_env()) {
  if (n > max_zones) {
    abort_migrata("size", c(
      "{format_count(n)} zones exceed the limit of {format_count(max_zones)}.",
      i = "Check that the id columns hold zones, not people or pairs."
    ), call = call)
  }
}

#' Refuse work that cannot fit in memory, before allocating any
#'
#' @param bytes Number: the memory needed.
#' @param what String: the subject of "... needs 10 GB".
#' @noRd
check_memory <- function(bytes, what, call = caller_env()) {
  limit <- getOption("migrata.max_memory")
  check_number(
    limit, 0,
    allow_null = TRUE, arg = "options(migrata.max_memory)", call = call
  )
  # Asking the system costs more than a small computation does.
  if (is.null(limit) && bytes < 1e8) {
    return(invisible())
  }
  limit <- limit %||% system_memory()
  if (bytes > limit) {
    abort_migrata("memory", c(
      "{what} needs {format_bytes(bytes)} of memory.",
      x = "The limit is {format_bytes(limit)}.",
      i = "Shrink the problem, or set {.code options(migrata.max_memory)}."
    ), bytes = bytes, call = call)
  }
}

#' The least of physical memory and the limits that Linux sets for this process
#'
#' @param root String: the folder that holds `proc` and `sys`.
#' @noRd
system_memory <- function(root = "") {
  lines <- function(paths) {
    paths <- paste0(root, paths)
    unlist(lapply(paths[file.access(paths, 4L) == 0L], readLines))
  }
  numbers <- function(text) as.numeric(grep("^[0-9]+$", text, value = TRUE))
  # What `ulimit -v` and `ulimit -d` allow, less what is already mapped.
  left <- function(limit, used) {
    field <- function(file, name) {
      line <- grep(paste0("^", name), lines(file), value = TRUE)
      numbers(sub(paste0(name, "\\s+(\\S+).*"), "\\1", line))
    }
    field("/proc/self/limits", limit) -
      1024 * sum(field("/proc/self/status", used))
  }
  max(0, min(
    tryCatch(ps::ps_system_memory()$total, error = function(e) Inf),
    left("Max address space", "VmSize:"), left("Max data size", "VmData:"),
    numbers(lines(cgroup_limit_files(lines("/proc/self/cgroup"))))
  ))
}

# A job is bound by its own control group and by each one above it, in version 2
# ("0::/path") or version 1 ("7:memory:/path").
cgroup_limit_files <- function(entries) {
  files <- function(prefix, mount, name) {
    path <- sub(prefix, "", grep(prefix, entries, value = TRUE))
    steps <- unlist(strsplit(path, "/", fixed = TRUE))
    folders <- Reduce(file.path, steps[nzchar(steps)], mount, accumulate = TRUE)
    file.path(folders, name)
  }
  c(
    files("^0::", "/sys/fs/cgroup", "memory.max"),
    files(
      "^[0-9]+:([^:]*,)?memory(,[^:]*)?:", "/sys/fs/cgroup/memory",
      "memory.limit_in_bytes"
    )
  )
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), "auto", standard = "SI")
}
