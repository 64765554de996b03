# From a verb's arguments to the setup of its curves. The distances come later.

curve_setup <- function(family, X, stat, transform, parts, cross, whole,
                        normalise, correction, lambda, types, from, to,
                        given = NULL, data = NULL) {
  cross <- check_flag(cross, "cross")
  whole <- check_flag(whole, "whole")
  stat <- check_statistic(stat, family, whole)
  by_sd <- check_by_sd(normalise, stat)
  study <- read_study(X)
  correction <- check_correction(correction, study_space(study), family)
  marks <- study_marks(
    study, transform, whole, types, new_covariates(given, data, "given"), parts
  )
  setup <- update_setup(
    marked_setup(study, marks, from, to),
    family = family, stat = stat, correction = correction,
    normalise = !isFALSE(normalise), by_sd = by_sd,
    components = choose_components(marks, parts, cross, whole, max(study$given))
  )
  if (is.null(types)) refuse_from_to(setup, from, to)
  warn_if_other_question(setup)
  update_setup(
    setup, lambda = study_intensity(lambda, setup$study, study),
    lambda_given = !is.null(lambda) && !is.character(lambda)
  )
}

refuse_from_to <- function(setup, from, to) {
  given <- names(Filter(Negate(is.null), list(from = from, to = to)))
  if (!is.null(focal_type(setup))) given <- setdiff(given, "from")
  if (length(given) > 0) {
    stop_input(c(
      "{.arg {given[1]}} picks a type of point, but {.arg types} is not given.",
      i = if (has_categories(setup)) "{pair_advice(setup, from, to)}",
      i = "{.arg types} is a column other than the mark, or a factor. Tests then
           move marks only within a type."
    ))
  }
}

# The intensity at the points of a `study`, which is what remains of one that
# was `read`.
study_intensity <- function(lambda, study, read) {
  patterns <- read$samples[names(study$samples) %||% 1]
  values <- each_sample(study$samples, function(sample, pattern, lambda) {
    if (is.numeric(lambda) && is.null(dim(lambda)) && length(lambda) != 1) {
      lambda <- per_point(lambda, sample, "lambda")
    }
    read_intensity(lambda, pattern$X[sample$kept], sample$rows)
  }, patterns, split_argument(lambda, study, "lambda"))
  refuse_mixture(
    ifelse(lengths(values) > 0, "given an intensity", "given no intensity"),
    "Give {.arg lambda} for every sample, or for none.", "intensity"
  )
  unlist(values, use.names = FALSE)
}
