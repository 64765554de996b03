#' Compare groups of samples
#'
#' Tests whether the global curves differ between groups, such as treatments or
#' stages of a disease. It permutes the groups among *subjects*, never among
#' images or points, since those of one subject are alike whatever its group.
#' With a formula it also tests trends, slopes and pairs, given covariates. Of
#' domains, it tests whether each takes more of the points in one group.
#'
#' @section The test:
#' A subject's curve is pooled over its samples, and a group's is the plain mean
#' over its subjects. The groups' curves are joined end to end, and ranked among
#' those of the permuted groups as in [envelope_test()]. That is the graphical
#' functional ANOVA of `GET::graph.fanova()`. A group whose mean leaves its
#' envelope is higher or lower there than a random set of as many subjects.
#'
#' Each component has its own test, adjusted across the components. `"B:A"` does
#' not count again if it is the same curve as `"A:B"`, and a curve that is the
#' same in all subjects keeps p = 1 and does not count.
#'
#' @section A formula:
#' `~ term` fits a linear model to the subjects' curves at each distance. The
#' t values of the tested coefficients are joined end to end and ranked.
#'
#' * **A factor, text or flag**: each level against the first, in the order of
#'   [factor()].
#' * **An ordered factor**: the trend. That is the linear column of
#'   [stats::contr.poly()], and the model has no other.
#' * **A number or a date**: the slope. That of a date or a time is per day.
#' * **With `contrast`**: the first level named against the second, in their
#'   samples alone.
#'
#' The simulations permute the residuals of the model without the term (Freedman
#' and Lane, 1983). That is exact without covariates, and nearly so with them.
#' `GET::graph.flm()` does the same with coefficients in place of t values.
#'
#' * **Pairs.** If the term varies within subjects, a subject has a curve for
#'   each of its levels, and these are permuted within subjects. A subject seen
#'   at one level only takes no part. If each group numbers its own subjects,
#'   they are no pairs: use `subject = paste(group, subject)`.
#' * **A covariate that varies between a subject's samples** is first removed
#'   from their curves. Its effect comes from differences within subjects, and
#'   the error of that estimate is added to the standard error of t, with
#'   Satterthwaite's degrees of freedom.
#' * **Refused** are a term that the covariates determine, a term or covariate
#'   with gaps, and too few subjects to reach `alpha`. A component in which that
#'   follows from missing curves has no test, and the printout says so.
#'
#' @section What is left out:
#' Messages and the printout name all of it.
#' * A sample with fewer than `min_points` points, or with fewer of one of a
#'   component's categories, is left out of that component.
#' * So is a subject with no curve, as when a normalised type is absent from all
#'   its samples. A group with no subject left is named, and the test compares
#'   the others. With a formula, that needs the first level.
#' * A test uses the distances at which all its subjects have a value. If a few
#'   subjects would cost it over half of them, those subjects are left out.
#'
#' @section Domains:
#' A subject's value is the share of its points in a domain, on the arcsine-root
#' scale. Each domain is a component. Shares add up to 1, so where one domain
#' grows, others shrink. Domains are found without the groups, so the test is
#' not circular.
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
#' of 4 give 35, and three give 5,775. Pairs need 6 subjects to reach 0.05.
#' Without a formula, too few subjects give a warning.
#'
#' If there are at most `nsim + 1` ways (10,000 under `"auto"`), the test is
#' exact: it takes every assignment to the groups once, as long as that makes at
#' most six times as many curves, and `seed` plays no part. That matters with
#' few subjects. Random permutations then repeat, and how often each happens to
#' do so decides the ranks, which costs much power. GET always draws at random,
#' so there its p-values differ, and vary with its seed.
#'
#' @param x Global curves of several samples, from [mark_cor()] or a relative,
#'   unchanged. Or their domains, from [mark_domains()].
#' @param group A vector or factor with a value for each sample, matched by name
#'   if it has names. Or a string naming a column, or a one-sided formula with
#'   one term. Columns are those of `data`, and the mark columns that have one
#'   value in each sample.
#' @param subject A vector, factor or string, as for `group`: each sample's
#'   donor, animal or site.
#'   `NULL` takes each sample as a subject of its own, and warns if a mark
#'   column joins samples within the groups, as a donor's does.
#' @param nsim A whole number of permutations, two for two stages, or the string
#'   `"auto"`, as in [envelope_test()].
#' @param adjust A string: a method of [stats::p.adjust()], applied across the
#'   components.
#' @param type A string, the measure of extremeness: `"erl"` or `"area"`.
#' @param data A data frame with a row for each sample. One of its columns, or
#'   its row names, holds the samples' names. If the samples are only numbered
#'   and no column looks like names, rows are taken by position, with a message.
#' @param given A one-sided formula of columns: the covariates. It needs a
#'   formula in `group`, and so does `contrast`.
#' @param contrast A vector of two levels of the term, such as
#'   `c("treated", "control")`.
#' @param min_points A whole number: the fewest points with which a sample
#'   counts. `NULL` is 10 with a formula. Without one it is 0, and a warning
#'   names the samples that 10 would leave out.
#' @inheritParams envelope_test
#' @return An object of class `limacomp_comparison`. `as.data.frame()` has a row
#'   for each component, with `component`, `p`, `p_adjusted` and `significant`;
#'   `z`, `r_peak` and `leading`, the largest gap from the permuted means in
#'   their sd, with its distance and its group, level or term; `nsim`; `bound`;
#'   `subjects`, the number that took part; and `estimate`, the coefficient at
#'   `r_peak` in the curve's unit. Without a formula, that is the leading
#'   group's gap from the mean. `as.array()` gives the subjects' curves, r by
#'   component by subject. [significant_ranges()] says which group differs at
#'   which distances, and [plot()][plot.limacomp_comparison] draws the curves.
#' @references Mrkvička, T., Myllymäki, M., Jílek, M. and Hahn, U. (2020). A
#'   one-way ANOVA test for functional data with graphical interpretation.
#'   *Kybernetika* 56, 432-458.
#'
#'   Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of
#'   reported significance levels. *Journal of Business and Economic
#'   Statistics* 1, 292-298.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' # Two proteins on the membranes of cells infected by two strains of influenza
#' flu <- spatstat.data::flu
#' stained <- flu$stain == "M2-M1"
#' curves <- mark_kappa(flu$pattern[stained], parts = "M2:M1", rmax = 200)
#' comparison <- compare_groups(curves, flu$virustype[stained], seed = 1)
#' comparison
#' significant_ranges(comparison)
#' plot(comparison)
#'
#' # The same, given how many points an image has
#' images <- data.frame(
#'   virus = flu$virustype, points = sapply(flu$pattern, \(X) X$n)
#' )
#' compare_groups(curves, ~virus, given = ~ log(points), data = images)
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
    alpha = check_level(alpha, "alpha"), alternative = "two.sided",
    adjust = check_choice(adjust, stats::p.adjust.methods, "adjust"),
    type = check_choice(type, c("erl", "area"), "type")
  )
  options <- c(options, check_schedule(nsim, 1e6, options$alpha, NULL))
  threads <- check_threads(threads)
  design <- read_design(group, subject, data, given, contrast, values$setup)
  before <- subjects_with_values(values, design$of_sample)
  values <- usable_values(values, design, min_points)
  plan <- if (has_formula(design)) model_plan else group_plan
  plan <- plan(values, design, options)
  comparison <- c(
    list(setup = without_points(values$setup), seed = choose_seed(seed)),
    plan$kept, subjects = list(design$subjects)
  )
  comparison$about <- design$about
  comparison$likely_subjects <- design$likely_subjects
  comparison$contrasts <- values$contrasts
  comparison$coordinate_names <- colnames(values$setup$coordinates)
  outcome <- run_comparison(comparison, plan, threads)
  comparison <- new_comparison(comparison, outcome)
  after <- subjects_with_values(values, design$of_sample)
  comparison$notes <- c(
    values$notes, absence_notes(comparison, before, after)
  )
  tell_design(comparison)
  comparison
}

read_design <- function(group, subject, data, given, contrast, setup) {
  used <- unlist(lapply(Filter(is_formula, list(group, given)), all.vars))
  columns <- sample_columns(data, setup, used)
  named <- c(used, unlist(Filter(is_string, list(group, subject))))
  for (name in intersect(named, intersect(names(data), names(columns)))) {
    columns[[name]] <- tidy_labels(columns[[name]], name)
  }
  if (is_formula(group)) {
    if (length(subject) > 1) {
      subject <- stats::setNames(
        tidy_labels(subject, "subject"), names(subject)
      )
    }
    design <- formula_design(group, subject, given, contrast, columns, setup)
  } else {
    refuse_given(
      list(given = given, contrast = contrast),
      "needs a formula in {.arg group}",
      "Name its column, as in
       {.code compare_groups(x, ~ stage, data = images)}."
    )
    design <- group_design(group, subject, columns, setup)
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
    least <- check_count(min_points %||% usual_min_points, "min_points", 0)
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
      curves = unlist(lapply(fits, unit_residuals)), labels = design$strata,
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
    size[3], comparison$options,
    function(stage, keep) run_stage(runner, stage),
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
