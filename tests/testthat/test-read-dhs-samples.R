rural_to_urban <- function(x, ..., column = "share") {
  shares <- tidy(dhs_shares(quiet_dhs(x, ...)))
  shares[
    shares$measure == "lifetime" & shares$from == "rural" &
      shares$to == "urban",
    column
  ]
}

test_that("surveys under one code are kept apart, but not years of fieldwork", {
  both <- people_table("dhs-two-surveys-one-code.dta")
  expect_equal(rural_to_urban(both), c(0.4, 0.8))
  both$v007 <- rep(c(99, 0), each = 8)
  both$caseid <- rep(1:8, 2)
  expect_equal(rural_to_urban(both), c(0.4, 0.8))
  both$caseid <- 1:16
  expect_equal(rural_to_urban(both), 0.6)
  both$SurveyId <- rep(c("a", "b"), each = 8)
  expect_equal(rural_to_urban(both), c(0.4, 0.8))
  expect_equal(
    rural_to_urban(people_file("ipums-style.dta"), columns = c(
      childhood = "CHILDPLACE", previous = "PREVPLACE", current = "URBAN",
      years = "RESIDEINTYR", age = "AGE", cluster = "PSU"
    ), codes = list(missing_place = 9)),
    c(0.4, 0.8)
  )
})

test_that("stacked women and men are kept apart", {
  both <- people_table("dhs-men-and-women-stacked.dta")
  expect_equal(rural_to_urban(both), c(0.4, 0.8))
  parts <- split(both[names(both) != "sex"], both$sex)
  names(parts$male) <- paste0("m", names(parts$male))
  expect_equal(
    rural_to_urban(data.table::rbindlist(parts, fill = TRUE)), c(0.4, 0.8)
  )
})

test_that("births and repeated respondents are refused", {
  births <- people_table("dhs-births-recode.dta")
  expect_error(
    quiet_dhs(people_file("dhs-births-recode.dta")),
    class = "migrata_error_recode"
  )
  births$bidx <- NULL
  expect_error(quiet_dhs(births), class = "migrata_error_duplicate")
})

test_that("a sampling unit that never varies gives way to the cluster", {
  survey <- people_table("dhs-psu-all-zero.dta")
  expect_equal(rural_to_urban(survey, column = "std_error"), 0.32)
  survey$v001 <- NULL
  expect_warning(rural_to_urban(survey), class = "migrata_warning_clusters")
})
