# The figures of a long table, and the marks that stand in for them.

#' Put a long table's columns together, and parse its figures
#'
#' @param ends List of `origin`, `destination` and any of their `_name`s.
#' @param others Named list of further columns.
#' @param codes Integer vector: the cell that holds each row's flow.
#' @param columns Integer vector: the columns whose headings may give a unit.
#' @param complete Flag: are the pairs without a row zero, as far as it shows?
#' @noRd
long_table <- function(table, ends, others, codes, columns, complete) {
  flow <- cell_values(table, codes, "The table", "count")
  multiplier <- heading_multiplier(table, columns)
  if (multiplier != 1) flow <- multiplier * flow
  if (any(utils::head(flow, 1e4) %% 1 != 0, na.rm = TRUE)) {
    note_decision(table, "Some flows are fractions.")
  }
  values <- list(flow = flow)
  if (anyNA(flow)) values <- marked_values(table, flow, codes)
  if (!complete) values[[unlisted_heading]] <- rep("unobserved", length(flow))
  own <- c(flow_sides, paste0(flow_sides, "_name"), "flow", "mark")
  names(others) <- make.unique(c(own, names(others)), "_")[-seq_along(own)]
  list2DF(c(ends[intersect(own, names(ends))], others, values))
}

# `flow`, and the `mark` of each cell that is no number.
marked_values <- function(table, flow, codes) {
  lacking <- which(is.na(flow))
  used <- unique(codes[lacking])
  marks <- table$text[used]
  marks[!nzchar(marks)] <- table$blank_mark %||% ""
  dashes <- is_dash(marks)
  legend <- if (any(dashes)) dash_legend(table) else ""
  if (legend == "unobserved") marks[dashes] <- "suppressed"
  if (legend == "zero") {
    flow[codes %in% used[dashes]] <- 0
    marks[dashes] <- NA
  }
  c(list(flow = flow), if (!all(is.na(marks))) list(mark = replace(
    rep(NA_character_, length(flow)), lacking,
    marks[match(codes[lacking], used)]
  )))
}

# What a footnote such as "- = nil" says that a dash means, or "".
dash_legend <- function(table) {
  entry <- "(?:^|[:;,.] )[(\"']?[-\u2013\u2014][)\"']?[ :=]+(\\p{L}[^.;]*)"
  lines <- grep(entry, table$text, perl = TRUE, value = TRUE)
  meaning <- fold_text(sub(
    paste0(".*?", entry, ".*"), "\\1", lines, perl = TRUE
  ))
  zero <- has_pattern(meaning, any_word(
    "nil|zero|cero|null|nul|nulle|nulo|neant|nichts vorhanden"
  ))
  unknown <- has_pattern(meaning, any_word(
    "suppressed|not available|confidential|no disponible|non disponible",
    "nao disponivel|geheim"
  ))
  if (any(zero) == any(unknown)) {
    return("")
  }
  if (any(unknown)) {
    return("unobserved")
  }
  note_decision(table, "Took a dash as zero, as a footnote says.")
  "zero"
}
