# R CMD check --as-cran, offline and without GET. Fails on an error, a warning,
# or a note that cran-comments.md does not quote.
# Usage: Rscript tools/check.R TARBALL

# Links to every installed package but those that the check must not find.
library_without <- function(hidden) {
  folder <- tempfile("library")
  dir.create(folder)
  packages <- list.files(setdiff(.libPaths(), .Library), full.names = TRUE)
  names <- basename(packages)
  file.symlink(packages[!duplicated(names) & !names %in% hidden], folder)
  folder
}

# The check asks CRAN about cycles and orphans whatever its options say, so it
# is given an empty repository.
empty_repository <- function() {
  folder <- tempfile("repository")
  dir.create(file.path(folder, "src", "contrib"), recursive = TRUE)
  file.create(file.path(folder, "src", "contrib", "PACKAGES"))
  dir.create(file.path(folder, "web", "packages"), recursive = TRUE)
  saveRDS(
    data.frame(Package = character(), Maintainer = character()),
    file.path(folder, "web", "packages", "packages.rds")
  )
  paste0("file://", folder)
}

file_with <- function(lines) {
  file <- tempfile()
  writeLines(lines, file)
  file
}

run_check <- function(tarball) {
  packages <- library_without(c("GET", "limacomp"))
  repository <- empty_repository()
  Sys.setenv(
    R_LIBS = packages, R_LIBS_USER = packages, R_LIBS_SITE = packages,
    # Debian's site file would put its own libraries back.
    R_ENVIRON = file_with(character()),
    R_PROFILE_USER = file_with(
      sprintf("options(repos = c(CRAN = '%s'))", repository)
    ),
    R_CRAN_WEB = repository,
    # The defaults, en_US and the font inconsolata, are not on a bare machine.
    R_ENCODING_LOCALES = paste0("UTF-8=", Sys.getlocale("LC_CTYPE")),
    R_RD4PDF = "times,hyper",
    # Later versions of R would ask for the package V8.
    `_R_CHECK_RD_MATH_RENDERING_` = "false",
    `_R_CHECK_FORCE_SUGGESTS_` = "false",
    `_R_CHECK_CRAN_INCOMING_REMOTE_` = "false",
    `_R_CHECK_SYSTEM_CLOCK_` = "false"
  )
  tools::Rcmd(c("check", "--as-cran", "--output=build", shQuote(tarball)))
}

plain_lines <- function(text) {
  lines <- trimws(unlist(strsplit(gsub("[\u2018\u2019]", "'", text), "\n")))
  lines[nzchar(lines)]
}

# Each line of the note must start as a line of a code block in the comments.
is_explained <- function(note) {
  comments <- readLines("cran-comments.md", encoding = "UTF-8")
  quoted <- plain_lines(grep("^    ", comments, value = TRUE))
  lines <- plain_lines(note)
  length(lines) > 0 &&
    all(vapply(lines, function(line) any(startsWith(line, quoted)), NA))
}

status <- run_check(commandArgs(trailingOnly = TRUE)[1])
findings <- tools::check_packages_in_dir_details(
  logs = "build/limacomp.Rcheck/00check.log"
)
harmless <- findings$Status %in% c("OK", "INFO", "Note_to_CRAN_maintainers") |
  findings$Status == "NOTE" & vapply(findings$Output, is_explained, NA)

if (status != 0 || !all(harmless)) {
  cat("To fix or, if a note, to explain in cran-comments.md:\n\n")
  print(findings[!harmless, ])
  quit(status = 1)
}
cat("No errors, no warnings, and only the notes in cran-comments.md.\n")
