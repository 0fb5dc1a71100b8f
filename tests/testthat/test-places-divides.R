test_that("a divide is the distance between the first and last groups", {
  histories <- migration_histories(nlsy_regions)
  divides <- place_divides(histories, c("wage", "married"))
  shares <- subset(tidy(place_profiles(histories, "wage")), place == "South")
  found <- subset(tidy(divides), place == "South" & attribute == "wage")
  expect_equal(
    found$estimate, c(dist(matrix(shares$estimate, 4, byrow = TRUE)[c(1, 4), ]))
  )
  expect_true(with(tidy(divides), all(lower <= estimate & estimate <= upper)))
  expect_equal(tidy(divides, "overall")$attribute, c("wage", "married"))
  expect_output(print(summary(divides)), "Married against Not married")
})

test_that("a real divide is told from noise", {
  withr::local_seed(1)
  panel <- rbind(
    transform(colombian_panel(2e4, 0.4, places = 10), age = "young"),
    transform(
      colombian_panel(2e4, 0.9, places = 10),
      age = "old", person = -person
    )
  )
  panel$coin <- panel$person %% 2
  divides <- tidy(place_divides(migration_histories(panel), c("age", "coin")))
  clear <- tapply(divides$lower > 0, divides$attribute, sum)
  expect_equal(clear[["age"]], 10)
  expect_lte(clear[["coin"]], 2)
})

test_that("the groups can be chosen, and must exist", {
  histories <- migration_histories(transform(nlsy_regions, sex = "male"))
  pair <- list(ethnicity = c("Other", "Hispanic"))
  chosen <- tidy(place_divides(histories, "ethnicity", pair), "overall")
  expect_equal(c(chosen$group, chosen$reference), pair$ethnicity)
  refuses <- function(...) {
    expect_error(
      place_divides(histories, ...),
      class = "migrata_error_argument"
    )
  }
  refuses("sex")
  refuses("ethnicity", list(ethnicity = c("Other", "None")))
  refuses("married", pair)
  refuses(NULL)
})

test_that("intervals widen with the number of places, unless told not to", {
  histories <- migration_histories(nlsy_regions)
  divides <- function(...) place_divides(histories, "married", ...)
  single <- divides(simultaneous = FALSE, level = 1 - 0.05 / 4)
  expect_equal(tidy(divides()), tidy(single))
  expect_equal(
    tidy(divides(), "overall"), tidy(divides(simultaneous = FALSE), "overall")
  )
  expect_output(print(single), "some pass by chance")
  profiles <- place_profiles(histories, "married")
  expect_equal(
    tidy(profiles, "differences"),
    tidy(profiles, "differences", 1 - 0.05 / 8, simultaneous = FALSE)
  )
})
