# How well mark_domains() finds annotated layers, and the domains of made-up
# maps. The score is the adjusted Rand index: 1 is perfect, and 0 is chance.
# Usage: Rscript domains.R [folder that holds cortex-spots and cortex-cells]

library(limacomp)
options(cli.progress_show_after = Inf, width = 100)

adjusted_rand <- function(a, b) {
  counts <- table(a, b)
  pairs <- function(x) sum(choose(x, 2))
  margins <- c(pairs(rowSums(counts)), pairs(colSums(counts)))
  chance <- prod(margins) / pairs(sum(counts))
  (pairs(counts) - chance) / (mean(margins) - chance)
}

# `truth` has a value for each row of the table that `X` was made from.
score <- function(truth, X, ..., seed = 1) {
  factors <- suppressMessages(mark_factors(X, ..., seed = seed))
  k <- length(unique(stats::na.omit(truth)))
  found <- lapply(list(k, NULL), function(k) {
    as.data.frame(suppressMessages(mark_domains(factors, k = k)))
  })
  index <- function(table) adjusted_rand(truth[table$point], table$domain)
  c(
    true_k = k, with_true_k = index(found[[1]]),
    chosen_k = nlevels(found[[2]]$domain), with_chosen_k = index(found[[2]])
  )
}

# Annotated tissues ----
tissue_scores <- function(folder, seed) {
  path <- function(...) file.path(folder, ...)
  of_genes <- function(table, counts, ...) {
    X <- as_pattern(table, marks = character(), ...)
    score(table$layer, X, "root_share", features = counts, seed = seed)
  }
  of_types <- function(table, ...) {
    score(table$layer, as_pattern(table, marks = "type", ...), seed = seed)
  }
  spots <- utils::read.csv(path("cortex-spots", "spots.csv"))
  cells <- utils::read.csv(path("cortex-cells", "cells.csv"))
  counts <- readRDS(path("cortex-cells", "counts.rds"))
  sections <- split(seq_len(nrow(cells)), cells$section)
  alone <- function(of) rowMeans(vapply(sections, of, numeric(4)))
  rbind(
    "spots" = of_genes(spots, readRDS(path("cortex-spots", "counts.rds"))),
    "cells, sections alone, genes" =
      alone(function(rows) of_genes(cells[rows, ], counts[, rows])),
    "cells, sections alone, types" =
      alone(function(rows) of_types(cells[rows, ])),
    "cells, together, genes" = of_genes(cells, counts, sample = "section"),
    "cells, together, types" = of_types(cells, sample = "section")
  )
}

# Made-up maps ----
waves <- function(at, scale) {
  angles <- at %*% matrix(stats::rnorm(120, 0, 1 / scale), 2)
  rowSums(cos(sweep(angles, 2, stats::runif(60, 0, 2 * pi), "+"))) / sqrt(30)
}

distances <- function(at, centres) {
  spatstat.geom::crossdist(at[, 1], at[, 2], centres[, 1], centres[, 2])
}

anywhere <- function(n) matrix(stats::runif(2 * n), n)

shapes <- list(
  layers = function(at) {
    depth <- at[, 1] + 0.3 * (at[, 2] - 0.5)^2
    1 + findInterval(depth, c(0.12, 0.18, 0.5, 0.57, 0.8))
  },
  rings = function(at) {
    1 + findInterval(distances(at, cbind(0.5, 0.5)), c(0.1, 0.25, 0.31, 0.47))
  },
  blobs = function(at) {
    centres <- as.matrix(expand.grid(c(0.15, 0.45, 0.8), c(0.17, 0.5, 0.83)))
    inside <- sweep(distances(at, centres), 2, stats::runif(9, 0.05, 0.09), "<")
    ifelse(rowSums(inside) > 0, 3 + max.col(inside) %% 2, 1 + (at[, 1] > 0.6))
  },
  patches = function(at) 1 + max.col(-distances(at, anywhere(16))) %% 8,
  contours = function(at) 1 + findInterval(waves(at, 0.15), c(-0.3, 0.7))
)

noise <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)

# Each turns the points' `effects` into marks, as arguments of `score()`.
kinds <- list(
  numbers = list(columns = 10, make = function(table, effects) {
    marks <- (effects / 3 + noise(nrow(table), 10)) %*%
      (diag(10) + 0.3 * noise(10, 10))
    list(as_pattern(data.frame(table, marks)), "identity")
  }),
  categories = list(columns = 12, make = function(table, effects) {
    gumbel <- -log(stats::rexp(length(effects)))
    odds <- sweep(0.8 * effects + gumbel, 2, stats::rnorm(12, 0, 0.5), "+")
    list(as_pattern(data.frame(table, type = factor(max.col(odds)))))
  }),
  counts = list(columns = 80, make = function(table, effects) {
    n <- nrow(table)
    cell_types <- noise(5, 80)[sample(5, n, replace = TRUE), ] / 2
    logs <- effects / 6 + cell_types + stats::rnorm(n, -0.3, 0.4) +
      rep(stats::rnorm(80, 0, 0.7), each = n)
    counts <- matrix(stats::rpois(length(logs), exp(logs)), n)
    list(as_pattern(table), "root_share", features = counts)
  })
)

# As in real data, the marks also drift within domains, and form tiny clumps.
made_up_score <- function(shape, kind, signal, points) {
  at <- anywhere(2500)
  if (points == "lattice") {
    at <- cbind(0:49 + rep(0:49 %% 2 / 2, each = 50), rep(0:49, each = 50)) / 50
  }
  truth <- shapes[[shape]](at + 0.02 * replicate(2, waves(at, 0.15)))
  columns <- kinds[[kind]]$columns
  effects <- noise(max(truth), columns)[truth, ] +
    0.12 * replicate(3, waves(at, 0.1)) %*% noise(3, columns)
  clumped <- rowSums(distances(at, anywhere(8)) < 0.02) > 0
  effects[clumped, ] <- rep(stats::rnorm(columns, 0, 2), each = sum(clumped))
  table <- data.frame(x = at[, 1], y = at[, 2])
  strength <- c(weak = 1, strong = 2.3, clean = 6)[[signal]]
  marks <- suppressMessages(kinds[[kind]]$make(table, strength * effects))
  do.call(score, c(list(truth), marks))
}

made_up_scores <- function() {
  cases <- expand.grid(
    shape = names(shapes), kind = names(kinds),
    signal = c("weak", "strong", "clean"), points = c("scattered", "lattice"),
    stringsAsFactors = FALSE
  )
  set.seed(1)
  scores <- do.call(rbind, do.call(Map, c(made_up_score, cases)))
  means <- lapply(c(cases, list(rep("all", nrow(cases)))), function(by) {
    rowsum(scores, by, reorder = FALSE) / sum(by == by[1])
  })
  do.call(rbind, means)
}

if (sys.nframe() == 0) {
  folder <- commandArgs(trailingOnly = TRUE)[1]
  if (!is.na(folder)) {
    loadNamespace("Matrix")
    scores <- suppressMessages(sapply(
      1:5, tissue_scores, folder = folder, simplify = "array"
    ))
    cat("Annotated layers: the mean of 5 seeds\n")
    print(round(cbind(
      rowMeans(scores, dims = 2),
      worst_with_true_k = apply(scores[, "with_true_k", ], 1, min)
    ), 2))
  }
  cat("\nMade-up maps of 2,500 points: means over 90 maps\n")
  print(round(made_up_scores(), 2))
}
