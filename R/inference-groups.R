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
                           seed = NULL, threads = NULL, data = NULL,
                           given = NULL, contrast = NULL, min_points = NULL) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give the curves to compare.")
  values <- compared_values(x)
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
  design <- read_design(group, subject, data, given, contrast, values$setup)
  values <- usable_values(values, design, min_points)
  plan <- if (has_formula(design)) model_plan else group_plan
  plan <- plan(values, design, options)
  comparison <- c(
    list(setup = without_points(values$setup), seed = choose_seed(seed)),
    plan$kept, subjects = list(design$subjects)
  )
  comparison$about <- design$about
  comparison$likely_subjects <- design$likely_subjects
  comparison$notes <- values$notes
  comparison$contrasts <- values$contrasts
  comparison$coordinate_names <- colnames(values$setup$coordinates)
  outcome <- run_comparison(comparison, plan, threads)
  comparison <- new_comparison(comparison, outcome)
  tell_design(comparison)
  comparison
}

read_design <- function(group, subject, data, given, contrast, setup) {
  used <- unlist(lapply(Filter(is_formula, list(group, given)), all.vars))
  columns <- sample_columns(data, setup, used)
  if (is_formula(group)) {
    design <- formula_design(group, subject, given, contrast, columns, setup)
  } else if (is.null(given) && is.null(contrast)) {
    design <- group_design(group, subject, columns, setup)
  } else {
    stop_input(c(
      "{.arg {if (is.null(given)) 'contrast' else 'given'}} needs a formula in
       {.arg group}.",
      i = "Name its column, as in
           {.code compare_groups(x, ~ stage, data = images)}."
    ))
  }
  if (isTRUE(design$has_order)) {
    tell_user(c(
      "Each value of {.arg group} is a group of its own, in no order.",
      i = "For a slope or a trend use a formula, such as {.code ~ age}."
    ))
  }
  if (is.null(subject)) {
    others <- columns[!names(columns) %in% used]
    design$likely_subjects <- likely_subjects(
      lapply(others, `[`, !is.na(design$of_sample)), design$subjects$group,
      is_slope(design)
    )
  }
  design
}

usable_values <- function(values, design, min_points) {
  values$est[, , is.na(design$of_sample)] <- NA
  if (is.null(min_points) && !has_formula(design)) {
    warn_small_samples(values)
  } else {
    least <- check_min_points(min_points %||% usual_min_points)
    values <- without_small_samples(values, least)
  }
  without_patchy_subjects(values, design$of_sample)
}

# A plan has the engine's `request`, the `strata` of its permutations, and what
# the result has `kept`. Its `curves` are distance by subject by component.
group_plan <- function(values, design, options) {
  curves <- values$link(subject_curves(values, design$of_sample))
  groups <- design$subjects$group
  sizes <- tabulate(groups)
  options <- with_exact_test(
    options, count_splits(sizes), count_assignments(sizes)
  )
  list(
    request = list(curves = as.vector(curves), labels = as.integer(groups)),
    strata = list(seq_along(groups)),
    kept = list(options = options, curves = curves)
  )
}

model_plan <- function(values, design, options) {
  fits <- fit_models(values, design, options$alpha)
  each <- function(name, absent) {
    unlist(lapply(fits, function(fit) fit[[name]] %||% absent))
  }
  arrangements <- each("arrangements", 1)
  most <- max(arrangements)
  options <- with_exact_test(options, most / 2, most)
  # One stage can also be exact in just the components that have few subjects.
  is_single <- is.numeric(options$nsim) && length(options$nsim) == 1
  curves <- if (is_single) options$nsim + 1 else 0
  size <- c(length(values$setup$r), ncol(design$tested), length(fits))
  bands <- function(name) array(each(name, rep(NA, prod(size[1:2]))), size)
  list(
    request = list(
      curves = unlist(lapply(fits, engine_residuals)), labels = design$strata,
      models = lapply(fits, engine_model, curves)
    ),
    strata = unname(split(seq_along(design$strata), design$strata)),
    kept = list(
      options = options,
      curves = array(each("curves"), replace(size, 2, nrow(design$subjects))),
      coefficients = bands("coefficients"), errors = bands("errors"),
      # Covariates tell apart what the term alone does not.
      ways = pmax(each("ways"), arrangements / 2),
      faults = each("fault", NA_character_), enumerated = arrangements <= curves
    )
  )
}

# Random permutations of a few subjects repeat, and how often each does would
# decide the ranks. So all assignments are taken once, where that costs little.
with_exact_test <- function(options, ways, assignments) {
  curves <- if (is_auto(options)) 1e4 else max(options$nsim) + 1
  options$exact <- ways <= curves && assignments <= 6 * curves
  if (options$exact) options$nsim <- as.integer(assignments - 1)
  options
}

run_comparison <- function(comparison, plan, threads) {
  size <- dim(comparison$curves)
  joined <- length(joined_names(comparison))
  if (!has_workers()) threads <- thread_count(threads)
  check_memory(engine_memory("comparison", list(
    rows = size[1] * joined, subjects = size[2], tests = size[3],
    nsim = largest_stage(comparison$options), threads = threads %||% 1
  )), "This comparison")
  request <- c(plan$request, list(
    distances = size[1], groups = joined,
    null = if (!comparison$options$exact) {
      list(seed = comparison$seed, strata = plan$strata)
    }
  ))
  runner <- new_runner("group_tests", request, threads)
  on.exit(close_runner(runner))
  run_stages(
    size[3], comparison$options, function(stage) run_stage(runner, stage),
    fixed_between_subjects(array(request$curves, size)),
    mirror_components(comparison$setup)
  )
}

# Each band is distance by joined curve by component, and `z` is joined curve by
# component. With a formula the bands are t values.
new_comparison <- function(comparison, outcome) {
  setup <- comparison$setup
  names <- joined_names(comparison)
  size <- c(length(setup$r), length(names), length(setup$components$names))
  bands <- lapply(outcome[band_names], array, size)
  found <- findings_table(
    outcome, comparison$options, setup$r, names, length(names)
  )
  exact <- comparison$options$exact | comparison[["enumerated"]] %||% FALSE
  found$nsim[exact] <- as.integer(outcome$used)[exact]
  leading <- (seq_len(size[3]) - 1) * size[2] + outcome$leading
  peak <- (leading - 1) * size[1] + outcome$peak[leading]
  effects <- comparison[["coefficients"]] %||% (bands$obs - bands$central)
  comparison$results <- data.frame(
    component = setup$components$names, found,
    subjects = as.integer(colSums(
      rowsum(has_curve(comparison) + 0, comparison$subjects$subject) > 0
    )),
    estimate = as.vector(effects)[peak]
  )
  comparison$z <- matrix(outcome$z, size[2])
  comparison$counted <- counted_flags(outcome)
  structure(c(comparison, bands), class = "limacomp_comparison")
}
