test_that("cells lose their padding and escapes, and nothing else", {
  cells <- c(
    "\u00a0a b\t" = "a b", "=\"01\"" = "01", "'=1+1" = "=1+1",
    "'t Zand" = "'t Zand",
    "e\u0301" = "\u00e9", "\uff11\uff12" = "12"
  )
  expect_identical(clean_cells(names(cells), TRUE), unname(cells))
  expect_identical(clean_cells(c("'=1", NA), FALSE), c("'=1", ""))
})

test_that("folding drops case, accents and punctuation", {
  expect_identical(
    fold_heading(c(
      " POBLACI\u00d3N ", "originCode", "Fl\u00e4che (km\u00b2)", "Stra\u00dfe"
    )),
    c("poblacion", "origin code", "flache km2", "strasse")
  )
})
