test_that("CSV quotes text, disarms formulas and keeps every digit", {
  path <- withr::local_tempfile(fileext = ".csv")
  table <- data.frame(
    "=a" = c("=1+1", "-x", "01", NA), n = c(-1.5, 1.234, 1 / 3, NA),
    day = as.Date("2020-01-31"), row.names = c("p", "q", "r", "s"),
    check.names = FALSE
  )
  write_results(table, path)
  expect_identical(readLines(path), c(
    "\"row\",\"'=a\",\"n\",\"day\"", "\"p\",\"'=1+1\",-1.5,2020-01-31",
    "\"q\",\"'-x\",1.2340,2020-01-31",
    "\"r\",\"01\",0.33333333333333331,2020-01-31",
    "\"s\",,,2020-01-31"
  ))
})

test_that("only text beyond ASCII brings a byte-order mark", {
  path <- withr::local_tempfile(fileext = ".csv")
  write_results(data.frame(a = iconv("\u00e1", "UTF-8", "latin1")), path)
  expect_identical(byte_order_mark(readBin(path, "raw", 4)), "UTF-8")
  expect_identical(read_text_lines(path)[2], "\"\u00e1\"")
})

test_that("any double comes back from its text, bit for bit", {
  x <- withr::with_seed(1, runif(2000) * 10^sample(-300:300, 2000, TRUE))
  expect_identical(parse_numbers(csv_numbers(x))$point, x)
  # Just above halfway from 2^53 to the next double, where two roundings fail.
  expect_identical(cpp_parse_doubles("9007199254740993.0000001"), 2^53 + 2)
})
