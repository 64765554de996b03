# Takes the user's `X` apart: its space, its marks, and the user's row for each
# point.

read_pattern <- function(X, needs_marks = TRUE) {
  if (missing(X)) stop_input("{.arg X} is missing: give a point pattern.")
  unlocated <- integer()
  if (inherits(X, "sf")) {
    made <- table_to_pattern(X)
    X <- made$pattern
    unlocated <- made$missing
  }
  refuse_sample_list(X)
  if (!inherits(X, c("ppp", "lpp"))) {
    stop_input(c(
      "{.arg X} must be a ppp, an lpp or sf data, not {describe(X)}.",
      i = if (inherits(X, "hyperframe")) {
        "Give its column of patterns."
      } else {
        "Make one from a table or a file with {.fn as_pattern}."
      }
    ))
  }
  space <- space_of(X)
  source <- pattern_source(X, space)
  # `as_pattern()` has looked at the positions of its own patterns.
  if (is.null(attr(X, "limacomp_source"))) {
    warn_if_position_codes(source$original, c("x", "y"), source$rows)
  }
  marked <- needs_marks || length(spatstat.geom::marks(X)) > 0
  list(
    X = X, space = space, marks = if (marked) pattern_marks(X, source),
    names = source$names, kept = rep(TRUE, length(source$rows)),
    rows = source$rows, n_rows = source$n_rows, unlocated = unlocated,
    n_other = source$n_other, original = source$original,
    crs = source$crs, chosen = source$chosen,
    shapes = source$shapes, plane_crs = source$plane_crs,
    # `as_pattern()` has warned of missing positions, and with them of marks.
    warned = length(unlocated) == 0 &&
      length(source$rows) + length(source$summaries) < own_rows(source)
  )
}

refuse_sample_list <- function(X, advice = NULL) {
  is_list <- is.list(X) && !is.data.frame(X)
  if (is_list && any(vapply(unclass(X), inherits, NA, c("ppp", "lpp", "sf")))) {
    stop_input(c(
      "{.arg X} is a list of {length(X)} sample{?s}, but this function takes
       one pattern.",
      i = "Choose one, as in {.code X[[1]]}.", i = advice
    ), class = "samples")
  }
}

# What `as_pattern()` recorded, unless the points have changed since.
pattern_source <- function(X, space) {
  source <- attr(X, "limacomp_source")
  if (identical(source$x, space$x) && identical(source$y, space$y)) {
    return(source)
  }
  list(
    rows = seq_along(space$x), n_rows = length(space$x),
    original = cbind(space$x, space$y), chosen = FALSE
  )
}

# The marks as a named list of columns.
pattern_marks <- function(X, source) {
  marks <- if (inherits(X, "lpp")) {
    spatstat.geom::marks(X, drop = FALSE)
  } else {
    X$marks
  }
  if (is.null(marks) || identical(ncol(marks), 0L)) {
    stop_input(c(
      "{.arg X} has no marks.",
      i = "Attach them with {.code marks(X) <- ...}, or name them in
           {.code as_pattern(data, marks = )}."
    ), class = "marks")
  }
  marks <- mark_list(marks)
  # spatstat forgets the name of a single mark, and renames some on a network.
  known <- source$columns
  if (length(known) == length(marks) &&
        (length(known) == 1 || any(known %in% c("x", "y", "seg", "tp")))) {
    names(marks) <- known
  }
  names(marks) <- make.unique(printable(names(marks)))
  marks
}

mark_list <- function(marks) {
  if (inherits(marks, "hyperframe")) {
    marks <- as.list(marks)
  } else if (is.matrix(marks)) {
    marks <- as.data.frame(marks)
  } else if (!is.data.frame(marks)) {
    marks <- list(marks = marks)
  }
  stats::setNames(as.list(marks), filled_names(names(marks)))
}

# Which points stay. `reasons` holds a flag for each point under each reason,
# and `columns` are the marks in use.
keep_points <- function(pattern, reasons, columns) {
  reasons <- Filter(any, reasons)
  kept <- !Reduce(`|`, reasons, logical(length(pattern$rows)))
  lost <- lapply(reasons, function(flags) pattern$rows[flags])
  if (length(pattern$unlocated) > 0) {
    lost <- c(list("missing coordinates" = pattern$unlocated), lost)
  }
  count <- sum(!kept) + length(pattern$unlocated)
  details <- sprintf(
    "%s with %s (%s)", big_number(lengths(lost)), names(lost),
    vapply(lost, name_rows, "")
  )
  if (sum(kept) < 2) {
    stop_input(c(
      "{.arg X} needs at least 2 points with marks, but has {sum(kept)}.",
      i = if (count > 0) "Left out: {details}."
    ), class = "too_few", details = details)
  }
  if (count > 0) {
    gaps <- vapply(pattern$marks[columns], function(x) sum(is.na(x[!kept])), 0)
    text <- c(
      "Left out {big_number(count)} of {big_number(count + sum(kept))} points:
       {details}.",
      i = if (length(columns) > 1 && max(gaps) > 0) {
        "{.val {names(which.max(gaps))}} has the most NA ({max(gaps)}). If NA
         means none there, set it to 0."
      }
    )
    if (isTRUE(pattern$warned) && identical(names(lost), "a missing mark")) {
      tell_user(text)
    } else {
      warn_user(text, class = "missing")
    }
  }
  kept
}

# An argument with a value, or another `item`, for each point, cut down to the
# points that were kept.
per_point <- function(x, sample, arg, item = "value", class = "input") {
  if (length(x) == length(sample$kept)) {
    x[sample$kept]
  } else if (length(x) == sample$n_rows) {
    x[sample$rows]
  } else {
    stop_input(c(
      "{.arg {arg}} has {length(x)} {item}{cli::qty(length(x))}{?s}, but
       {.arg X} has {length(sample$kept)} point{?s}.",
      i = "Give one {item} for each point, also for those that are left out."
    ), class = class)
  }
}

# A grouping of the points: a mark column's name, or a vector.
read_groups <- function(x, columns, sample, arg) {
  if (is_string(x)) {
    x <- columns[[check_names(x, names(columns), arg, "label columns", paste(
      "Keep the column among the `marks` of `as_pattern()`, beside the marks",
      "in use, or give a factor with a value for each point."
    ))]]
  }
  if (!is.atomic(x) || !is.null(dim(x))) {
    stop_input(
      "{.arg {arg}} must be a column's name or a factor, not {describe(x)}."
    )
  }
  x <- tidy_labels(per_point(x, sample, arg), arg)
  if (is.factor(x)) {
    return(factor(x, levels(x)))
  }
  # As text, since `factor()` cannot match dates to their own levels.
  labels <- replace(as.character(x), is.na(x), NA)
  factor(labels, unique(labels))
}
