write_report <- function(x, ...) {
  path <- withr::local_tempfile(fileext = ".html")
  withr::local_options(migrata.quiet = TRUE)
  report <- withr::with_seed(1, migration_report(x, path, ...))
  report$html <- paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
  report
}

test_that("flows get every analysis in one file, and markup stays text", {
  hostile <- "<script>alert(1)</script> & {{ 1 + 1 }} {stop()} \u00e9"
  rename <- function(ids) replace(ids, ids == "Seoul", hostile)
  zones <- as.data.frame(as.list(korea_zones))
  zones$id <- rename(zones$id)
  links <- as.data.frame(lapply(zone_neighbours(korea_zones), rename))
  counts <- as.matrix(korea_flows)
  dimnames(counts) <- lapply(dimnames(counts), rename)
  flows <- migration_flows(counts, migration_zones(zones, links))

  report <- write_report(setNames(list(flows), hostile), title = hostile)
  expect_equal(glance(report)$run, 7)
  expect_equal(glance(report)$not_run, 0)
  expect_length(gregexpr("<script", report$html, fixed = TRUE)[[1]], 1)
  expect_no_match(sub("<script.*", "", report$html), "`|<pre|\\bcit(y|ies)\\b")
  escaped <- paste(
    "&lt;script&gt;alert(1)&lt;/script&gt; &amp;", "{{ 1 + 1 }} {stop()} \u00e9"
  )
  for (tag in c("<title>", "<h2>", "<td class=\"text\">")) {
    expect_match(report$html, paste0(tag, escaped), fixed = TRUE)
  }
  expect_match(report$html, "src=\"data:image/png;base64,", fixed = TRUE)
  expect_no_match(report$html, "src=\"[^d]|href=\"[^#]")
  beta <- coef(fit_spatial_interaction(korea_flows))[["beta"]]
  expect_equal(coef(report$fits[[1]]$decay)[["beta"]], beta)
  expect_match(report$html, sprintf("beta is %.3f", beta), fixed = TRUE)
})

test_that("what the data do not allow is listed with its reason", {
  report <- write_report(as.data.frame(korea_flows))
  expect_named(report$fits$Flows, c("overview", "indicators"))
  expect_equal(glance(report)$not_run, 5)
  expect_match(report$html, "Not run.", fixed = TRUE)
  expect_match(tidy(report)$reason[-(1:2)], "[Zz]ones")
  expect_output(print(report), "2 analyses run")
})

test_that("small zones give the large ones their geography", {
  divisions <- as.data.frame(aggregate_flows(us_state_flows))
  report <- write_report(divisions, zones = us_state_zones)
  expect_equal(glance(report)$not_run, 0)
  expect_s3_class(report$fits$Flows$downscaled, "migrata_downscale")
})

test_that("a set has a part for each group, after their comparison", {
  set <- migration_flows(subset(korea_moves, year >= 2019), groups = "year")
  report <- write_report(set)
  expect_named(report$fits, c("All groups", "2019", "2020"))
  expect_equal(report$fits$`2020`$overview$migrants, 2534114)
})

test_that("a panel and a survey share a report", {
  mali <- subset(fao_paths, country == "Mali" & sex == "female")
  shares <- survey_shares(migration_paths(mali))
  report <- write_report(list(nlsy_regions, shares), by = "married")
  expect_named(report$fits, c("Panel", "Survey"))
  expect_equal(glance(report)$not_run, 0)
  expect_equal(
    coef(report$fits$Panel$returns),
    coef(fit_return_model(migration_histories(nlsy_regions), by = "married"))
  )
})

test_that("warnings go into the page, and faults are not hidden", {
  noisy <- analysis("Title", "About", function(fits) {
    warn_migrata("test", c("Chains <b>disagree</b>.", i = "Run longer."))
    fit_spatial_interaction(korea_flows)
  })
  section <- run_analysis(noisy, list())
  expect_equal(section$warnings, "Chains <b>disagree</b>. Run longer.")
  expect_match(
    as.character(report_section(section, "a")), "&lt;b&gt;disagree",
    fixed = TRUE
  )
  broken <- analysis("Title", "About", function(fits) stop("a fault"))
  expect_error(run_analysis(broken, list()), "a fault")
})

test_that("a mistaken call fails before any work and keeps the old file", {
  path <- withr::local_tempfile(lines = "old")
  expect_error(migration_report(cars, path), class = "migrata_error_argument")
  expect_error(
    migration_report(nlsy_regions, path, by = "height"),
    class = "migrata_error"
  )
  expect_error(migration_report(korea_flows, path, by = "sex"), "can use `by`")
  expect_error(
    migration_report(nlsy_regions, path, zones = korea_zones), "can use `zones`"
  )
  expect_error(
    migration_report(korea_flows, path, zones = us_state_zones),
    class = "migrata_error_unmatched"
  )
  expect_equal(readLines(path), "old")
  expect_error(
    migration_report(korea_flows, file.path(path, "no", "report.html")),
    class = "migrata_error_file"
  )
})
