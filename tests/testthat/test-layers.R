# The sources, under R CMD check or beside the tests.
source_folder <- Find(dir.exists, c(
  test_path("..", "..", "00_pkg_src", "migrata", "R"),
  test_path("..", "..", "R")
))

# A row for each top-level object that one topic takes from another.
calls_between_topics <- function(folder) {
  files <- list.files(folder, "[.]R$", full.names = TRUE)
  objects <- unlist(recursive = FALSE, lapply(files, function(file) {
    assigned <- Filter(function(x) identical(x[[1]], quote(`<-`)), Filter(
      is.call, as.list(parse(file, keep.source = FALSE))
    ))
    lapply(assigned, function(x) {
      list(
        name = as.character(x[[2]]), topic = sub("[-.].*", "", basename(file)),
        uses = codetools::findGlobals(as.function(list(x[[3]])))
      )
    })
  }))
  field <- function(name) lapply(objects, `[[`, name)
  topics <- setNames(unlist(field("topic")), unlist(field("name")))
  uses <- lapply(field("uses"), intersect, names(topics))
  calls <- data.frame(
    from = rep(unname(topics), lengths(uses)),
    to = unname(topics[unlist(uses)]), name = unlist(uses)
  )
  structure(
    unique(calls[calls$from != calls$to, ]),
    repeated = names(topics)[duplicated(names(topics))]
  )
}

layer <- function(topic) {
  named <- c(
    RcppExports = 0, utils = 1, result = 1, tasks = 1, data = 2, read = 3,
    write = 3, plot = 5, report = 5, mirror = 5
  )
  ifelse(topic %in% names(named), named[topic], 4)
}

test_that("no layer calls a later one, and no topics call in a circle", {
  skip_if(is.null(source_folder), "The sources are not at hand")
  skip_if_not_installed("codetools")
  calls <- calls_between_topics(source_folder)
  described <- function(calls) do.call(paste, calls)
  expect_gt(nrow(calls), 100)
  expect_equal(attr(calls, "repeated"), character())
  expect_equal(
    described(calls[layer(calls$to) > layer(calls$from), ]), character()
  )
  # Only calls on a cycle survive dropping those that start or end a chain.
  repeat {
    inner <- calls$to %in% calls$from & calls$from %in% calls$to
    if (all(inner)) break
    calls <- calls[inner, ]
  }
  expect_equal(described(calls), character())
})
