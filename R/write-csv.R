write_csv_table <- function(table, path) {
  text <- c(list(names(table)), lapply(Filter(is.character, table), unique))
  plain <- !any(grepl("[^\001-\177]", unlist(text), useBytes = TRUE))
  cells <- lapply(table, function(x) {
    if (is.character(x)) {
      csv_text(x)
    } else if (is.numeric(x)) {
      csv_numbers(as.double(x))
    } else if (inherits(x, "POSIXct")) {
      format(x, "%Y-%m-%dT%H:%M:%SZ", tz = "UTC")
    } else {
      as.character(x)
    }
  })
  names(cells) <- csv_text(enc2utf8(names(table)))
  # Excel reads UTF-8 only after a byte-order mark.
  data.table::fwrite(
    cells, path,
    quote = FALSE, sep = ",", eol = "\n", na = "", bom = !plain,
    showProgress = FALSE
  )
  # fwrite() does not notice a disk that fills during its last write.
  bytes <- vapply(c(list(names(cells)), cells), function(x) {
    sum(as.double(nchar(x[!is.na(x)], "bytes"))) + length(x)
  }, numeric(1))
  if (file.size(path) != sum(bytes) + 3 * !plain) abort_cut_short()
}

# Quoted, with an apostrophe before what a spreadsheet would compute.
# clean_cells() undoes both.
csv_text <- function(text) {
  distinct <- unique(text)
  safe <- sub("^(?='*[-=+@\t\r])", "'", distinct, perl = TRUE)
  safe <- paste0("\"", gsub("\"", "\"\"", safe, fixed = TRUE), "\"")
  replace(safe, is.na(distinct), NA)[data.table::chmatch(text, distinct)]
}

# Digits that give the same double back, and never "1.234", which could be
# taken for a thousand.
csv_numbers <- function(x) {
  distinct <- unique(x[!is.na(x)])
  text <- exact_text(distinct)
  sub("^(-?[1-9][0-9]{0,2}\\.[0-9]{3})$", "\\10", text)[match(x, distinct)]
}
