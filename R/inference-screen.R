#' Screen many features for a spatial pattern
#'
#' Gives each feature, such as each gene of a tissue, its own global envelope
#' test of random labelling, and adjusts the p-values across the features. It is
#' the test that [envelope_test()] makes of `mark_gamma(breaks = )`, with the
#' same permutations for the same seed, but for thousands of features at once.
#'
#' @section Counts:
#' A spot with a larger total has more of every gene, so wherever the totals
#' have a pattern, every gene's counts have one. Dividing by the total is not
#' enough, since shares of small totals are noisier. `transform = "root_share"`
#' takes \eqn{\sqrt{count / total}}{sqrt(count / total)}, which keeps zeros, and
#' permutes only among points with [similar_totals()]. A point's total is the
#' sum of all the features, so give all genes and not a selection. A warning
#' says when fewer than ten features hold most of the counts, as their pattern
#' then shows in every share. Points with a total of 0 are left out, with a
#' warning.
#'
#' Log-normalised values have the same uneven noise. For them give
#' `strata = similar_totals()`, which takes the totals from the counts of a
#' `SpatialExperiment` or `Seurat` object, or your own strata of depth.
#'
#' @section Beyond the cell types:
#' A marker of a cell type has a pattern wherever that type has one.
#' `given = ~ cell_type` screens what is left of each feature after least
#' squares on the covariates: see [limacomp-given]. Counts vary more in a type
#' where they are higher. So if the features are counts, or have zeros and no
#' negative value, the default `strata` are the levels of the factors in
#' `given`, with similar totals inside each under `"root_share"`.
#'
#' The residuals are never held as a matrix, but they have no zeros, so a rare
#' feature takes as long as a common one.
#'
#' @section Pairing points with the matrix:
#' Names decide which side of `features` has the points, and in what order. The
#' points of `X` are named by the row names of its table or its marks, by a
#' column of distinct texts, such as barcodes, or by a column of distinct
#' numbers with a name such as `cell_id`. Points that only one of the two has
#' are left out, and you are told. If each has names that the other lacks, that
#' is an error.
#'
#' Without names the size decides, and the points must be in the same order. A
#' square matrix is then refused.
#'
#' @section Features without a test:
#' A constant feature has `p = NA`, and so has one with a missing value, with a
#' warning. Neither counts in the adjustment. A point where every feature is
#' missing is left out. Repeated names are made distinct, with a message.
#'
#' @section Time and memory:
#' Time grows with the features, the pairs within the last of `breaks`, and the
#' permutations. A feature that is non-zero at no more than one point in 25
#' costs less, the rarer it is, and the variogram of counts up to 15 costs about
#' half. A sparse matrix is never made dense. Under a `future` plan each worker
#' gets only its own block of features: see [limacomp-large].
#'
#' @param X One sample: a `ppp`, an `lpp` or `sf` data, with or without marks,
#'   or a `SpatialExperiment` or `Seurat` object (see [limacomp-tissues]).
#' @param features A numeric matrix, dense or from the Matrix package, with the
#'   points along either side. `NULL` is the numeric marks of `X`. For a
#'   `SpatialExperiment` or `Seurat` object it is a string, the assay's name;
#'   `NULL` is the log-normalised assay, or the counts under `"root_share"`.
#' @param stat A string: `"variogram"` or `"moran"`. See [limacomp-statistics].
#' @param transform A string: `"identity"`, or `"root_share"` for counts.
#' @param breaks An increasing numeric vector: the ends of the distance classes.
#'   `NULL` is five classes of equal width, up to the default `rmax` or the
#'   median distance to the 100th neighbour, whichever is smaller. Classes with
#'   no pair are dropped.
#' @param neighbours A whole number, in place of `breaks`: the five classes end
#'   at the median distance to that neighbour, as in [lima()].
#' @param nsim `"auto"`, which gives each feature as many permutations as it
#'   needs, or one or two whole numbers, as in [envelope_test()].
#' @param max_nsim A number: the most permutations in a stage of `"auto"`.
#' @param strata [similar_totals()], a string naming a column of labels in `X`,
#'   a factor with a value for each point, or a formula as in [envelope_test()].
#'   Values then move only within a stratum. `NULL` is no strata, or similar
#'   totals under `"root_share"`; with `given`, see the section below.
#' @param given A one-sided formula of covariates, such as `~ cell_type`. It may
#'   name `x` and `y`, what is in `data`, and mark columns, which are then not
#'   screened.
#' @param data For `given` and `strata`: a data frame with a row for each point,
#'   or a named list of spatstat images.
#' @inheritParams envelope_test
#' @return An object of class `limacomp_screen`. `as.data.frame()` has a row for
#'   each feature, `print()` shows the strongest and `plot()` their curves: see
#'   [limacomp-screens].
#' @examples
#' # Simulated counts of 50 genes at 400 spots. The depth grows to the east,
#' # and only the first five genes have a pattern of their own.
#' set.seed(1)
#' spots <- expand.grid(x = 1:20 * 100, y = 1:20 * 100)
#' rate <- matrix(1 + spots$x / 1000, 400, 50)
#' rate[, 1:5] <- rate[, 1:5] * exp(sin(spots$y / 200))
#' counts <- matrix(rpois(length(rate), rate), 400)
#' colnames(counts) <- paste0("gene", 1:50)
#'
#' screen <- mark_screen(as_pattern(spots), counts, transform = "root_share")
#' screen
#' plot(screen, 1:2)
#' @export
mark_screen <- function(X, features = NULL, ..., stat = "variogram",
                        transform = "identity", breaks = NULL, nsim = "auto",
                        max_nsim = 1e6, alpha = 0.05, adjust = "BH",
                        strata = NULL, seed = NULL, threads = NULL,
                        neighbours = NULL, given = NULL, data = NULL) {
  check_dots(...)
  if (missing(X)) stop_input("{.arg X} is missing: give a point pattern.")
  stat <- check_choice(stat, c("variogram", "moran"), "stat")
  transform <- check_choice(transform, feature_transforms, "transform")
  alpha <- check_level(alpha, "alpha")
  options <- c(check_schedule(nsim, max_nsim, alpha, NULL), list(
    alpha = alpha, null = "total", alternative = "two.sided",
    adjust = check_choice(adjust, stats::p.adjust.methods, "adjust"),
    type = check_type(NULL, nsim)
  ))
  if (!missing(max_nsim)) warn_idle_limit(options)
  threads <- check_threads(threads)

  by <- if (inherits(strata, "formula")) new_covariates(strata, data, "strata")
  covariates <- if (is.null(by) || !is.null(given)) {
    new_covariates(given, data, "given")
  }
  refuse_sample_list(X, "Give its own {.arg features}.")
  if (is_container(X)) refuse_samples(read_container(X, features), "X")
  reserved <- c(covariate_columns(covariates), covariate_columns(by))
  marks <- feature_marks(X, features, transform, reserved)
  setup <- update_setup(
    marks$setup, stat = stat, uneven_counts = has_uneven_depth(marks)
  )
  if (!is.null(covariates)) {
    setup <- with_design(setup, covariates, are_like_counts(marks))
    marks <- with_feature_fits(marks, setup)
    setup <- with_explained(setup, marks$explained)
  }
  setup <- with_screen_classes(setup, breaks, neighbours, thread_count(threads))
  strata <- screen_strata(strata, data, setup, marks)
  setup <- update_setup(setup, study = with_labels_only(setup$study, NULL))
  screen <- list(
    setup = setup, options = options,
    permutations = choose_permutations(setup, strata, NULL, seed)
  )
  check_memory(screen_memory(screen, marks, threads), "This screen")
  tell_repeated_positions(screen)
  note <- uneven_depth_note(screen)
  if (!is.null(note)) tell_user("{note}")
  new_screen(screen, marks, run_screen(screen, marks, threads))
}

screen_strata <- function(strata, data, setup, marks) {
  is_share <- setup$method == "root_share"
  if (is.null(strata)) {
    return(if (is_share) share_strata(setup, marks$totals) else setup$levels)
  }
  if (is_similar_totals(strata)) {
    setup$totals <- screen_totals(marks, is_share)
  } else if (is_share) {
    tell_user(c(
      "Permuting within your {.arg strata}, and not within similar totals.",
      i = "For both, give their {.fn interaction} with classes of the totals."
    ))
  }
  read_strata(strata, setup, data)
}

screen_totals <- function(marks, is_share) {
  from_counts <- !is_share && !marks$are_counts && !is.null(marks$depth)
  totals <- if (from_counts) marks$depth()[marks$kept] else marks$totals
  if (is.null(totals) || anyNA(totals)) {
    stop_input(c(
      "{.fn similar_totals} needs totals, but negative or missing values in
       {.arg features} give none.",
      i = "Give the strata yourself, as in
           {.code strata = cut(rank(depth), 25)}."
    ), class = "total")
  }
  totals
}

# The default for root shares: similar totals, within any levels that are given.
share_strata <- function(setup, totals) {
  levels <- setup$levels %||% rep(1L, length(totals))
  similar <- function(x) if (length(x) > 1) total_strata(NULL, x) else 1
  # The user did not ask for these strata, so one alone is no cause to warn.
  strata <- paste(levels, suppressWarnings(
    stats::ave(totals, levels, FUN = similar),
    classes = "limacomp_warning_ignored"
  ))
  warn_if_tiny_totals(totals, strata, setup$study$rows)
  match(strata, strata)
}

uneven_depth_note <- function(screen) {
  if (screen$setup$uneven_counts && !screen$permutations$stratified) {
    paste(
      "The features are raw counts with uneven totals, so depth alone can make",
      "them significant: use transform = \"root_share\"."
    )
  }
}
