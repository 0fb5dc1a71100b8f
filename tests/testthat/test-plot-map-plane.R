test_that("the projection keeps areas, also across the 180th meridian", {
  project <- equal_area_projection(c(170, -170), c(-10, -40))
  area <- function(lon, lat, step = 0.01) {
    corner <- project(lon, lat)
    Im(Conj(project(lon + step, lat) - corner) *
         (project(lon, lat + step) - corner))
  }
  expect_near(area(-172, -40) / area(175, -10), cospi(4 / 18) / cospi(1 / 18),
              1e-3)
  expect_gt(Re(project(-179, -20)), Re(project(179, -20)))
})
