test_that("an extract and a downloaded archive read as the data frame does", {
  expected <- quiet_dhs(people_table("dhs-extract.csv"))
  expect_equal(quiet_dhs(people_file("dhs-extract.csv")), expected)
  lines <- gsub(",", ";", readLines(people_file("dhs-extract.csv")))
  expect_equal(quiet_dhs(text_file("Extract", lines)), expected)
  skip_if_not_installed("haven")
  expect_equal(quiet_dhs(people_file("dhs-download.zip")), expected)
})
