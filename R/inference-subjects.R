# Which samples belong to which subjects and groups, and what that design can
# show.

# `of_sample` is each sample's subject, and `subjects` has a row for each of its
# levels: `subject`, `group` and the number of `samples`.
read_design <- function(group, subject, setup) {
  group <- sample_factor(group, setup, "group")
  subject <- if (is.null(subject)) {
    factor(names(setup$study$samples), names(setup$study$samples))
  } else {
    sample_factor(subject, setup, "subject")
  }
  # In the samples' order, so that no seed depends on how subjects are named.
  subject <- factor(subject, unique(as.character(subject)))
  own <- group[match(levels(subject), subject)]
  odd <- which(group != own[subject])[1]
  if (!is.na(odd)) {
    stop_input(c(
      "{.arg subject} {.val {as.character(subject[odd])}} is in two groups:
       {.val {as.character(c(own[subject[odd]], group[odd]))}}.",
      if (nlevels(subject) > 1 && lies_within(group, subject)) {
        c(i = "Each group lies within one subject, so {.arg group} and
               {.arg subject} look swapped.")
      } else {
        c(
          i = "If each group numbers its own subjects, use
               {.code subject = paste(group, subject)}.",
          i = "Subjects that were seen in several groups need a paired test,
               which this is not."
        )
      }
    ), class = "design")
  }
  if (nlevels(group) < 2) {
    stop_input(c(
      "{.arg group} is {.val {levels(group)}} for every sample, so there is
       nothing to compare.",
      i = "Give two groups or more, or test one with {.fn envelope_test}."
    ), class = "design")
  }
  list(of_sample = subject, subjects = data.frame(
    subject = levels(subject), group = own, samples = tabulate(subject)
  ))
}

lies_within <- function(inner, outer) all(outer == outer[match(inner, inner)])

# The columns whose values join samples within a group, as donors do. Those
# with the most values come first, since a donor's age or sex joins more.
likely_subjects <- function(labels, group) {
  counts <- vapply(Filter(is_label, labels), function(x) {
    known <- !is.na(x) & nzchar(as.character(x))
    x <- x[known]
    joins <- anyDuplicated(x) > 0 && lies_within(x, group[known]) &&
      !lies_within(group[known], x)
    joins * length(unique(x))
  }, 0L)
  names(counts)[order(-counts)][seq_len(sum(counts > 0))]
}

# A factor with a value for each sample in use. Its levels are a factor's own,
# or else in the order in which they appear.
sample_factor <- function(x, setup, arg) {
  names <- names(setup$study$samples)
  if (is_string(x) && is.null(names(x))) {
    x <- label_column(x, setup, arg)
  } else if (!is.atomic(x) || is.null(x) || length(dim(x)) > 1) {
    stop_input(c(
      "{.arg {arg}} must be a vector or a factor, not {describe(x)}.",
      i = "Give a value for each sample, or the name of a mark column."
    ))
  } else {
    x <- match_samples(x, names, arg, names(setup$study$given))
  }
  labels <- printable(as_labels(x))
  missing <- is.na(as.character(x)) | is.na(x) | !nzchar(trimws(labels))
  if (any(missing)) {
    stop_input(c(
      "{.arg {arg}} is missing for {cli::qty(sum(missing))}sample{?s}
       {some_of(quoted(names[missing]))}.",
      i = "Fill it in, or compute the curves without them."
    ), class = "design")
  }
  order <- if (is.factor(x)) order(x) else seq_along(x)
  factor(as.vector(labels), unique(labels[order]))
}

label_column <- function(name, setup, arg) {
  labels <- setup$study$labels
  if (name %in% setup$used) {
    stop_input(c(
      "{.arg {arg}} names {.val {name}}, the mark that the curves are of.",
      i = "Compute them of another mark, such as {.code categories(\"type\")}."
    ), class = "design")
  }
  if (!name %in% names(labels)) {
    stop_input(c(
      "{.arg {arg}} names {.val {name}}, which is no mark column with one value
       in each sample.",
      suggestion(name, names(labels)),
      i = if (length(labels) > 0) "Such columns: {some_of(names(labels), 20)}.",
      i = "Keep the column among the {.arg marks} of {.fn as_pattern}, or give a
           value for each sample.",
      i = if (arg == "subject") {
        "If each sample is a subject, give {.code subject = names(X)}."
      }
    ), class = "design")
  }
  labels[[name]]
}

# Subject by component.
has_curve <- function(comparison) colSums(!is.na(comparison$curves)) > 0

# The numbers of subjects with a curve, group by component.
group_sizes <- function(comparison) {
  rowsum(has_curve(comparison) + 0, comparison$subjects$group)
}

# The columns of those for the components that have a test.
tested_sizes <- function(comparison) {
  group_sizes(comparison)[, !is.na(comparison$results$p), drop = FALSE]
}

count_assignments <- function(sizes) prod(choose(cumsum(sizes), sizes))

# The ways to split subjects into groups of these sizes. Exchanging two groups
# of one size gives the same curves in another order, and so is no new way.
count_splits <- function(sizes) {
  orders <- sum(lchoose(cumsum(sizes), sizes))
  round(exp(orders - sum(lfactorial(tabulate(sizes)))))
}

tell_design <- function(comparison) {
  for (note in absent_notes(comparison)) tell_user("{note}")
  shared <- subject_note(comparison)
  if (!is.null(shared)) {
    warn_user(c(
      "{shared}",
      i = "Samples of one subject are alike whatever its group, so p may be far
           too small.",
      i = "If the samples are independent, give each its own {.arg subject}."
    ), class = "design")
  }
  fault <- too_few_note(comparison)
  if (!is.null(fault)) {
    warn_user(c(
      "{fault}",
      i = "More subjects would help. More samples of each, or more permutations,
           would not."
    ), class = "too_few")
  }
}

subject_note <- function(comparison) {
  columns <- comparison[["likely_subjects"]]
  if (length(columns) > 0) {
    sprintf(
      paste(
        "Each sample counts as a subject, but some in one group share their",
        "%s. If that is the subject, say so: subject = %s."
      ),
      paste(quoted(utils::head(columns, 3)), collapse = " or "),
      quoted(columns[1])
    )
  }
}

absent_notes <- function(comparison) {
  absent <- !has_curve(comparison)
  if (!any(absent)) {
    return(NULL)
  }
  listed <- function(names) some_of(quoted(names), 3)
  components <- comparison$setup$components$names
  empty <- group_sizes(comparison) == 0
  c(
    sprintf(
      "Subjects with no curve are left out of a component's test: %s, in %s.",
      listed(comparison$subjects$subject[rowSums(absent) > 0]),
      listed(components[colSums(absent) > 0])
    ),
    vapply(which(rowSums(empty) > 0), function(group) {
      sprintf(
        "Group %s takes no part in %s: none of its subjects has a curve.",
        quoted(rownames(empty)[group]), listed(components[empty[group, ]])
      )
    }, "", USE.NAMES = FALSE)
  )
}

# The figures are those of the best among the components that have too few.
too_few_note <- function(comparison) {
  sizes <- tested_sizes(comparison)
  splits <- apply(sizes, 2, count_splits)
  alpha <- comparison$options$alpha
  few <- 1 / splits > alpha
  if (!any(few)) {
    return(NULL)
  }
  best <- which.max(splits * few)
  tested <- comparison$results$component[!is.na(comparison$results$p)]
  sprintf(
    paste(
      "There are too few subjects to reach alpha = %s%s: groups of %s can be",
      "formed in only %s, so p cannot be below %s."
    ),
    format(alpha),
    if (all(few)) "" else paste(" in", some_of(quoted(tested[few]), 3)),
    some_of(sizes[sizes[, best] > 0, best], 10),
    cli::pluralize("{splits[best]} way{?s}"),
    format(1 / splits[best], digits = 2)
  )
}
