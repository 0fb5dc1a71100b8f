test_that("what is written reads back the same", {
  folder <- withr::local_tempdir()
  flows <- with_counts(korea_flows, as.matrix(korea_flows) / 3)
  flows$zones$name <- paste0("'", flows$ids, ", \u00e9")
  write_image_studio(flows, folder)
  back <- read_image_studio(folder)
  expect_identical(as.matrix(back), as.matrix(flows))
  columns <- c("id", "name", "population", "area_km2", "x", "y")
  expect_identical(as.list(back$zones)[columns], as.list(flows$zones)[columns])
  expect_equal(zone_neighbours(back$zones), zone_neighbours(korea_zones))

  expect_error(write_image_studio(flows, folder), "overwrite")
  numbered <- read_image_studio(image_folder(
    a_xy.cen = NULL, a_LatLon.cen = c("1,4,100,5", "2,6,101,5", "3,9,100,6")
  ))
  write_image_studio(numbered, folder, overwrite = TRUE)
  expect_equal(read_image_studio(folder), numbered)
  skip_if_not_installed("zip")
  archive <- withr::local_tempfile(fileext = ".zip")
  write_image_studio(numbered, archive)
  expect_equal(read_image_studio(archive), numbered)
})

test_that("what the format cannot hold is not lost silently", {
  flows <- with_counts(korea_flows, replace(as.matrix(korea_flows), 2, NA))
  expect_error(
    write_image_studio(flows, withr::local_tempdir()),
    class = "migrata_error_unobserved"
  )
  expect_warning(
    write_image_studio(aggregate_flows(korea_flows), withr::local_tempdir()),
    class = "migrata_warning_distance"
  )
})
