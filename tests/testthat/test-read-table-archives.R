lines <- c("origin,destination,flow", "a,b,5", "b,a,7")
expected <- counts_of(c("a", "b"), 0, 5, 7, 0)
counts_at <- function(...) as.matrix(quietly(read_flows(...)))

test_that("compressed files are read, and refused when cut short", {
  path <- withr::local_tempfile(fileext = ".csv.gz")
  for (compressed in list(gzfile, bzfile, xzfile)) {
    save <- function(lines) {
      connection <- compressed(path, "wb")
      writeLines(lines, connection)
      close(connection)
    }
    save(lines)
    expect_identical(counts_at(path), expected)
    save(pair_lines(random_counts(sprintf("z%02d", 1:40))))
    writeBin(readBin(path, "raw", file.size(path) - 500), path)
    expect_error(read_flows(path), class = "migrata_error")
  }
})

test_that("the table in a zip archive is found among its other files", {
  skip_if_not_installed("zip")
  zipped <- function(...) {
    path <- withr::local_tempfile(
      fileext = ".zip", .local_envir = parent.frame()
    )
    zip::zipr(path, c(...))
  }
  data <- text_file(lines)
  about <- text_file("About these data", "They are invented.", ext = ".txt")
  expect_identical(counts_at(zipped(data, about)), expected)
  book <- workbook_file(x = gsub(",", "|", lines), y = gsub(",", "|", lines))
  expect_identical(counts_at(zipped(book), sheet = "y"), expected)
  both <- zipped(data, book)
  expect_refusal(read_flows(both), "sheet", basename(data))
  expect_identical(counts_at(both, sheet = basename(data)), expected)
  expect_identical(counts_at(both, sheet = c(basename(book), "x")), expected)
  expect_refusal(
    read_flows(zipped(text_file(lines, ext = ".flw"))), "file",
    "read_image_studio"
  )
})
