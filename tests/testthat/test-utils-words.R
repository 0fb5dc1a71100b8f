test_that("labels that are no places are known, and places left alone", {
  kinds <- c(
    "Grand Total" = "total", "Total Nacional" = "total", "Ensemble" = "total",
    "Total Migration-US and Foreign" = "total", "Extranjero" = "abroad",
    "Ohne Angabe" = "unknown", "Kent County Non-Migrants" = "non-movers",
    "Other flows - West" = "remainder"
  )
  expect_identical(label_kinds(names(kinds)), unname(kinds))
  places <- c(
    "Totana", "Todos Santos", "Tous", "Sumter", "Rest of NSW",
    "Other Territories",
    "Overseas Territories", "Allegheny", "01001"
  )
  expect_true(all(is.na(label_kinds(places))))
})
