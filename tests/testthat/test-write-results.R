awkward_ids <- c(
  "=1+1", "01001", "1001", "NA", "Total Peak", "a \"b\", c", "Bogot\u00e1",
  "'=x", "p|q%7C"
)

for (ext in c(".csv", ".xlsx")) {
  written <- function(x, ..., envir = parent.frame()) {
    if (ext == ".xlsx") {
      skip_if_not_installed("writexl")
      skip_if_not_installed("readxl")
    }
    withr::local_options(migrata.quiet = TRUE, .local_envir = envir)
    write_results(
      x, withr::local_tempfile(fileext = ext, .local_envir = envir), ...
    )
  }

  test_that(paste("flows read back the same from", ext), {
    ids <- setdiff(awkward_ids, "Total Peak")
    counts <- random_counts(c(ids, "Abroad")) / 8
    counts[1, 2:3] <- c(NA, 1.234)
    dense <- migration_flows(counts, missing = "unobserved", keep = "Abroad")
    expect_identical(as.matrix(read_flows(written(dense))), counts)
    pairs <- data.frame(origin = ids[1:3], destination = ids[4:6], flow = 1.234)
    for (absent in c("zero", "unobserved")) {
      sparse <- migration_flows(pairs, absent = absent, keep = ids)
      expect_identical(read_flows(written(sparse)), sparse)
    }
    zones <- if (ext == ".csv") korea_zones
    korea <- read_flows(written(korea_flows), zones)
    expect_identical(as.matrix(korea), as.matrix(korea_flows))
    expect_equal(korea$zones, korea_zones)
  })

  test_that(paste("a set reads back whole from", ext), {
    moves <- expand.grid(
      origin = c("b", "Abroad"), destination = c("b", "01"), year = 2019:2020,
      previous = c("-x", "Total"), stringsAsFactors = FALSE
    )
    moves$flow <- c(1.234, NA, 3:16)
    zones <- data.frame(
      id = c("b", "idle", "01", "Abroad"), year = rep(2019:2020, each = 4),
      population = 1:8
    )
    set <- migration_flows(
      moves[moves$origin != moves$destination, ], zones,
      absent = "unobserved", missing = "unobserved",
      groups = c("year", "previous")
    )
    expect_equal(read_flows(written(set), if (ext == ".csv") zones), set)
    expect_identical(read_flows(written(set))$ids, set$ids)
  })

  test_that(paste("times of any zone are written in UTC to", ext), {
    noon <- function(zone) as.POSIXct("2020-06-01 12:00", zone)
    path <- written(data.frame(a = noon("Asia/Seoul"), b = noon("Europe/Oslo")))
    times <- if (ext == ".csv") {
      data.table::fread(path, tz = "UTC")
    } else {
      readxl::read_excel(path)
    }
    expect_identical(format(c(times$a, times$b), "%H", "UTC"), c("03", "10"))
  })

  test_that(paste("zones read back the same from", ext), {
    ids <- setdiff(awkward_ids, c("1001", "Total Peak"))
    zones <- migration_zones(
      data.frame(
        id = ids, name = c(NA, rev(ids)[-1]), parent = "05", population = 1.234,
        lon = -74 - 1:7 / 3, lat = 4.125, "GDP per head" = c(NA, 1:6 / 7),
        port = TRUE, check.names = FALSE
      ),
      data.frame(from = ids[1:5], to = ids[7]),
      distances = random_counts(ids) / 3
    )
    expect_equal(read_zones(written(zones)), zones, tolerance = 1e-15)
  })

  test_that(paste("a matrix says its direction in", ext), {
    counts <- as.matrix(korea_flows)
    expect_identical(as.matrix(read_flows(written(t(counts)))), counts)
  })

  test_that(paste("a failed write leaves the earlier file whole in", ext), {
    path <- written(korea_zones)
    before <- readBin(path, "raw", 1e5)
    expect_refusal(
      write_results(data.frame(a = I(list(1, 2))), path), "argument"
    )
    broken <- data.frame(a = `Encoding<-`("\xff", "bytes"))
    expect_error(write_results(broken, path), class = "migrata_error")
    expect_identical(readBin(path, "raw", 1e5), before)
    expect_length(dir(dirname(path), "^\\.migrata-", all.files = TRUE), 0)
  })
}

test_that("a workbook holds text as text, and a sheet for each table", {
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  path <- withr::local_tempfile(fileext = ".xlsx")
  write_results(
    list(ids = data.frame(id = awkward_ids), korea = korea_flows), path
  )
  expect_identical(readxl::excel_sheets(path), c("ids", "korea"))
  expect_identical(readxl::read_excel(path)$id, awkward_ids)
  sheet <- utils::unzip(
    path, "xl/worksheets/sheet1.xml", exdir = withr::local_tempdir()
  )
  expect_false(any(grepl("<f>", readLines(sheet, warn = FALSE), fixed = TRUE)))
  expect_refusal(write_results(list("a/b" = korea_zones), path), "argument")
  expect_refusal(
    write_results(data.frame(a = logical(2^20)), path), "size", "CSV"
  )
})

test_that("a result gives its tables and its finding", {
  fit <- fit_spatial_interaction(korea_flows)
  path <- withr::local_tempfile(fileext = ".csv")
  expect_equal(read.csv(write_results(fit, path))$estimate, tidy(fit)$estimate)
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  path <- write_results(fit, withr::local_tempfile(fileext = ".xlsx"))
  expect_identical(readxl::excel_sheets(path), c("estimates", "fit", "finding"))
})

test_that("bad arguments are refused", {
  path <- withr::local_tempfile(fileext = ".csv")
  expect_refusal(
    write_results(korea_flows, sub("csv$", "xls", path)), "argument"
  )
  expect_refusal(write_results(1:3, path), "argument")
  expect_refusal(write_results(list(a = korea_zones), path), "argument")
  expect_refusal(write_results(korea_flows, file.path(path, "a.csv")), "file")
  expect_error(
    write_results(korea_flows, path, type = "x"), class = "rlib_error_dots"
  )
})

test_that("a disk that fills leaves the earlier file whole", {
  skip_on_cran()
  skip_on_os(c("windows", "mac", "solaris"))
  skip_if_not_installed("writexl")
  paths <- file.path(withr::local_tempdir(), c("a.csv", "a.xlsx"))
  for (path in paths) write_results(data.frame(a = 1), path)
  before <- tools::md5sum(paths)
  script <- text_file(
    "for (path in commandArgs(TRUE)) cat(tryCatch(",
    "  migrata::write_results(data.frame(a = runif(2e4)), path),",
    "  migrata_error_file = function(e) 'refused '))"
  )
  # A limit on the size of files fails writes as a full disk does.
  rscript <- file.path(R.home("bin"), "Rscript")
  command <- paste(shQuote(c(rscript, script, paths)), collapse = " ")
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = "")
  said <- system(paste("trap '' XFSZ; ulimit -f 200;", command), intern = TRUE)
  expect_identical(said, "refused refused ")
  expect_identical(tools::md5sum(paths), before)
})
