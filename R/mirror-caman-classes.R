#' Results of the CAMAN functions
#'
#' S4 classes with the names and slots of CAMAN's. [mixalg()] and [mixalg.EM()]
#' return a `CAMAN.object`, and [mixalg.VEM()] a `CAMAN.VEM.object`.
#'
#' @slot dat Matrix with a row per observation: value, weight, population at
#'   risk and variance.
#' @slot family String.
#' @slot p,t Shares and locations (rates, probabilities or means).
#' @slot num.k Number of components.
#' @slot num.obs Sum of the weights.
#' @slot LL,BIC Log-likelihood, and BIC with `2 * num.k - 1` parameters.
#' @slot steps,finalacc Newton steps taken and accuracy reached: on the grid,
#'   then with free locations.
#' @slot otherParams `limit`, `numiter`, `acc` and `startk`.
#' @slot cl The call.
#' @slot is_metaAnalysis 1 if variances were given, else 0.
#' @slot component.var For the Gaussian family, the common variance, or the mean
#'   of those given.
#' @slot prob,classification Each row's posterior probabilities, and its
#'   likeliest component.
#' @slot VEM_result Matrix of the shares and locations of the occupied grid
#'   points.
#' @slot startk,grid,totalgrid In a `CAMAN.VEM.object`, in place of the last
#'   four: the number of grid points; a data frame of `p` and `t` for the
#'   occupied ones; and one for all of them, with the `gradient`.
#' @param object A result.
#' @param ... Empty.
#' @return `show()` and `summary()` print, and return `object` invisibly.
#' @examples
#' mix <- mixalg("counts", "frequency", "poisson", thai_cohort)
#' summary(mix)
#' mix@t
#' @aliases CAMAN.object CAMAN.VEM.object CAMAN.VEM.object-class
#' @importFrom methods new setClass setMethod show
#' @exportClass CAMAN.object CAMAN.VEM.object
#' @name CAMAN.object-class
NULL

# What the slot otherParams holds.
caman_parameters <- c("limit", "numiter", "acc", "startk")

caman_slots <- c(
  dat = "matrix", family = "character", p = "numeric", t = "numeric",
  num.k = "numeric", num.obs = "numeric", LL = "numeric", BIC = "numeric",
  steps = "numeric", finalacc = "numeric", otherParams = "numeric", cl = "call",
  is_metaAnalysis = "numeric"
)

new_caman <- setClass("CAMAN.object", slots = c(
  caman_slots,
  component.var = "numeric", prob = "matrix", classification = "numeric",
  VEM_result = "matrix"
))

new_caman_grid <- setClass("CAMAN.VEM.object", slots = c(
  caman_slots,
  startk = "numeric", grid = "data.frame", totalgrid = "data.frame"
))

caman_print <- function(object, title, parts) {
  k <- object@num.k
  print_finding(title, paste0(
    count_of(object@num.obs, "observation"), ", ", object@family, " family, ",
    count_of(k, parts), "."
  ))
  location <- c(poisson = "lambda", binomial = "prob", gaussian = "mean")
  print(matrix(
    c(object@p, object@t), k,
    dimnames = list(seq_len(k), c("p", location[[object@family]]))
  ))
  if (parts == "component" && caman_free(object) == "dispersion") {
    cat("Common variance: ", format(object@component.var), "\n", sep = "")
    cat("A local maximum: more components can always fit better.\n")
  }
  cat(sprintf("Log-likelihood: %.3f   BIC: %.3f\n", object@LL, object@BIC))
  invisible(object)
}

#' @rdname CAMAN.object-class
#' @export
setMethod("show", "CAMAN.object", function(object) {
  caman_print(object, "Finite mixture", "component")
})

#' @rdname CAMAN.object-class
#' @export
setMethod("show", "CAMAN.VEM.object", function(object) {
  title <- paste("Mixture on a grid of", object@startk, "points")
  caman_print(object, title, "occupied point")
})

#' @rdname CAMAN.object-class
#' @method summary CAMAN.object
#' @export
summary.CAMAN.object <- function(object, ...) {
  rlang::check_dots_empty()
  show(object)
  if (object@num.obs <= 20 && object@num.k <= 8) {
    cat("\nPosterior probabilities and likeliest component\n")
    table <- cbind(round(object@prob, 4L), object@classification)
    colnames(table) <- c(seq_len(object@num.k), "component")
    print(table)
  } else {
    cat("\nMembership is in the slots prob and classification.\n")
  }
  ran <- !is.na(object@steps)
  cat(sprintf(
    "%s: %d steps, accuracy %.2g.\n", c("On the grid", "With free locations"),
    object@steps, object@finalacc
  )[ran], sep = "")
  settings <- paste(caman_parameters, "=", object@otherParams)
  cat("Settings: ", toString(settings), ".\n", sep = "")
  invisible(object)
}
