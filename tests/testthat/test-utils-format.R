test_that("a finding comes back as its sentences and tables", {
  table <- data.frame(place = c("a\tb", "c"), note = c("x y", ""))
  say <- function() {
    print_finding("Title", "One.")
    print_table(table)
    print_finding(NULL, "Two.")
  }
  expect_output(say(), "place note")
  parts <- finding_parts(say())
  expect_equal(vapply(parts, `[[`, "", "text"), c("Title", "One.", "Two."))
  expect_equal(parts[[2]]$table, transform(table, place = c("a b", "c")))
})
