# Runs the R tests against the installed package.
# Usage: Rscript tools/test.R [REGEX for the files' names]

filter <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true")
options(testthat.summary.max_reports = 1000)

results <- testthat::test_dir(
  "tests/testthat",
  filter = if (length(filter)) filter,
  package = "limacomp", load_package = "installed",
  reporter = "summary", stop_on_failure = FALSE
)

tests_with <- function(classes) {
  vapply(results, function(test) {
    any(vapply(test$results, inherits, NA, classes))
  }, NA)
}
failed <- tests_with(c("expectation_failure", "expectation_error"))
skipped <- tests_with("expectation_skip") & !failed

# Worded as cargo's summary, so that .ci/run adds up both alike.
cat(sprintf(
  "test result: %s. %d passed; %d failed; %d ignored\n",
  if (any(failed)) "FAILED" else "ok",
  sum(!failed & !skipped), sum(failed), sum(skipped)
))
quit(status = as.integer(any(failed)))
