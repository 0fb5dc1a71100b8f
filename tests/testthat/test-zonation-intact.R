test_that("an edited sweep gives the same answers or a classed error", {
  sweep <- grid_sweep(korea_flows, c(8, 12), 2, islands = "link")
  expect_edits_safe(sweep, function(x) {
    list(printed_text(x), tidy(x, "scales"), tidy(sweep_zonation(x, 8, 2)))
  })
  expect_edits_safe(sweep_zonation(sweep, 8), tidy)
  both <- compare_countries(list(A = sweep, B = grid_sweep()), population = 5e4)
  expect_edits_safe(both, function(x) list(printed_text(x), tidy(x)))
})
