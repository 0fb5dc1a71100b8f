between_stays <- function(mark, home = "Ashby", away = "Brill", ...) {
  panel <- spelt_panel(c("AAA", "AAA", "AAA"))
  panel$location <- c(home, mark, home, rep(c(home, away), each = 3))
  signatures_of(quiet_histories(panel, ...))[1]
}

test_that("no way of saying nothing becomes a place unannounced", {
  for (mark in c(".", ".b", "--", "N/A", "#N/A", "NULL", "?")) {
    expect_equal(between_stays(mark), "A")
  }
  for (mark in c(
    "NIU", "-1. Don't know", "[-1] keine Angabe", "Valid skip", "No aplica",
    "NON-INTERVIEW", "Unknown/missing", "deceased"
  )) {
    expect_warning(
      found <- between_stays(mark), class = "migrata_warning_no_answer"
    )
    expect_equal(found, "A")
    expect_equal(expect_silent(between_stays(mark, unobserved = mark)), "A")
    expect_equal(expect_silent(between_stays(mark, keep = mark)), "ABA")
  }
  expect_error(between_stays(-8, 1, 2), class = "migrata_error_missing")
  expect_equal(between_stays(-8, 1, 2, unobserved = -9:-1), "A")
  for (mark in c(0, 9, 99, 998, 9999)) {
    expect_warning(
      between_stays(mark, 1, 2), class = "migrata_warning_suspect_codes"
    )
  }
  expect_warning(
    between_stays("DK", "DE", "FR"), class = "migrata_warning_suspect_codes"
  )
})

test_that("real places that look like codes pass in silence", {
  for (ids in list(0:1, 1:9, 1:120, c(5, 94, 95, 97, 99), c("Nan", "None"))) {
    expect_length(suspect_codes(paste(ids)), 0)
    expect_false(any(is_no_answer(paste(ids))))
  }
})

test_that("a missing code does not pass for the countryside", {
  merged <- function(mark) {
    between_stays(mark, 1, 2, lookup = c("1" = "City"), other = "Rest")
  }
  expect_error(merged(-5), class = "migrata_error_missing")
  expect_warning(merged(99), class = "migrata_warning_suspect_codes")
})

test_that("labels decide where waves number places differently", {
  wide <- people_table("labels-differ-by-wave.dta")
  expect_warning(
    histories <- migration_histories(wide, location = names(wide)[2:3]),
    class = "migrata_warning_labels"
  )
  expect_equal(
    as.matrix(histories)[, 2], c("Ashby", "Brill", "Colne"), ignore_attr = TRUE
  )
  expect_equal(signatures_of(histories), rep("A", 3))
  expect_warning(
    from_file <- quietly(read_panel(people_file("labels-differ-by-wave.dta")))
  )
  expect_equal(as.matrix(from_file), as.matrix(histories))
  # A new name under the same code is no move either.
  wide[[3]] <- haven::labelled(1:3, c(Ashby = 1, Newton = 2, Colne = 3))
  histories <- expect_silent(
    migration_histories(wide, location = names(wide)[2:3])
  )
  expect_equal(signatures_of(histories), rep("A", 3))
})

test_that("labelled places keep their codes, and print their names", {
  histories <- migration_histories(
    people_table("labelled-missing.dta"),
    unobserved = c("Refused", 0)
  )
  expect_equal(histories_frame(histories)$places, c("1", "2", "3"))
  expect_match(printed(histories), 'Places: "Ashby", "Brill" and "Colne".')
})
