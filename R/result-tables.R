#' Tables and summaries of curves and tests
#'
#' Results are plain R objects. They survive [saveRDS()], and later versions of
#' limacomp open them; load the package before printing one.
#' In all of them, `point` is the row of your pattern, or of
#' the table that you gave to [as_pattern()], even after points were left out.
#'
#' `as.array()` is r by point by component for local curves, and r by component
#' for global ones. `as.data.frame()` has these columns:
#'
#' | Result | Columns |
#' |---|---|
#' | local curves | `point`, `component`, `r`, `value`, `theo` |
#' | global curves | `component` (if several), `r`, `theo`, `est` |
#' | test | `point`, `component`, `p`, `p_adjusted`, `significant`, ... |
#'
#' `theo` is the value under random labelling. A test has one row for each test
#' made: `point` is `NA` if it is global, and `component` is `"combined"` if
#' several were joined. A point that could not be tested has `NA` for both
#' p-values, and is not significant.
#'
#' With several [samples][limacomp-samples], local curves and their tests gain
#' the column `sample`. Where samples have their own rows, `as.array()` names a
#' point as `"sample:row"`. [compare_groups()] describes a comparison's tables.
#'
#' | Column | Meaning |
#' |---|---|
#' | `z` | the largest gap from the simulated curves' mean, in their sd |
#' | `r_peak` | the distance of that gap |
#' | `leading` | the component of that gap |
#' | `nsim` | the simulations of the test's last stage |
#' | `bound` | `TRUE` where `p` is an upper bound, under `nsim = "auto"` |
#'
#' `z` keeps its sign, and for a one-sided test it is the furthest in that
#' direction. It measures evidence, and is no effect size: the same departure
#' gets a larger `z` where the points are denser. For the size, see
#' `plot(test, "departure")`. Nor is `z` a test: the simulated values are
#' skewed, so -3 can be significant where 5 is not. It is `NA` where all the
#' simulated curves tie, and in a test that was saved without it.
#'
#' @section Quadrants:
#' A local test has the column `quadrant`, as in a Moran scatterplot. Its first
#' word says whether the focal point's coordinate is above its mean, and its
#' second whether the neighbours' weighted mean at `r_peak` is above its own:
#' `"high-high"`, `"high-low"`, `"low-high"` or `"low-low"`. For `"A:B"` the
#' first is about A and the second about B. The means are those of the point's
#' sample, and a value at its mean is low. So a positive cross Moran is
#' `"high-high"` where both types are present, and `"low-low"` where both are
#' absent. `plot(test, "quadrant")` maps the significant points.
#'
#' With a focal type, as in `parts = "T", from = "beta"`, the neighbours are set
#' against what random labelling gives that point at `r_peak`, with the other
#' beta cells in place. The first word is still the cell's own mark, and a beta
#' cell is no T cell: one with unusually many around it is `"low-high"`.
#'
#' It is `NA` without an `r_peak`, for several components at once (combined,
#' `whole` or a function), and in a test that was saved without it.
#'
#' @section Which tests count:
#' The adjustment, the stages of `nsim = "auto"` and the printout's counts leave
#' out two kinds of test. Both keep their rows.
#'
#' * A curve that cannot vary under the null has `p` and `p_adjusted` of 1. Such
#'   are a local product at a point whose own mark is 0, the curve of a type
#'   that its sample lacks, and a component in which all subjects have the same
#'   curve. The marks and the strata decide this, and not the simulations: a
#'   curve that could have varied counts, even if it never did.
#' * In a global test or a comparison, `"B:A"` does not count if it is the same
#'   curve as `"A:B"`, and gets that one's `p` and `p_adjusted`. Where the two
#'   differ, as under the isotropic correction, both count.
#'
#' A saved test keeps the table that it was saved with.
#'
#' @param x,object Curves from [lima()], [mark_cor()] or a relative, a test
#'   from [envelope_test()], or a comparison from [compare_groups()].
#' @param ... Not used.
#' @param by The string `"sample"` gives each sample's own global curves: r by
#'   component by sample, or with the column `sample`. `NULL` pools them.
#' @return An array, a data frame, or for `summary()` a list with `r`, `bw`,
#'   `kernel`, `correction`, `lambda` (at each point, or `NULL`), `components`,
#'   `points` (the rows used), `stat`, `normalise`, `notes` (what was done to
#'   the marks) and `breaks`. With `given` it has that formula as text, and
#'   `explained`, the share of each coordinate's variance that it explains. For
#'   a test it also has `nsim`, `alpha`, `null`,
#'   `alternative`, `adjust`, `type`, `seed`, `counts` and, under
#'   [stationary()], `model`.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", parts = c("Cd", "Pb"))
#' summary(curves)$bw
#' as.array(curves)[1:3, "7", ]
#' head(as.data.frame(envelope_test(curves, nsim = 199, seed = 1)))
#' @name limacomp-results
NULL

#' @rdname limacomp-results
#' @export
summary.limacomp_local <- function(object, ...) {
  setup <- setup_of(object, "object")
  fields <- c("r", "bw", "kernel", "correction", "lambda", "stat", "normalise")
  marked <- without_places(setup)
  if (setup$by_sd) marked$normalise <- "sd"
  new_summary(
    c(marked[fields], list(
      components = setup$components$names, points = marked$study$rows,
      notes = setup$notes, breaks = setup$breaks,
      samples = if (has_samples(setup$study)) marked$study$sizes,
      given = setup$given$formula, explained = explained_shares(setup)
    )),
    setup_title(setup), setup_lines(setup)
  )
}

#' @rdname limacomp-results
#' @export
summary.limacomp_global <- summary.limacomp_local

#' @rdname limacomp-results
#' @export
summary.limacomp_test <- function(object, ...) {
  object <- upgraded_test(object)
  new_summary(
    c(
      summary.limacomp_local(object), object$options,
      list(
        seed = object$permutations$seed, counts = test_counts(object),
        model = null_of(object)$model(object)
      )
    ),
    paste("envelope test of the", setup_title(object$setup)),
    c(setup_lines(object$setup), test_lines(object))
  )
}

new_summary <- function(fields, title, lines) {
  structure(fields, title = title, lines = lines, class = "limacomp_summary")
}

#' @export
print.limacomp_summary <- function(x, ...) {
  write_summary(attr(x, "title"), attr(x, "lines"))
  invisible(x)
}

#' @export
print.limacomp_test <- function(x, ...) {
  print(summary(x))
  invisible(x)
}

#' @export
print.limacomp_domains <- print.limacomp_test

#' @export
print.limacomp_factors <- print.limacomp_test

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_test <- function(x, ...) {
  upgraded_test(x)$results
}
