#' Studies of several samples
#'
#' A sample is one image, slide or plot. Give [lima()], [mark_cor()] or a
#' relative a list of patterns as `X`, or the result of
#' `as_pattern(data, sample = )`. [compare_groups()] then tests whether groups
#' of samples differ, and `vignette("studies")` works through an example.
#'
#' @section What samples share:
#' | Chosen from all samples together | Kept within each sample |
#' |---|---|
#' | coordinates, levels and detection limits | pairs of points |
#' | `r` and `bw` | means, variances and normalisers |
#' | the adjustment of local tests | permutations, strata and fitted nulls |
#'
#' Samples may differ in window, size and the levels present. They must have the
#' same unit and the same parts, and be all in the plane or all on networks. One
#' with fewer than 2 points, or no pair of the types `from` and `to`, is left
#' out, with a warning. Samples without names are named by their place.
#'
#' The default `rmax` follows the rule in [limacomp-weights], with the mean
#' intensity of all samples and their median window.
#'
#' @section Global curves:
#' The result is the pooled curve: at each distance, the mean of the samples'
#' curves \eqn{c_s(r)}, weighted by their sums of pair weights \eqn{W_s(r)},
#' \deqn{c(r) = \sum_s W_s(r) \, c_s(r) / \sum_s W_s(r),}{
#'   c(r) = sum_s W_s(r) c_s(r) / sum_s W_s(r),}
#' over the samples that have a value. `theo` is pooled alike.
#' `as.array(x, by = "sample")` has each sample's own. Since samples with more
#' pairs weigh more, a pooled K or L lies above their plain mean where pairs are
#' few.
#'
#' [envelope_test()] asks whether the marks are dependent in these samples. It
#' takes no account of subjects, so it says nothing about others like them.
#'
#' One component can be taken out of the list and tested, unless points times
#' components exceed a million. Then compute it on its own, with `parts`.
#'
#' @section Local curves:
#' Tables gain the column `sample`. `point` is the row in that sample, or in the
#' table that [as_pattern()] split. Functions that take one `point` also take
#' its `sample`, and maps have a panel for each sample that you choose.
#'
#' @section Arguments with a value for each point:
#' `types`, `strata` and `lambda` may be a list with an element for each sample,
#' matched by name if it has names. They may also be one vector, with a value
#' for each row of the table, or else for each point, sample after sample. A
#' column's name, an estimator or a function applies to each sample in turn, as
#' does a function given as `null`.
#'
#' `points` is a list that is named by sample, or a vector of the table's rows.
#' The rows of `permutations` run through the samples one after another.
#'
#' @examples
#' # Two plots whose positions overlap
#' set.seed(1)
#' trees <- data.frame(
#'   plot = rep(c("ridge", "valley"), each = 80),
#'   x = runif(160, 0, 200), y = runif(160, 0, 200)
#' )
#' trees$height <- rnorm(160, 20) + (trees$plot == "ridge") * trees$x / 30
#' plots <- as_pattern(trees, sample = "plot")
#'
#' curves <- mark_gamma(plots, normalise = TRUE)
#' as.array(curves, by = "sample")[20, , ]
#' envelope_test(curves, nsim = 199)
#'
#' plot(envelope_test(lima_tau(plots), nsim = 199))
#' @name limacomp-samples
NULL
