# One large local test, in a process of its own. Prints its seconds, the peak
# memory in GB (NA but on Linux), and how many of six planted points it finds.
# Usage: Rscript bench/scale.R job n

source("bench/tools.R")
arguments <- commandArgs(trailingOnly = TRUE)
options(cli.progress_show_after = Inf, limacomp.threads = 2)
set.seed(1)

# The first six points are the nearest to the centre.
pattern <- function(n) {
  x <- stats::runif(n)
  y <- stats::runif(n)
  near <- order((x - 0.5)^2 + (y - 0.5)^2)[1:6]
  rows <- c(near, seq_len(n)[-near])
  spatstat.geom::ppp(x[rows], y[rows], marks = stats::rnorm(n), check = FALSE)
}

plain <- function(X, ...) {
  curves <- limacomp::lima_gamma(X, rmax = sqrt(100 / (pi * X$n)))
  limacomp::envelope_test(curves, ..., seed = 1)
}

planted <- function(X, nsim) {
  X$marks[1:6] <- 6
  r <- seq(0, sqrt(50 / (pi * X$n)), length.out = 33)
  limacomp::envelope_test(limacomp::lima_tau(X, r = r), nsim, seed = 1)
}

job <- switch(arguments[1],
  relabelled = function(X) plain(X, 999),
  stationary = function(X) plain(X, 199, null = "stationary"),
  fixed = function(X) planted(X, 999),
  auto = function(X) planted(X, "auto")
)

# Loading the packages must not be counted, or a small run would look slow.
invisible(job(pattern(200)))
X <- pattern(as.integer(arguments[2]))
time <- system.time(test <- job(X))[["elapsed"]]
cat(time, peak_memory(), sum(test$results$significant[1:6]), "\n")
