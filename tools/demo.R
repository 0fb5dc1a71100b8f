# Runs every engine, prints the findings, and saves plots and a report in the
# folder given. See tools/demo.

library(migrata)
options(warn = 1L, width = 80L)
set.seed(1L)
output <- commandArgs(TRUE)[1L]
dir.create(output, showWarnings = FALSE, recursive = TRUE)

bundled_inputs <- function() {
  list(
    label = "bundled data",
    panel = migration_histories(migrata::nlsy_regions),
    terms = ~ log(distance) + destination(log(population)),
    family = "beta_binomial",
    coarse = aggregate_flows(migrata::us_state_flows, "parent"),
    fine = migrata::us_state_zones,
    flows = migrata::korea_flows,
    cities = migrata::korea_flows,
    surveys = subset(
      migrata::fao_paths, migrata::fao_paths$country == "Mali"
    ),
    reported = list(`US states, 2015` = migrata::us_state_flows)
  )
}

paper_inputs <- function(folder) {
  path <- function(...) file.path(folder, ...)
  zones <- function(set) {
    read_zones(path(set, "zones.csv"), path(set, "neighbours.csv"))
  }
  metros <- read_flows(path("us_metro", "flows.csv"), zones("us_metro"))
  list(
    label = paste("the data in", folder),
    panel = read_panel(path("panels", "nlsy79_men_region.csv")),
    register = simulate_panel(3.3e6, migrata::colombia_profile, 0.7612),
    terms = ~ distance + contiguous + origin(population) + origin(urban_share) +
      origin(gdp_pc) + destination(population) + destination(urban_share) +
      destination(tiny) + destination(major),
    family = "binomial",
    coarse = read_flows(path("colombia", "flows.csv")),
    fine = zones("colombia"),
    flows = read_image_studio(path("image", "GER_2009_412.zip")),
    cities = metros,
    surveys = migrata::fao_paths,
    reported = list(`US metropolitan areas, 2011-15` = metros)
  )
}

show <- function(name, question, fit) {
  cat("\n== ", question, " ==\n", sep = "")
  seconds <- system.time(fit)[["elapsed"]]
  print(fit)
  file <- file.path(output, paste0(name, ".png"))
  ggplot2::ggsave(file, autoplot(fit), width = 8, height = 5, dpi = 120)
  cat(sprintf("  [%.1f s; plot in %s]\n", seconds, file))
}

folder <- Sys.getenv("MIGRATA_DATA")
input <- if (nzchar(folder)) paper_inputs(folder) else bundled_inputs()
cat("Running on ", input$label, ".\n", sep = "")

show("rates", "Who moves again?", fit_rate_mixture(input$panel))
show("returns", "Who returns?", fit_return_model(input$panel))
if (!is.null(input$register)) {
  register <- migration_histories(input$register)
  question <- "The same for 3.3 million simulated people"
  show("rates-simulated", question, fit_rate_mixture(register))
  show("returns-simulated", question, fit_return_model(register))
}
show(
  "small-areas", "What are the flows between small areas?",
  downscale_flows(input$coarse, input$fine, by = "parent")
)
show(
  "attraction", "What draws people to them?",
  fit_gravity_logit(
    input$terms, input$coarse, input$fine,
    by = "parent", family = input$family
  )
)
show(
  "distance", "How much does distance deter?",
  fit_spatial_interaction(input$flows)
)
show(
  "cities", "How does city size shape migration?",
  fit_city_model(input$cities, "fitted")
)
shares <- function(paths) {
  survey_shares(migration_paths(paths, by = c("country", "sex")))
}
show(
  "paths", "Which rural and urban paths do lives follow?",
  fit_migration_paths(shares(input$surveys))
)

cat("\n== The report ==\n")
print(migration_report(
  c(input$reported, list(
    `Young men in the United States, 1980-87` = input$panel,
    `Women and men in Mali` = shares(subset(fao_paths, country == "Mali"))
  )),
  file.path(output, "report.html")
))
