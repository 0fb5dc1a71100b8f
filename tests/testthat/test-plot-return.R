test_that("every plot of a return model draws its table", {
  withr::local_pdf(NULL)
  histories <- migration_histories(nlsy_regions)
  plain <- fit_return_model(histories, replicates = 0)
  patchy <- suppressWarnings(fit_return_model(
    histories,
    by = "ethnicity", return_rates = 3, replicates = 20
  ))
  for (fit in list(plain, patchy)) {
    for (type in c("fit", "curve", "rates", "space")) {
      expect_silent(plot(fit, type))
    }
  }
  expect_equal(autoplot(plain, "curve")$data$error, tidy(plain, "curve")$error)
  points <- subset(autoplot(plain)$data, model == "No returns" & !rare)
  expect_setequal(points$signature, c("A", "AB", "ABC"))
  expect_equal(autoplot(plain, "signatures")$data, autoplot(plain, "fit")$data)
  cells <- subset(autoplot(plain, "space")$data, moves == 3)
  expect_equal(cells$signature[c(1, 6)], c("ABCD", "ABAB"))
})
