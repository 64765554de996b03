# One search for domains, with no `k`, in a process of its own. Prints its
# seconds, the process's peak memory in GB, and the share of the points that are
# in their patch's commonest domain.
# Usage: Rscript bench/domains-job.R types|features points

# Square patches of about 2,500 cells, of six kinds. Each kind has its own mix
# of 20 types, and its own mean counts of 100 features.
patchy_tissue <- function(n, marks) {
  set.seed(1)
  rates <- matrix(exp(stats::rnorm(6 * 100, 0, 0.4) - 0.5), 6)
  mixes <- matrix(exp(stats::rnorm(6 * 20)), 6)
  x <- stats::runif(n, 0, sqrt(n))
  y <- stats::runif(n, 0, sqrt(n))
  kind <- 1 + (x %/% 50 + 2 * (y %/% 50)) %% 6
  X <- spatstat.geom::ppp(x, y, range(x), range(y), check = FALSE)
  if (marks == "features") {
    counts <- matrix(stats::rpois(100 * n, rates[kind, ]), n)
    return(list(X = X, kind = kind, counts = counts))
  }
  types <- lapply(1:6, function(j) sample(20, sum(kind == j), TRUE, mixes[j, ]))
  X <- spatstat.geom::setmarks(X, factor(unsplit(types, kind)))
  list(X = X, kind = kind)
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  options(cli.progress_show_after = Inf)
  source("bench/tools.R")
  # Loading the packages must not be counted.
  invisible(limacomp::mark_domains(limacomp::jura_soil, "clr"))
  tissue <- patchy_tissue(as.integer(arguments[2]), arguments[1])
  time <- system.time(domains <- limacomp::mark_domains(
    tissue$X, if (arguments[1] == "features") "root_share",
    features = tissue$counts, seed = 1, threads = 2
  ))
  counts <- table(tissue$kind, as.data.frame(domains)$domain)
  right <- min(sum(apply(counts, 1, max)), sum(apply(counts, 2, max)))
  cat(time[["elapsed"]], peak_memory(), right / sum(counts), "\n")
}
