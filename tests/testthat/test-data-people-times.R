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

test_that("data frames spell times as files do", {
  waves <- function(times, ..., time = "year") {
    panel <- data.frame(person = 1, location = "a", times)
    colnames(as.matrix(migration_histories(panel, time = time, ...)))
  }
  spelt <- function(x, ...) waves(list(year = x), ...)
  expect_equal(spelt(c("98/99", "99/00", "00/01")), paste(1998:2000))
  expect_equal(spelt(c("31.03.2019", "04.08.2020")), c("2019", "2020"))
  expect_equal(spelt(c("now", "5 years ago")), c("-5", "0"))
  expect_equal(
    spelt(c("Fall 2019", "Winter 2019/20", "2020 Spring"), unit = "quarter"),
    c("2019-Q4", "2020-Q1", "2020-Q2")
  )
  expect_equal(
    spelt(c(2019.917, 2020), unit = "month"), c("2019-12", "2020-01")
  )
  expect_equal(spelt(c(2019, 2019.5)), c("2019", "2019.5"))
  expect_equal(
    spelt(structure(239:240, format.stata = "%tq"), unit = "quarter"),
    c("2019-Q4", "2020-Q1")
  )
  expect_equal(
    waves(list(years_ago = c(0, 5)), time = "years_ago"), c("-5", "0")
  )
  two <- list(month = c("Dec", "Jan"), year = 2019:2020, quarter = c(4, 1))
  expect_equal(waves(two, time = c("month", "year")), c("2019-12", "2020-01"))
  expect_equal(waves(two, time = c("year", "quarter")), c("2019-Q4", "2020-Q1"))
})
