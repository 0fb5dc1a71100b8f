test_that("a name that has no room is left out, and the first never is", {
  withr::local_pdf(NULL, width = 3, height = 3)
  data <- data.frame(x = 0.5, y = 0.5, angle = 0, label = paste("Place", 1:9))
  names <- place_names_grob(data, 9, TRUE)$children[[2]]$label
  expect_equal(names[1], "Place 1")
  expect_true(length(names) %in% 2:6)
  expect_length(place_names_grob(data, 1, TRUE)$children[[2]]$label, 1)
})
