# Installs what is missing: Debian's built packages where apt can be used, else
# CRAN's sources into a library that the user can write.
# Usage, from the package root: Rscript tools/setup.R <profile>

profiles <- c("demo", "check", "benchmark", "vignettes")
profile <- match.arg(commandArgs(TRUE)[1L], profiles)

# Least versions, named by package, from fields of DESCRIPTION.
declared <- function(fields) {
  entries <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(entries[!is.na(entries)], ",")))
  versions <- ifelse(
    grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0"
  )
  stats::setNames(versions, sub("[ (].*", "", entries))
}

missing_packages <- function(wanted) {
  have <- function(package, version) {
    nzchar(system.file(package = package)) &&
      utils::packageVersion(package) >= version
  }
  unique(names(wanted)[!mapply(have, names(wanted), wanted)])
}

quietly <- function(command, args) {
  nzchar(Sys.which(command)) &&
    system2(command, args, stdout = FALSE, stderr = FALSE) == 0L
}

# The words that run a command as root without a prompt, or NULL.
as_root <- function() {
  if (!nzchar(Sys.which("apt-get"))) {
    NULL
  } else if (Sys.info()[["effective_user"]] == "root") {
    "env"
  } else if (quietly("sudo", c("-n", "true"))) {
    c("sudo", "-n", "env")
  }
}

install_debian <- function(packages) {
  root <- as_root()
  if (length(packages) == 0L || is.null(root)) {
    return(invisible())
  }
  apt <- function(...) {
    words <- c(root[-1L], "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
    system2(root[1L], c(words, ...), stdout = FALSE)
  }
  apt("update")
  policy <- system2(
    "env", c("LC_ALL=C", "apt-cache", "policy", packages),
    stdout = TRUE
  )
  candidates <- grep("Candidate: [0-9]", policy)
  offered <- sub(":$", "", policy[candidates - 2L])
  if (length(offered) > 0L) {
    message("Installing from Debian: ", toString(offered))
    apt("install", "-y", "--no-install-recommends", offered)
  }
}

cran_repository <- function() {
  repos <- getOption("repos")
  unset <- is.null(repos) || "@CRAN@" %in% repos
  if (unset) utils::getCRANmirrors(local.only = TRUE)$URL[1L] else repos
}

# What `packages` need from CRAN that is not installed.
missing_dependencies <- function(packages) {
  if (length(packages) == 0L) {
    return(character())
  }
  offered <- utils::available.packages(repos = cran_repository())
  needed <- tools::package_dependencies(packages, offered, recursive = TRUE)
  setdiff(unlist(needed), rownames(utils::installed.packages()))
}

install_cran <- function(packages) {
  if (length(packages) == 0L) {
    return(invisible())
  }
  message("Installing from CRAN: ", toString(packages))
  cores <- max(parallel::detectCores(), 1L, na.rm = TRUE)
  utils::install.packages(
    packages,
    repos = cran_repository(), Ncpus = cores, quiet = TRUE
  )
}

# R puts the personal library first only once it exists.
if (file.access(.libPaths()[1L], 2L) != 0L) {
  personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1L]][1L]
  dir.create(personal, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(personal, .libPaths()))
}

required <- declared(c("Imports", "LinkingTo"))
required <- c(required, declared("VignetteBuilder"))
optional <- character()
# ccache spares the second of the two compilations that a build makes.
programs <- c(pandoc = "pandoc", ccache = "ccache")
if (profile != "demo") {
  optional <- declared("Suggests")
  servers <- Sys.glob("/usr/lib/postgresql/*/bin/initdb")
  programs[[c(servers, "initdb")[1L]]] <- "postgresql"
  programs[["mariadbd"]] <- "mariadb-server-core"
  programs[["mariadb"]] <- "mariadb-client-core"
}
if (profile == "check") {
  required <- c(required, declared("Config/Needs/check"))
  tools <- c("clang-format", "clang-tidy", "qpdf", "chromium")
  programs[tools] <- tools
}
if (profile == "vignettes") programs[["pngquant"]] <- "pngquant"
if (profile == "benchmark") {
  optional <- c(optional, declared("Config/Needs/benchmark"))
}

wanted <- c(required, optional)
# Debian's R packages are built for Debian's R alone.
debian_r <- normalizePath(R.home()) == "/usr/lib/R"
debian_names <- function(packages) {
  if (debian_r) sprintf("r-cran-%s", tolower(packages))
}
install_debian(c(
  programs[!nzchar(Sys.which(names(programs)))],
  debian_names(missing_packages(wanted))
))
install_debian(debian_names(missing_dependencies(missing_packages(wanted))))
install_cran(missing_packages(wanted))

if (length(missing_packages(optional)) > 0L) {
  message("Going on without: ", toString(missing_packages(optional)))
}
if (length(missing_packages(required)) > 0L) {
  stop("Could not install: ", toString(missing_packages(required)))
}
