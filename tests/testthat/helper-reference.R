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
  # In withr 3.0.2, `local_seed()` does not put the caller's state back.
  withr::local_preserve_seed()
  set.seed(seed)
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
# Tests of every statistic also meet cross curves that read only one mark.
despite_normaliser <- function(code) {
  classes <- paste0("limacomp_warning_", c("normaliser", "ignored"))
  suppressWarnings(code, classes = classes)
}

# Every statistic, and a user's own that is not symmetric.
every_statistic <- list(
  product = "product", variogram = "variogram", shimatani = "shimatani",
  moran = "moran", schlather = "schlather", isham = "isham",
  beisbart = "beisbart", focal = "focal", neighbour = "neighbour",
  differentiation = "differentiation", own = function(a, b) a^2 * sqrt(b)
)

whole_statistics <- c("product", "variogram", dense_centred)

# The combinations of statistic, scope and normalising that have a meaning.
meaningful_cases <- function(stats = names(every_statistic)) {
  cases <- expand.grid(
    stat = stats, local = c(FALSE, TRUE), normalise = c(FALSE, TRUE),
    stringsAsFactors = FALSE
  )
  no_normaliser <- cases$stat %in% c("shimatani", "schlather", "isham")
  none <- cases$stat == "focal" | (cases$normalise & no_normaliser)
  cases <- cases[!(cases$local & none), ]
  split(cases, seq_len(nrow(cases)))
}

case_curves <- function(case, X, ...) {
  estimator <- if (case$local) lima else mark_cor
  # The mean of one end of a cross pair warns that it ignores the other.
  suppressWarnings(classes = "limacomp_warning_ignored", despite_normaliser(
    estimator(X, every_statistic[[case$stat]], ..., normalise = case$normalise)
  ))
}

# As `expect_says()`, and no other warning comes with it.
expect_one_warning <- function(code, class, pattern) {
  warnings <- testthat::capture_warnings(expect_says(code, class, pattern))
  testthat::expect_length(warnings, 0)
}

expect_refusal <- function(code, pattern) {
  expect_says(code, "limacomp_error", pattern)
}

# The engine's test of curves that are distance by simulation.
engine_test <- function(curves, type, alternative = "two.sided", alpha = 0.05) {
  stage <- list(
    type = type, alternative = alternative, alpha = alpha, envelopes = TRUE,
    tests = 1L, skip = 0L, count = ncol(curves) - 1L
  )
  rank_curves(array(curves, c(dim(curves), 1)), stage, 1)
}

# Uniform points whose marks are Gaussian fields, with a nugget of 0.2.
field_pattern <- function(n = 150, names = "a", range = 0.15, seed = 1) {
  withr::with_seed(seed, {
    X <- scatter_in(n)
    root <- chol(0.8 * exp(-spatstat_distances(X) / range) + diag(0.2, n))
    values <- crossprod(root, matrix(rnorm(n * length(names)), n))
    marked(X, stats::setNames(as.data.frame(values), names))
  })
}
