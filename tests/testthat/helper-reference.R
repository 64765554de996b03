# The stored figures, and small patterns for the tests of curves.

reference_table <- function(name, ...) {
  file <- paste0(name, ".csv")
  utils::read.csv(testthat::test_path("fixtures", "reference", file), ...)
}

soil_parts <- c("sand", "silt", "clay")

reference_pattern <- function(columns = soil_parts) {
  points <- reference_table("points")
  spatstat.geom::ppp(points$x, points$y, marks = points[columns])
}

reference_permutations <- function() {
  unname(as.matrix(reference_table("permutations", header = FALSE)))
}

# Uniform points in the unit square, with positive marks `a`, `b`, and so on.
random_pattern <- function(n = 30, parts = 3, seed = 1) {
  withr::local_seed(seed)
  marks <- matrix(exp(rnorm(n * parts, rep(seq_len(parts), each = n), 0.5)), n)
  colnames(marks) <- make.unique(rep_len(letters, parts))
  spatstat.geom::ppp(runif(n), runif(n), marks = as.data.frame(marks))
}

with_marks <- function(X, marks) {
  X$marks <- marks
  X$markformat <- if (is.data.frame(marks)) "dataframe" else "vector"
  X
}

# Point k gets the mark of point `permutation[k]`.
relabel <- function(X, permutation) {
  marks <- spatstat.geom::marks(X)
  spatstat.geom::marks(X) <- if (is.null(dim(marks))) {
    marks[permutation]
  } else {
    marks[permutation, ]
  }
  X
}

clr_of <- function(parts) {
  logs <- log(unname(as.matrix(parts)))
  logs - rowMeans(logs)
}

# Each value must agree, where `expect_equal()` would compare their mean.
# Values near 0 are held to a thousandth of the largest one's tolerance.
expect_close <- function(actual, expected, tolerance = 1e-9, info = NULL) {
  actual <- as.vector(actual)
  expected <- as.vector(expected)
  if (!identical(is.na(actual), is.na(expected))) {
    return(testthat::fail("The lengths or the NA differ.", info = info))
  }
  scale <- pmax(abs(expected), max(abs(expected), 1e-300, na.rm = TRUE) / 1000)
  worst <- max(abs(actual - expected) / scale, 0, na.rm = TRUE)
  message <- sprintf("The values differ by a relative %g.", worst)
  testthat::expect(worst <= tolerance, message, info = info)
}

# For tests of the values, when the marks happen to have a mean near 0.
despite_normaliser <- function(code) {
  suppressWarnings(code, classes = "limacomp_warning_normaliser")
}
