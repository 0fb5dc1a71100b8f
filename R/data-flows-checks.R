# What the checks on a table of flows share, and the check of its counts.
#
# A `job` is a list of the user's checked arguments, the `call` to blame and a
# `log` of decisions. One for a file also has its `path` and `file_rows`, the
# file's row for each row of the table.

new_log <- function() rlang::new_environment(list(notes = list()))

#' @param ... Parts of a sentence.
#' @param topic String: a later note on the same topic replaces this one.
#' @noRd
note_decision <- function(reading, ..., topic = paste0(...)) {
  log <- reading$log
  log$notes[[topic]] <- paste0(...)
}

#' Record what was left out, in one note however often it is called
#'
#' @param labels,kinds Character vectors of one length; `NA` kinds are kept.
#' @noRd
note_exclusions <- function(table, labels, kinds) {
  out <- !is.na(kinds)
  if (!any(out)) {
    return(invisible())
  }
  log <- table$log
  log$excluded <- unique(rbind(
    log$excluded, data.frame(label = labels[out], kind = kinds[out])
  ))
  groups <- split(log$excluded$label, log$excluded$kind)
  parts <- paste0(vapply(groups, name_some, "", 1L), " (", names(groups), ")")
  note_decision(
    table, "Left out ", paste(parts, collapse = "; "), ".",
    topic = "exclusions"
  )
}

# A message of `title`, a cli template, and the decisions in the log.
report_decisions <- function(job, title, envir = parent.frame()) {
  notes <- as.character(job$log$notes)
  bullets <- sprintf("{notes[%d]}", seq_along(notes))
  inform_migrata(
    "read", c(title, rlang::set_names(bullets, "*")),
    notes = notes, .envir = rlang::env(envir, notes = notes)
  )
}

#' Fail, and name the rows of the table or of its file
#'
#' @param problem String: a cli template that "in rows ..." completes.
#' @param hints Character vector of templates.
#' @noRd
abort_job_rows <- function(job, rows, kind, problem, hints = NULL, ...,
                           .envir = parent.frame()) {
  if (!is.null(job$file_rows)) rows <- job$file_rows[rows]
  rows <- sort(unique(rows))
  where <- paste(c(
    if (length(rows) == 1L) "row" else "rows", name_some(rows),
    if (!is.null(job$path)) c("of", basename(job$path))
  ), collapse = " ")
  names(hints) <- rep("i", length(hints))
  abort_migrata(
    kind, c(paste(problem, "in {rows_at_fault}."), hints),
    rows = rows, ..., call = job$call,
    .envir = rlang::env(.envir, rows_at_fault = where)
  )
}

#' Arguments as the user would type them: `where = list(year = 2020)`
#' @noRd
as_code <- function(...) {
  quote <- function(x) encodeString(x, quote = "\"")
  type <- function(x, wrap = length(x) != 1L || !is.null(names(x))) {
    text <- if (is.list(x)) {
      vapply(x, type, "")
    } else if (is.numeric(x)) {
      plain_text(x)
    } else {
      quote(plain_text(x))
    }
    if (!is.null(names(x))) {
      bare <- is.list(x) & make.names(names(x)) == names(x)
      text <- paste(ifelse(bare, names(x), quote(names(x))), "=", text)
    }
    text <- paste(text, collapse = ", ")
    if (wrap) paste0(if (is.list(x)) "list(" else "c(", text, ")") else text
  }
  type(list(...), wrap = FALSE)
}

#' The counts of a table, and the marks that stand where it has none
#'
#' @return A list of the double vector `flow`, and `mark`: `NULL`, or text that
#'   is `NA` where no mark was written.
#' @noRd
flow_cells <- function(x, job) {
  flow <- get_column(x, job$flow, "flow", job$call)
  if (is.character(flow) || is.factor(flow)) {
    mark <- trimws(plain_text(flow))
    # "1.234" may be a thousand, which only a reader of files can tell.
    plain <- has_pattern(mark, "^-?[0-9]+(\\.([0-9]{1,2}|[0-9]{4,}))?$")
    flow <- cpp_parse_doubles(replace(mark, !plain, ""))
    return(list(flow = flow, mark = mark))
  }
  if (!is.numeric(flow) && !all(is.na(flow))) {
    abort_argument(flow, "numeric", job$flow, job$call)
  }
  list(
    flow = as.double(plain_numbers(flow, call = job$call)),
    mark = if (is.character(x[["mark"]])) x[["mark"]]
  )
}

#' The flows of `pairs`, with marks and codes turned into zero or `NA`
#' @noRd
settle_counts <- function(pairs, marks, job) {
  flow <- pairs$flow
  lacking <- if (anyNA(flow)) which(is.na(flow))
  for (meaning in c("zero", "unobserved")) {
    codes <- as.numeric(grep("^-?[0-9]+$", job[[meaning]], value = TRUE))
    if (length(codes) > 0L) {
      flow[flow %in% codes] <- if (meaning == "zero") 0 else NA
    }
  }
  if (length(lacking) > 0L) {
    mark <- (marks %||% NA_character_)[pairs$row[lacking]]
    zero <- data.table::fcoalesce(mark, "") %in% job$zero
    flow[lacking[zero]] <- 0
    open <- !zero & pairs$origin[lacking] != pairs$destination[lacking]
    check_marks(mark[open], pairs$row[lacking[open]], job)
  }
  if (min(flow, 0, na.rm = TRUE) < 0 || max(flow, 0, na.rm = TRUE) == Inf) {
    bad <- which(flow < 0 | flow == Inf)
    values <- unique(flow[bad])
    abort_job_rows(
      job, pairs$row[bad], "range", "The flow is {name_some(values)}",
      c(
        "A flow is a finite number of at least 0.",
        if (length(values) <= 2L && all(values %in% -9999:-1)) {
          "If that marks a suppressed flow, give
           {.code {as_code(unobserved = c(job$unobserved, values))}}."
        }
      )
    )
  }
  flow
}

unobserved_hint <- "If they are suppressed or unknown, set
  {.code missing = \"unobserved\"}."

# Fails unless each mark is known to stand for an unobserved flow.
check_marks <- function(mark, rows, job) {
  if (anyNA(mark) && job$missing == "error" && !"" %in% job$unobserved) {
    abort_job_rows(
      job, rows[is.na(mark)], "missing", "{.arg {job$flow}} is missing",
      unobserved_hint
    )
  }
  marks <- setdiff(mark, NA)
  open <- marks[!marks %in% job$unobserved & !is_withheld_mark(marks)]
  blank <- open[!nzchar(open) | is_dash(open)]
  if (length(blank) > 0L) {
    rows <- rows[mark %in% blank]
    abort_job_rows(
      job, rows, "missing",
      "A blank or a dash stands for {count_of(length(rows), 'flow')},",
      c(
        "If nobody moved, give {.code {as_code(zero = c(job$zero, blank))}}.",
        "If the number is suppressed or unknown, give
         {.code {as_code(unobserved = c(job$unobserved, blank))}}."
      )
    )
  }
  if (length(open) > 0L) {
    abort_job_rows(
      job, rows[mark %in% open], "number",
      "Flows are not numbers ({name_some(open)})",
      if (length(open) <= 5L && !any(has_pattern(open, "[0-9]"))) {
        "If they are suppressed, give
         {.code {as_code(unobserved = c(job$unobserved, open))}}."
      } else {
        "Correct them. {.arg unobserved} is for marks of suppressed flows."
      }
    )
  }
  if (length(marks) > 0L) {
    note_decision(
      job, "Took ", count_of(sum(!is.na(mark)), "cell"), " marked ",
      name_some(marks, 3L), " as unobserved."
    )
  }
}
