# Lints all R code. The package must be installed, for object_usage_linter.

lint_folders <- function(folders) {
  files <- list.files(
    folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE
  )
  sum(vapply(files, function(file) {
    lints <- as.data.frame(lintr::lint(file))
    cat(sprintf(
      "%s:%d:%d: [%s] %s\n",
      file, lints$line_number, lints$column_number, lints$linter, lints$message
    ), sep = "")
    nrow(lints)
  }, 0L))
}

count <- lint_folders(c("R", "inst", "bench", "tools", "data-raw", "vignettes"))

# Only the tests may use testthat and their helpers.
library(testthat)
helpers <- new.env(parent = asNamespace("limacomp"))
invisible(source_test_helpers("tests/testthat", helpers))
attach(helpers, warn.conflicts = FALSE)
count <- count + lint_folders("tests")

cat("Lints found:", count, "\n")
quit(status = as.integer(count > 0))
