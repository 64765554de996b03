# Maps with known domains.

# Three stripes of unequal width, each with one of the marks raised.
striped <- function(n = 500, shift = 2, X = scatter_in(n)) {
  stripe <- stripe_of(X)
  values <- matrix(rnorm(4 * length(stripe)), ncol = 4)
  values[, 1:3] <- values[, 1:3] + shift * diag(3)[stripe, ]
  marked(X, stats::setNames(as.data.frame(values), letters[1:4]))
}

stripe_of <- function(X) 1 + findInterval(coords_of(X)$x, c(0.5, 0.8))

coords_of <- function(X) spatstat.geom::coords(X)[c("x", "y")]

# The share of points whose domain is the commonest of their true one. It is 0
# if two true ones have the same.
agreement <- function(domains, truth) {
  counts <- table(truth, as.data.frame(domains)$domain)
  best <- max.col(counts, "first")
  sum(apply(counts, 1, max)) / sum(counts) * !anyDuplicated(best)
}

# A table of cells in two images whose rows alternate, with their counts.
two_images <- function(n = 600, genes = 30) {
  cells <- data.frame(
    x = runif(n), y = runif(n), image = c("b", "a"), stage = c("late", "early")
  )
  cells$layer <- 1 + (cells$x > 0.4)
  means <- matrix(exp(rnorm(2 * genes, 0, 0.6)), genes)[, cells$layer]
  counts <- matrix(rpois(length(means), means), genes)
  rownames(counts) <- paste0("g", seq_len(genes))
  X <- as_pattern(cells, marks = "stage", sample = "image")
  list(cells = cells, counts = counts, X = X)
}
