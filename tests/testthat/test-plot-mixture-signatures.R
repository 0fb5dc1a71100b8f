test_that("a typical signature has its moves and its expected returns", {
  expect_equal(sapply(0:3, typical_signature, 1), c("A", "AB", "ABA", "ABAB"))
  expect_equal(typical_signature(4, 0), "ABCDE")
  places <- strsplit(typical_signature(9, 0.75), "")[[1]]
  expect_length(rle(places)$values, 10)
  expect_equal(sum(duplicated(places)), 6)
})

test_that("the components are marked at the return rate", {
  plot <- autoplot(mixture_colombia(), "signatures", return_rate = 0.76)
  marks <- ggplot2::layer_data(plot, 1)
  expect_equal(marks$x, colombia_profile$rate)
  expect_equal(marks$y, rep(0.76, 3))
})
