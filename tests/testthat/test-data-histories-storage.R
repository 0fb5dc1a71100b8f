storage_test_histories <- function() {
  withr::local_seed(1)
  quiet_histories(ragged_panel(60), weights = "weight")
}

# Each way to reorder, cut, empty or retype a field or one of its columns.
storage_test_edits <- function(x) {
  if (is.data.frame(x)) {
    columns <- lapply(names(x), function(name) {
      lapply(storage_test_edits(x[[name]]), function(column) {
        `attributes<-`(replace(unclass(x), name, list(column)), attributes(x))
      })
    })
    rows <- list(rev(seq_len(nrow(x))), -1L, 0L)
    return(c(lapply(rows, take_rows, columns = x)[-2L], do.call(c, columns),
             lapply(rows, function(i) x[i, , drop = FALSE])))
  }
  if (is.matrix(x)) {
    return(list(x[, rev(seq_len(ncol(x)))], x[, -1L], x[-1L, ], x + 0, x + 9L))
  }
  list(rev(x), x[-1L], x[0L], as.character(x), as.list(x))
}

test_that("edited histories give the same answers or a classed error", {
  histories <- storage_test_histories()
  answers <- function(x) list(signatures(x, by = "sex"), glance(x))
  # Most edits fail, and a backtrace for each is slow.
  withr::local_options(rlang_trace_top_env = environment())
  for (object in list(histories, history_counts(histories, "sex"))) {
    expected <- answers(object)
    for (field in setdiff(names(object), "format_version")) {
      outcomes <- lapply(storage_test_edits(object[[field]]), function(edit) {
        object[[field]] <- edit
        tryCatch(answers(object), migrata_error = function(e) expected)
      })
      expect_equal(unique(outcomes), list(expected), label = field)
    }
  }
})

test_that("histories without checksums are checked by their order", {
  histories <- storage_test_histories()
  attr(histories, "checksums") <- NULL
  expect_identical(as_histories(histories), histories)
  people <- histories$people
  for (rows in list(order(people$trajectory), integer(), 1:5)) {
    histories$people <- take_rows(people, rows)
    expect_error(signatures(histories), class = "migrata_error_damaged")
  }
})

test_that("attributes can be added, and histories survive saving", {
  histories <- unserialize(serialize(storage_test_histories(), NULL))
  histories$attributes$again <- histories$attributes$sex
  expect_equal(signatures(histories, "again")$n, signatures(histories, "sex")$n)
  expect_equal(
    histories_frame(histories)[c("attributes", "weighted", "counts_only")],
    list(
      attributes = c("sex", "income", "again"), weighted = TRUE,
      counts_only = FALSE
    )
  )
  expect_equal(
    histories_groups(histories, "sex")$index, as.integer(tidy(histories)$sex)
  )
})

test_that("64-bit weights, labelled groups and Unicode forms are read", {
  skip_if_not_installed("bit64")
  skip_if_not_installed("haven")
  panel <- spelt_panel(rep("ab", 12), weight = 1:12, job = 1:12)
  panel$weight <- bit64::as.integer64(panel$weight)
  panel$job <- haven::labelled(panel$job, setNames(1:12, month.name))
  panel$location <- c("Bogot\u00e1", "Bogota\u0301")
  found <- signatures(migration_histories(panel, weights = "weight"), "job")
  expect_equal(found$n, 1:12)
  expect_equal(unique(found$signature), "A")
})
