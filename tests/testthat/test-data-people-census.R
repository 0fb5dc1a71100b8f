test_that("census rows and their files end at the truth", {
  truths <- list(
    "census-blank-filled-down.csv" =
      c("Ashby>Brill 120", "Brill>Ashby 80", "Colne>Brill 60"),
    "census-persons.csv" =
      c(
        "Ashby>Brill 320", "Brill>Ashby 80", "Brill>Colne 95", "Colne>Ashby 105"
      ),
    "census-persons-unweighted.csv" =
      c("Ashby>Brill 2", "Brill>Ashby 1", "Brill>Colne 1", "Colne>Ashby 2"),
    "census-ipums.csv" = c("48>6 220", "6>36 60", "6>48 80")
  )
  for (file in names(truths)) {
    flows <- following_advice(count_flows, people_table(file))
    expect_equal(flows_spelt(flows), truths[[file]])
    expect_equal(following_advice(count_flows, people_file(file)), flows)
  }
})

test_that("an IPUMS extract is read by its labels", {
  skip_if_not_installed("haven")
  extract <- people_table("census-ipums.csv")
  states <- c(California = 6, "New York" = 36, Texas = 48)
  extract$STATEFIP <- haven::labelled(extract$STATEFIP, states)
  extract$MIGPLAC1 <- haven::labelled(
    extract$MIGPLAC1, c("N/A" = 0, states, Mexico = 200)
  )
  extract$HHWT <- 1
  withr::local_options(migrata.quiet = TRUE)
  expect_warning(count_flows(extract, drop = 0), "200 (Mexico)", fixed = TRUE)
  flows <- count_flows(extract, drop = c("N/A", "Mexico"))
  expect_equal(flows_spelt(flows), c("48>6 220", "6>36 60", "6>48 80"))
  expect_equal(flows$zones$name, c("New York", "Texas", "California"))
  file <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(extract, file)
  expect_equal(count_flows(file, drop = c(0, 200)), flows)
  extract$YEAR[1] <- 2018
  set <- following_advice(count_flows, extract, drop = c(0, 200))
  expect_equal(set$groups$YEAR, c(2018, 2019))
})

test_that("codes that are not places are never counted in silence", {
  census <- data.frame(previous = c("a", "b", "x"), current = c("b", "a", "a"))
  counted <- function(code, ...) {
    census$previous[3] <- code
    flows_spelt(count_flows(census, ...))
  }
  for (code in c("Abroad", "Same house", "NIU", "000")) {
    expect_warning(found <- counted(code), code, class = "migrata_warning")
    expect_equal(found, c("a>b 1", "b>a 1"))
  }
  expect_error(counted("-9"), "drop = ", class = "migrata_error_missing")
  expect_warning(counted("x"), class = "migrata_warning_only_origins")
  expect_length(expect_silent(counted("x", keep = "x")), 3)
  expect_length(
    expect_silent(counted("x", zones = data.frame(id = c("x", "a", "b")))), 3
  )
  expect_error(
    counted("x", zones = data.frame(id = c("a", "b"))), "drop",
    class = "migrata_error_unmatched"
  )
  expect_equal(counted("B"), c("a>b 1", "b>a 2"))
  padded <- data.frame(previous = c("006", "048"), current = c("48", "06"))
  expect_equal(flows_spelt(count_flows(padded)), c("06>48 1", "48>06 1"))
})

test_that("only rows that count need a weight, and bad columns are named", {
  census <- data.frame(
    previous = c("a", NA, "b"), current = c("b", "a", "a"), weight = c(2, NA, 3)
  )
  expect_equal(flows_spelt(count_flows(census)), c("a>b 2", "b>a 3"))
  expect_equal(
    flows_spelt(count_flows(census, weights = NULL)), c("a>b 1", "b>a 1")
  )
  census$weight[3] <- NA
  expect_error(count_flows(census), "row 3", class = "migrata_error_missing")
  expect_error(
    count_flows(census, weights = "w"), class = "migrata_error_column"
  )
  expect_error(count_flows(census[-1]), class = "migrata_error_column")
  expect_error(count_flows(census[2, ]), class = "migrata_error_empty")
  census$current[3] <- NA
  expect_warning(
    count_flows(census, keep = "a"), class = "migrata_warning_missing"
  )
})
