# The screen of many features, beside spatstat's markvario(), which Seurat calls
# for each gene. bench/run.R sources this, and it also runs alone.

source("bench/tools.R")
local({
  source("bench/screen-job.R", local = TRUE)
  screen <- function(n, features, ...) {
    rscript <- file.path(R.home("bin"), "Rscript")
    arguments <- c("bench/screen-job.R", n, features, ...)
    output <- system2(rscript, arguments, stdout = TRUE)
    found <- scan(text = output, quiet = TRUE)
    names(found) <- c("seconds", "cpu", "memory", "patterned", "others")
    c(found, each = found[["seconds"]] / features)
  }
  X <- hexagonal_lattice(4096)
  X <- spatstat.geom::setmarks(X, stats::rpois(X$n, 0.3))
  theirs <- seconds(
    spatstat.explore::markvario(X, normalise = TRUE), rounds = 1, warm = FALSE
  )
  compare <- function(what, times, ...) {
    report(what, times[[1]] / times[[2]], against(times), ...)
  }

  full <- screen(4096, 15000)
  compare("Screen, each feature: markvario / ours", c(theirs, full["each"]),
          at_least = 1000)
  if (!is.na(full[["memory"]])) {
    detail <- sprintf(
      "%.0f s, %.0f s of CPU; found %.1f%% of patterned, %.1f%% of others",
      full[["seconds"]], full[["cpu"]], 100 * full[["patterned"]],
      100 * full[["others"]]
    )
    report("Screen, 15,000 features: peak memory, GB", full[["memory"]], detail,
           at_most = 2)
  }
  compare("Screen of root shares: markvario / ours",
          c(theirs, screen(4096, 1000, "root_share")["each"]))
  compare("Screen, each feature: 40,960 / 4,096 points",
          c(screen(40960, 500)["each"], full["each"]), at_most = 14)
})
