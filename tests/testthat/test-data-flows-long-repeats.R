test_that("years and groups are chosen or added up, never mixed", {
  lines <- c(
    "year,sex,origin,destination,flow", "2019,f,01,02,1", "2020,f,01,02,2",
    "2020,m,01,02,3", "2020,f,02,01,7"
  )
  expect_refusal(counts_in(lines), "duplicate", "\"year\" and \"sex\"")
  expect_refusal(counts_in(lines, sum_over = "sex"), "duplicate", "\"year\".")
  expect_refusal(counts_in(lines, where = list(year = 2021)), "unmatched")
  chosen <- function(...) {
    counts_in(c(lines, ...), where = list(year = 2020), sum_over = "sex")
  }
  expect_identical(chosen(), counts_of(c("01", "02"), 0, 5, 7, 0))
  expect_warning(counts <- chosen("2020,m,02,01,d"), "loses the 7 migrants")
  expect_true(is.na(counts["02", "01"]))
  expect_refusal(chosen("2020,Total,01,02,5"), "totals", "`where = ")
  expect_refusal(chosen("2020,p,01,02,5", "2020,p,02,01,7"), "totals")
})
