test_that("a renumbered, merged or split place is noticed and mended", {
  others <- rep("CCCC", 9)
  for (paths in list(
    rep("AABB", 4), c(rep("AABB", 7), "AA.B"), rep("AACC", 6),
    rep(c("AABB", "AADD"), 3)
  )) {
    panel <- spelt_panel(c(paths, others))
    expect_warning(
      migration_histories(panel), "A to . in 2010",
      class = "migrata_warning_renumbered"
    )
    mended <- following_advice(migration_histories, panel)
    expect_equal(glance(mended)$moves, 0)
    expect_silent(migration_histories(panel, keep = "A"))
  }
  swapped <- spelt_panel(rep(c("AABB", "BBAA"), 25))
  expect_warning(migration_histories(swapped), "one id in all waves")
})

test_that("ordinary panels raise no doubt", {
  withr::local_seed(1)
  expect_silent(histories <- migration_histories(nlsy_regions))
  expect_length(histories_cautions(histories), 0)
  for (people in c(30, 300, 3000)) {
    expect_silent(migration_histories(colombian_panel(people)))
  }
})

test_that("wide spacing gets a caution, which is true", {
  withr::local_seed(1)
  panel <- colombian_panel(5000)
  every <- lapply(c(1, 2, 4), function(step) {
    quiet_histories(panel, waves = seq(2008, 2016, step))
  })
  expect_true(all(diff(vapply(every, function(x) glance(x)$movers, 1)) < 0))
  expect_silent(warn_observation(every[[1]]))
  expect_match(printed(every[[2]]), "seen 2 years apart")
  expect_warning(
    warn_observation(history_counts(every[[3]])), "4 years apart",
    class = "migrata_warning_observation"
  )
})

test_that("loss of people gets a caution under every rule", {
  panel <- spelt_panel(c("ABBB", "AAAA", "AAAA", "AA..", "AAA."))
  for (rules in list(list(), list(window = "own"), list(max_gap = Inf))) {
    histories <- do.call(quiet_histories, c(list(panel), rules))
    expect_match(printed(histories), "2 of 5 people \\(40%\\).*1 observed move")
    file <- withr::local_tempfile()
    write_history_counts(history_counts(histories), file)
    expect_equal(
      histories_cautions(read_history_counts(file)),
      histories_cautions(histories)
    )
  }
})
