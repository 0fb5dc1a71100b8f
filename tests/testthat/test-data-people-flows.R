test_that("histories give weighted flows, by period or pooled", {
  histories <- migration_histories(
    people_table("weight-column.csv"), weights = "weight"
  )
  expect_equal(
    flows_spelt(count_flows(histories, periods = FALSE)),
    c("Ashby>Brill 1000", "Brill>Ashby 900", "Brill>Colne 100")
  )
  set <- count_flows(histories)
  expect_equal(paste(set$groups$period), c("2015 to 2016", "2016 to 2017"))
  expect_equal(flows_spelt(set_members(set)[[1]]), "Ashby>Brill 1000")
  expect_error(
    count_flows(history_counts(histories)), class = "migrata_error_counts_only"
  )
  expect_error(count_flows(1), class = "migrata_error_argument")
})

test_that("flows by period and group equal a plain tabulation", {
  withr::local_seed(1)
  histories <- quiet_histories(
    ragged_panel(80), weights = "weight", window = "own"
  )
  places <- as.matrix(histories)
  people <- tidy(histories)
  set <- count_flows(histories, groups = "sex")
  expect_equal(nrow(set$groups), 16)
  for (k in 1:16) {
    step <- as.integer(set$groups$period[k])
    ends <- lapply(step + 0:1, function(wave) factor(places[, wave], set$ids))
    own <- people$weight * (people$sex == set$groups$sex[k])
    plain <- tapply(own, ends, sum, default = 0)
    diag(plain) <- 0
    expect_equal(as.matrix(set_members(set)[[k]]), plain, ignore_attr = TRUE)
  }
})
