# Domains at scale, and beside pybanksy if the Python in the variable PYTHON has
# it. bench/run.R sources this, and it also runs alone.

source("bench/tools.R")
local({
  source("bench/domains-job.R", local = TRUE)
  domains <- function(marks, n) {
    rscript <- file.path(R.home("bin"), "Rscript")
    arguments <- c("bench/domains-job.R", marks, as.integer(n))
    output <- system2(rscript, arguments, stdout = TRUE)
    found <- scan(text = output, quiet = TRUE)
    stats::setNames(found, c("seconds", "memory", "right"))
  }
  # NA if it is missing, or needs more than 12 GB. It is stopped after `most`.
  banksy_seconds <- function(n, most = 600) {
    python <- Sys.which(Sys.getenv("PYTHON", "python3"))
    probe <- c("-c", shQuote("import banksy"))
    if (!nzchar(python) || system2(python, probe, FALSE, FALSE) != 0) {
      return(NA)
    }
    tissue <- patchy_tissue(n, "features")
    file <- withr::local_tempfile()
    writeBin(c(tissue$X$x, tissue$X$y, tissue$counts), file)
    command <- paste(
      "ulimit -v 12000000; exec", shQuote(python), "bench/domains-banksy.py",
      shQuote(file), as.integer(n)
    )
    output <- suppressWarnings(
      system2("sh", c("-c", shQuote(command)), TRUE, FALSE, timeout = most)
    )
    if (!identical(attr(output, "status"), 124L)) {
      return(as.double(output)[1])
    }
    cat("pybanksy was stopped, so the next ratio is a lower bound.\n")
    most
  }
  compare <- function(what, times, ours, ...) {
    report(what, times[1] / times[2], sprintf(
      "%s; %.1f%% of points right", against(times), 100 * ours[["right"]]
    ), ...)
  }

  million <- domains("types", 1e6)
  compare(
    "Domains: 1,000,000 cells / 100,000",
    c(million[["seconds"]], domains("types", 1e5)[["seconds"]]), million,
    at_most = 12
  )
  if (!is.na(million[["memory"]])) {
    report("Domains, 1,000,000 cells: peak memory, GB", million[["memory"]], "",
           at_most = 3)
  }
  ours <- domains("features", 1e5)
  theirs <- banksy_seconds(1e5)
  if (is.na(theirs)) {
    cat("Domains of 100 features:", against(ours[["seconds"]]),
        "(skipped pybanksy, which is missing or failed)\n")
  } else {
    compare("Domains of 100 features: pybanksy / ours",
            c(theirs, ours[["seconds"]]), ours, at_least = 5)
  }
})
