# The lists that src/bind_mixture.cpp reads. The names below are in the order of
# the enumerations in src/mixture/.

mixture_families <- c("poisson", "binomial", "gaussian")
mixture_methods <- c(
  "npmle", "path", "local", "refit", "grid", "from_grid", "given", "of_size"
)
mixture_freedoms <- c("shares", "locations", "dispersion")

#' Tabulate observations into distinct cells, in an order of their own
#'
#' @param value,size Numeric vectors of one length. The size is the exposure,
#'   the number of trials or the variance.
#' @param amounts Numeric matrix with a row per observation, summed by cell.
#'   Observations whose first amount is 0 are left out.
#' @return A data frame of `value`, `size` and the sums.
#' @noRd
mixture_tabulate <- function(value, size, amounts) {
  # Sorting on the amounts too fixes the order of each sum.
  rows <- order(size, value, amounts[, 1L], method = "radix")
  rows <- rows[amounts[rows, 1L] > 0]
  value <- as.double(value[rows])
  size <- as.double(size[rows])
  cell <- data.table::rleid(size, value)
  first <- which(diff(c(0L, cell)) > 0L)
  sums <- rowsum(amounts[rows, , drop = FALSE], cell, reorder = FALSE)
  sums <- lapply(asplit(sums, 2L), as.double)
  list2DF(c(list(value = value[first], size = size[first]), sums))
}

#' @param value,size,weight Numeric vectors that describe distinct cells.
#' @param people Numeric vector: how many equally weighted people a bootstrap
#'   should take each cell to hold.
#' @noRd
mixture_sample <- function(value, size, weight, people = weight,
                           family = "poisson") {
  list(
    family = match(family, mixture_families), value = value, size = size,
    weight = weight, people = people
  )
}

mixture_model <- function(location = numeric(), share = numeric(),
                          dispersion = 1) {
  list(location = location, share = share, dispersion = dispersion)
}

mixture_request <- function(method, tolerance, iterations, size = 0,
                            start = mixture_model(), limit = 0,
                            free = "locations") {
  list(
    method = match(method, mixture_methods), tolerance = tolerance,
    iterations = iterations, size = size, start = start, limit = limit,
    free = match(free, mixture_freedoms)
  )
}

#' Bootstrap replicates, for `run_tasks()`
#'
#' @param requests List of results of `mixture_request()`.
#' @param truth The model to simulate from; by default people are resampled.
#' @param stream Integer that tells apart several bootstraps with one seed.
#' @param keep_data Flag: return each replicate's cells too?
#' @noRd
mixture_replicates <- function(tasks, seed, sample, requests,
                               truth = mixture_model(), stream = 0L,
                               keep_data = FALSE) {
  cpp_mixture_replicates(
    sample, truth, requests, tasks, seed, stream, keep_data
  )
}

# One number from each of a list of fits.
mixture_field <- function(fits, name) vapply(fits, `[[`, numeric(1), name)

mixture_bic <- function(log_likelihood, k, n) {
  -2 * log_likelihood + (2 * k - 1) * log(n)
}

#' Posterior probabilities of the components
#'
#' @param log_density Matrix with a row per observation and a column per
#'   component.
#' @param share Numeric vector.
#' @noRd
mixture_posterior <- function(log_density, share) {
  joint <- log_density + rep(log(share), each = nrow(log_density))
  top <- joint[cbind(seq_len(nrow(joint)), max.col(joint, "first"))]
  joint <- exp(joint - top)
  joint / rowSums(joint)
}
