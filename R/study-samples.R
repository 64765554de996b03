# Reads a pattern or a list of them as a study, and the arguments that differ
# from sample to sample.

# Its samples are those of two points or more, as from `read_pattern()`.
read_study <- function(X, needs_marks = TRUE) {
  if (missing(X) || !is_sample_list(X)) {
    return(new_study(list(read_pattern(X, needs_marks))))
  }
  X <- stats::setNames(lapply(X, identity), sample_names(X))
  given <- unlist(each_sample(X, sample_size))
  if (!any(given >= 2)) stop_no_samples()
  samples <- each_sample(X[given >= 2], read_pattern, needs_marks) |>
    same_single_name()
  check_same_space(lapply(samples, `[[`, "space"))
  new_study(samples, given, is_one_table(samples))
}

# What a result holds of a study that was read: the points that are `kept`.
# `used` names the columns that are the mark.
keep_in_study <- function(study, kept, used) {
  samples <- lapply(sample_numbers(study), function(number) {
    sample <- study$samples[[number]]
    kept <- kept[sample_points(study, number)]
    replace(
      sample[sample_fields], c("space", "rows", "kept", "original", "marks"),
      list(
        subset_space(sample$space, kept), sample$rows[kept], kept,
        unname(sample$original[kept, , drop = FALSE]),
        Filter(is.atomic, sample$marks)
      )
    )
  })
  new_study(samples, study$given, study$one_table, sample_labels(samples, used))
}

stop_no_samples <- function() {
  stop_input(c(
    "{.arg X} has no sample with at least 2 points that can be used.",
    i = "Give a pattern, or a list with a pattern for each sample."
  ), class = "too_few")
}

sample_names <- function(X) {
  names <- filled_names(printable(names(X) %||% character(length(X))), "")
  if (anyDuplicated(names)) {
    stop_input(c(
      "{.arg X} has two samples named {.val {names[anyDuplicated(names)]}}.",
      i = "Give each a name of its own, as with {.fn make.unique}."
    ))
  }
  names
}

sample_size <- function(X) {
  if (inherits(X, c("ppp", "lpp"))) {
    return(spatstat.geom::npoints(X))
  }
  if (!is.null(X) && !inherits(X, "sf")) {
    stop_input(c(
      "{.arg X} must be a ppp, an lpp, sf data or a list of those, but holds
       {describe(X)}.",
      i = "Make samples from a table with {.code as_pattern(data, sample = )}."
    ))
  }
  NROW(X)
}

check_same_space <- function(spaces) {
  refuse_mixture(
    ifelse(vapply(spaces, on_network, NA), "on a network", "in the plane"),
    "Analyse the two kinds apart."
  )
  units <- lapply(spaces, function(space) spatstat.geom::unitname(space$window))
  distinct <- unique(units)
  metres <- vapply(distinct, unit_metres, 0)
  # Two spellings of one length are one unit.
  same <- abs(metres / metres[1] - 1) < 1e-12
  own <- lapply(spaces, length_unit)
  own[match(units, distinct) %in% which(same)] <- own[1]
  refuse_mixture(
    vapply(own, function(unit) paste("in", unit %||% "no named unit"), ""),
    "Samples share their distances. Convert them to one unit with
     {.fn spatstat.geom::rescale}, or name it with {.code unitname(X) <- }.",
    class = "unit"
  )
}

# `states` says what each sample is, and all must be the same.
refuse_mixture <- function(states, advice, class = "input") {
  usual <- which.max(tabulate(match(states, states)))
  odd <- which(states != states[usual])[1]
  if (!is.na(odd)) {
    stop_input(c(
      "Sample {.val {names(states)[odd]}} of {.arg X} is {states[odd]}, but
       sample {.val {names(states)[usual]}} is {states[usual]}.",
      i = advice
    ), class = class)
  }
}

# Whether the samples' rows are those of one table, so that a row is one point.
is_one_table <- function(patterns) {
  field <- function(name) joined_field(patterns, name)
  length(field("n_other")) == length(patterns) &&
    length(unique(field("n_rows"))) == 1 && !anyDuplicated(field("rows"))
}

# An argument that may have a value for each point, as a list with each sample's
# own.
split_argument <- function(x, study, arg) {
  given <- study$given
  wanted <- names(study$samples)
  if (!has_samples(study)) {
    return(list(x))
  }
  if (is_sample_list(x)) {
    return(match_samples(lapply(x, identity), wanted, arg, names(given)))
  }
  is_whole_table <- study$one_table && length(x) == study$n_rows
  if (any(!is.atomic(x), length(x) <= 1, is_whole_table)) {
    return(rep(list(x), length(wanted)))
  }
  if (length(x) != sum(given)) {
    stop_input(c(
      "{.arg {arg}} has {big_number(length(x))} values, but the samples have
       {big_number(sum(given))} points.",
      i = "Give a list with an element for each sample, or a value for each
           point, sample after sample."
    ))
  }
  split(x, factor(rep(names(given), given), names(given)))[wanted]
}

sample_labels <- function(samples, used) {
  constants <- lapply(samples, function(sample) {
    Filter(function(x) is_flat(x) && length(unique(x)) == 1,
           sample$marks[!names(sample$marks) %in% used])
  })
  shared <- Reduce(intersect, lapply(constants, names))
  lapply(stats::setNames(nm = shared), function(name) {
    join_column(lapply(constants, function(columns) columns[[name]][1]))
  })
}

join_column <- function(columns) {
  columns <- unname(columns)
  if (!all(vapply(columns, is_flat, NA))) {
    return(NULL)
  }
  if (any(vapply(columns, is.factor, NA))) {
    # Unlike unlist(), c() keeps an order that all share.
    return(do.call(c, lapply(columns, as.factor)))
  }
  if (any(vapply(columns, is.object, NA))) {
    columns <- lapply(columns, function(x) {
      if (is.numeric(x)) as.double(x) else as.character(x)
    })
  }
  unlist(columns, use.names = FALSE)
}

# spatstat forgets the name of a single mark, so some samples may have lost it.
same_single_name <- function(samples) {
  names <- lapply(samples, function(sample) names(sample$marks))
  name <- setdiff(unlist(names), "marks")
  if (all(lengths(names) == 1) && length(name) == 1) {
    for (i in seq_along(samples)) names(samples[[i]]$marks) <- name
  }
  samples
}
