waves_of <- function(times, ...) {
  colnames(places_in(c("person;date;location", paste0("1;", times, ";a")), ...))
}

test_that("dates are read however they are spelt", {
  for (times in list(
    c("2019-03-31", "2019-08-04"), c("2019/03/31 10:30", "2019/8/4 9:00"),
    c("31/03/2019", "04/08/2019"), c("3/31/2019", "8/4/2019"),
    c("01.03.2019", "04.08.2019"), c("20190331", "20190804"),
    c("201903", "201908"),
    c("2019M03", "2019M08"), c("03/2019", "08/2019"), c("2019-03", "2019-08"),
    c("\"March 31st, 2019\"", "4 Aug 2019"), c("31mar2019", "04aug2019"),
    c("31 de marzo de 2019", "4 de agosto de 2019"),
    c("31. M\u00e4rz 2019", "1er ao\u00fbt 2019")
  )) {
    expect_identical(waves_of(times, unit = "month"), c("2019-03", "2019-08"))
  }
  expect_identical(
    waves_of(c("2019Q1", "T3 2019"), unit = "quarter"), c("2019-Q1", "2019-Q3")
  )
  expect_identical(waves_of(c("2010-11", "2011-12")), c("2010", "2011"))
  expect_identical(waves_of(c("Wave 1", "Wave 2")), c("1", "2"))
})

test_that("dates that can be read in two ways need `date_format`", {
  for (case in list(
    list(c("01/03/2019", "04/08/2019"), "%d/%m/%Y"),
    list(c("31/03/19", "04/08/19"), "%d/%m/%y"), list(c(43555, 43681), "excel")
  )) {
    expect_refusal(waves_of(case[[1]]), "time", "date_format")
    expect_identical(
      waves_of(case[[1]], date_format = case[[2]], unit = "month"),
      c("2019-03", "2019-08")
    )
  }
  expect_refusal(
    waves_of(c("31/03/19", "04/08/20"), date_format = "%d/%m/%Y"), "time"
  )
  expect_refusal(waves_of(c("31/03/2019", "03/31/2020")), "time", "row 3")
  expect_refusal(waves_of(c("2019", "soon")), "time", "soon")
})

test_that("a workbook's own dates are read", {
  path <- workbook_file(data.frame(
    person = 1, date = as.Date(c("2019-03-04", "2020-03-04")), location = "a"
  ))
  expect_identical(quietly(read_panel(path))$waves, c(2019, 2020))
})
