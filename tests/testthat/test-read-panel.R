panel_rows <- c("1,2019,North", "1,2020,South", "2,2019,South", "2,2020,South")
places_of_panel <- function(lines = c("person,year,location", panel_rows),
                            ...) {
  places_in(lines, ...)
}

test_that("clean files give what the constructor gives", {
  withr::local_options(migrata.quiet = TRUE)
  for (name in c("nlsy79_men_region.csv", "nls_women_south_metro.csv")) {
    expect_equal(
      read_panel(real_data("panels", name), window = "own"),
      migration_histories(real_table("panels", name), window = "own")
    )
  }
})

test_that("headings are recognised in five languages", {
  for (header in c(
    "ID,Survey year,Region of residence", "persona,a\u00f1o,municipio",
    "id_pessoa,ano,UF", "Individu,Ann\u00e9e,D\u00e9partement",
    "pid,syear,Wohnort"
  )) {
    expect_identical(
      places_of_panel(c("Title", header, panel_rows)), places_of_panel()
    )
  }
  lines <- c("a,b,c", panel_rows)
  expect_refusal(places_of_panel(lines), "layout", "`person`")
  expect_identical(
    places_of_panel(lines, person = "A", time = 2, location = "c"),
    places_of_panel()
  )
})

test_that("wide tables and spells give the same histories", {
  wide <- c("1,North,South", "2,South,South")
  for (header in c(
    "id,2019,2020", "id,region_2019,region_2020", "id,Year 2019,Year 2020"
  )) {
    expect_identical(places_of_panel(c(header, wide)), places_of_panel())
  }
  spells <- c(
    "id,region,start date,end date", "1,North,01.01.2019,31.12.2019",
    "1,South,01.01.2020,31.12.2020", "2,South,01.01.2019,"
  )
  expect_identical(places_of_panel(spells), places_of_panel())
})

test_that("options and attributes pass through", {
  withr::local_options(migrata.quiet = TRUE)
  path <- text_file(
    "ID;Year;Region;Birth Year;Wt",
    paste0(gsub(",", ";", panel_rows), ";1990;1,5")
  )
  data <- data.frame(
    person = c(1L, 1L, 2L, 2L), year = c(2019, 2020), birth_year = 1990,
    location = c("North", "South", "South", "South"), wt = 1.5
  )
  lookup <- c(North = "N", South = "S")
  expect_equal(
    read_panel(path, weights = "wt", lookup = lookup),
    migration_histories(data, weights = "wt", lookup = lookup)
  )
  expect_named(read_panel(path, attributes = "WT")$attributes, "wt")
  expect_error(read_panel(path, maxgap = 2), class = "rlib_error_dots_nonempty")
  expect_refusal(read_panel(path, "ID"), "argument")
})

test_that("a gap never passes for a move", {
  gap <- function(mark, home = "North") {
    c(
      "person,year,location",
      paste(1, 2018:2020, c(home, mark, home), sep = ",")
    )
  }
  for (mark in c("", "-", "..", "n/a", "NA")) {
    expect_true(all(places_in(gap(mark)) == "North"))
  }
  expect_warning(places <- places_in(gap("Not stated")), "Not stated")
  expect_true(all(places == "North"))
  for (mark in c("NA", "-9")) {
    lines <- gap(mark, "RM")
    expect_refusal(places_in(lines), "missing", "`unobserved = ")
    expect_true(all(places_in(lines, unobserved = mark) == "RM"))
    expect_identical(places_in(lines, keep = mark)[2], mark)
  }
  expect_refusal(places_in(gap("1001", "01001")), "ids")
  expect_refusal(places_in(gap("NORTH")), "ids")
})

test_that("people keep long or padded ids, and need one", {
  ids <- c("007", "12345678901234567890", "12345678901234567891")
  lines <- c(
    "person,year,location",
    paste(rep(ids, 2), rep(1:2, each = 3), "a", sep = ",")
  )
  expect_identical(rownames(places_in(lines)), ids)
  expect_refusal(places_in(c(lines, "N/A,1,a")), "missing", "row 8 of")
  expect_refusal(places_in(c(lines, "007,1,b")), "duplicate", "rows 2 and 8 of")
})

test_that("Stata's dates and labels are understood", {
  skip_if_not_installed("haven")
  path <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(data.frame(
    pid = 1, date = as.Date(paste0(2018:2020, "-06-30")),
    region = haven::labelled(c(1, 9, 2), c(North = 1, South = 2, Refused = 9))
  ), path)
  expect_warning(places <- as.matrix(quietly(read_panel(path))), "Refused")
  expect_identical(places[1, ], c("2018" = "1", "2019" = "1", "2020" = "2"))
})

test_that("a column of names says which codes are no answer", {
  lines <- c(
    "id,year,region,region_name", "1,2010,1,A", "1,2011,7,Refused", "1,2012,1,A"
  )
  expect_warning(places <- places_in(lines), "Refused")
  expect_equal(c(places), c("1", "1", "1"))
})
