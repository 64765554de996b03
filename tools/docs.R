# Regenerates man/ and NAMESPACE. With the argument `check`, changes nothing
# and fails if they are stale.

# The help needs no compiled code, so none is built or missed.
load_r_code <- function(path) {
  withCallingHandlers(
    pkgload::load_all(
      path, compile = FALSE, helpers = FALSE, attach_testthat = FALSE,
      quiet = TRUE
    )$env,
    warning = function(w) {
      if (grepl("DLL", conditionMessage(w))) invokeRestart("muffleWarning")
    }
  )
}

generated <- function(root) {
  files <- c(
    "NAMESPACE", file.path("man", list.files(file.path(root, "man"), "[.]Rd$"))
  )
  paste(files, tools::md5sum(file.path(root, files)))
}

check_docs <- function() {
  recorded <- read.dcf("DESCRIPTION", "RoxygenNote")[[1]]
  if (utils::packageVersion("roxygen2") != recorded) {
    message("Skipped: only roxygen2 ", recorded, " writes the same text.")
    return(invisible())
  }
  copy <- tempfile()
  dir.create(copy)
  sources <- c("DESCRIPTION", "NAMESPACE", "R", "data", "inst", "man")
  file.copy(sources, copy, recursive = TRUE)
  suppressMessages(roxygen2::roxygenise(copy, load_code = load_r_code))
  old <- generated(".")
  new <- generated(copy)
  stale <- unique(sub(" .*", "", c(setdiff(old, new), setdiff(new, old))))
  if (length(stale)) {
    stop("Run `make docs`. Stale: ", toString(stale), call. = FALSE)
  }
}

if (identical(commandArgs(trailingOnly = TRUE), "check")) {
  check_docs()
} else {
  before <- readLines("NAMESPACE")
  roxygen2::roxygenise(load_code = load_r_code)
  # Methods of a newly imported generic are recognised only on a second pass.
  if (!identical(readLines("NAMESPACE"), before)) {
    roxygen2::roxygenise(load_code = load_r_code)
  }
}
