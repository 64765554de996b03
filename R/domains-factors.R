#' Which mixes of the marks vary over the map
#'
#' Finds the mixes of the marks' coordinates that are most alike between
#' neighbours: groups of elements that rise and fall together, or modules of
#' genes. The neighbours and the number of factors are chosen from the data.
#'
#' @param X A marked point pattern, as for [lima()]: a `ppp`, an `lpp` or `sf`
#'   data. Or a list of them, one for each sample, which then share their
#'   factors. Or a `SpatialExperiment` or `Seurat` object, with any number of
#'   samples.
#' @param transform What the marks are, as for [lima()]. For `features`, the
#'   string `"identity"` (the default) or, for counts, `"root_share"`: the
#'   square root of each count's share of its point's total.
#' @param features A matrix, dense or sparse, or the name of an assay, to use in
#'   place of the marks: see [mark_screen()]. A sparse one is never made dense.
#'   With samples, one matrix for all, or a list with one for each. Points are
#'   paired by name. Without names they are the rows of the table that
#'   [as_pattern()] split into samples, or else come sample after sample.
#' @param parts A character vector: the coordinates or features to use. `NULL`
#'   is all. They are chosen after the transform.
#' @param neighbours A whole number up to 1,000: the nearest points that a point
#'   is compared with. `NULL` chooses it.
#' @param given A one-sided formula, such as `~ depth + batch`, or `NULL`: see
#'   [lima()]. What it explains, within each sample, is taken out of the
#'   coordinates first. A domain's profile is still that of the marks
#'   themselves.
#' @param data A data frame with a row for each point, or a named list of pixel
#'   images: variables for `given`, besides `x`, `y` and the other mark columns.
#' @param align `TRUE` centres each sample on its own, which removes differences
#'   between batches, and real ones with them. `NULL` is `TRUE` unless the marks
#'   are categories, since an image may hold one kind of tissue only.
#' @param seed A whole number, for the random draws. `NULL` draws one, which the
#'   result keeps.
#' @param factors A whole number: how many factors to keep. `NULL` keeps those
#'   that exceed chance.
#' @inheritParams envelope_test
#'
#' @section Method:
#' These are the minimum/maximum autocorrelation factors of Switzer and Green
#' (1984).
#'
#' 1. The coordinates are centred, and reduced to at most 30 principal
#'    components. Separate numbers are scaled to variance 1 first, since their
#'    units differ; `features` are not. For more than 320 coordinates the
#'    components are approximate.
#' 2. The number of neighbours, m, is the one of 3, 6, 12, 24, 48 and 96 whose
#'    mean predicts a point's own components with the least squared error. It is
#'    at most a quarter of a usual sample. Neighbours are the nearest in the
#'    point's sample, along the network if there is one, with all that tie.
#'    Points at its own position do not count.
#' 3. With the components scaled to variance 1, let C be their covariance with
#'    the neighbours' mean. The eigenvectors of \eqn{(C + C^T) / 2} give the
#'    factors, and the eigenvalues their autocorrelations. Factors are
#'    uncorrelated, and have mean 0 and mean square 1.
#' 4. A factor is kept if its autocorrelation exceeds the largest in all of 39
#'    relabellings: within samples if they are aligned, else over all points. So
#'    marks without a pattern keep none, about 39 times in 40.
#' 5. A loading is the correlation of a coordinate with a factor. Each factor's
#'    loading of largest size is positive.
#'
#' Steps 2 and 4 look at no more than 10,000 points, spread over the map. In a
#' larger study a factor must thus be strong enough to show in that many.
#'
#' @section Factors as marks:
#' `as_pattern()` of the result is a pattern, or a list of them, with the
#' factors as marks. Use it to describe them, as with
#' `mark_gamma(as_pattern(factors), "identity")`. Testing them against random
#' labelling is circular: they were chosen for their autocorrelation.
#'
#' @return A list of class `limacomp_factors`, with methods:
#' * `as.data.frame()`: a row for each point, with `point` (its row in `X`),
#'   `x`, `y`, `factor1`, `factor2` and so on, and `sample` if there are
#'   several.
#' * `summary()`: `factors` (a data frame of `factor` and `autocorrelation`),
#'   `loadings` (a matrix, coordinate by factor; NA for a constant coordinate),
#'   `neighbours`, `chance` (the autocorrelation to exceed), `align` and `seed`.
#' * [plot()][plot.limacomp_factors], [as_pattern()] and
#'   [sf::st_as_sf()][st_as_sf.limacomp_domains].
#' @references Switzer, P. and Green, A. A. (1984). Min/max autocorrelation
#'   factors for multivariate spatial imagery. Technical Report 6, Department of
#'   Statistics, Stanford University.
#' @seealso [mark_domains()] for the areas where the factors are alike.
#' @examples
#' factors <- mark_factors(jura_soil, "clr", seed = 1)
#' factors
#' round(summary(factors)$loadings, 2)
#' plot(factors)
#' @export
mark_factors <- function(X, transform = NULL, ..., features = NULL,
                         parts = NULL, neighbours = NULL, given = NULL,
                         data = NULL, align = NULL, seed = NULL, threads = NULL,
                         factors = NULL) {
  check_transform_dots(..., .transform = if (!is_string(transform)) transform)
  threads <- thread_count(threads)
  marks <- factor_marks(X, transform, features, parts, given, data)
  result <- find_factors(marks, neighbours, align, factors, seed, threads)
  if (ncol(result$scores) == 0) tell_no_factor(result, "There is no factor")
  result
}

find_factors <- function(marks, neighbours, align, factors, seed, threads) {
  study <- marks$setup$study
  chosen <- c(neighbours = is.null(neighbours), factors = is.null(factors))
  align <- check_flag(align %||% !has_categories(marks$setup), "align")
  if (!is.null(factors)) factors <- check_count(factors, "factors")
  neighbours <- check_factor_neighbours(neighbours, study)
  seed <- choose_seed(seed)
  refuse_piles(study)
  found <- run_task("factors", list(
    samples = engine_samples(study), coordinates = marks$coordinates,
    basis = centring_basis(study, align, marks$design), seed = seed,
    within_samples = align, neighbours = neighbours, factors = factors
  ), threads, "Finding factors")
  possible <- length(found$autocorrelations)
  if (isTRUE(factors > possible)) {
    stop_input(c(
      "{.arg factors} is {factors}, but these marks give at most {possible}.",
      i = "Give fewer, or leave {.arg factors} out to have it chosen."
    ))
  }
  n <- sum(study$sizes)
  names <- sprintf("factor%d", seq_len(length(found$scores) / n))
  sides <- list(marks$coordinates$names, names)
  structure(list(
    setup = marks$setup, parts = marks$parts,
    scores = matrix(found$scores, n, dimnames = list(NULL, names)),
    loadings = array(found$loadings, lengths(sides), sides),
    autocorrelations = found$autocorrelations, chance = found$chance,
    variances = found$variances,
    neighbours = as.integer(found$neighbours), chosen = chosen, align = align,
    seed = seed
  ), class = "limacomp_factors")
}

factor_autocorrelations <- function(factors) {
  factors$autocorrelations[seq_len(ncol(factors$loadings))]
}

tell_no_factor <- function(factors, consequence) {
  tell_user("{consequence}, since {no_factor_reason(factors)}.")
}

no_factor_reason <- function(factors) {
  if (length(factors$autocorrelations) == 0) {
    within <- factors$align && has_samples(factors$setup$study)
    return(paste0("the marks do not vary", if (within) " within samples"))
  }
  sprintf(
    paste(
      "the marks show no spatial pattern: their largest autocorrelation is %s,",
      "and relabelling reaches %s"
    ),
    signif(factors$autocorrelations[1], 2), signif(factors$chance, 2)
  )
}
