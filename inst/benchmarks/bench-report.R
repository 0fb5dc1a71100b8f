# The whole report, on the largest real set.

counties <- read_image_studio(data_path("image", "US_2000_3107.zip"))
report <- timed(function() {
  set.seed(1)
  migration_report(counties, tempfile(fileext = ".html"))
})
record(
  "Every analysis of 3,107 US counties", show_seconds(report$seconds),
  paste(glance(report$value)$run, "analyses"),
  target = "32 s", met = report$seconds <= 32
)
