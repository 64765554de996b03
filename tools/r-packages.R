# The R packages that a make target is missing, for tools/setup.sh.
#   Rscript tools/r-packages.R debian PURPOSE    prints their Debian names
#   Rscript tools/r-packages.R install PURPOSE   installs them from CRAN

# Least versions, named by package.
declared <- function(fields) {
  text <- stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ])
  entries <- trimws(unlist(strsplit(text, ","), use.names = FALSE))
  bounds <- sub(".*>=\\s*([0-9.-]+).*", "\\1", entries)
  bounds[bounds == entries] <- "0.0"
  stats::setNames(bounds, sub("\\s*[(].*", "", entries))
}

wanted <- function(purpose) {
  tools <- switch(purpose,
    lint = "lintr",
    docs = c("roxygen2", "pkgload"),
    site = "pkgdown",
    crates = "jsonlite",
    "check-install" = "remotes"
  )
  suggests <- if (!purpose %in% c("demo", "docs", "crates")) "Suggests"
  versions <- c(
    declared(c("Depends", "Imports", suggests)),
    vapply(tools, function(tool) "0.0", "")
  )
  # Debian has no GET or nanoparquet, and the containers bring hundreds of
  # packages with them. Everything else must work without these.
  unneeded <- c(
    "GET", "nanoparquet", "Seurat", "SeuratObject", "SpatialExperiment",
    "SummarizedExperiment"
  )
  versions[!names(versions) %in% c("R", unneeded)]
}

absent <- function(versions) {
  present <- vapply(names(versions), function(package) {
    nzchar(system.file(package = package)) &&
      utils::packageVersion(package) >= versions[[package]]
  }, NA)
  names(versions)[!present]
}

debian_names <- function(packages) {
  paste(sprintf("r-cran-%s", tolower(packages)), collapse = " ")
}

install_from_cran <- function(packages) {
  if (any(getOption("repos") == "@CRAN@")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  message("Installing from CRAN into build/deps: ", toString(packages))
  try(utils::install.packages(packages, lib = "build/deps", Ncpus = 2))
}

install <- function(versions) {
  if (length(absent(versions))) install_from_cran(absent(versions))
  left <- absent(versions)
  if (!length(left)) return(invisible())
  bounds <- ifelse(versions[left] == "0.0", "", paste(" >=", versions[left]))
  message(
    "Could not install: ", toString(paste0(left, bounds)), "\n",
    "In R, run: install.packages(", deparse1(left), ")\n",
    "Or, on Debian or Ubuntu: sudo apt-get install ", debian_names(left)
  )
  optional <- setdiff(names(declared("Suggests")), c("testthat", "withr"))
  if (!all(left %in% optional)) quit(status = 1)
  message("Going on without them, since they are only suggested.")
}

least_r <- declared("Depends")[["R"]]
if (getRversion() < least_r) {
  message("limacomp needs R ", least_r, " or later; this is ", getRversion())
  quit(status = 1)
}

arguments <- commandArgs(trailingOnly = TRUE)
versions <- wanted(arguments[2])
switch(arguments[1],
  debian = cat(debian_names(absent(versions))),
  install = install(versions),
  stop("Unknown command: ", arguments[1])
)
