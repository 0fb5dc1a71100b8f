# Numbers as offices write them, and the marks that stand in for numbers.

#' @return A list of each text's value if the decimal mark is a `point` and if
#'   it is a `comma`; `NA` where it is no number that way.
#' @noRd
parse_numbers <- function(text) {
  point <- comma <- rep(NA_real_, length(text))
  whole <- has_pattern(text, "^-?[0-9]+$")
  point[whole] <- comma[whole] <- cpp_parse_doubles(text[whole])
  rest <- which(!whole)
  plain <- has_pattern(text[rest], "^-?[0-9]+\\.([0-9]{1,2}|[0-9]{4,})$")
  point[rest[plain]] <- cpp_parse_doubles(text[rest[plain]])
  rest <- rest[!plain]
  rest <- rest[has_pattern(text[rest], "[0-9]")]
  x <- sub("^[\u2212\u2013]", "-", text[rest])
  x <- gsub("[\\h'\u2019]", " ", x, perl = TRUE)
  point[rest] <- parse_point_numbers(x)
  comma[rest] <- parse_point_numbers(chartr(".,", ",.", x))
  list(point = point, comma = comma)
}

parse_point_numbers <- function(text) {
  valid <- has_pattern(text, paste0(
    "^[-+]?(?=\\.?[0-9])([0-9]*|[1-9][0-9]{0,2}([, ][0-9]{3})+",
    "|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\\.[0-9]+)?([eE][-+]?[0-9]+)?$"
  ))
  cpp_parse_doubles(replace(gsub("[, ]", "", text), !valid, ""))
}

#' The values of some cells; `NA` for those that are not numbers
#'
#' @param codes Integer vector or matrix of cells.
#' @param what String: what they are, for messages.
#' @param kind String: `"count"`, `"degrees"` or `"other"`.
#' @noRd
cell_values <- function(table, codes, what, kind = "other") {
  used <- used_cells(table, codes)
  used <- used[table$numeric[used]]
  decimal <- table$decimal %||% settle_decimal(table, used, what, kind)
  (if (decimal == ".") table$point else table$comma)[codes]
}

# The decimal marks under which alone some of the cells are numbers.
decimal_evidence <- function(table, used) {
  c(".", ",")[c(anyNA(table$comma[used]), anyNA(table$point[used]))]
}

settle_decimal <- function(table, used, what, kind) {
  decimal <- decimal_evidence(table, used)
  if (length(decimal) == 2L) {
    both <- used[c(
      which(is.na(table$comma[used]))[1L], which(is.na(table$point[used]))[1L]
    )]
    abort_migrata("decimal", c(
      "{what} mixes two ways to write numbers: {name_some(table$text[both])}.",
      i = "Correct the file; {.arg decimal} lists the cells that differ."
    ), call = table$call)
  }
  unsure <- used[which(table$point[used] != table$comma[used])]
  if (length(decimal) == 0L && length(unsure) > 0L) {
    decimal <- infer_decimal(table, used, unsure, what, kind)
  }
  if (length(unsure) > 0L) {
    unsure <- unsure[1L]
    value <- (if (decimal == ".") table$point else table$comma)[unsure]
    if (decimal == "," || grepl(",", table$text[unsure], fixed = TRUE)) {
      shown <- name_some(table$text[unsure])
      note_decision(
        table, "Read numbers like ", shown, " as ", as_id(value), ".",
        topic = "decimal"
      )
    }
  }
  c(decimal, ".")[1L]
}

# Every cell of `unsure` has one mark and three digits after it.
infer_decimal <- function(table, used, unsure, what, kind) {
  text <- table$text[unsure]
  mark <- unique(gsub("[^.,]", "", text))
  other <- setdiff(c(".", ","), mark)
  if (length(mark) == 1L) {
    if (kind == "degrees") {
      return(mark)
    }
    # Fractions written as "6.870" would have "630" written as "630.000".
    plain <- abs(table$point[setdiff(used, unsure)])
    if (any(endsWith(text, "0")) && any(plain > 0) && all(plain %in% 0:999)) {
      return(other)
    }
    rest <- unique(as.vector(table$cells[table$rows, -c(0L, table$keys)]))
    rest <- decimal_evidence(table, rest[table$numeric[rest]])
    # Another column's fractions are too little to make fractions of people.
    if (length(rest) == 1L && (kind != "count" || rest == other)) {
      return(rest)
    }
  }
  abort_migrata("decimal", c(
    "{what} has numbers such as {name_some(text[1L])}, which could be thousands
     or fractions.",
    i = "Give the decimal mark: {.code decimal = \".\"} or
         {.code decimal = \",\"}."
  ), call = table$call)
}

#' Fail for cells that should be numbers and are not
#'
#' @param bad Logical vector or matrix like `codes`, a row per `table$rows`.
#' @noRd
abort_not_numbers <- function(table, codes, bad, what, hint = NULL) {
  if (any(bad)) {
    rows <- unique(table$rows[(which(bad) - 1L) %% length(table$rows) + 1L])
    abort_migrata("number", c(
      "{what} has cells that are not numbers:
       {name_some(table$text[unique(codes[bad])])}.",
      x = "See {describe_file_rows(table, sort(rows))}.",
      i = hint
    ), rows = rows, call = table$call)
  }
}

#' A column of numbers, with `NA` for blanks, dashes and withheld values
#' @noRd
column_values <- function(table, column, kind = "other") {
  codes <- table$cells[table$rows, column]
  what <- paste("Column", name_some(table$names[column]))
  values <- cell_values(table, codes, what, kind)
  unknown <- unique(codes[is.na(values)])
  unknown <- unknown[!is_missing_cell(table$text[unknown])]
  abort_not_numbers(table, codes, codes %in% unknown, what)
  values
}

is_missing_cell <- function(text) {
  !nzchar(text) | is_dash(text) | is_withheld_mark(text)
}

#' A column of unknown type: numbers, flags or else text
#'
#' Digits with a leading zero, or too many for a double, are codes.
#' @noRd
column_guess <- function(table, column) {
  codes <- table$cells[table$rows, column]
  used <- unique(codes)
  text <- table$text[used]
  number <- table$numeric[used]
  coded <- !table$stored[used] & has_pattern(text, "^(0[0-9]+|[0-9]{16,})$")
  if (any(number) && !any(coded)) {
    strays <- text[!number][!is_missing_cell(text[!number])]
    if (length(strays) == 0L) {
      return(column_values(table, column))
    }
    if (mean(number) > 0.8) {
      note_decision(
        table, "Kept ", name_some(table$names[column]),
        " as text because it holds ", name_some(strays, 2L), "."
      )
    }
  }
  if (all(text %in% c("TRUE", "FALSE", "NA", ""))) {
    return(as.logical(table$text[codes]))
  }
  keys <- if (length(text) <= 100L) fold_text(text)
  variants <- text[keys %in% setdiff(keys[duplicated(keys)], "")]
  if (length(variants) > 0L) {
    note_decision(
      table, "Kept ", name_some(variants), " apart in ",
      name_some(table$names[column]), "."
    )
  }
  column_labels(table, column)
}

# A column of text, with `NA` for blanks and for an "NA" that is not a code.
column_labels <- function(table, column, text = column_text(table, column)) {
  distinct <- unique(text)
  if ("NA" %in% distinct && !"" %in% distinct && !na_could_be_code(distinct)) {
    note_decision(
      table, "Took \"NA\" in ", name_some(table$names[column]), " as missing."
    )
    text[text == "NA"] <- ""
  }
  blank_to_na(text)
}

blank_to_na <- function(text) replace(text, !nzchar(text), NA)

#' The named list of those `columns` that have a heading
#'
#' @param as_written Flag: keep the headings, or put them in snake case?
#' @noRd
covariate_columns <- function(table, columns, as_written) {
  columns <- columns[nzchar(table$names[columns])]
  names <- table$names[columns]
  if (!as_written) {
    snake <- gsub(" ", "_", table$labels[columns], fixed = TRUE)
    names <- ifelse(nzchar(snake), snake, names)
  }
  rlang::set_names(lapply(columns, column_guess, table = table), names)
}

# The factor that a heading such as "Population (thousands)" asks for.
# A line such as "Numbers in thousands" above the table does the same.
heading_multiplier <- function(table, column = integer()) {
  thousands <-
    "thousands?|miles|milliers|milhares|tausend|tsd|(in|en|em|x) ?1 ?000|000s?"
  filler <- paste(
    "numbers?|figures|units?|persons|people|unidades|personas|personnes",
    "pessoas|personen|angaben|are|in|en|em|of|de",
    sep = "|"
  )
  above <- grid_text(table, seq_len(max(table$header, 0L)))
  above <- c(above[rowSums(above != "") == 1L, ])
  said <- c(
    table$names[column][has_pattern(table$labels[column], any_word(thousands))],
    above[has_pattern(fold_text(above), among_words(thousands, filler))]
  )
  if (length(said) == 0L) {
    return(1)
  }
  note_decision(table, "Multiplied by 1,000, for ", name_some(said[1L]), ".")
  1000
}
