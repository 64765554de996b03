#' Curves given covariates
#'
#' Marks are often alike because something else is: the soil type, the depth,
#' the cell type. `given` asks what pattern remains after allowing for that. It
#' works alike in [lima()], [mark_cor()] and their relatives, and in
#' [mark_screen()], [mark_factors()] and [mark_domains()].
#'
#' Each coordinate is replaced by its least-squares residual on the covariates,
#' plus its mean. Curves, normalisers, tests and plots all take those as the
#' marks. `mark_gamma(given = ~ zone, breaks = )` is the residual variogram that
#' `gstat::variogram(z ~ zone)` gives. `summary(x)$explained` has the share of
#' each coordinate's variance that the covariates explain.
#'
#' @section The formula:
#' It may name `x` and `y`, the columns or images in `data`, and the pattern's
#' mark columns. A column that it names is no part of the mark. Terms are as in
#' [stats::lm()], such as `poly(x, y, degree = 2)` or `zone * depth`, and a
#' constant is always fitted. A covariate with a missing value is refused: fill
#' it in, or leave the point out. A name with several meanings gets the first of
#' the position, `data` and the mark column, with a warning if they differ.
#'
#' Each [sample][limacomp-samples] has its own fit, and `explained` is then the
#' share of the variance within samples. `data` has the rows of the table that
#' the samples came from, or their points sample after sample. Samples that were
#' changed since [as_pattern()] take only the second. A table whose own
#' positions or sample names show another order is refused.
#'
#' @section Tests:
#' Tests permute the residuals, so they are approximate. They need many more
#' points than coefficients, and residuals that are about as variable
#' everywhere. Counts and categories vary more in some levels of a factor than
#' in others. So for marks that are never negative, and are whole numbers or
#' have zeros, the default `strata` are the levels of the factors in `given`.
#' For other marks whose spread differs between the levels, give those as
#' `strata` yourself.
#'
#' A function as `null` simulates the marks, and each simulation gets its own
#' fit.
#' @examples
#' # Cobalt, beyond a broad trend
#' left <- mark_gamma(
#'   jura_soil, "clr", parts = "Co", given = ~ poly(x, y, degree = 2)
#' )
#' left
#' summary(left)$explained
#' @name limacomp-given
NULL
