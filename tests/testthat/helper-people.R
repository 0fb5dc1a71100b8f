people_file <- function(name) test_path("fixtures", "people", name)

people_table <- function(name) {
  if (!endsWith(name, ".dta")) {
    return(read.csv(people_file(name)))
  }
  skip_if_not_installed("haven")
  haven::read_dta(people_file(name))
}

signatures_of <- function(histories) tidy(histories)$signature

printed <- function(x) {
  gsub("\\s+", " ", paste(capture.output(x), collapse = " "))
}

# Calls `f` as a user would who types in the first arguments that each error or
# warning offers, until nothing is said.
following_advice <- function(f, ...) {
  withr::local_options(migrata.quiet = TRUE, cli.condition_width = Inf)
  arguments <- list(...)
  for (attempt in 1:4) {
    result <- tryCatch(
      do.call(f, arguments),
      migrata_error = identity, migrata_warning = identity
    )
    if (!inherits(result, "condition")) {
      return(result)
    }
    said <- gsub("\\s+", " ", conditionMessage(result))
    code <- regmatches(said, regexpr("`[a-z_]+ = [^`]+`", said))
    if (length(code) == 0L) stop(result)
    advice <- eval(str2lang(paste0("list(", gsub("`", "", code), ")")))
    arguments[names(advice)] <- advice
  }
  stop(result)
}

# "a>b 3" for each flow between different zones.
flows_spelt <- function(flows) {
  pairs <- flow_pairs(flows)
  paste0(
    flows$ids[pairs$origin], ">", flows$ids[pairs$destination], " ", pairs$flow
  )
}
