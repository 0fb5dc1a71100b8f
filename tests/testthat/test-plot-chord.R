test_that("each place's arc is in proportion to its departures and arrivals", {
  table <- data.frame(from = c(1, 2, 1), to = c(2, 1, 3), flow = c(10, 20, 30))
  shapes <- chord_shapes(table, "All", c("a", "b", "c"))$shapes
  arcs <- shapes[shapes$alpha == 1, ]
  spans <- tapply(arcs$point, arcs$place, function(point) {
    sum(abs(Arg(point[2:30] / point[1:29])))
  })
  expect_equal(c(spans / sum(spans)), c(a = 60, b = 30, c = 30) / 120)
})
