two_way <- counts_of(c("a", "b", "c"), 0, 5, 1, 7, 0, 0, 2, 0, 0)
rows <- c("a,b,5", "b,a,7", "a,c,1", "c,a,2")

test_that("two columns of places do not say which way people move", {
  for (header in list("Alue1,Alue2,N", NULL)) {
    path <- text_file(header, rows)
    ends <- follow_advice(list(path), list(origin = 1))
    expect_length(ends, 1)
    expect_identical(as.matrix(ends[[1]]$flows), two_way)
  }
  expect_identical(counts_in(rows, origin = 1, destination = 2), two_way)
})

test_that("one named side settles the other, and so do the labels", {
  expect_identical(counts_in(c("Origin,Geography,N", rows)), two_way)
  worded <- sub("(.),(.)", "Til \\2,Fra \\1", rows)
  expect_identical(counts_in(worded), two_way)
  expect_warning(
    counts_in(worded, header = 0, origin = 1, destination = 2),
    class = "migrata_warning_direction"
  )
})

test_that("inflows and outflows become moves each way", {
  expected <- counts_of(c("10001", "10002"), 0, 50, 30, 0)
  flows <- quietly(read_flows(flow_case("acs-moved-in-out.csv")))
  expect_identical(as.matrix(flows), expected)
  wide <- c(
    "GEOID1,GEOID2,MOVEDIN,MOVEDOUT,MOVEDNET", "10001,10002,30,50,-20",
    "10002,10001,50,30,20"
  )
  expect_identical(counts_in(wide), expected)
})

test_that("census records are sent to count_flows()", {
  lines <- c(
    "SERIAL,PERNUM,STATEFIP,MIGPLAC1,PERWT", "1,1,6,48,100", "1,2,6,0,50",
    "2,1,48,6,80", "2,2,48,6,10"
  )
  expect_refusal(counts_in(lines), "layout", "count_flows()")
  expect_warning(
    counts_in(
      lines, origin = "MIGPLAC1", destination = "STATEFIP", flow = "PERWT",
      sum_over = c("SERIAL", "PERNUM")
    ),
    "\"0\" occur only as origins"
  )
})
