test_that("PC-Axis keeps its dimensions, accents, zeros and gaps", {
  skip_if_not_installed("pxR")
  lines <- c(
    "CHARSET=\"ANSI\";", "CODEPAGE=\"iso-8859-1\";", "UNITS=\"persons\";",
    "STUB=\"A\u00f1o\",\"Regi\u00f3n de destino\";",
    "HEADING=\"Regi\u00f3n de origen\";",
    "VALUES(\"A\u00f1o\")=\"2019\",\"2020\";",
    "VALUES(\"Regi\u00f3n de destino\")=\"\u00c1vila\",\"Le\u00f3n\";",
    "VALUES(\"Regi\u00f3n de origen\")=\"\u00c1vila\",\"Le\u00f3n\";",
    "DATA=", "0 1", "2 0", "0 \"..\"", "\"-\" 0;"
  )
  ids <- c("Le\u00f3n", "\u00c1vila")
  for (encoding in c("latin1", "UTF-8")) {
    path <- text_file(lines, ext = ".px", encoding = encoding)
    expect_identical(names(quietly(read_flow_table(path)))[3], "A\u00f1o")
    year <- function(x) {
      as.matrix(quietly(read_flows(path, where = c(year = x))))
    }
    expect_identical(year(2019), counts_of(ids, 0, 1, 2, 0))
    expect_identical(year(2020), counts_of(ids, 0, NA, 0, 0))
  }
  expect_refusal(read_flows(text_file(lines[-13], ext = ".px")), "file")
})

test_that("JSON-stat gives its labels, and is never taken for an address", {
  skip_if_not_installed("rjstat")
  side <- function(label) {
    sprintf(paste0(
      "{\"label\":\"%s\",\"category\":{\"index\":{\"y\":1,\"x\":0},",
      "\"label\":{\"x\":\"a\",\"y\":\"b\"}}}"
    ), label)
  }
  path <- text_file(
    "{\"dataset\":{\"dimension\":{\"id\":[\"p\",\"q\"],\"size\":[2,2],",
    "\"p\":", side("Moved to"), ",\"q\":", side("Moved from"), "},",
    "\"value\":[0,5,null,0]}}",
    ext = ".json"
  )
  expect_identical(
    as.matrix(quietly(read_flows(path))), counts_of(c("a", "b"), 0, NA, 5, 0)
  )
  expect_refusal(read_flows(text_file(path, ext = ".json")), "file")
})
