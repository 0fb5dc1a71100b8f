# What mixcov() returns, and how it prints.

new_caman_glm <- setClass("CAMAN.glm.object", slots = c(
  dat = "data.frame", family = "character", p = "numeric", t = "numeric",
  num.k = "numeric", num.obs = "numeric", LL = "numeric", BIC = "numeric",
  steps = "numeric", otherParams = "numeric", cl = "call", prob = "matrix",
  classification = "numeric", coefMatrix = "data.frame", numPara = "numeric",
  fittedObs = "numeric", residVar = "numeric", commonEffect = "numeric",
  hetvar = "numeric", glmModel = "ANY", form = "ANY", inputData = "data.frame",
  idxControl = "list", depVar = "character", fixedVar = "character",
  random = "character", mode = "character"
))

#' @param given Result of `mixcov_data()`.
#' @param fit Result of `mixture_glm_maximise()`.
#' @noRd
mixcov_slots <- function(given, fit) {
  data <- given$engine
  model <- fit$model
  k <- length(model$share)
  n <- length(data$y)
  table <- mixcov_table(data, fit)
  intercepts <- rlang::set_names(model$random[, 1L], paste0("Z", seq_len(k)))
  common <- sum(model$share * intercepts)
  likeliest <- max.col(fit$posterior, "first")
  weighted <- mixcov_weighted_glm(given, fit$posterior)
  list(
    dat = given$dat, family = data$family, p = model$share, t = intercepts,
    num.k = k, num.obs = n, LL = fit$log_likelihood,
    BIC = -2 * fit$log_likelihood + (nrow(table) + k - 1) * log(n),
    steps = fit$steps, prob = unname(fit$posterior), classification = likeliest,
    coefMatrix = table, numPara = nrow(table),
    fittedObs = fit$mean[cbind(seq_len(n), likeliest)],
    residVar = c(model$variance, NA_real_)[1L], commonEffect = common,
    hetvar = sum(model$share * (intercepts - common)^2),
    glmModel = weighted, form = stats::formula(weighted),
    inputData = given$columns, idxControl = list(
      ixDep = 1L, ixFixed = match(given$fixed, names(given$columns)),
      ixRandom = match(given$random, names(given$columns))
    )
  )
}

# The slot coefMatrix: intercepts, then fixed slopes, then random ones.
mixcov_table <- function(data, fit) {
  k <- length(fit$model$share)
  estimate <- c(fit$model$random, fit$model$fixed)
  error <- sqrt(diag(mixture_glm_covariance(fit)))[seq_along(estimate)]
  sizes <- c(k, length(fit$model$random) - k, ncol(data$fixed))
  role <- rep(c(1L, 3L, 2L), sizes)
  component <- rep_len(seq_len(k), length(estimate))
  slopes <- sprintf(":%s", colnames(data$random)[-1L])
  own <- outer(paste0("Z", seq_len(k)), c("", slopes), paste0)
  gaussian <- data$family == "gaussian"
  df <- if (gaussian) max(length(data$y) - length(estimate), 1) else Inf
  table <- data.frame(
    estimate, error, estimate / error,
    2 * stats::pt(-abs(estimate / error), df),
    ifelse(role == 1L, component, NA), ifelse(role == 2L, TRUE, NA),
    ifelse(role == 3L, component, NA),
    row.names = make.unique(c(own, colnames(data$fixed)))
  )
  test <- if (gaussian) "t" else "z"
  names(table) <- c(
    "Estimate", "Std..Error", paste0(test, ".value"),
    paste0("Pr...", test, ".."), "is.intercept", "is.fixed", "is.random"
  )
  table[order(role), ]
}

# The last M step as a glm(), with each row repeated for every component.
mixcov_weighted_glm <- function(given, posterior) {
  rows <- rep(seq_len(nrow(posterior)), each = ncol(posterior))
  columns <- take_rows(given$columns, rows)
  class <- utils::tail(make.unique(c(names(columns), "Z")), 1L)
  columns[[class]] <- gl(ncol(posterior), 1L, length(rows))
  formula <- mixcov_formula(
    c(class, setdiff(given$fixed, given$random)), names(columns)[1L]
  )
  formula[[3L]] <- call("-", Reduce(function(terms, name) {
    call("+", terms, call(":", as.name(class), as.name(name)))
  }, given$random, formula[[3L]]), 1)
  suppressWarnings(mixcov_glm(
    formula, columns, given$engine$family, c(t(posterior)),
    given$engine$offset[rows]
  ))
}

mixcov_print <- function(object, columns) {
  print_finding(
    "Mixture of regressions",
    paste0(
      count_of(object@num.obs, "observation"), ", ", object@family, " family, ",
      count_of(object@num.k, "component"), "."
    ),
    paste0("Shares: ", toString(format_number(object@p)), ".")
  )
  print(object@coefMatrix[columns], digits = 4L)
  if (!is.na(object@residVar)) {
    cat("Common variance: ", format(object@residVar), "\n", sep = "")
  }
  cat(sprintf("Log-likelihood: %.3f   BIC: %.3f\n", object@LL, object@BIC))
  invisible(object)
}

#' @rdname mixcov
#' @export
setMethod("show", "CAMAN.glm.object", function(object) {
  mixcov_print(object, 1L)
})

#' @rdname mixcov
#' @method summary CAMAN.glm.object
#' @export
summary.CAMAN.glm.object <- function(object, ...) {
  rlang::check_dots_empty()
  mixcov_print(object, 1:4)
  cat(
    "Model: ", deparse1(object@form), ", where Z is the component.\n",
    "Newton steps: ", object@steps, ".\n",
    sep = ""
  )
  invisible(object)
}
