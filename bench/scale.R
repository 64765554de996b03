# One local test of n points with 100 neighbours each, in a process of its own.
# Prints its seconds and the process's peak memory in GB (NA but on Linux).
# Usage: Rscript bench/scale.R n

n <- as.integer(commandArgs(trailingOnly = TRUE))
options(cli.progress_show_after = Inf)
set.seed(1)
pattern <- function(n) {
  spatstat.geom::ppp(stats::runif(n), stats::runif(n), marks = stats::rnorm(n))
}
job <- function(X) {
  rmax <- sqrt(100 / (pi * X$n))
  curves <- limacomp::lima_gamma(X, rmax = rmax, threads = 2)
  limacomp::envelope_test(curves, nsim = 999, seed = 1, threads = 2)
}

# Loading the packages must not be counted, or the small run would look slow.
invisible(job(pattern(200)))
X <- pattern(n)
time <- system.time(job(X))[["elapsed"]]

source("bench/tools.R")
cat(time, peak_memory(), "\n")
