# Arithmetic on the columns of a matrix.

take_rows <- function(x, rows) {
  if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
}

# The indices of the values of some items, where each has so many in a row.
stretches <- function(items, each) {
  rep((items - 1) * each, each = each) + seq_len(each)
}

# A value for each column of `x`, repeated down its rows. `rep(each =)` would
# repeat the names too, which is many times slower.
down_rows <- function(values, x) rep.int(values, rep.int(nrow(x), ncol(x)))

# The second pass makes the mean of a constant exactly that constant.
column_means <- function(x) {
  mean <- colMeans(x)
  mean + colMeans(x - down_rows(mean, x))
}

centre_columns <- function(x) x - down_rows(column_means(x), x)

# Sets to zero what is only the rounding error of sums of size `scale`.
cancel <- function(x, scale) replace(x, abs(x) <= 1e-13 * scale, 0)
