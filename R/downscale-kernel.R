# The kernel: how flows are shared among pairs of zones before any total is met.

# A fixed kernel, against which the coarse table is read.
reference_kernel <- c(
  distance = -0.4, nearer_origin = -0.35, nearer_destination = -0.35,
  neighbour = 0.4, origin_reach = -0.4, destination_reach = -0.4,
  origin_size = 0.05, destination_size = 0.05
)

#' Everything that the learned coefficients multiply
#'
#' @param problem Result of `downscale_problem()`.
#' @return The zones' surroundings, with their `space`, `neighbours` and the
#'   shares `sending` and `receiving`; and the `reading` of the coarse table,
#'   some of which has joined the `traits`.
#' @noRd
downscale_terms <- function(problem, call = caller_env()) {
  share <- function(x) x / sum(x)
  people <- share(problem$zones$population)
  sending <- share(problem$outflow %||% people)
  receiving <- share(problem$inflow %||% people)
  mass <- (sending + receiving) / 2
  space <- downscale_space(problem$zones, problem$unit, call)
  terms <- c(downscale_surroundings(space, mass), list(
    space = space, neighbours = neighbour_pairs(problem$zones),
    sending = sending, receiving = receiving, mass = mass
  ))
  reading <- read_coarse_table(
    problem, block_sums(downscale_model(terms, reference_kernel)), terms
  )
  smoothed <- function(x) rowSums(terms$membership * x[terms$member + 1L])
  least <- 0.01 / length(mass)
  traits <- list(
    turnover = smoothed(reading$sends + reading$receives),
    gain = smoothed(reading$receives - reading$sends),
    mobility = log((mass + least) / (people + least))
  )
  terms$traits[names(traits)] <- lapply(traits, centred_trait, mass)
  terms$traits$inside <- reading$inside_excess
  c(terms, list(reading = reading))
}

#' The engine's description of a table of flows
#'
#' @param coefficients Named numeric vector; a term that it lacks counts as 0.
#' @return A list of `space`, `kernel` and `steps`, as yet none.
#' @noRd
downscale_model <- function(terms, coefficients) {
  value <- function(names) {
    unname(replace(coefficients[names], !names %in% names(coefficients), 0))
  }
  by_zone <- function(role) {
    weights <- value(paste0(role, "_", names(terms$traits)))
    drop(as.matrix(terms$traits) %*% weights)
  }
  # The engine's distance is the log of a square, and not centred.
  slope <- (value("distance") / 2 + by_zone("slope")) / 2
  neighbours <- terms$neighbours
  neighbours$value <- value("neighbour") * neighbours$value
  residual <- terms$reading$residual
  kernel <- c(terms[c("grid", "nearer", "member", "membership")], list(
    origin = log(terms$sending) + by_zone("origin") - slope * terms$centre,
    destination =
      log(terms$receiving) + by_zone("destination") - slope * terms$centre,
    slope = slope, nearer_origin = value("nearer_origin"),
    nearer_destination = value("nearer_destination"),
    imbalance = value("imbalance"), neighbours = neighbours,
    smooth = if (!is.null(residual)) {
      residual * value(c("between", "inside"))[1L + diag(nrow(residual))]
    }
  ))
  list(space = terms$space, kernel = kernel, steps = list())
}

add_step <- function(model, kind, fields) {
  model$steps <- c(model$steps, list(c(list(kind = kind), fields)))
  model
}

# The sums of a model's flows between each two units.
block_sums <- function(model) {
  k <- length(model$space$start) - 1L
  free <- list(blocks = rep(NA_real_, k^2), fixed = integer(k^2))
  matrix(cpp_downscale_balance(model, free, 0, 0)$blocks, k, k)
}

#' One part of the learned coefficients, as a named vector
#'
#' @param learned Data frame like `downscale_coefficients`.
#' @param given String: one of the names of `downscale_given`.
#' @noRd
learned_part <- function(learned, part, given = "any") {
  rows <- learned$part == part & learned$given %in% c(given, "any")
  stats::setNames(learned$estimate[rows], learned$term[rows])
}

# The sum of a list of terms, each times its coefficient.
weigh_terms <- function(terms, coefficients) {
  Reduce(`+`, Map(`*`, terms[names(coefficients)], coefficients))
}
