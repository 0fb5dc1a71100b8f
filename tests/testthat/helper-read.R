# A temporary text file of some lines.
text_file <- function(..., ext = ".csv", encoding = "UTF-8",
                      envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = ext, .local_envir = envir)
  text <- enc2utf8(paste0(c(...), "\n", collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

# A temporary workbook of data frames, or of lines with cells between bars.
workbook_file <- function(..., envir = parent.frame()) {
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  sheets <- list(...)
  framed <- is.data.frame(sheets[[1]])
  if (!framed) {
    sheets <- lapply(sheets, function(lines) {
      as.data.frame(data.table::tstrsplit(lines, "|", fixed = TRUE))
    })
  }
  path <- withr::local_tempfile(fileext = ".xlsx", .local_envir = envir)
  writexl::write_xlsx(sheets, path, col_names = framed)
}

quietly <- function(code) withr::with_options(list(migrata.quiet = TRUE), code)

# The flows in some lines of text, as a matrix.
counts_in <- function(lines, ...) {
  as.matrix(quietly(read_flows(text_file(lines), ...)))
}

zones_in <- function(lines, ...) {
  quietly(read_zones(text_file(lines), ...))
}

places_in <- function(lines, ...) {
  as.matrix(quietly(read_panel(text_file(lines), ...)))
}

# A matrix of flows, filled by rows.
counts_of <- function(ids, ...) {
  matrix(
    c(...), length(ids),
    byrow = TRUE, dimnames = list(origin = ids, destination = ids)
  )
}

# The decisions that a reader reports, in one string.
reading_notes <- function(code) {
  notes <- character()
  withCallingHandlers(code, message = function(note) {
    notes <<- c(notes, note$notes)
    invokeRestart("muffleMessage")
  })
  paste(notes, collapse = " ")
}

expect_refusal <- function(code, kind, mentions = NULL) {
  error <- expect_error(code, class = paste0("migrata_error_", kind))
  if (!is.null(mentions)) {
    said <- gsub("\\s+", " ", conditionMessage(error))
    expect_match(said, mentions, fixed = TRUE)
  }
  invisible(error)
}

# Lines of a matrix, with `corner` above its row names.
matrix_lines <- function(counts, corner = "origin") {
  c(
    paste(c(corner, colnames(counts)), collapse = ","),
    paste(rownames(counts), apply(counts, 1, paste, collapse = ","), sep = ",")
  )
}

pair_lines <- function(counts) {
  pairs <- as.data.frame(as.table(counts))
  c("origin,destination,flow", do.call(paste, c(pairs, sep = ",")))
}

random_counts <- function(ids, seed = 1) {
  counts <- withr::with_seed(seed, sample(20:900, length(ids)^2, TRUE))
  counts_of(ids, counts * c(1 - diag(length(ids))))
}

flow_case <- function(name) test_path("fixtures", "flows", name)

# The arguments that a condition's message advises, as a list of lists.
advice_in <- function(condition) {
  said <- gsub("\\s+", " ", conditionMessage(condition))
  code <- regmatches(said, gregexpr("`[a-z_]+ = [^`]+`", said))[[1]]
  lapply(
    gsub("`", "", code), function(x) eval(str2lang(sprintf("list(%s)", x)))
  )
}

# The flows at every end of following the errors' advice. `known` holds the
# user's answers to questions that no file can settle, such as `origins`.
follow_advice <- function(arguments, known = list(), depth = 4) {
  result <- tryCatch(
    suppressWarnings(
      quietly(do.call(read_flows, arguments)), "migrata_warning"
    ),
    migrata_error = identity
  )
  if (!inherits(result, "condition")) {
    return(list(list(flows = result, arguments = arguments)))
  }
  ends <- lapply(if (depth > 0) advice_in(result), function(advice) {
    asked <- intersect(names(advice), names(known))
    if (identical(advice[asked], known[asked]) || length(asked) == 0) {
      arguments[names(advice)] <- advice
      follow_advice(arguments, known, depth - 1)
    }
  })
  unlist(ends, recursive = FALSE)
}
