# Lints all R code. The package must be installed, for object_usage_linter.

r_files <- function(folders, pattern = "[.](R|Rmd)$") {
  list.files(folders, pattern, recursive = TRUE, full.names = TRUE)
}

# Stand-ins for what the files define at their top level, without running them.
definitions <- function(files) {
  known <- new.env()
  for (line in do.call(c, lapply(files, parse, encoding = "UTF-8"))) {
    if (is.call(line) && identical(line[[1]], quote(`<-`))) {
      assign(deparse1(line[[2]]), function(...) NULL, known)
    }
  }
  known
}

# `sourced` are the files whose definitions the others may use.
count_lints <- function(files, sourced = character()) {
  attach(definitions(sourced), name = "sourced", warn.conflicts = FALSE)
  on.exit(detach("sourced"))
  sum(vapply(files, function(file) {
    lints <- as.data.frame(lintr::lint(file))
    cat(sprintf(
      "%s:%d:%d: [%s] %s\n",
      file, lints$line_number, lints$column_number, lints$linter, lints$message
    ), sep = "")
    nrow(lints)
  }, 0L))
}

scripts <- c("inst", "bench")
count <- count_lints(r_files(c("R", "tools", "data-raw", "vignettes"))) +
  count_lints(r_files(scripts), r_files(scripts, "[.]R$"))

# Last, so that only the tests may use testthat.
library(testthat)
count <- count +
  count_lints(r_files("tests"), r_files("tests", "^(helper|setup).*[.]R$"))

cat("Lints found:", count, "\n")
quit(status = as.integer(count > 0))
