#' Compare groups of samples
#'
#' Tests whether the global curves differ between groups, such as treatments or
#' stages of a disease. It permutes the groups among *subjects*, never among
#' images or points, since those of one subject are alike whatever its group.
#'
#' @section The test:
#' A subject's curve is pooled over its samples, and a group's is the plain mean
#' over its subjects. The groups' curves are joined end to end, and ranked among
#' those of the permuted groups as in [envelope_test()]. That is the graphical
#' functional ANOVA of `GET::graph.fanova()`. A group whose mean leaves its
#' envelope is higher or lower there than a random set of as many subjects.
#'
#' Each component has its own test, adjusted across the components. A subject
#' with no curve for a component, as when a normalised type is absent from all
#' its samples, is left out of that test, with a message. So is a distance at
#' which one of the remaining subjects has no value. A group with no subject
#' left is named, and the test compares the others. The printout counts only
#' subjects with a curve, as a range if the components differ.
#'
#' @section When to normalise:
#' A raw curve changes with the marks' means and variances, wherever the points
#' are. The connection function of two [categories()] is near the product of
#' their shares, so it differs between groups in which a type is merely more
#' common. To ask whether the *arrangement* differs, compare normalised curves:
#' those of [mark_kappa()], or with `normalise = TRUE`.
#'
#' @section How many subjects:
#' The subjects can be split into groups in only so many ways. Two groups of 3
#' give 10, so p is at least 0.1, however many images there are. Two groups
#' of 4 give 35, and three give 5,775. A warning says when there are too few to
#' reach `alpha`.
#'
#' If there are at most `nsim + 1` ways (10,000 under `"auto"`), the test is
#' exact: it takes every assignment to the groups once, as long as that makes at
#' most six times as many curves, and `seed` plays no part. That matters with
#' few subjects. Random permutations then repeat, and how often each happens to
#' do so decides the ranks, which costs much power. GET always draws at random,
#' so there its p-values differ, and vary with its seed.
#'
#' @param x Global curves of several samples, from [mark_cor()] or a relative,
#'   unchanged.
#' @param group A vector or factor with a value for each sample, matched by name
#'   if it has names. Or a string naming a mark column that has one value in
#'   each sample.
#' @param subject The same for each sample's subject: the donor, animal or site.
#'   `NULL` takes each sample as a subject of its own, and warns if a mark
#'   column joins samples within the groups, as a donor's does.
#' @param nsim A whole number of permutations, two for two stages, or the string
#'   `"auto"`, as in [envelope_test()].
#' @param adjust A string: a method of [stats::p.adjust()], applied across the
#'   components.
#' @param type A string, the measure of extremeness: `"erl"` or `"area"`.
#' @inheritParams envelope_test
#' @return An object of class `limacomp_comparison`. `as.data.frame()` has a row
#'   for each component, with `component`, `p`, `p_adjusted` and `significant`;
#'   `z`, `r_peak` and `leading`, the largest gap from the permuted means in
#'   their sd, with its distance and group; `nsim`; `bound`; and `subjects`, the
#'   number that had a curve. `as.array()` gives the subjects' curves, r by
#'   component by subject. [significant_ranges()] says which group differs at
#'   which distances, and [plot()][plot.limacomp_comparison] draws the curves.
#' @references Mrkvička, T., Myllymäki, M., Jílek, M. and Hahn, U. (2020). A
#'   one-way ANOVA test for functional data with graphical interpretation.
#'   *Kybernetika* 56, 432-458.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' # Two proteins on the membranes of cells infected by two strains of influenza
#' flu <- spatstat.data::flu
#' stained <- flu$stain == "M2-M1"
#' curves <- mark_kappa(flu$pattern[stained], parts = "M2:M1", rmax = 200)
#' comparison <- compare_groups(curves, flu$virustype[stained], seed = 1)
#' comparison
#' significant_ranges(comparison)
#' plot(comparison)
#' @export
compare_groups <- function(x, group, subject = NULL, nsim = 9999, ...,
                           alpha = 0.05, adjust = "BH", type = "erl",
                           seed = NULL, threads = NULL) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give the curves to compare.")
  setup <- unchanged_setup(x)
  if (is_local(setup)) {
    stop_input(c(
      "{.arg x} holds local curves, and a subject needs one curve.",
      i = "Use {.fn mark_cor} or a relative in place of {.fn lima}."
    ))
  }
  curves <- checked_by_sample(x)
  if (missing(group)) {
    stop_input("{.arg group} is missing: give the group of each sample.")
  }
  options <- list(
    alpha = check_level(alpha), alternative = "two.sided",
    adjust = check_choice(adjust, stats::p.adjust.methods, "adjust"),
    type = check_choice(type, c("erl", "area"), "type")
  )
  options <- c(options, check_schedule(nsim, 1e6, options$alpha, NULL))
  threads <- check_threads(threads)
  design <- read_design(group, subject, setup)
  options <- with_exact_test(options, tabulate(design$subjects$group))
  comparison <- list(
    setup = without_points(setup), options = options, seed = choose_seed(seed),
    subjects = design$subjects,
    curves = subject_curves(curves, design$of_sample)
  )
  if (is.null(subject)) {
    comparison$likely_subjects <- likely_subjects(
      setup$study$labels, design$subjects$group
    )
  }
  comparison <- new_comparison(comparison, run_comparison(comparison, threads))
  tell_design(comparison)
  comparison
}

# Random permutations of a few subjects repeat, and how often each does would
# decide the ranks. So all assignments are taken once, where that costs little.
with_exact_test <- function(options, sizes) {
  curves <- if (is_auto(options)) 1e4 else max(options$nsim) + 1
  assignments <- count_assignments(sizes)
  options$exact <- count_splits(sizes) <= curves && assignments <= 6 * curves
  if (options$exact) options$nsim <- as.integer(assignments - 1)
  options
}

# Distance by subject by component.
subject_curves <- function(curves, subjects) {
  pooled <- lapply(split(seq_along(subjects), subjects), function(own) {
    pool_curves(curves$est, curves$weights, own)
  })
  size <- c(dim(curves$est)[1:2], length(pooled))
  aperm(array(unlist(pooled, use.names = FALSE), size), c(1, 3, 2))
}

run_comparison <- function(comparison, threads) {
  size <- dim(comparison$curves)
  groups <- comparison$subjects$group
  if (!has_workers()) threads <- thread_count(threads)
  check_memory(engine_memory("comparison", list(
    rows = size[1] * nlevels(groups), subjects = size[2], tests = size[3],
    nsim = largest_stage(comparison$options), threads = threads %||% 1
  )), "This comparison")
  request <- list(
    curves = as.vector(comparison$curves), distances = size[1],
    labels = as.integer(groups), groups = nlevels(groups),
    null = if (!comparison$options$exact) {
      list(seed = comparison$seed, strata = list(seq_along(groups)))
    }
  )
  runner <- new_runner("group_tests", request, threads)
  on.exit(close_runner(runner))
  run_stages(size[3], comparison$options, function(stage) {
    run_stage(runner, stage)
  })
}

# Each band is distance by group by component.
new_comparison <- function(comparison, outcome) {
  setup <- comparison$setup
  groups <- levels(comparison$subjects$group)
  sizes <- group_sizes(comparison)
  comparison$results <- data.frame(
    component = setup$components$names,
    findings_table(
      outcome, comparison$options, setup$r, groups, length(groups)
    ),
    subjects = as.integer(colSums(sizes))
  )
  if (comparison$options$exact) {
    comparison$results$nsim <- as.integer(outcome$used)
  }
  size <- c(length(setup$r), length(groups), ncol(sizes))
  bands <- lapply(outcome[band_names], array, size)
  structure(c(comparison, bands), class = "limacomp_comparison")
}
