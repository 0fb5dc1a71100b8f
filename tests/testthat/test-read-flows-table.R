# The zones, the migrants between them, and the flow of a pair "a -> b".
flow_figures <- function(flows, cell) {
  counts <- as.matrix(flows)
  pair <- strsplit(cell, " -> | = ")[[1]][1:2]
  c(nrow(counts), sum(counts, -diag(counts), na.rm = TRUE), counts[rbind(pair)])
}

skip_without_reader <- function(file) {
  package <- c(
    xls = "readxl", xlsx = "readxl", px = "pxR", json = "rjstat", geojson = "sf"
  )[tools::file_ext(file)]
  if (!is.na(package)) skip_if_not_installed(package)
}

cases <- read.csv(flow_case("expected.csv"))
for (i in seq_len(nrow(cases))) {
  test_that(paste("the advice leads to the truth in", cases$file[i], i), {
    case <- cases[i, ]
    skip_without_reader(case$file)
    withr::local_dir(flow_case(""))
    if (startsWith(case$call, "read_zones")) {
      zones <- quietly(read_zones(case$file))
      return(expect_equal(list(nrow(zones), zones$id[1]), list(5, "Aldby")))
    }
    arguments <- eval(
      str2lang(sub("read_flows", "list", case$call)), list(path = case$file)
    )
    if (grepl("suppressed", case$file)) arguments$partial <- "published"
    ends <- follow_advice(arguments)
    expect_gt(length(ends), 0)
    for (end in ends) {
      expect_equal(
        flow_figures(end$flows, case$cell),
        c(case$zones, case$total_off_diagonal,
          as.numeric(sub(".* = ", "", case$cell)))
      )
    }
  })
}

# What each end of the advice must hold: the sum of the long table's figures for
# the slice that its arguments ask for.
test_that("from the path alone, all advice ends at the file's own figures", {
  skip_if_not_installed("readxl")
  files <- dir(flow_case(""), "^(05|07|1[1-6])", full.names = TRUE)
  for (file in files) {
    known <- if (grepl("11-", file, fixed = TRUE)) list(origins = "rows")
    table <- quietly(do.call(read_flow_table, c(list(file), known)))
    table <- table[table$origin == "Aldby" & table$destination == "Brora", ]
    ends <- follow_advice(list(file), as.list(known))
    expect_gt(length(ends), 0)
    for (end in ends) {
      rows <- table
      chosen <- end$arguments$where
      for (name in setdiff(names(rows), end$arguments$groups)) {
        wanted <- chosen[[name]] %||%
          intersect(rows[[name]], c("Total", "All persons"))
        if (length(wanted) > 0) rows <- rows[rows[[name]] %in% wanted, ]
      }
      found <- subset(
        as.data.frame(end$flows), origin == "Aldby" & destination == "Brora"
      )
      expect_equal(sum(found$flow), sum(rows$flow))
      expect_setequal(end$flows$ids, read.csv(flow_case("zones.csv"))$name)
    }
  }
})

test_that("the offices' own files give their true values", {
  skip_if_not_installed("readxl")
  expect_published <- function(name, cell, truth, ...) {
    path <- real_data("as_published", name)
    ends <- follow_advice(list(path, ...), list(origins = "rows"))
    expect_length(ends, 1)
    expect_equal(flow_figures(ends[[1]]$flows, cell), truth, tolerance = 1e-7)
  }
  expect_published(
    "1710002201-eng.csv", "Alberta -> British Columbia", c(13, 286170, 31232)
  )
  expect_published("co0809iDe.xls", "10001 -> 10003", c(143, 21508, 1117))
  expect_published(
    "kosis_provinces_by_year.xlsx", "11 Seoul -> 41 Gyeonggi-do",
    c(17, 2534114, 375867), where = list(year = 2020)
  )
  expect_published(
    "ine_interprovincial.xls", "Madrid -> Toledo", c(52, 465513.93, 9626.93),
    where = list(year = 2015)
  )
  expect_published(
    "nomis_regions_2011.xlsx", "London -> South East", c(12, 1169370, 90792)
  )
  expect_published(
    "MAN01001.csv", "capital area -> Southwest", c(8, 4503, 586),
    where = list(year = 2016), sum_over = "age"
  )
})

test_that("the two stages give what read_flows() gives", {
  withr::local_options(migrata.quiet = TRUE)
  for (name in c("01-suffixed-matrix.csv", "21-state-file-county-zeros.csv",
                 "acs-moved-in-out.csv", "flows-with-distance.csv")) {
    path <- flow_case(name)
    expect_identical(migration_flows(read_flow_table(path)), read_flows(path))
  }
  path <- flow_case("02-suppressed-part.csv")
  set <- read_flows(path, groups = "age")
  expect_identical(migration_flows(read_flow_table(path), groups = "age"), set)
  expect_identical(
    migration_flows(read.csv(path), flow = "count", groups = "age"), set
  )
  path <- flow_case("flows-with-unknown.csv")
  expect_identical(migration_flows(read.csv(path)), read_flows(path))
})

test_that("a long table keeps totals and marks, and can be mended", {
  table <- quietly(read_flow_table(text_file(
    ",2019,,,2020,,", "from,a,b,Total,a,b,Total", "a,-,5,5,-,6,6",
    "b,7,-,7,?!,-,8"
  )))
  expect_named(table, c("origin", "destination", "year", "flow", "mark"))
  expect_identical(nrow(table), 12L)
  expect_refusal(migration_flows(table, groups = "year"), "number", "row 10")
  table$flow[10] <- 8
  flows <- quietly(migration_flows(table, where = list(year = 2020)))
  expect_identical(as.matrix(flows), counts_of(c("a", "b"), 0, 6, 8, 0))
})

test_that("a workbook's sheets can be a dimension", {
  sheet <- function(n) c("from|a|b", paste0("a|0|", n), "b|7|0")
  path <- workbook_file(
    About = "Simulated", "2019" = sheet(1), "2020" = sheet(2)
  )
  expect_refusal(read_flows(path), "sheet")
  set <- as.data.frame(quietly(read_flows(path, groups = "sheet")))
  expect_identical(set$sheet[set$flow %in% 1:2], c("2019", "2020"))
  both <- quietly(read_flows(path, sheet = 2:3, sum_over = "sheet"))
  expect_identical(as.matrix(both), counts_of(c("a", "b"), 0, 3, 14, 0))
})
