released <- read.csv(
  test_path("fixtures", "interface.csv"),
  colClasses = "character", na.strings = character()
)
current <- current_interface()

# A list of choices may grow at its end, which leaves the default as it was.
without_added_choices <- function(now, before) {
  grown <- startsWith(before, "c(\"") &
    startsWith(now, sub("[)]$", ", \"", before))
  ifelse(grown, before, now)
}

test_that("released functions keep their arguments, order and defaults", {
  for (name in unique(released$name)) {
    before <- released[released$name == name, ]
    now <- head(current[current$name == name, ], nrow(before))
    now$default <- without_added_choices(now$default, before$default)
    expect_equal(now, before, ignore_attr = "row.names", label = name)
  }
})

test_that("every addition has been recorded by fixtures/record.R", {
  key <- function(x) paste(x$name, x$argument)
  expect_equal(setdiff(key(current), key(released)), character())
})
