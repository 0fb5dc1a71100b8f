source("peers-histories.R")
data.table::setDTthreads(2L)

# A register simulated from the paper's Table 3, with places as text.
simulated_register <- function(people) {
  set.seed(1)
  panel <- migrata::simulate_panel(
    people, migrata::colombia_profile, 0.7612, 2008:2016
  )
  panel$location <- as.character(panel$location)
  data.table::setDT(panel)
}

register_signatures <- function(register) {
  migrata::signatures(migrata::migration_histories(register))
}

local({
  compare <- function(task, register, target) {
    force(register)
    benchmark(
      task, function() register_signatures(register),
      "data.table", function() signatures_by_data_table(register),
      function(ours, theirs) {
        nrow(ours) == nrow(theirs) &&
          all(ours$n == theirs$n[match(ours$signature, theirs$signature)])
      },
      target
    )
  }
  register <- simulated_register(3.3e6)
  compare("Signatures of 3.3 million people by 9 years", register, 5)
  compare("The same, rows shuffled", register[sample(nrow(register))], 5)

  tenth <- simulated_register(3.3e5)
  growth(
    "Signatures, 330,000 to 3.3 million people",
    function() register_signatures(tenth),
    function() register_signatures(register)
  )

  memory <- peak_memory(simulated_register, register_signatures, list(3.3e6))
  input <- as.double(utils::object.size(register))
  peak <- input + memory$peak - memory$before
  record(
    "Peak memory of those signatures, input included",
    paste(show_number(peak / 1e6), "MB"),
    paste0(show_number(peak / input), "x the input"),
    target = "under 2x", met = peak < 2 * input
  )
})
