# The setup of several samples. Its `point_fields` run through the samples one
# after another, and it has two more fields:
# - `patterns`: for each sample, the fields that describe its own pattern;
# - `samples`: the `sizes` of those in use and of all that were `given`, by
#   name; whether they come from `one_table`; and their `labels`, the mark
#   columns that have one value in each.
# Its `space` is the widest sample's, without points, for the kind and the unit.

point_fields <- c(
  "rows", "coordinates", "types", "from", "to", "totals", "lambda"
)

has_samples <- function(setup) !is.null(setup[["samples"]])

samples_of <- function(setup) names(setup$samples$sizes)

# For each point, the number of its sample.
sample_index <- function(setup) {
  rep.int(seq_along(setup$samples$sizes), setup$samples$sizes)
}

sample_types <- function(types, samples) {
  patterns <- samples$patterns
  own <- split_argument(
    types, names(patterns), samples, patterns[[1]]$n_rows, "types"
  )
  unlist(unname(each_sample(patterns, function(pattern, types) {
    # A sample without types gets the error for too few.
    read_types(types %||% character(), pattern)
  }, own)))
}

# Adds the fields of each pattern, and leaves out the samples that have no pair.
with_samples <- function(setup, samples, marks, lambda) {
  patterns <- samples$patterns
  sizes <- lengths(lapply(patterns, `[[`, "rows"))
  index <- factor(rep.int(seq_along(sizes), sizes))
  usable <- usable_samples(setup, index[marks$kept], samples)
  setup <- take_points(setup, usable[index[marks$kept]])
  patterns <- patterns[usable]
  lambdas <- split_argument(
    lambda, names(patterns), samples, patterns[[1]]$n_rows, "lambda"
  )
  own <- each_sample(patterns, function(pattern, kept, lambda) {
    pattern_fields(pattern, kept, marks, lambda)
  }, split(marks$kept, index)[usable], lambdas)
  check_same_intensity(own)
  field <- function(name) unlist(lapply(own, `[[`, name), use.names = FALSE)
  n_own <- sum(vapply(own, own_rows, 0L))
  n_rows <- if (samples$one_table) own[[1]]$n_rows else n_own
  c(setup, list(
    rows = field("rows"), n_rows = n_rows, n_other = n_rows - n_own,
    lambda = field("lambda"), lambda_given = own[[1]]$lambda_given,
    space = widest_space(lapply(own, `[[`, "space")),
    patterns = lapply(own, function(x) x[!names(x) %in% point_fields]),
    samples = list(
      sizes = lengths(lapply(own, `[[`, "rows")), given = samples$given,
      one_table = samples$one_table,
      labels = sample_labels(patterns, marks$used), mark_columns = marks$used
    )
  ))
}

# A flag for each pattern. `index` is the pattern of each point of the setup.
usable_samples <- function(setup, index, samples) {
  count <- function(flags) tabulate(index[flags], nlevels(index))
  enough <- count(TRUE) >= 2
  paired <- count(setup$from) * count(setup$to) > count(setup$from & setup$to)
  lost <- Filter(length, list(
    "fewer than 2 points with marks" = setdiff(
      names(samples$given), names(samples$patterns)[enough]
    ),
    "no pair of the types `from` and `to`" =
      names(samples$patterns)[enough & !paired]
  ))
  if (!any(paired)) stop_no_samples()
  if (length(lost) > 0) {
    warn_user(
      "Left out {sum(lengths(lost))} of {length(samples$given)} samples:
       {paste(details, collapse = '; ')}.",
      class = "sample", details = paste(
        vapply(lost, function(x) some_of(quoted(x), 20), ""),
        "with", names(lost)
      )
    )
  }
  paired
}

check_same_intensity <- function(patterns) {
  refuse_mixture(vapply(patterns, function(own) {
    paste("given", if (is.null(own$lambda)) "no" else "an", "intensity")
  }, ""), "Give {.arg lambda} for every sample, or for none.", "intensity")
}

widest_space <- function(spaces) {
  subset_space(spaces[[which.max(vapply(spaces, quarter_diagonal, 0))]], 0)
}

sample_labels <- function(patterns, used) {
  names <- setdiff(names(patterns[[1]]$marks), used)
  is_constant <- function(x) {
    !is.null(x) && is_flat(x) && length(unique(x)) == 1
  }
  Filter(Negate(is.null), lapply(stats::setNames(nm = names), function(name) {
    columns <- lapply(patterns, function(pattern) pattern$marks[[name]])
    if (is.na(Position(Negate(is_constant), columns))) {
      join_column(lapply(columns, `[`, 1))
    }
  }))
}

take_points <- function(setup, points) {
  for (field in intersect(point_fields, names(setup))) {
    setup[field] <- list(take_rows(setup[[field]], points))
  }
  setup
}

# The places of one sample's points among those of all.
sample_places <- function(setup, number) {
  sizes <- setup$samples$sizes
  sum(sizes[seq_len(number - 1)]) + seq_len(sizes[[number]])
}

# One sample's setup, which is like that of a pattern on its own.
sample_setup <- function(setup, number) {
  own <- take_points(setup, sample_places(setup, number))
  own[c("patterns", "samples")] <- NULL
  own[names(setup$patterns[[number]])] <- setup$patterns[[number]]
  own
}

# The setup of the samples with these increasing `numbers`.
some_samples <- function(setup, numbers) {
  if (length(numbers) == 1) {
    return(sample_setup(setup, numbers))
  }
  setup <- take_points(setup, sample_index(setup) %in% numbers)
  setup$patterns <- setup$patterns[numbers]
  setup$samples$sizes <- setup$samples$sizes[numbers]
  setup$samples$labels <- lapply(setup$samples$labels, `[`, numbers)
  setup$n_other <- setup$n_rows - sum(vapply(setup$patterns, own_rows, 0L))
  setup
}

# A list of `work(setup)` for each sample, or for the one pattern.
over_samples <- function(setup, work, ..., label = NULL) {
  if (!has_samples(setup)) {
    return(Map(work, list(setup), ...))
  }
  numbers <- stats::setNames(seq_along(setup$patterns), samples_of(setup))
  each_sample(numbers, function(number, ...) {
    work(sample_setup(setup, number), ...)
  }, ..., label = label)
}

spaces_of <- function(setup) {
  unname(lapply(setup[["patterns"]] %||% list(setup), `[[`, "space"))
}

# Enough to print, plot and compare curves, but not to compute any.
without_points <- function(setup) {
  setup[c("patterns", setdiff(point_fields, "lambda"))] <- NULL
  setup
}

without_sources <- function(patterns) {
  if (!is.null(patterns)) lapply(patterns, replace, "source", list(NULL))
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
