test_that("the table of people gives the paper's Table 2", {
  histories <- migration_histories(spelt_panel(c(
    "AAAABBBBB", "AABBBBBAA", "AAAABBCAA", "AABACCCCB", "ABCCDDBAC"
  )))
  people <- tidy(histories)
  expect_equal(people$signature, c("AB", "ABA", "ABCA", "ABACB", "ABCDBAC"))
  expect_equal(people$moves, c(1, 2, 3, 4, 6))
  expect_equal(people$places, c(2, 2, 3, 3, 4))
  expect_equal(people$returns, c(0, 1, 1, 2, 3))
  expect_equal(people$onward, c(1, 1, 2, 2, 3))
  expect_identical(as.data.frame(histories), people)
  expect_equal(nrow(tidy(histories, "dropped")), 0)
  expect_equal(
    unlist(glance(histories)[c("movers", "repeat_movers", "moves", "returns")]),
    c(movers = 5, repeat_movers = 4, moves = 16, returns = 7)
  )
})

test_that("print() says who was kept and who moved", {
  expect_output(
    print(migration_histories(nlsy_regions)),
    "545 people over 8 waves, 1980 to 1987, in 4 places.*64 moved"
  )
})

test_that("a summary of histories shows their signatures and totals", {
  histories <- migration_histories(nlsy_regions)
  expect_equal(summary(histories)$estimates, signatures(histories))
  expect_output(print(summary(histories)), "ABCBC.*repeat_movers")
})

test_that("every sentence of print() is the count that it claims", {
  panel <- spelt_panel(
    c("ABAC", "A.BB", "CCCC", "A..B", "....", "BBAA"),
    w = c(2, 1, 1, 1, 1, 0), perwt = 1:6
  )
  panel$age <- panel$year - 1980
  said <- printed(quiet_histories(panel, weights = "w"))
  for (sentence in c(
    "3 people over 4 waves, 2008 to 2011, in 3 places.",
    "2 moved (66.7%), 1 of them more than once.",
    "Observed moves: 4, of which returns: 1.",
    "Dropped 3 people (no known location, 1; gap too long, 1; zero weight, 1).",
    "Unknown waves filled in: 1.", "These counts are unweighted",
    "Attributes: perwt, age.", "Taken at their last known value: age."
  )) {
    expect_match(said, sentence, fixed = TRUE)
  }
  expect_match(printed(quiet_histories(panel)), "Not used as weights: perwt.")
  counts <- history_counts(
    migration_histories(spelt_panel(rep(c("AA", "AB"), c(10, 2))))
  )
  expect_match(printed(counts), "in 2 cells; 1 of them hold fewer than 10")
})
