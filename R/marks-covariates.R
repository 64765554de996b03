# The covariates of a formula at one sample's points, and least squares on them.
# `given`, `strata` and the `trend` of the stationary null all name them alike.

# NULL without a formula. `arg` is the argument that holds it.
new_covariates <- function(formula, data, arg) {
  if (is.null(formula)) {
    refuse_given(
      list(data = data), "has no use without {.arg {arg}}",
      "Name its variables in a formula, as in {.code {arg} = ~ height}.", arg
    )
    return(NULL)
  }
  if (!inherits(formula, "formula") || length(formula) != 2) {
    stop_input(c(
      "{.arg {arg}} must be a one-sided formula, not {describe(formula)}.",
      i = "For example {.code {arg} = ~ x + y}."
    ), class = arg)
  }
  if ("offset" %in% setdiff(all.names(formula), all.vars(formula))) {
    stop_input(c(
      "{.arg {arg}} cannot hold an {.fn offset}.",
      i = "Give its variable as a term, or subtract it from the marks."
    ), class = arg)
  }
  check_covariate_data(data, arg)
  names <- all.vars(formula)
  if ("." %in% names) names <- union(setdiff(names, "."), names(data))
  list(formula = formula, names = names, data = data, arg = arg)
}

check_covariate_data <- function(data, arg) {
  are_images <- is.list(data) && has_distinct_names(data) &&
    all(vapply(data, inherits, TRUE, "im"))
  if (!is.null(data) && !is.data.frame(data) && !are_images) {
    stop_input(
      "{.arg data} must be a data frame or a named list of images, not
       {describe(data)}.", class = arg
    )
  }
}

# The mark columns that the covariates name. `x` and `y` are the positions.
covariate_columns <- function(covariates) setdiff(covariates$names, c("x", "y"))

# A list with each sample's own: a table's columns at the points in use.
split_covariates <- function(covariates, study) {
  data <- covariates$data
  if (!is.data.frame(data)) {
    return(rep(list(covariates), length(study$samples)))
  }
  rows <- each_sample(study$samples, function(sample, rows) {
    per_point(rows, sample, "data", "row", covariates$arg)
  }, split_argument(seq_len(nrow(data)), study, "data"))
  columns <- Filter(is_flat, Filter(is.atomic, as.list(data)))
  refuse_other_order(columns, unlist(unname(rows)), study, covariates$arg)
  lapply(rows, function(own) {
    replace(covariates, "data", list(lapply(columns, `[`, own)))
  })
}

# A table that holds the points' positions or samples shows whether its rows are
# in their order. `at` has each point's row of it.
refuse_other_order <- function(columns, at, study, arg) {
  if (has_moved_positions(columns, at, study) ||
        has_moved_samples(columns, at, study)) {
    stop_input(c(
      "The rows of {.arg data} are not in the order of the points, as its own
       positions or samples show.",
      i = if (study$one_table) {
        "Give them in the order of the table that the pattern was made from. A
         result's table has those rows in {.code point}: sort it by that."
      } else {
        "Give a row for each point in the pattern's order, sample after sample."
      }
    ), class = arg)
  }
}

has_moved_positions <- function(columns, at, study) {
  xy <- stacked_field(study$samples, "original")
  holding <- function(axis) {
    Filter(function(x) is.numeric(x) && xy[1, axis] %in% x, columns)
  }
  own <- complex(real = xy[, 1], imaginary = xy[, 2])
  pairs <- expand.grid(x = holding(1), y = holding(2))
  theirs <- Map(complex, real = pairs$x, imaginary = pairs$y)
  theirs <- Filter(function(z) all(own %in% z), theirs)
  length(theirs) > 0 && !any(vapply(theirs, \(z) identical(z[at], own), NA))
}

# Samples that are only numbered could be confused with any code.
has_moved_samples <- function(columns, at, study) {
  names <- names(study$given)
  own <- names(study$samples)[sample_index(study)]
  theirs <- lapply(Filter(Negate(is.numeric), columns), as.character)
  theirs <- Filter(function(x) setequal(x, names), theirs)
  length(theirs) > 0 && !any(vapply(theirs, \(x) identical(x[at], own), NA))
}

covariate_frames <- function(covariates, setup) {
  each <- split_covariates(covariates, setup$study)
  over_samples(setup, covariate_frame, each)
}

# The formula's variables as its terms use them, such as `log(depth)`.
covariate_frame <- function(setup, covariates) {
  formula <- covariates$formula
  arg <- covariates$arg
  names <- covariates$names
  is_constant <- function(name) {
    value <- get0(name, environment(formula))
    is.numeric(value) && length(value) == 1
  }
  offered <- offered_covariates(covariates, setup)
  names <- Filter(function(x) x %in% names(offered) || !is_constant(x), names)
  variables <- lapply(
    stats::setNames(nm = names), one_covariate, offered, setup, arg
  )
  frame <- evaluated(stats::model.frame(
    formula, list2DF(variables, length(setup$from)), na.action = stats::na.pass
  ), arg, class = arg)
  for (term in names(frame)) refuse_gaps(frame[[term]], term, setup, arg)
  as_levels <- sprintf("factor(%s)", names) %in% names(frame)
  warn_if_variable_codes(
    variables[!as_levels & !names %in% c("x", "y")], setup$study$rows,
    paste0(
      "If they are codes, fill them in for `", arg,
      "`, or leave those points out of the pattern."
    )
  )
  frame
}

# Each variable that a formula may name. Only those that it does are read.
offered_covariates <- function(covariates, setup) {
  sample <- only_sample(setup)
  space <- sample$space
  read <- function(variables, at_points) {
    Map(function(x, name) {
      if (name %in% covariates$names) at_points(x, name) else NA
    }, variables, names(variables))
  }
  data <- read(covariates$data, function(x, name) {
    if (!inherits(x, "im")) {
      return(x)
    }
    spatstat.geom::lookup.im(x, space$x, space$y, naok = TRUE, strict = FALSE)
  })
  marks <- sample$marks[setdiff(names(sample$marks), marks_in_use(setup))]
  marks <- read(marks, function(x, name) per_point(x, sample, name))
  offered <- list(
    "the position" = space[c("x", "y")], "the one in `data`" = data,
    "the mark column" = marks
  )
  for (name in covariates$names) {
    warn_if_ambiguous(name, offered, sample, covariates$arg)
  }
  do.call(c, unname(offered))
}

# A name takes the first meaning that is `offered`. The table that the pattern
# was made from repeats its marks, and its positions as they were given.
warn_if_ambiguous <- function(name, offered, sample, arg) {
  meanings <- Filter(length, lapply(offered, `[[`, name))
  given <- switch(name, x = sample$original[, 1], y = sample$original[, 2])
  same <- function(a, b) isTRUE(all.equal(as.vector(a), as.vector(b)))
  differs <- function(x) !same(x, meanings[[1]]) && !same(x, given)
  hidden <- names(Filter(differs, meanings[-1]))
  if (length(hidden) > 0) {
    warn_user(c(
      "{.arg {arg}} takes {.val {name}} as {names(meanings)[1]}, and not as
       {hidden[1]}, which has other values.",
      i = "To use that one, give it a name of its own."
    ), class = "ignored")
  }
}

# A real column outside `parts` plays no part in the curves, but each part of a
# composition does.
marks_in_use <- function(setup) {
  terms <- setup$components
  idle <- if (setup$method == "identity" && !is.null(terms)) {
    colnames(setup$coordinates)[-c(terms$a, terms$b)]
  }
  setdiff(setup$used, idle)
}

one_covariate <- function(name, offered, setup, arg) {
  if (!name %in% names(offered)) {
    stop_input(c(
      "{.arg {arg}} names {.val {name}}, which is {fault}.",
      suggestion(name, names(offered)),
      i = "It may name {some_of(unique(names(offered)), 20)}.",
      i = switch(arg,
        trend = "Give others in {.code stationary(data = )}.",
        given = "Give others in {.arg data}.",
        "Keep others among the {.arg marks} of {.fn as_pattern}, or give a
         factor with a value for each point."
      )
    ), class = arg, fault = if (name %in% marks_in_use(setup)) {
      "a mark that the curves use"
    } else {
      "not among its variables"
    })
  }
  refuse_gaps(offered[[name]], name, setup, arg)
}

refuse_gaps <- function(x, name, setup, arg) {
  gaps <- rowSums(as.matrix(is.na(x) | is.infinite(x))) > 0
  # In a trend, blank text is a level.
  if (is_grouping(x) && arg != "trend") gaps <- gaps | trimws(x) %in% ""
  if (any(gaps)) {
    stop_input(c(
      "The {.arg {arg}} variable {.val {name}} is missing or infinite at
       {name_rows(setup$study$rows[gaps])}.",
      i = "Fill it in, or leave those points out of the pattern.",
      i = if (!is.numeric(x)) {
        "Or make the gaps a level of their own, such as {.val unknown}."
      }
    ), class = arg)
  }
  x
}

is_grouping <- function(x) is.factor(x) || is.character(x) || is.logical(x)

# The centred terms of a `frame`, without the constant, which is always fitted.
covariate_design <- function(frame, arg) {
  # R has no contrasts for a factor of one level, which is a constant.
  for (term in names(Filter(is_grouping, frame))) {
    if (length(unique(frame[[term]])) == 1) frame[[term]] <- rep(1, nrow(frame))
  }
  terms <- attr(frame, "terms")
  design <- evaluated(stats::model.matrix(terms, frame), arg, class = arg)
  centre_columns(unname(design))
}

decomposed_design <- function(design, arg) {
  decomposed <- qr(design)
  if (decomposed$rank > 0 && decomposed$rank + 3 > nrow(design)) {
    stop_input(c(
      "{.arg {arg}} has {decomposed$rank + 1} coefficients, too many for
       {nrow(design)} points.",
      i = "Use fewer terms, or factors with fewer levels."
    ), class = arg)
  }
  decomposed
}

residuals_on <- function(design, marks, arg) {
  centred <- centre_columns(marks)
  coefficients <- qr.coef(decomposed_design(design, arg), centred)
  # Unlike `qr.resid()`, this keeps equal rows exactly equal, and so their ties.
  coefficients[is.na(coefficients)] <- 0
  residuals <- centred - design %*% coefficients
  largest <- function(x) apply(abs(x), 2, max)
  residuals[, largest(residuals) <= 1e-11 * largest(marks)] <- 0
  dimnames(residuals) <- dimnames(marks)
  residuals
}

# Orthonormal columns with the span of a `design`. Equal rows stay equal.
design_basis <- function(design) {
  decomposed <- decomposed_design(design, "given")
  used <- seq_len(decomposed$rank)
  design <- design[, decomposed$pivot[used], drop = FALSE]
  if (length(used) == 0) {
    return(design)
  }
  design %*% backsolve(qr.R(decomposed), diag(length(used)), length(used))
}

# A number for each point, the same where all the columns of a `frame` are. A
# numeric one is cut into up to five classes of equal size.
crossed_classes <- function(frame) {
  n <- nrow(frame)
  add <- function(classes, x) {
    if (is.matrix(x)) {
      return(Reduce(add, asplit(x, 2), classes))
    }
    if (!is_grouping(x) && length(unique(x)) > 5) x <- ceiling(5 * rank(x) / n)
    classes <- classes + as.double(n) * match(x, x)
    match(classes, unique(classes))
  }
  Reduce(add, frame, rep(1L, n))
}
