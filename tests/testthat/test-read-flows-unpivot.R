test_that("layouts drawn at random give back their figures", {
  path <- withr::local_tempfile(fileext = ".csv")
  for (seed in c(1:20, 25, 29, 44, 54, 167, 180)) {
    layout <- invent_layout(seed)
    lines <- apply(layout$cells, 1, paste, collapse = layout$delimiter)
    flows <- quietly(do.call(read_flows, c(text_file(lines), layout$arguments)))
    expect_identical(layout_figures(flows), layout$truth, info = layout$about)
  }
})

by_group <- function(lines, groups, ...) {
  flows <- quietly(read_flows(text_file(lines), groups = groups, ...))
  moves <- subset(as.data.frame(flows), origin == "a" & destination == "b")
  stats::setNames(moves$flow, do.call(paste, moves[groups]))
}

test_that("one heading may hold a year and a sex", {
  lines <- c(
    "from,to,Males 2019,Females 2019,Males_2020,Females_2020,pop 2019",
    "a,b,1,2,3,4,900", "b,a,5,6,7,8,800"
  )
  expect_identical(
    by_group(lines, "year", sum_over = "sex"), c("2019" = 3, "2020" = 7)
  )
})

test_that("a subgroup never stands in for its total", {
  for (parts in c("Persons under 18,18 and over", "Male migrants,Females")) {
    lines <- paste0(c("from,to,", "a,b,", "b,a,"), c(parts, "1,2", "3,4"))
    expect_refusal(counts_in(lines), "duplicate", "`sum_over = ")
    expect_identical(counts_in(paste0(lines, c(",Total", ",3", ",7")))[1, 2], 3)
  }
})

test_that("a zone's own row is the total of the rows indented under it", {
  lines <- c(
    "origin,a,b,c", "a,0,5,3", "0-39,0,1,1", "40+,0,4,2", "b,7,0,3",
    "0-39,3,0,1", "40+,4,0,2", "c,2,2,0", "0-39,1,1,0", "40+,1,1,0"
  )
  expect_identical(by_group(lines, "age"), c("0-39" = 1, "40+" = 4, Total = 5))
  expect_identical(counts_in(lines)["a", "b"], 5)
})

test_that("a heading in the middle of its matrix covers all of it", {
  lines <- c(
    ",,2019,,,2020,", "origin,a,b,c,a,b,c", "a,0,1,2,0,3,4", "b,5,0,6,7,0,8",
    "c,9,9,0,9,9,0"
  )
  expect_identical(by_group(lines, "year"), c("2019" = 1, "2020" = 3))
})

test_that("blocks may have their own columns, and go on below", {
  counts <- random_counts(c("Alta", "Baja", "Cima", "Duna", "Este"))
  lines <- c(
    matrix_lines(counts[, 1:3]), "", "Continued", matrix_lines(counts[, 5:4])
  )
  expect_identical(counts_in(lines), counts)
  lines <- c("2019,a,b", "a,0,1", "b,2,0", "2020,b,a", "b,0,4", "a,3,0")
  expect_identical(
    by_group(lines, "year", origins = "rows"), c("2019" = 1, "2020" = 3)
  )
})

test_that("matrices side by side must list their rows alike", {
  lines <- c(
    ",2019,,,2020,", "origin,a,b,origin,a,b", "a,0,1,b,4,0", "b,2,0,a,0,3"
  )
  expect_refusal(by_group(lines, "year"), "unmatched", "another order")
})

test_that("a census record's blank origin is not filled from the row above", {
  lines <- c(
    "id,previous,current,weight", "1,a,b,120", "2,,a,90", "3,,c,55", "4,b,a,80",
    "5,,c,40", "6,c,b,60"
  )
  expect_refusal(counts_in(lines), "missing", "`drop = \"\"`")
  expect_identical(sum(counts_in(lines, drop = "")), 260)
  expect_identical(sum(counts_in(sub("^[^,]*,", "", lines), drop = "")), 260)
})

test_that("stacked matrices must run the same way", {
  lines <- c(
    "origin,a,b", "a,0,1", "b,3,0", "destination,a,b", "a,0,7", "b,9,0"
  )
  expect_refusal(by_group(lines, "section"), "direction", "same way")
})

test_that("a place may stand in the middle of its heading", {
  lines <- c(
    "origin,Tulo - a Males,Tulo - b Males,Tulo - a Females,Tulo - b Females",
    "Meno - a,0,1,0,2", "Meno - b,3,0,4,0"
  )
  expect_identical(by_group(lines, "sex"), c(Females = 2, Males = 1))
})

test_that("labels may stand to the right of the figures", {
  lines <- c("b,a,origin,sex", "1,0,a,m", "0,3,b,m", "2,0,a,f", "0,4,b,f")
  expect_identical(by_group(lines, "sex"), c(f = 2, m = 1))
})
