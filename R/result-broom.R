# tidy() in broom's names, which table packages such as modelsummary ask for by
# passing `conf.int`.

asks_for_broom <- function(...) "conf.int" %in% ...names()

# modelsummary passes glance() its own `gof_map`. Anything else is a mistake.
check_glance_dots <- function(..., gof_map = NULL) {
  rlang::check_dots_empty(call = caller_env())
}

#' Answer the calling `tidy()` method in broom's names
#'
#' Calls the method again without `conf.int` and `conf.level`. If its own table
#' has no `term` and `estimate`, and no `type` was asked for, `coef()` and
#' `confint()` give the rows.
#' @noRd
broom_table <- function(frame = parent.frame()) {
  method <- rlang::frame_fn(frame)
  named <- setdiff(names(formals(method)), "...")
  given <- Filter(function(name) !eval(call("missing", name), frame), named)
  args <- c(mget(given, frame), eval(quote(list(...)), frame))
  intervals <- check_flag(args[["conf.int"]], "conf.int", frame)
  level <- args[["conf.level"]] %||% args[["level"]]
  if (!is.null(level)) check_level(level, "conf.level", frame)
  # modelsummary passes the last two, and acts on them itself.
  args[c("conf.int", "conf.level", "vcov", "coef_rename")] <- NULL
  x <- args[["x"]]
  adjustable <- "level" %in% named || inherits(x, "migrata_by_group")
  if (adjustable) args$level <- level
  table <- do.call(method, args)
  # An estimate for each unit takes its term from the column that names them.
  if (is.null(table[["term"]]) && !is.null(table[["unit"]])) {
    table <- cbind(term = table$unit, table)
  }
  if (!all(c("term", "estimate") %in% names(table)) &&
        is.null(args[["type"]]) && has_own_method("coef", x)) {
    table <- estimates_table(x, intervals, level)
  } else if (intervals && !adjustable) {
    check_own_level(level, x[["level"]] %||% 0.95, frame)
  }
  in_broom_names(table, x[["groups"]], intervals)
}

check_own_level <- function(level, own, call) {
  if (isTRUE(level != own)) {
    abort_migrata("argument", c(
      "This result's intervals are at the level {own}.",
      i = "For another, set {.arg level} where it is fitted."
    ), call = call)
  }
}

has_own_method <- function(generic, x) {
  any(vapply(class(x), function(class) {
    !is.null(utils::getS3method(generic, class, TRUE, topenv()))
  }, logical(1)))
}

estimates_table <- function(x, intervals, level) {
  estimates <- stats::coef(x)
  table <- data.frame(term = names(estimates), estimate = unname(estimates))
  # A result without uncertainty, such as a known profile, keeps its estimates.
  attempt <- function(generic, ...) {
    if (has_own_method(generic, x)) {
      tryCatch(get(generic)(x, ...), migrata_error = function(cause) NULL)
    }
  }
  column <- function(values) unname(c(values, NA_real_)[table$term])
  covariance <- attempt("vcov")
  table$std_error <- column(if (!is.null(covariance)) sqrt(diag(covariance)))
  if (intervals) {
    bounds <- attempt("confint", level = level %||% x[["level"]] %||% 0.95)
    table$lower <- column(bounds[, 1L])
    table$upper <- column(bounds[, 2L])
  }
  table
}

in_broom_names <- function(table, groups, intervals) {
  # A table package needs each row to have a term of its own.
  if (anyDuplicated(table[["term"]]) && is.data.frame(groups) &&
        all(names(groups) %in% names(table))) {
    table$term <- names_by_group(table, groups, table$term)
  }
  if (!intervals) table[c("lower", "upper")] <- NULL
  broom <- c(
    std_error = "std.error", lower = "conf.low", upper = "conf.high",
    p_value = "p.value"
  )
  known <- names(table) %in% names(broom)
  names(table)[known] <- broom[names(table)[known]]
  table
}
