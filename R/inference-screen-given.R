# A screen with `given`. The engine takes each feature's fit off its values as
# it comes to them, so the matrix of residuals is never held.

# Adds the `coefficients`, and the shares `explained`. A feature that the
# covariates explain in full is left constant.
with_feature_fits <- function(marks, setup) {
  fits <- feature_fits(marks, setup)
  fits$explained[!marks$tested] <- NA
  marks$constant <- marks$constant | marks$tested & fits$explained > 1 - 1e-12
  marks$tested <- marks$tested & !marks$constant
  c(marks, fits)
}

are_like_counts <- function(marks) {
  has_zeros <- any(lengths(marks$points) < sum(marks$kept))
  marks$are_counts || (has_zeros && !is.null(marks$totals))
}
