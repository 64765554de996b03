# One local test on one thread, in a process of its own, by the limacomp in a
# `library`. Prints the CPU seconds of curves and test, and the peak GB.
# Usage: Rscript bench/neighbours-job.R library job [data folder]

source("bench/tools.R")
arguments <- commandArgs(trailingOnly = TRUE)
library(limacomp, lib.loc = arguments[1])
options(cli.progress_show_after = Inf, limacomp.threads = 1)
set.seed(1)

cpu <- function(code) sum(system.time(suppressMessages(code))[1:2])
data_file <- function(...) file.path(arguments[3], ...)

# The work is taken to grow in proportion to the points that are tested.
scaled_up <- function(curves, nsim, count, some) {
  test <- function(size) {
    points <- round(seq(1, count, length.out = size))
    cpu(envelope_test(curves, nsim, points = points, seed = 1))
  }
  fixed <- test(1)
  fixed + (test(some) - fixed) * count / some
}

whole_call <- function(X, nsim, ...) {
  force(X)
  cpu(envelope_test(lima(X, ...), nsim, seed = 1))
}

# 5,000 stems: on their own, or as the tested ones `among_all` the others.
stems <- function(nsim, among_all = FALSE) {
  table <- utils::read.csv(
    data_file("scbi-stems", "scbi_stems.csv"), na.strings = "NULL"
  )
  table <- table[!is.na(table$dbh), ]
  some <- sample(nrow(table), 5000)
  if (!among_all) table <- table[some, ]
  X <- as_pattern(table, coords = c("gx", "gy"), marks = "dbh")
  cpu(curves <- lima_gamma(X)) * 5000 / X$n +
    cpu(envelope_test(curves, nsim, points = if (among_all) some, seed = 1))
}

million <- function(n = 1e6) {
  X <- spatstat.geom::ppp(
    stats::runif(n), stats::runif(n), marks = stats::rnorm(n), check = FALSE
  )
  if ("neighbours" %in% names(formals(lima))) {
    return(whole_call(X, "auto", "variogram", neighbours = 30))
  }
  end <- stats::median(spatstat.geom::nndist(X, k = 30))
  cpu(curves <- lima_gamma(X, breaks = seq(0, end, length.out = 6))) +
    scaled_up(curves, "auto", n, 20000)
}

brain <- function() {
  X <- as_pattern(data_file("brain-spots", "brain_spots.csv"))
  cpu(curves <- lima_gamma(X, "centred_alpha")) +
    scaled_up(curves, 999, X$n, 400)
}

pancreas <- function() {
  cells <- utils::read.csv(data_file("pancreas-cells", "cells.csv.gz"))
  X <- as_pattern(cells, marks = "type", sample = "image")
  whole_call(X, "auto", "neighbour", "categories", neighbours = 30)
}

# Loading the packages must not be counted.
invisible(whole_call(uniform_composition(100, 3), 19, "variogram", "clr"))
time <- suppressMessages(switch(arguments[2],
  stems = stems(999), stems_auto = stems("auto"), among_all = stems(999, TRUE),
  among_all_auto = stems("auto", TRUE),
  million = million(), brain = brain(), pancreas = pancreas()
))
cat(time, peak_memory(), "\n")
