logit_edits <- list(
  reversed = function(x) {
    if (length(dim(x)) == 2L) x[rev(seq_len(nrow(x))), ] else rev(x)
  },
  cut = function(x) if (length(dim(x)) == 2L) x[-1L, ] else x[-1L],
  emptied = function(x) if (length(dim(x)) == 2L) x[0L, ] else x[0L],
  retyped = function(x) as.character(unlist(x))
)

test_that("an edited fit gives the same answers or a classed error", {
  fit <- logit_toy_fit(iterations = 300) |> suppressWarnings()
  ids <- fit$zones$id
  readers <- list(
    function(x) list(tidy(x), glance(x), tidy(x, "flows")),
    function(x) as.matrix(predict(x, adjust = TRUE))[ids, ids],
    function(x) simulate(x, seed = 1)
  )
  expected <- lapply(readers, function(read) read(fit))
  fields <- c(
    as.list(setdiff(names(Filter(length, unclass(fit))), "formula")),
    lapply(c("settings", "tuning", "states", "draws", "log_lik"), \(name) {
      c("run", name)
    })
  )
  for (field in fields) {
    for (edit in names(logit_edits)) {
      edited <- unclass(fit)
      edited[[field]] <- logit_edits[[edit]](edited[[field]])
      class(edited) <- class(fit)
      for (k in seq_along(readers)) {
        expect_equal(
          tryCatch(readers[[k]](edited), migrata_error = \(e) expected[[k]]),
          expected[[k]],
          label = paste(edit, paste(field, collapse = "$"))
        )
      }
    }
  }
})

test_that("the core refuses subscripts that would leave its arrays", {
  fit <- logit_shared_fit()
  refused <- function(model) {
    expect_error(
      cpp_logit_log_lik(model, rbind(fit$mode), FALSE),
      class = "migrata_error_damaged"
    )
  }
  model <- logit_model(fit)
  refused(modifyList(model, list(starts = rev(model$starts))))
  refused(modifyList(model, list(population = model$population[-1])))
  model$columns[[2]]$neighbours[1] <- 30L
  refused(model)
})
