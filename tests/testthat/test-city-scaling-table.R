test_that("each row regresses a class's total on the city's own size", {
  flows <- city_toy()
  size <- flows$zones$population
  counts <- as.matrix(flows)
  laws <- tidy(fit_scaling_table(flows, below = 5e5, above = 1e6))
  slope <- function(total) coef(lm(log(total) ~ log(size)))[[2]]
  expect_equal(laws$beta, c(
    slope(rowSums(counts)), slope(rowSums(counts[, size < 5e5])),
    slope(rowSums(counts[, size > 1e6])), slope(colSums(counts)),
    slope(colSums(counts[size < 5e5, ])), slope(colSums(counts[size > 1e6, ]))
  ))
  expect_equal(laws$places[1:3], c(12, sum(size < 5e5), sum(size > 1e6)))
})

test_that("the countryside and the world's regions get their rows", {
  table <- fit_scaling_table(
    city_toy_world(), NULL, NULL, "rural", c("asia", "europe")
  )
  laws <- tidy(table)
  expect_equal(
    scaling_row_labels(laws),
    c(
      "To: All places", "To: rural", "From: All places", "From: rural",
      "From: All abroad", "From: asia", "From: europe"
    )
  )
  expect_equal(laws$beta[c(2, 4, 6, 7)], c(0.7, 0.6, 1.2, 1.3))
  expect_equal(exp(laws$log_alpha[c(2, 4)]), c(0.5, 1.5))
  expect_equal(glance(table)$superlinear, 3)
  expect_output(print(table), "europe +1.300")
})

test_that("an empty class is named", {
  expect_error(
    fit_scaling_table(korea_flows, below = 1e5, above = NULL), "below 100,000",
    class = "migrata_error_empty"
  )
  expect_message(
    table <- fit_scaling_table(korea_flows), "below 200,000",
    class = "migrata_message_empty"
  )
  expect_false("Cities below 200,000" %in% tidy(table)$class)
  expect_error(
    fit_scaling_table(korea_flows, below = c(1e6, NA)),
    class = "migrata_error_missing"
  )
})

test_that("a city alone in its class is not a zero of that class", {
  laws <- tidy(fit_scaling_table(korea_flows, NULL, 1e7, method = "poisson"))
  expect_equal(laws$nobs, c(17, 16, 17, 16))
  expect_equal(laws$zeros, rep(0, 4))
})

test_that("a row that cannot be fitted is named and left blank", {
  flows <- city_toy()
  size <- flows$zones$population
  counts <- as.matrix(flows)
  counts[, which.min(size)] <- 0
  expect_warning(
    expect_warning(
      table <- fit_scaling_table(city_edit(flows, counts), min(size) + 1, NULL),
      "To: Places below",
      class = "migrata_warning_unidentified"
    ),
    class = "migrata_warning_zeros"
  )
  expect_equal(is.na(tidy(table)$verdict), c(FALSE, TRUE, FALSE, FALSE))
})

test_that("order and ids change no row", {
  table <- function(flows) tidy(fit_scaling_table(flows, 5e5, 1e6))
  expect_identical(table(city_toy()), table(city_disguise(city_toy())$flows))
})

test_that("21 of the paper's 25 city rows hold on later years", {
  expect_warning(
    laws <- tidy(fit_scaling_table(city_metros())),
    class = "migrata_warning_zeros"
  )
  published <- c(
    0.8829, 0.8060, 0.8199, 0.8171, 0.8224, 0.8363, 0.8609, 0.8689, 0.9570,
    1.0073, 1.0499, 1.1688, 1.2984, NA, 0.7997, 0.8036, 0.8110, 0.8159, 0.8331,
    0.8437, 0.8521, 0.9193, 0.9776, 1.0184, 1.1180, 1.2539
  )
  expect_near(laws$beta[1], 0.88492, 5e-6)
  expect_equal(sum(abs(laws$beta - published) <= 0.011, na.rm = TRUE), 21)
})

test_that("verdicts from chance or from dropped zeros are queried", {
  laws <- data.frame(
    verdict = c("sublinear", "sublinear", "superlinear", "linear"),
    p_value = c(0.001, 0.001, 0.04, 0.5), zeros = c(0, 3, 0, 3)
  )
  expect_equal(which(scaling_doubtful(laws, "least_squares", 0.95)), 2:3)
  expect_equal(which(scaling_doubtful(laws, "poisson", 0.95)), 3)
  words <- capture.output(fit_scaling_table(korea_flows, 2e6, NULL))
  expect_false(any(grepl("cit(y|ies)", words, ignore.case = TRUE)))
})
