five <- random_counts(c("Alta", "Baja", "Cima", "Duna", "Este"))

with_totals <- function(counts, name) {
  counts <- addmargins(counts)
  dimnames(counts) <- lapply(
    dimnames(counts), sub, pattern = "^Sum$", replacement = name
  )
  counts
}

test_that("totals go, by name or by their sums, first or last", {
  for (name in c("Total", "Sum", "All", "Insgesamt", "Ruritania")) {
    counts <- with_totals(five, name)
    first <- c(6, 1:5)
    for (shown in list(
      counts, counts[first, first], counts[, -6], counts[-6, ]
    )) {
      expect_identical(counts_in(matrix_lines(shown)), five)
    }
  }
  expect_identical(counts_in(matrix_lines(with_totals(five, "")[, -6])), five)
  rounded <- round(with_totals(five * 7, "Ruritania"), -1)
  expect_identical(counts_in(matrix_lines(rounded)), rounded[-6, -6])
})

test_that("subtotals stop the reading until they are named", {
  counts <- random_counts(paste0("Zone", LETTERS[1:8]))
  groups <- rbind(North = rep(1:0, c(3, 5)), diag(8))
  grouped <- groups %*% counts %*% t(groups)
  dimnames(grouped) <- rep(list(c("North", rownames(counts))), 2)
  for (lines in list(matrix_lines(grouped), pair_lines(grouped))) {
    expect_refusal(counts_in(lines), "totals", "\"North\"")
    expect_identical(counts_in(lines, drop = "North"), counts)
    expect_identical(nrow(counts_in(lines, keep = "North")), 9L)
  }
})

test_that("a label on one side only is questioned, unless it is a like code", {
  lines <- matrix_lines(five[, -5])
  expect_refusal(counts_in(lines), "unmatched", "Only origins: \"Este\"")
  expect_identical(counts_in(lines, drop = "Este"), five[-5, -5])
  expect_true(all(is.na(counts_in(lines, keep = "Este")[-5, "Este"])))
  coded <- random_counts(sprintf("%02d", 1:5))
  lines <- matrix_lines(coded[, -5])
  expect_identical(counts_in(lines)[, -5], coded[, -5])
  expect_true(all(counts_in(lines, absent = "zero")[, 5] == 0))
  colnames(coded)[2] <- ""
  expect_refusal(counts_in(matrix_lines(coded)), "missing", "column 3")
})

test_that("a pivot table's blanks and an extra cell are not guessed at", {
  lines <- c(
    "Sum of flow,Column Labels", "Row Labels,a,b,c,Grand Total", "a,,1,,1",
    "b,2,,3,5", "c,4,5,,9", "Grand Total,6,6,3,15"
  )
  expect_refusal(counts_in(lines, origins = "rows"), "missing", "row 3")
  expect_identical(
    counts_in(lines, origins = "rows", zero = ""),
    counts_of(c("a", "b", "c"), 0, 1, 0, 2, 0, 3, 4, 5, 0)
  )
  expect_refusal(counts_in(c("origin,a,b", "a,0,1,200", "b,3,0")), "ragged")
})

test_that("stacked years and side-by-side groups must be chosen", {
  lines <- c(
    "year,origin,a,b", "2019,a,0,1", "2019,b,2,0", "2020,a,0,5", "2020,b,7,0"
  )
  expected <- counts_of(c("a", "b"), 0, 5, 7, 0)
  expect_refusal(counts_in(lines), "duplicate", "`where = list(year = 2020)`")
  expect_identical(counts_in(lines, where = list(year = 2020)), expected)
  for (lines in list(
    c("origin,a,,b,", ",Men,Women,Men,Women", "a,0,0,1,5", "b,2,7,0,0"),
    c(",Men,,Women,", "origin,a,b,a,b", "a,0,1,0,5", "b,2,0,7,0")
  )) {
    expect_refusal(counts_in(lines), "duplicate", "`groups = \"sex\"`")
    expect_identical(counts_in(lines, flow = "women"), expected)
  }
  errors <- c(
    "origin,a,,b,", ",MOE,Estimate,MOE,Estimate", "a,,,1,5", "b,2,7,,"
  )
  expect_identical(counts_in(errors), expected)
})

# The figures below are made up; the layouts follow the offices'.

test_that("a matrix in the manner of Germany's Destatis reads", {
  path <- workbook_file(Inhalt = c("Inhalt", "Tabelle 1"), "Tab 1" = c(
    "Wanderungen zwischen den Bundesl\u00e4ndern nach Herkunft und Ziel", "",
    "Zielland|Herkunftsland", "|Baden-|Bayern|Th\u00fc-\nringen|Insgesamt",
    "|W\u00fcrttemberg", "|1|2|3|4",
    "Baden-W\u00fcrttemberg|X|31 204|2 110|33 314",
    "Bayern 1)|33 017|X|\u2013|33 017", "Th\u00fcringen|1 985|.|X|6 001",
    "Deutschland|35 002|35 220|2 110|72 332", "______",
    "1) Vorl\u00e4ufig.", "\u2013 = nichts vorhanden"
  ))
  expect_identical(
    as.matrix(quietly(read_flows(path, drop = "Deutschland"))),
    counts_of(
      c("Baden-W\u00fcrttemberg", "Bayern", "Th\u00fcringen"),
      0, 33017, 1985, 31204, 0, NA, 2110, 0, 0
    )
  )
})

test_that("matrices in the manner of Latin American censuses read", {
  colombia <- c(
    "Cuadro 1. Poblaci\u00f3n de 5 a\u00f1os y m\u00e1s",
    paste0(
      "Departamento de residencia actual;",
      "Departamento de residencia hace 5 a\u00f1os"
    ),
    ";Total;Antioquia;Bogot\u00e1, D.C.;Otro pa\u00eds;No informa",
    "Total;9.034.940;4.018.585;5.014.200;2.100;55",
    "Antioquia;4.015.130;4.000.000;14.200;900;30",
    "Bogot\u00e1, D.C.;5.019.810;18.585;5.000.000;1.200;25",
    "Fuente: DANE, 2005"
  )
  expect_identical(
    counts_in(colombia),
    counts_of(c("Antioquia", "Bogot\u00e1, D.C."), 4e6, 18585, 14200, 5e6)
  )
  brazil <- c(
    paste0(
      "Unidade da Federa\u00e7\u00e3o de resid\u00eancia atual;",
      "Unidade da Federa\u00e7\u00e3o de resid\u00eancia em 31/07/2005"
    ),
    ";Acre;Par\u00e1;Piau\u00ed;Pa\u00eds estrangeiro;Ignorado",
    "Acre;-;1 250;-;80;5",
    "Par\u00e1;640;-;7 100;300;9", "Piau\u00ed;12;2 040;-;45;1",
    "Legenda: - Zero absoluto, n\u00e3o resultante de arredondamento"
  )
  expect_identical(
    counts_in(brazil),
    counts_of(
      c("Acre", "Par\u00e1", "Piau\u00ed"), 0, 640, 12, 1250, 0, 2040, 0, 7100,
      0
    )
  )
})

test_that("a matrix in the manner of French and Swiss tables reads", {
  lines <- c(
    ";Canton d'arriv\u00e9e", "Canton de d\u00e9part;Vaud;Gen\u00e8ve;Ensemble",
    "Vaud;///;3'120;3'120", "Gen\u00e8ve;4\u202f305;///;4\u202f305",
    "Ensemble;4'305;3'120;7'425",
    "Lecture : 3 120 personnes ont quitt\u00e9 Vaud."
  )
  expect_identical(
    counts_in(lines), counts_of(c("Vaud", "Gen\u00e8ve"), 0, 3120, 4305, 0)
  )
})
