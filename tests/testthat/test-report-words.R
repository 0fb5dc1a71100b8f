test_that("only the words that a section uses are explained", {
  words <- words_used("The CPC is 0.6, with beta 1.")
  expect_named(words, c("Beta", "CPC, or common part"))
  expect_length(words_used("Seoul lost most."), 0)
})

test_that("quoted code is set as code, and stays text", {
  html <- as.character(htmltools::tags$p(report_text("Set `a = <b>` now.")))
  expect_match(html, "Set <code>a = &lt;b&gt;</code> now.", fixed = TRUE)
})
