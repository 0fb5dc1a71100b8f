# The headings of a table of flows. See R/read-table.R for roles.

flow_roles <- function() {
  covariates <- any_word(
    derived_words,
    "pop|population|poblacion|lat|lon|latitude|longitude|x|y|km2|gdp|income",
    "distance|flows?|migrants|moves|movers|total"
  )
  list(
    origin = list(avoid = covariates, words = c(
      side_words("origin"),
      edge_word(paste0(side_prepositions[["origin"]], "|y1|out ?(la|region)")),
      edge_word("source|o|de|aus")
    )),
    destination = list(avoid = covariates, words = c(
      side_words("destination"),
      edge_word(paste0(
        side_prepositions[["destination"]], "|para|y2|in ?(la|region)|codgeo"
      )),
      edge_word("target|d|a")
    )),
    flow = list(
      avoid = any_word(derived_words, "agi|income|distance|km|code|id"),
      words = c(
        only_word("flows?"),
        any_word(
          "flows?|migrants?|migrations?|movers|moves|persons|people",
          "individuals|exemptions|exmpt|n2|flujos?|migrantes|migraciones",
          "personas|fluxos?|pessoas|flux|nbflux|personnes|personen",
          "wanderungen|[a-z]+zuge"
        ),
        any_word(
          "count|n|number|value|total|estimate|freq|frequency|valor|casos",
          "cantidad|quantidade|valeur|effectif|wert|anzahl|insgesamt"
        )
      )
    )
  )
}

side_prepositions <- c(
  origin = "from|von|desde|fra|fran|van",
  destination = "to|nach|hacia|vers|til|till|naar"
)

# A short word names a side only alone, or beside words for codes and places.
edge_word <- function(words) {
  generic <- paste(code_words, name_words, level_words, "place|la", sep = "|")
  among_words(words, generic)
}

# Columns that break flows down, and so are never the flow itself.
breakdown_words <- function() {
  paste(c(dimension_words, "distance|km|code|id"), collapse = "|")
}

#' The sides that a heading names, in the order it names them
#'
#' @param text String.
#' @noRd
heading_sides <- function(text) {
  folded <- fold_heading(text)
  short <- count_words(folded) <= 3L
  at <- vapply(flow_sides, function(side) {
    words <- c(side_words(side), if (short) any_word(side_prepositions[[side]]))
    regexpr(paste(words, collapse = "|"), folded, perl = TRUE)[[1L]]
  }, integer(1))
  names(sort(at[at > 0L]))
}
