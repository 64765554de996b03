# One screen of Poisson counts on a hexagonal lattice, in a process of its own.
# Prints its seconds, its seconds of CPU, the process's peak memory in GB (NA
# but on Linux), and the shares of the patterned and the other features found.
# Usage: Rscript bench/screen-job.R points features [transform]

# Rows of spots at distance 1, which fill a square as far as they can.
hexagonal_lattice <- function(n) {
  width <- round(sqrt(n))
  row <- (seq_len(n) - 1) %/% width
  x <- (seq_len(n) - 1) %% width + row %% 2 / 2
  y <- row * sqrt(3) / 2
  spatstat.geom::ppp(x, y, range(x), range(y))
}

# Feature by point, with mean 0.3. Every fifth feature follows a wave.
poisson_counts <- function(X, features) {
  rows <- lapply(seq_len(features), function(j) {
    angle <- stats::runif(2, 0, 2 * pi)
    along <- X$x * cos(angle[1]) + X$y * sin(angle[1])
    wave <- if (j %% 5 == 0) 0.8 * sin(along / 4 + angle[2]) else 0
    counts <- stats::rpois(X$n, 0.3 * (1 + wave))
    list(at = which(counts > 0), counts = counts[counts > 0])
  })
  at <- lapply(rows, `[[`, "at")
  Matrix::t(methods::new(
    methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
    i = unlist(at) - 1L, p = c(0L, cumsum(lengths(at))),
    x = as.double(unlist(lapply(rows, `[[`, "counts"))),
    Dim = as.integer(c(X$n, features))
  ))
}

if (sys.nframe() == 0) {
  arguments <- c(commandArgs(trailingOnly = TRUE), "identity")
  options(cli.progress_show_after = Inf)
  set.seed(1)
  job <- function(n, features) {
    X <- hexagonal_lattice(n)
    counts <- poisson_counts(X, features)
    time <- system.time(screen <- suppressMessages(
      limacomp::mark_screen(X, counts, transform = arguments[3], threads = 2)
    ))
    found <- as.data.frame(screen)$significant
    patterned <- seq_len(features) %% 5 == 0
    c(
      time[["elapsed"]], sum(time[c("user.self", "sys.self")]), peak_memory(),
      mean(found[patterned]), mean(found[!patterned])
    )
  }
  source("bench/tools.R")
  # Loading the packages must not be counted.
  job(200, 100)
  cat(job(as.integer(arguments[1]), as.integer(arguments[2])), "\n")
}
