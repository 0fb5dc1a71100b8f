test_that("leaving and return are counted as defined", {
  histories <- migration_histories(spelt_panel(c("AABAB", "ABCCA", "DDDDD")))
  table <- tidy(place_profiles(histories))
  expect_equal(table$place, rep(c("A", "B", "C", "D"), each = 2))
  expect_equal(table$events, c(3, 2, 2, 1, 1, 0, 0, 0))
  expect_equal(table$trials, c(4, 3, 2, 2, 2, 1, 4, 0))
  expect_equal(table$estimate, c(3 / 4, 2 / 3, 1, 1 / 2, 1 / 2, 0, 0, NA))
  soon <- tidy(place_profiles(histories, within = 1))
  expect_equal(soon$estimate[2], 1 / 2)
  expect_equal(glance(place_profiles(histories))$return, 3 / 6)
  expect_error(place_profiles(histories, within = 4), class = "migrata_error")
})

test_that("estimates and errors match a calculation person by person", {
  withr::local_seed(1)
  histories <- quiet_histories(
    ragged_panel(),
    weights = "weight", window = "own"
  )
  weight <- tidy(histories)$weight
  place <- histories$places[3]
  counts <- apply(as.matrix(histories), 1, function(path) {
    here <- na.omit(path) == place
    left <- which(diff(here) == -1)
    back <- vapply(left, function(wave) any(here[-seq_len(wave)]), NA)
    c(length(left), sum(head(here, -1)), sum(back), length(left))
  })
  found <- tidy(despite_loss(place_profiles(histories)))[5:6, ]
  for (i in 1:2) {
    events <- weight * counts[2 * i - 1, ]
    trials <- weight * counts[2 * i, ]
    share <- sum(events) / sum(trials)
    variance <- max(
      sum(
        (events - share * trials)^2
      ), share * (1 - share) * sum(weight * trials)
    )
    expect_equal(found$estimate[i], share)
    expect_equal(found$std_error[i], sqrt(variance) / sum(trials))
  }
})

test_that("independent trials get Wilson's and Newcombe's intervals", {
  paths <- rep(c("AB", "AA", "AB", "AA"), c(56, 14, 48, 32))
  histories <- migration_histories(
    spelt_panel(paths, sex = rep(2:1, c(70, 80)))
  )
  profiles <- place_profiles(histories, "sex")
  wilson <- function(x, n) c(prop.test(x, n, correct = FALSE)$conf.int)
  first <- tidy(profiles)[1, ]
  expect_equal(c(first$lower, first$upper), wilson(48, 80))
  gap <- tidy(profiles, "differences")[1, ]
  expect_equal(gap$estimate, 0.2)
  expect_equal(
    gap$lower, 0.2 - sqrt(
      (0.8 - wilson(56, 70)[1])^2 + (wilson(48, 80)[2] - 0.6)^2
    )
  )
  expect_equal(tidy(profiles, "overall")$estimate, c(0.6, NA, 0.8, NA))
  expect_output(print(summary(profiles)), "leave 60.0%")
})

test_that("order and ids change nothing", {
  withr::local_seed(2)
  panel <- ragged_panel()
  bounds <- function(x) {
    sort(tidy(despite_loss(place_profiles(quiet_histories(x), "sex")))$upper)
  }
  expect_equal(bounds(disguised_panel(panel)), bounds(panel))
})

test_that("nobody need move", {
  profiles <- place_profiles(migration_histories(spelt_panel("AAA")))
  expect_equal(tidy(profiles)$estimate, c(0, NA))
  expect_output(print(profiles), "return no data")
})

test_that("two waves give no estimate of return", {
  histories <- migration_histories(rbind(c("A", "B"), c("A", "A")))
  overall <- tidy(place_profiles(histories), "overall")
  expect_equal(overall$estimate, c(0.5, NA))
  expect_error(
    place_profiles(histories, within = 1),
    class = "migrata_error_waves"
  )
})
