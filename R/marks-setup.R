# From a study to its coordinates: the step that every verb shares.

# As `read_marks()`, for the points of all samples together. It adds their
# `types`, the `unused` columns, and the `covariates` of `given`.
study_marks <- function(study, transform, whole = FALSE, types = NULL,
                        covariates = NULL, parts = NULL) {
  pattern <- joined_pattern(study, transform)
  groups <- if (!is.null(types)) read_types(types, study)
  reserved <- c(if (is_string(types)) types, covariate_columns(covariates))
  if (length(reserved) == 0) reserved <- NULL
  transform <- without_sample_labels(
    transform, pattern$marks, sample_index(study), reserved
  )
  transform <- needed_transform(transform, pattern$marks, parts, reserved)
  marks <- read_marks(
    pattern, transform, whole, reserved = reserved,
    lost = if (!is.null(groups)) list("a missing type" = is.na(groups))
  )
  c(marks, list(
    types = groups[marks$kept], covariates = covariates,
    unused = pattern$marks[!names(pattern$marks) %in% marks$used],
    source = list(transform = marks$specs, whole = whole, reserved = reserved)
  ))
}

read_types <- function(types, study) {
  unlist(unname(each_sample(study$samples, function(sample, types) {
    # A sample without types gets the error for too few.
    read_groups(types %||% character(), sample$marks, sample, "types")
  }, split_argument(types, study, "types"))))
}

# The setup of the points that have marks, in the samples that have a pair.
marked_setup <- function(study, marks, from = NULL, to = NULL) {
  marks <- with_focal_type(marks, from)
  of_type <- function(wanted, arg) {
    points_of_type(wanted, marks[["types"]], arg, sum(marks$kept))
  }
  setup <- new_setup(
    keep_in_study(study, marks$kept, marks$used),
    coordinates = marks$coordinates, t = marks[["t"]], method = marks$method,
    notes = c(marks$notes, type_note(marks, from, to)),
    source = marks$source, used = marks$used, bundles = marks$bundles,
    totals = marks$totals$values,
    uneven_counts = isTRUE(marks$totals$are_uneven), types = marks[["types"]],
    from = of_type(marks$source$focal %||% from, "from"),
    to = if (is.null(marks$source$focal)) of_type(to, "to") else of_type(NULL)
  )
  with_given(some_samples(setup, usable_samples(setup)), marks$covariates)
}

points_of_type <- function(wanted, types, arg, n) {
  if (is.null(wanted) || is.null(types)) {
    return(rep(TRUE, n))
  }
  if (is.atomic(wanted)) wanted <- as.character(wanted)
  present <- levels(droplevels(types))
  types %in% check_names(wanted, present, arg, "types of the points")
}

type_note <- function(marks, from, to) {
  if (!is.null(marks$source$focal)) {
    sprintf(
      "Focal type: %s. It stays in place, and tests permute the other marks.",
      some_of(from)
    )
  } else if (!is.null(marks[["types"]])) {
    sprintf(
      "Types: from %s to %s. Tests permute within type.",
      some_of(from %||% "any"), some_of(to %||% "any")
    )
  }
}

# Their numbers. A pattern on its own is never left out: its curves are NA.
usable_samples <- function(setup) {
  study <- setup$study
  index <- sample_index(study)
  count <- function(flags) tabulate(index[flags], length(study$sizes)) + 0
  enough <- study$sizes >= 2
  paired <- count(setup$from) * count(setup$to) > count(setup$from & setup$to)
  if (!any(paired) && has_samples(study)) stop_no_samples()
  lost <- Filter(length, list(
    "fewer than 2 points with marks" = setdiff(
      names(study$given), names(study$samples)[enough]
    ),
    "no point of the type `from`" =
      names(study$samples)[enough & count(setup$from) == 0],
    "no pair of the types `from` and `to`" =
      names(study$samples)[enough & count(setup$from) > 0 & !paired]
  ))
  if (length(lost) > 0) {
    warn_user(
      "Left out {sum(lengths(lost))} of {length(study$given)} samples:
       {paste(details, collapse = '; ')}.",
      class = "sample", details = paste(
        vapply(lost, function(x) some_of(quoted(x), 20), ""),
        "with", names(lost)
      )
    )
  }
  which(paired | !any(paired))
}
