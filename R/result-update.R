#' The user's call to the exported function that is now making a result
#'
#' @return `NULL` if the package itself made that call, since its arguments then
#'   mean nothing to the user, or if the call holds data rather than names.
#' @noRd
users_call <- function() {
  space <- topenv()
  inside <- function(frame) {
    frame > 0L && identical(environment(sys.function(frame)), space)
  }
  parents <- sys.parents()
  frame <- sys.nframe()
  while (inside(parents[frame])) frame <- parents[frame]
  fit <- sys.function(frame)
  exports <- getNamespaceExports(space)
  name <- Find(function(name) identical(space[[name]], fit), exports)
  if (is.null(name) || any(vapply(seq_len(frame - 1L), inside, logical(1)))) {
    return(NULL)
  }
  call <- match.call(fit, sys.call(frame), envir = sys.frame(parents[frame]))
  plain <- function(x) {
    is.language(x) && !is.object(x) || is.null(x) ||
      is.atomic(x) && length(x) < 100L
  }
  if (all(vapply(as.list(call)[-1L], plain, logical(1)))) {
    call[[1L]] <- call("::", quote(migrata), as.name(name))
    call
  }
}

#' @importFrom stats getCall update
#' @export
getCall.migrata_result <- function(x, ...) attr(x, "call")

#' @rdname migrata_result
#' @export
update.migrata_result <- function(object, ...) {
  call <- attr(object, "call")
  if (is.null(call)) {
    abort_migrata("update", c(
      "This result does not hold the call that made it.",
      i = "Call the function again with the new arguments."
    ))
  }
  changes <- rlang::enexprs(...)
  if (identical(names(changes)[1L], "") && !is.null(call[["formula"]])) {
    old <- eval(call[["formula"]], parent.frame())
    changes[[1L]] <- changed_formula(old, ...elt(1L))
    names(changes)[1L] <- "formula"
  }
  if (!all(nzchar(names(changes)))) {
    abort_migrata("argument", "Name each argument that is to change.")
  }
  eval(rlang::call_modify(call, !!!changes), parent.frame())
}

changed_formula <- function(old, new, call = caller_env()) {
  if (!inherits(new, "formula")) {
    abort_argument(new, "a formula, or a named argument", "...", call)
  }
  formula <- stats::update(old, new)
  if (length(old) == 2L && length(formula) == 3L) formula <- formula[-2L]
  attributes(formula) <- NULL
  formula
}
