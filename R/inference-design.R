# The design that a formula describes: its units, tested columns and covariates.

# `of_sample` is each sample's unit, or NA if `contrast` leaves it out.
# `subjects` has a row for each unit, and `tested` too. `covariates` has one for
# each sample that is kept. Units are permuted within `strata`. A result keeps
# `about`.
formula_design <- function(formula, subject, given, contrast, columns, setup) {
  labels <- read_subjects(subject, columns, setup)
  columns[subject_columns(columns, subject, labels, given)] <- list(labels)
  term <- read_term(formula, contrast, columns, setup)
  kept <- !is.na(term$group)
  subject <- labels[kept, drop = TRUE]
  group <- term$group[kept]
  paired <- !lies_within(subject, group)
  unit <- as.integer(interaction(group, subject, drop = TRUE))
  first <- match(seq_len(max(unit)), unit)
  subjects <- data.frame(
    subject = as.character(subject[first]), group = group[first],
    samples = tabulate(unit)
  )
  design <- list(
    of_sample = factor(
      replace(rep(NA, length(kept)), kept, unit), seq_along(first),
      make.unique(unit_labels(subjects))
    ),
    subjects = subjects,
    tested = term$columns[as.integer(subjects$group), , drop = FALSE],
    covariates = read_covariates(given, columns, setup, kept),
    strata = if (paired) as.integer(subject[first]) else rep(1L, length(first)),
    about = c(term[c("name", "kind", "columns")], list(
      given = if (!is.null(given)) labels(stats::terms(given)),
      paired = paired, others = sum(!kept)
    ))
  )
  refuse_determined(design, unit)
  design
}

# Flags the column that `subject` names, and the covariates with its `labels`.
# They are factors, since a subject's number has no slope.
subject_columns <- function(columns, subject, labels, given) {
  covariates <- if (!is.null(subject) && is_formula(given)) all.vars(given)
  vapply(names(columns), function(name) {
    values <- if (name %in% covariates) as_labels(unname(columns[[name]]))
    identical(name, subject) || identical(values, as.character(labels))
  }, NA, USE.NAMES = FALSE)
}

# `group` has each sample's value as a level, and `columns` the tested columns
# for each level.
read_term <- function(formula, contrast, columns, setup) {
  frame <- sample_frame(formula, columns, setup, "group")
  if (ncol(frame) != 1 || NCOL(frame[[1]]) != 1) {
    stop_input(c(
      "The formula in {.arg group} must have one term, and of one column.",
      i = "Put the others in {.arg given}, as in
           {.code compare_groups(x, ~ stage, given = ~ age + sex)}."
    ), class = "design")
  }
  name <- printable(names(frame))
  x <- frame[[1]]
  if (is.null(contrast)) refuse_text_numbers(x, name)
  if (inherits(x, c("Date", "POSIXt", "difftime"))) {
    group <- time_factor(x)
    x <- as_days(x)
  } else {
    group <- if (is.numeric(x)) label_factor(x, sorted = TRUE) else factor(x)
  }
  levels(group) <- printable(levels(group))
  refuse_one_group(group, name)
  if (!is.null(contrast)) {
    group <- factor(group, rev(check_contrast(contrast, levels(group), name)))
    x <- group <- factor(group, ordered = FALSE)
  }
  c(list(name = name, group = group), tested_columns(x, group, name))
}

time_factor <- function(x) {
  group <- label_factor(as_days(x), sorted = TRUE)
  labels <- trimws(format(x[match(levels(group), group)]))
  factor(group, labels = make.unique(labels))
}

check_contrast <- function(contrast, levels, name) {
  if (!is.atomic(contrast) || length(contrast) != 2) {
    stop_input(c(
      "{.arg contrast} must be two levels of {.val {name}}, not
       {describe(contrast)}.",
      i = "The first is compared against the second. They are:
           {some_of(levels, 20)}."
    ))
  }
  check_names(printable(as_labels(contrast)), levels, "contrast", "levels")
}

tested_columns <- function(x, group, name) {
  levels <- levels(group)
  one <- function(values) matrix(values, dimnames = list(levels, name))
  if (is.numeric(x)) {
    list(kind = "slope", columns = one(as.double(x)[match(levels, group)]))
  } else if (is.ordered(x)) {
    # The linear column of contr.poly(), which stops at 95 levels.
    steps <- seq_along(levels) - mean(seq_along(levels))
    list(kind = "trend", columns = one(steps / sqrt(sum(steps^2))))
  } else {
    list(kind = "factor", columns = stats::contr.treatment(levels))
  }
}

# Standardised, so that one tolerance serves all, and 0 is an average sample.
read_covariates <- function(given, columns, setup, kept) {
  frame <- if (!is.null(given)) {
    sample_frame(given, columns, setup, "given", kept)
  }
  if (length(frame) == 0) {
    return(matrix(0, sum(kept), 0))
  }
  for (name in names(frame)) refuse_text_numbers(frame[[name]], name)
  frame[] <- lapply(frame, function(x) {
    # model.matrix() refuses a factor of one level.
    if (NROW(unique(x)) == 1) rep(1, NROW(x)) else x
  })
  covariates <- scale(stats::model.matrix(attr(frame, "terms"), frame))
  varies <- which(attr(covariates, "scaled:scale") > 0)
  unname(covariates[, varies, drop = FALSE])
}

# The columns' differences from their means in each stratum. Rounding errors
# become zeros, since qr() would take them for a column.
within_strata <- function(x, strata) {
  strata <- match(strata, unique(strata))
  means <- rowsum(x, strata) / tabulate(strata)
  centred <- x - means[strata, , drop = FALSE]
  centred[, colSums(centred^2) <= 1e-20 * colSums(x^2)] <- 0
  centred
}

# What the term is tested given, or NULL.
given_text <- function(about) {
  given <- c(about$given, if (isTRUE(about$paired)) "the subject")
  if (length(given) > 0) toString(given)
}

refuse_determined <- function(design, unit) {
  strata <- design$strata[unit]
  covariates <- within_strata(design$covariates, strata)
  tested <- within_strata(design$tested[unit, , drop = FALSE], strata)
  if (qr(cbind(covariates, tested))$rank < qr(covariates)$rank + ncol(tested)) {
    about <- design$about
    if (is.null(given_text(about))) {
      stop_input(c(
        "{.val {about$name}} varies so little for its size that the differences
         are lost in rounding.",
        i = "Subtract its least value."
      ), class = "design")
    }
    stop_input(c(
      "{.val {about$name}} is determined by {given_text(about)}, wholly or in
       one of its levels, so their effects cannot be told apart.",
      i = if (length(about$given) > 0) {
        "Leave out of {.arg given} what follows from it. The donor, animal or
         site goes in {.arg subject}."
      },
      i = if (ncol(tested) > 1) "{.arg contrast} compares two levels alone."
    ), class = "design")
  }
}
