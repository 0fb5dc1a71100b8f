# The words by which headings and labels are recognised, in English, Spanish,
# Portuguese, French and German. They are matched against fold_text().

code_words <- paste(
  "id|ids|codes?|cod|codigos?|cve|clave|geoid[0-9]*|geocode|geocodigo",
  "codgeo|insee|ags|ars|[a-z]*schlussel|kennziffer|divipola|ubigeo|ibge|nuts",
  "[a-z]*fips|cd|[a-z]+[0-9]{2}cd|iso",
  sep = "|"
)

name_words <- paste(
  "[a-z]*name|names|nombres?|nom|nomes?|label|libelle|libgeo|bezeichnung|nm",
  "[a-z]+[0-9]{2}nm",
  sep = "|"
)

level_words <- paste(
  "zones?|zonas?|area|regions?|regiao|state|estado|county|district|distrito",
  "province|provincia|municipality|municipio|departments?|departamento",
  "departement|commune|comuna|canton|kanton|kreis|gemeinde|bundesland|land|uf",
  "city|ciudad|cidade|ville|stadt|entidad",
  sep = "|"
)

# Headings of figures that are derived from a count, not the count itself.
derived_words <- paste(
  "moe|margin|error|se|cv|rate|ratio|share|percent|percentage|pct|per|net",
  "density|tasa|taxa|taux|quote|anteil|porcentaje|saldo|solde|densidad",
  "densidade|densite|[a-z]*dichte|je",
  sep = "|"
)

# Words that name one end of a move wherever they stand in a heading.
side_words <- function(side) {
  if (side == "origin") {
    any_word(
      "ori|orig|origins?|origen(es)?|origem|origines?|herkunft[a-z]*|dcran",
      "procedencia|depart|previous|former|anterior|anterieure?|fortzugs[a-z]+",
      "(years?|yrs?) (ago|earlier|before)|hace ([0-9]|un|cinco) anos?",
      "anos (antes|atras)|ans? auparavant|(moved|migration|migrated) from",
      "leaving|departure|move out|provenienza|herkomst|vertrek",
      "(fra|ut)flytt?[a-z]+|lahto[a-z]+"
    )
  } else {
    any_word(
      "dest|destinations?|destinos?|ziel[a-z]*|arrivee|llegada|current|actual",
      "atual|actuel(le)?|zuzugs[a-z]+|(moved|migration|migrated) (in)?to",
      "usual residence$|residencia habitual$|arriving|arrival|move in",
      "destinazione|bestemming|vestiging|(til|in)flytt?[a-z]+",
      "tulo(alue|[a-z]*kunta)"
    )
  }
}

#' What each label stands for, if it is not a place in the country
#'
#' @param labels Character vector.
#' @return A character vector of `"total"`, `"abroad"`, `"unknown"`,
#'   `"non-movers"`, `"remainder"` or `NA`.
#' @noRd
label_kinds <- function(labels) {
  distinct <- unique(labels)
  kinds <- rep(NA_character_, length(distinct))
  worded <- grep("[A-Za-z]{3}", distinct, perl = TRUE)
  folded <- fold_text(distinct[worded])
  patterns <- label_patterns()
  for (kind in names(patterns)) {
    kinds[worded[has_pattern(folded, patterns[[kind]])]] <- kind
  }
  kinds[match(labels, distinct)]
}

# Later kinds outrank earlier ones.
label_patterns <- function() {
  c(
    remainder = paste0(
      "^other flows|", only_word("others?|otros|otras|outros|autres|sonstige")
    ),
    unknown = any_word(
      "unknown|don t know|refus(ed|al)|not (stated|known|specified|reported)",
      "unspecified|ignorad[oa]s?",
      "no (especificad[oa]|consta|informa|sabe)|sin (informacion|especificar)",
      "desconocid[oa]|sem declaracao|nao sabia|inconnue?|non precise",
      "unbekannt|ohne angabe|ungeklart"
    ),
    abroad = any_word(
      "abroad|foreign|^overseas$|extranjero|(en )?otro pais|exterior|etranger",
      "ausland|estrangeiro|outside the (uk|us|country)|rest of (the )?world"
    ),
    "non-movers" = any_word(
      "non ?(migrants?|movers?)|stayers|same house|did not move",
      "(no|nao) migrantes?"
    ),
    total = total_pattern()
  )
}

total_pattern <- function() {
  paste(
    any_word(
      "(sub)?tota(l|ls|le|les|is|ux)[0-9]?|tot mig|insgesamt|zusammen|summe",
      "gesamt(summe|ergebnis)?|ensemble|both sexes|ambos (los )?sexos"
    ),
    only_word(
      "sum|(row|col|column) ?(sums?|totals?)",
      "all (zone|region|area|origin|destination|state|age|district)s"
    ),
    sep = "|"
  )
}

# Words for a total that are also places or codes: Tous, Alle, Soma, "ALL".
is_weak_total <- function(labels) {
  has_pattern(
    fold_text(labels), only_word("all|alle|tous|toutes|tod[oa]s|s[ou]ma|tot")
  )
}

#' Text in lower case, without accents or punctuation, for comparing
#' @noRd
fold_text <- function(text) {
  text <- gsub("\u00df", "ss", enc2utf8(as.character(text)), fixed = TRUE)
  text <- chartr(accented_letters, plain_letters, text)
  text <- gsub("[^\\p{L}\\p{M}\\p{N}%]+", " ", text, perl = TRUE)
  # tolower() alone turns "I" into a dotless letter in Turkish locales.
  trimws(tolower(chartr("A-Z", "a-z", text)))
}

accented_letters <- intToUtf8(c(
  outer(c(0xc0:0xc5, 0xc7:0xcf, 0xd1:0xd6, 0xd8:0xdd), c(0L, 32L), "+"), 0xb2
))

plain_letters <- paste0(strrep("aaaaaaceeeeiiiinoooooouuuuy", 2L), "2")

# As fold_text(), with "originCode" taken as two words.
fold_heading <- function(text) {
  fold_text(gsub("([a-z])([A-Z])", "\\1 \\2", text, perl = TRUE))
}

count_words <- function(text) lengths(strsplit(text, "\\s+", perl = TRUE))

#' A pattern that finds any of some words in folded text
#'
#' @param ... Strings of alternatives, separated by `|`.
#' @noRd
any_word <- function(...) paste0("\\b(", paste(..., sep = "|"), ")\\b")

only_word <- function(...) paste0("^(", paste(..., sep = "|"), ")$")

# One of `words`, with nothing but `filler` words around it.
among_words <- function(words, filler) {
  sprintf("^((%s) )*(%s)( (%s))*$", filler, words, filler)
}

has_pattern <- function(text, pattern) grepl(pattern, text, perl = TRUE)

#' What is left of an id without case, accents, punctuation and leading zeros
#' @noRd
id_key <- function(ids) {
  keys <- sub("^0*([0-9]+)(\\.0+)?$", "\\1", ids, perl = TRUE)
  worded <- !has_pattern(keys, "^-?[0-9.]+$")
  folded <- fold_text(keys[worded])
  keys[worded] <- ifelse(nzchar(folded), folded, keys[worded])
  keys
}

#' Check an argument that lists labels or marks, and return it as text
#' @noRd
check_labels <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (is.null(x)) {
    return(character())
  }
  if (!(is.character(x) || is.numeric(x) || is.factor(x)) || anyNA(x)) {
    abort_argument(x, "a character vector without NA", arg, call)
  }
  plain_text(x, call)
}

has_digits_only <- function(text) has_pattern(text, "^[0-9]+$")

# Symbols for a value that is withheld or unknown.
is_withheld_mark <- function(text) {
  grepl(paste0(
    "^[[(]?([a-z]|n[./]? ?[acdrp]\\.?|s[./]?[dio]\\.?|k\\.? ?a\\.?|nan|null",
    "|[.*:/?\u2026\u00b7\u2022]+|\\.{2,}[a-z]|#[a-z/0]+[!?]|#n/?[adv]",
    "|xx+|(<=?|\u2264) ?[0-9]+",
    "|suppressed|confidential|masked|missing|secret|geheim)[])]?$"
  ), text, ignore.case = TRUE, perl = TRUE)
}

# Marks that cannot be ids. Short words can: ND is a state, Nan a province.
is_placeholder <- function(text) {
  text == "NaN" | is_dash(text) |
    (is_withheld_mark(text) & !has_pattern(text, "^[A-Za-z]{1,3}$"))
}

is_dash <- function(text) has_pattern(text, "^[-\u2010-\u2015\u2212]+$")

# "NA" is Naples or Namibia only among other short codes of letters.
na_could_be_code <- function(labels) {
  labels <- setdiff(labels, c("NA", ""))
  length(labels) == 0L || any(nchar(labels) <= 3L & grepl("[A-Za-z]", labels))
}
