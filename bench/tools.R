# Timing, test patterns and the report of the benchmark.

# The median seconds of each expression. They take turns, so that a slow spell
# of the machine hits all alike, and a first, untimed round warms the caches.
seconds <- function(..., rounds = 9, warm = TRUE) {
  work <- eval(substitute(alist(...)))
  caller <- parent.frame()
  time <- function(expression) {
    gc()
    start <- Sys.time()
    eval(expression, caller)
    as.double(Sys.time() - start, units = "secs")
  }
  if (warm) lapply(work, time)
  times <- replicate(rounds, vapply(work, time, 0), simplify = FALSE)
  apply(do.call(cbind, times), 1, stats::median)
}

uniform_composition <- function(n, parts) {
  marks <- matrix(stats::rgamma(n * parts, shape = 5), n)
  spatstat.geom::ppp(stats::runif(n), stats::runif(n), marks = marks)
}

# Each part is a few waves with noise, so that near points are alike.
smooth_composition <- function(n, parts) {
  X <- uniform_composition(n, parts)
  waves <- function() {
    phases <- cbind(X$x, X$y, 1) %*% matrix(stats::rnorm(3 * 30, 0, 9), 3)
    rowSums(cos(phases)) / 15
  }
  X$marks <- X$marks * exp(replicate(parts, waves()))
  X
}

# The job that the local targets are set for: curves, tests and envelopes.
local_job <- function(X, threads = 2, transform = "clr", ...) {
  curves <- limacomp::lima_gamma(
    X, transform, ..., r = seq(0, 0.25, length.out = 513), bw = 0.023,
    threads = threads
  )
  limacomp::envelope_test(curves, nsim = 499, seed = 1, threads = threads)
}

# One line of the report. `at_least` or `at_most` is the target, if any.
report <- function(what, value, detail, at_least = NULL, at_most = NULL) {
  target <- c(
    if (!is.null(at_least)) paste(">=", at_least),
    if (!is.null(at_most)) paste("<=", at_most)
  )
  met <- all(value >= at_least, value <= at_most)
  verdict <- if (is.null(target)) "" else if (met) "met" else "MISSED"
  cat(sprintf(
    "%-46s %8s %8s %-6s  %s\n",
    what, format(signif(value, 3), big.mark = ","), c(target, "")[1], verdict,
    detail
  ))
}

against <- function(times) {
  paste(paste(signif(times, 3), "s"), collapse = " / ")
}

describe_machine <- function() {
  cpu <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  name <- sub(".*: ", "", grep("^model name", cpu, value = TRUE)[1])
  cat(sprintf(
    "%s, %d cores%s; %s; spatstat.explore %s\n\n",
    if (is.na(name)) R.version$platform else name, parallelly::availableCores(),
    if (any(grepl("avx512f", cpu))) ", AVX-512" else "", R.version.string,
    utils::packageVersion("spatstat.explore")
  ))
}

# This process's, in GB. It is NA but on Linux.
peak_memory <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  peak <- gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)[1])
  as.double(peak) * 1024 / 1e9
}
