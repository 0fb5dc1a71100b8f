# Builds downscale_coefficients from the IMAGE archives under MIGRATA_DATA. Run
# from the package root, with the package installed.
library(migrata)
source("data-raw/cran-source.R")
source("inst/benchmarks/downscale-cases.R")
source("inst/benchmarks/downscale-learning.R")
options(migrata.quiet = TRUE)

set.seed(1)
cases <- unlist(lapply(names(image_countries), set_cases, c(10, 18, 30)), FALSE)
save_data("downscale_coefficients", learn_flows(lapply(cases, summarise_case)))
