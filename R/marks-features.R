# Features as marks: which points stay, which features can be used, and their
# values after the transform.

feature_transforms <- c("identity", "root_share")

# As `screen_marks()`, with the `setup` of the points that stay. Mark columns
# that are `reserved` for formulas are no features.
feature_marks <- function(X, features, transform, reserved) {
  input <- feature_input(X, features, transform)
  if (is.null(features) && !is_container(X)) {
    input$features <- without_reserved(input$features, reserved)
  }
  marks <- screen_marks(input, transform)
  everyone <- rep(TRUE, sum(marks$kept))
  c(marks, list(depth = input$depth, setup = new_setup(
    keep_in_study(input$study, marks$kept, NULL),
    method = transform, from = everyone, to = everyone
  )))
}

# The `study`, its points as one `pattern`, and their `features`. `depth()`
# gives the totals of a container's counts, which its other assays do not show.
feature_input <- function(X, features, transform) {
  container <- if (is_container(X)) read_container(X, features)
  study <- if (is.null(container)) {
    read_study(X, needs_marks = FALSE)
  } else {
    container_study(container)
  }
  pattern <- feature_pattern(study, is.null(features %||% container))
  counts <- container_counts(container, features)
  read_assay <- function(name) {
    values <- check_feature_matrix(container_assay(
      container, name, "features", counts = transform == "root_share"
    ))
    index <- cell_index(values, container$cells)[pattern$rows]
    matrix_features(values, 2, index)
  }
  list(
    study = study, pattern = pattern,
    features = if (has_samples(study) && is_sample_list(features)) {
      joined_features(features, study)
    } else if (!is.null(container) && is.null(dim(features))) {
      read_assay(features)
    } else {
      read_features(features, pattern)
    },
    depth = if (length(counts) > 0) {
      function() point_sums(suppressMessages(read_assay(counts)))
    }
  )
}

# Adds `kept` for each point, and for those that stay their `totals`, if no
# value is negative. `tested` flags the features that have a test.
screen_marks <- function(input, transform) {
  features <- input$features
  ends <- vapply(features$values, function(x) {
    c(min(x, 0, na.rm = TRUE), max(x, 0, na.rm = TRUE))
  }, numeric(2))
  check_feature_range(ends, features$names, transform)
  warn_if_feature_codes(features, ends, input$pattern$rows)
  has_gaps <- function(features) vapply(features$values, anyNA, NA)
  blank <- point_sums(features, has_gaps(features), is.na) == ncol(ends)
  complete <- !has_gaps(features_at(features, !blank))
  totals <- if (all(ends >= 0)) point_sums(features, complete)
  kept <- keep_points(input$pattern, list(
    "no match in `features`" = features$absent, "only missing values" = blank,
    "a total of zero" = transform == "root_share" & any(complete) &
      !features$absent & totals %in% 0
  ), character())
  warn_if_incomplete(features$names[!complete], transform)
  features <- features_at(features, kept)
  totals <- totals[kept]
  are_counts <- !is.null(totals) &&
    is.null(Find(function(x) any(x != trunc(x)), features$values[complete]))
  if (transform == "root_share") {
    if (!are_counts) warn_not_counts()
    warn_if_dominated(features, complete)
    features$values <- Map(
      function(values, at) sqrt(values / totals[at]),
      features$values, features$points
    )
  }
  constant <- complete & vapply(features$values, is_one_value, NA, sum(kept))
  c(features, list(
    kept = kept, totals = totals, are_counts = are_counts, constant = constant,
    tested = complete & !constant
  ))
}

# Of the non-zero `values` of a feature at `n` points.
is_one_value <- function(values, n) {
  length(values) == 0 || (length(values) == n && all(values == values[1]))
}

check_feature_range <- function(ends, names, transform) {
  huge <- colSums(abs(ends) > 1e100) > 0
  if (any(huge)) {
    stop_input(c(
      "{.arg features} has values that are infinite or beyond 1e100, in
       {some_of(names[huge])}.",
      i = "The logarithm of 0 is one cause: use {.fn log1p}."
    ), class = "marks")
  }
  if (transform != "root_share") {
    refuse_tiny(ends, names, 1e-200)
    return(warn_if_curves_vanish(names[is_tiny(ends, 1e-150)]))
  }
  if (any(ends < 0)) {
    stop_input(c(
      "{.val root_share} is for counts, but {.arg features} has negative values
       in {some_of(names[ends[1, ] < 0])}.",
      i = "Give the raw counts, or leave {.arg transform} out."
    ), class = "marks")
  }
  if (length(names) == 1) {
    stop_input(c(
      "{.val root_share} divides by the sum of the features, but
       {.arg features} has only one.",
      i = "Give all the counts, or leave {.arg transform} out."
    ), class = "marks")
  }
}

# A screen rescales each feature to test it, but gives its curve in its units.
warn_if_curves_vanish <- function(names) {
  if (length(names) > 0) {
    warn_user(c(
      "The values of {some_of(quoted(names))} are all below 1e-150 in size, so
       their variances round to 0. A screen's p-values are not affected.",
      i = "Rescale them."
    ), class = "marks")
  }
}

warn_if_feature_codes <- function(features, ends, rows) {
  zeros <- replace(numeric(length(rows)), features$absent, NA)
  warn_if_codes(
    function(j) replace(zeros, features$points[[j]], features$values[[j]]),
    ends, features$names, rows,
    "If they are codes, leave those points out of {.arg X} and {.arg features}.
     Or set them to NA, and those features get no test."
  )
}

warn_not_counts <- function() {
  warn_user(c(
    "{.val root_share} is for counts, but {.arg features} has values that are
     not whole numbers.",
    i = "Normalised values have lost their totals: give the raw counts."
  ), class = "total")
}

warn_if_dominated <- function(features, complete) {
  sums <- vapply(features$values[complete], sum, 0)
  largest <- order(-sums)
  shares <- cumsum(sums[largest]) / sum(sums)
  few <- match(TRUE, shares > 0.5)
  if (isTRUE(few < 10)) {
    warn_user(c(
      "{.val root_share} divides by the sum of the features, and
       {round(100 * shares[few])}% of that is {some_of(names)}.",
      "!" = "A pattern in {cli::qty(few)}{?that feature/those} gives the others
             a false one.",
      i = "Give all the genes, and pick yours from the result. Or divide by each
           point's full total yourself, and screen {.code sqrt(count / total)}
           with {.code strata = cut(rank(total), 10)}."
    ), class = "dominated", names = features$names[complete][largest[1:few]])
  }
}

warn_if_incomplete <- function(names, transform) {
  if (length(names) > 0) {
    warn_user(c(
      "{length(names)} feature{?s} ha{?s/ve} missing values, and so no test:
       {some_of(names)}.",
      i = if (transform == "root_share") "The totals are of the others.",
      i = "If NA means none there, set it to 0. Otherwise leave those points out
           of {.arg X} and {.arg features}."
    ), class = "missing")
  }
}

# Whether the features are raw counts whose totals, beyond counting noise, vary
# by more than a tenth of their mean.
has_uneven_depth <- function(marks) {
  totals <- marks$totals
  marks$setup$method == "identity" && marks$are_counts &&
    length(marks$names) > 1 &&
    stats::var(totals) - mean(totals) > max(mean(totals), (mean(totals) / 10)^2)
}

without_reserved <- function(features, reserved) {
  stays <- !features$names %in% reserved
  if (!any(stays)) {
    stop_input(c(
      "The formulas name all numeric marks of {.arg X}, so none is left to
       screen.",
      i = "Give the {.arg features}, or name fewer columns."
    ), class = "marks")
  }
  c(some_features(features, stays), features["absent"])
}
