test_that("only a match with a single zone counts", {
  zones <- data.frame(
    id = c("01", "001", "1-1", "x"), name = c("A", "A", "B", NA)
  )
  expect_identical(
    resolve_labels(c("01", "1", "a", "b", "11", "X", "NA"), zones),
    c("01", NA, NA, "1-1", NA, "x", NA)
  )
})

test_that("placeholders are told from short codes", {
  expect_true(all(
    is_placeholder(c("N/A", "NaN", "..", "-", "#DIV/0!", "NULL"))
  ))
  expect_false(any(is_placeholder(c("NA", "ND", "d", "Nan", "#1", ""))))
})
