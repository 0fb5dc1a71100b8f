test_that("suppressed cells are never zero", {
  lines <- function(mark) c("from,to,n", "a,b,5", paste0("b,a,", mark))
  for (mark in c("d", "(D)", "[c]", "..", "*", "<5", "N/A", "NA", "#N/A")) {
    expect_identical(
      counts_in(lines(mark)), counts_of(c("a", "b"), 0, 5, NA, 0)
    )
  }
  for (mark in c("", "-", "\u2013")) {
    expect_refusal(counts_in(lines(mark)), "missing", "`zero = ")
    expect_identical(counts_in(lines(mark), zero = mark)["b", "a"], 0)
    expect_true(is.na(counts_in(lines(mark), unobserved = mark)["b", "a"]))
  }
  expect_refusal(counts_in(lines("-1")), "range", "row 3 of")
  expect_true(is.na(counts_in(lines("-1"), unobserved = -1)["b", "a"]))
  expect_refusal(counts_in(lines("about 7")), "number", "`unobserved`")
  expect_identical(counts_in(c(lines("-"), "- = nil"))["b", "a"], 0)
  expect_true(is.na(counts_in(c(lines("-"), "Note: - suppressed"))["b", "a"]))
})
