# A setup is a study and all that defines its curves, as plain data. Every
# result carries one, so its fields are part of the saved format.

saved_format <- 3L

# Each step fills in its own fields, and the others keep these values.
setup_fields <- list(
  # The marks. `source` has the `transform` and how it was applied, `used` the
  # columns that it read, and `bundles` the mark of each coordinate.
  coordinates = NULL, t = NULL, method = "identity", notes = NULL,
  source = NULL, used = NULL, bundles = NULL, totals = NULL,
  uneven_counts = FALSE,
  # The covariates. `given` has their `formula` as text and the shares that they
  # `explained`, and `levels` are the strata of a test that is given none.
  given = NULL, design = NULL, levels = NULL,
  # The points' types, and flags for the focal points and the neighbours.
  types = NULL, from = NULL, to = NULL,
  # The curves. `family` is "local", "global", "K", "L" or "nn".
  family = "global", components = NULL, stat = NULL, normalise = FALSE,
  # Whether the normaliser is the product of the standard deviations.
  by_sd = FALSE,
  # The weights. A screen and `neighbours` keep in `r` only the classes with a
  # pair, and count those in `pairs`.
  correction = "none", lambda = NULL, lambda_given = FALSE,
  kernel = NULL, r = NULL, bw = NULL, breaks = NULL, pairs = NULL,
  neighbours = NULL
)

# These have a value for each point, sample after sample.
point_fields <- c(
  "coordinates", "totals", "design", "levels", "types", "from", "to", "lambda"
)

new_setup <- function(study, ...) {
  stopifnot(inherits(study, "limacomp_study"))
  setup <- c(list(format = saved_format, study = study), setup_fields)
  update_setup(structure(setup, class = "limacomp_setup"), ...)
}

# Unlike `$<-`, this neither adds a field nor drops one that becomes NULL.
update_setup <- function(setup, ...) {
  values <- list(...)
  stopifnot(names(values) %in% names(setup))
  replace(setup, names(values), values)
}

is_local <- function(setup) setup$family == "local"

is_cumulated <- function(setup) setup$family %in% c("K", "L")

has_stat <- function(setup, stats) {
  is.character(setup$stat) && setup$stat %in% stats
}

has_categories <- function(setup) {
  grepl("categories", setup$method, fixed = TRUE)
}

setup_space <- function(setup) study_space(setup$study)

# Of a setup from `sample_setup()`.
only_sample <- function(setup) setup$study$samples[[1]]

largest_distance <- function(setup) max(setup$r, setup$breaks)

# The setup of the samples with these increasing `numbers`.
some_samples <- function(setup, numbers) {
  study <- setup$study
  if (length(numbers) == length(study$samples)) {
    return(setup)
  }
  points <- unlist(lapply(numbers, sample_points, study = study))
  setup[point_fields] <- lapply(setup[point_fields], take_rows, points)
  update_setup(setup, study = new_study(
    study$samples[numbers], study$given, study$one_table,
    lapply(study$labels, `[`, numbers)
  ))
}

# One sample's setup, as that of a pattern on its own.
sample_setup <- function(setup, number) {
  own <- some_samples(setup, number)
  update_setup(own, study = new_study(unname(own$study$samples)))
}

# A list of `work(setup)` for each sample: see `each_sample()`.
over_samples <- function(setup, work, ..., label = NULL) {
  each_sample(sample_numbers(setup$study), function(number, ...) {
    work(sample_setup(setup, number), ...)
  }, ..., label = label)
}

# Enough to print, plot and compare curves, but not to compute any.
without_points <- function(setup) {
  setup[setdiff(point_fields, "lambda")] <- list(NULL)
  update_setup(setup, study = without_samples(setup$study))
}

check_has_points <- function(setup) {
  if (is.null(setup$coordinates)) {
    stop_input(c(
      "{.arg x} was taken out of a large list of curves, so it does not hold the
       points.",
      i = "Use the whole list, or compute this component with {.arg parts}."
    ), class = "changed")
  }
  setup
}
