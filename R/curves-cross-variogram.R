# The cross variogram, t = (a_i - a_k)(b_i - b_k) / 2. It is the variogram of
# the mean of a and b less that of half their difference, so the engine needs no
# pair function of its own.

# Those two marks as the parts of one complex number, whose half square has t as
# its real part. `a` and `b` are first brought to one spread, or the larger
# would swamp the smaller.
paired_marks <- function(a, b) {
  a <- centre_columns(a)
  b <- centre_columns(b)
  ratio <- sqrt(sqrt(colSums(b^2)) / sqrt(colSums(a^2)))
  varies <- is.finite(ratio) & ratio > 0
  a <- a * down_rows(ifelse(varies, ratio, 0), a)
  b <- b * down_rows(ifelse(varies, 1 / ratio, 0), b)
  (a + b) / 2 + 1i * (a - b) / 2
}

# `variogram` gives the terms of the variogram, in the same scope.
cross_variogram_terms <- function(m, variogram) {
  z <- paired_marks(m$a$x, m$b$x)
  expected <- function(x) {
    sides <- lapply(m[c("a", "b")], function(side) side_moments(x, side$points))
    variogram(sides)$normaliser()
  }
  terms <- new_terms("half_square", z, z, sd_product(m))
  terms$expected <- function() expected(Re(z)) - expected(Im(z))
  terms
}

# The engine's component, in real numbers.
real_component <- function(component) {
  if (is.complex(component$a)) {
    component$a <- component$b <- cbind(Re(component$a), Im(component$a))
    component$weight <- cbind(component$weight, -component$weight)
  }
  component
}

is_cross_variogram <- function(setup) identical(setup$stat, "cross_variogram")
