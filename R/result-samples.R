# Takes one sample out of a result, as a result like that of one pattern.

# `x` itself, if it has no samples, or if it is global and none is asked for. A
# `point` of one table can stand for its sample.
in_sample <- function(x, sample, point = NULL) {
  setup <- setup_of(x)
  if (inherits(x, "limacomp_comparison")) {
    stop_input(c(
      "{.arg x} must be curves or their test, not a comparison of groups.",
      i = "Pass the curves that were compared, or use {.fn as.array} for the
           subjects' own."
    ))
  }
  if (!has_samples(setup)) {
    refuse_sample(sample, "{.arg sample} does not apply to one pattern.")
    return(x)
  }
  if (setup$family == "local") {
    return(local_samples(x, local_sample_number(x, sample, point)))
  }
  if (inherits(x, "limacomp_test")) {
    refuse_sample(sample, "A global test pools its samples, so {.arg sample}
                           does not apply.")
  }
  if (is.null(sample)) x else global_sample(x, one_sample(sample, setup))
}

refuse_sample <- function(sample, fault) {
  if (!is.null(sample)) stop_input(c(fault, i = "Leave it out."))
}

# The numbers of samples that are given by name, or by place in the user's list.
match_sample_names <- function(sample, setup) {
  given <- names(setup$samples$given)
  if (is.factor(sample)) sample <- as.character(sample)
  if (is_whole(sample)) {
    if (!all(sample %in% seq_along(given))) {
      stop_input(c(
        "{.arg sample} holds {describe(sample)}, but the samples are numbered 1
         to {length(given)}.",
        i = "Give a name as a string: {some_of(quoted(given))}."
      ))
    }
    sample <- given[sample]
  }
  if (is.character(sample)) sample <- printable(sample)
  numbers <- match(
    check_names(sample, given, "sample", "samples"), samples_of(setup)
  )
  if (anyNA(numbers)) {
    stop_input(c(
      "{.arg sample} names {.val {sample[is.na(numbers)][1]}}, which was left
       out.",
      i = "Choose among {some_of(samples_of(setup), 20)}."
    ))
  }
  numbers
}

one_sample <- function(sample, setup) {
  if (length(sample) != 1) {
    stop_input(c(
      "Each sample has its own points, so {.arg sample} must name one.",
      i = "For example {.code sample = {quoted(samples_of(setup)[1])}}."
    ))
  }
  match_sample_names(sample, setup)
}

# The places of a local result's points, among those of all samples.
result_places <- function(x) x[["places"]] %||% which(x$setup$from)

local_sample_number <- function(x, sample, point) {
  setup <- x$setup
  places <- result_places(x)
  numbers <- sample_index(setup)[places]
  if (is.null(sample) && all(numbers == numbers[1])) {
    return(numbers[1])
  }
  if (is.null(sample) && length(point) == 1 && setup$samples$one_table) {
    return(numbers[match_points(point, setup$rows[places], setup, "point")])
  }
  refuse_untested(one_sample(sample, setup), numbers, setup)
}

# The numbers of the samples of a local result, by name. NULL is all it has.
chosen_samples <- function(x, sample) {
  setup <- x$setup
  numbers <- unique(sample_index(setup)[result_places(x)])
  if (!is.null(sample)) {
    wanted <- match_sample_names(sample, setup)
    numbers <- refuse_untested(wanted, numbers, setup)
  }
  stats::setNames(numbers, samples_of(setup)[numbers])
}

refuse_untested <- function(wanted, tested, setup) {
  if (!all(wanted %in% tested)) {
    stop_input(c(
      "{.arg sample} names {.val {names[setdiff(wanted, tested)[1]]}}, where no
       point was tested.",
      i = "Choose among {some_of(names[unique(tested)], 20)}."
    ), names = samples_of(setup))
  }
  wanted
}

# The increasing `numbers` of a local result's samples. One alone is like a
# pattern. A test keeps its p-values as they were adjusted over all samples.
local_samples <- function(x, numbers) {
  index <- sample_index(x$setup)
  own <- index[result_places(x)] %in% numbers
  setup <- some_samples(x$setup, numbers)
  theo <- x$theo[own, , drop = FALSE]
  if (inherits(x, "limacomp_local")) {
    return(structure(list(
      setup = setup, values = x$values[, , own, drop = FALSE], theo = theo
    ), class = class(x)))
  }
  test <- if (length(numbers) == 1) {
    sample_test(x, numbers)
  } else {
    c(x[intersect(c("options", "permutations", "null"), names(x))], list(
      setup = setup, points = x$points[own],
      places = match(x$places[own], which(index %in% numbers))
    ))
  }
  tests <- rep(own, each = tests_per_point(x))
  structure(c(
    test,
    list(
      results = x$results[tests, ], z = x$z[, own, drop = FALSE],
      undecided = x$undecided, stage = x$stage[tests], used = x$used[tests],
      theo = theo
    ),
    lapply(x[band_names], function(band) band[, , own, drop = FALSE])
  ), class = class(x))
}

global_sample <- function(x, number) {
  curves <- held_sample_curves(x)
  own <- function(values) matrix(values[, , number], nrow(values))
  as_global_curves(
    sample_setup(check_has_points(setup_of(x)), number),
    own(curves$est), own(curves$theo)
  )
}

# Adds the column `sample` to a table of a result that has samples. `places` is
# evaluated only then.
with_sample_column <- function(table, setup, places) {
  if (has_samples(setup) && setup$family == "local") {
    table$sample <- samples_of(setup)[sample_index(setup)][places]
  }
  table
}

check_by <- function(by) {
  !is.null(by) && check_choice(by, "sample", "by") == "sample"
}

sample_array <- function(x) {
  values <- held_sample_curves(x)$est
  dimnames(values) <- list(
    r = NULL, component = names(global_list(x)),
    sample = samples_of(setup_of(x))
  )
  values
}

sample_table <- function(x) {
  curves <- held_sample_curves(x)
  setup <- setup_of(x)
  data.frame(
    component = setup$components$names[slice.index(curves$est, 2)],
    r = setup$r[slice.index(curves$est, 1)],
    theo = as.vector(curves$theo), est = as.vector(curves$est),
    sample = samples_of(setup)[slice.index(curves$est, 3)]
  )
}

samples_line <- function(setup) {
  lost <- setdiff(names(setup$samples$given), samples_of(setup))
  paste0(
    cli::pluralize("{length(samples_of(setup))} sample{?s}"),
    if (setup$family != "local") ", pooled", ": ", some_of(samples_of(setup)),
    if (length(lost) > 0) paste0(" (left out: ", some_of(lost), ")")
  )
}
