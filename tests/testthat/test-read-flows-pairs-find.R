two_way <- counts_of(c("01", "02"), 0, 5, 7, 0)

test_that("codes are preferred to names, and people to other figures", {
  lines <- c(
    "origin_name,origin_code,dest_name,dest_code,dest_pop,returns,persons,moe",
    "Alta,01,Baja,02,900,2,5,1", "Baja,02,Alta,01,800,3,7,1"
  )
  expect_identical(counts_in(lines), two_way)
  expect_identical(
    counts_in(lines, origin = "Origin Name", destination = 3, flow = "returns"),
    counts_of(c("Alta", "Baja"), 0, 2, 3, 0)
  )
})

test_that("unknown or rival headings need an argument", {
  lines <- c("p,q,r", "01,02,5", "02,01,7")
  expect_refusal(counts_in(lines), "layout", "`origin`")
  expect_identical(counts_in(lines, origin = "p", destination = "q"), two_way)
  expect_identical(
    counts_in(lines[-1], header = 0, origin = 1, destination = 2, flow = 3),
    two_way
  )
  years <- c("origin,destination,2019,2020", "01,02,1,5", "02,01,2,7")
  expect_refusal(counts_in(years), "duplicate", "`groups = \"year\"`")
  expect_identical(counts_in(years, flow = "2020"), two_way)
})

test_that("a short list of numbered zones is not taken for a matrix", {
  lines <- c("origin,destination,flow", "1,2,3", "2,3,1", "3,1,2")
  expect_identical(
    counts_in(lines), counts_of(c("1", "2", "3"), 0, 3, 0, 0, 0, 1, 2, 0, 0)
  )
})
