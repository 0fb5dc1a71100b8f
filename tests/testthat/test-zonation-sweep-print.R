test_that("a sweep's printed figures are those of its zonations", {
  flows <- grid_flows(6)
  flows$zones$households <- flows$zones$population / 2.5
  sweep <- grid_sweep(flows)
  table <- tidy(sweep)
  text <- printed_text(sweep)
  means <- function(x) signif(tapply(x, table$scale, mean), 3)
  says <- function(...) expect_match(text, paste0(...), fixed = TRUE)
  says("4 IRA-wave zonations at each of 3 scales, of 6 to 24 regions.")
  distance <- means(table$mean_distance)
  says("move ", distance[3], " to ", distance[1], " km")
  beta <- means(table$beta)
  says("Beta averages ", min(beta), " to ", max(beta), " by scale")
  says("give ", paste(signif(range(table$beta), 3), collapse = " to "))
  line <- lm(
    crude_intensity ~ log(sum(flows$zones$households) / scale), table
  )
  says("intensity is ", signif(coef(line)[[1]], 2), " per 100")
  expect_equal(glance(sweep)$aggregate_crude_intensity, coef(line)[[1]])
  given <- predict(sweep, households = sum(flows$zones$households))
  expect_equal(given$estimate, coef(line)[[1]])
})

test_that("a sweep claims nothing that it cannot know", {
  flows <- grid_flows(6)
  expect_no_match(printed_text(grid_sweep(flows, c(6, 12))), "R-squared")
  expect_match(
    printed_text(grid_sweep(flows, 12, 1)), "1 IRA-wave zonation of 12 regions"
  )
  nobody <- with_counts(flows, 0 * as.matrix(flows))
  empty <- suppressWarnings(grid_sweep(nobody))
  expect_match(printed_text(empty), "No migrants are observed")
  for (type in c("zonation", "area", "indicators")) {
    expect_error(autoplot(empty, type), class = "migrata_error_empty")
  }
  none <- compare_countries(list(A = empty))
  expect_output(print(none), "1 country")
  expect_error(autoplot(none, "scale"), class = "migrata_error_empty")
})
