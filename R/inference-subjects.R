# Which samples belong to which subjects and groups, and what that design can
# show.

# `of_sample` is each sample's subject, and `subjects` has a row for each of its
# levels: `subject`, `group` and the number of `samples`.
group_design <- function(group, subject, columns, setup) {
  values <- sample_values(group, columns, setup, "group")
  group <- droplevels(label_factor(values))
  subject <- read_subjects(subject, columns, setup)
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
          i = "Subjects that were seen in several groups need a paired test:
               give {.arg group} as a formula, such as {.code ~ treatment}."
        )
      }
    ), class = "design")
  }
  refuse_one_group(group, "group")
  if (is.numeric(values) || is.ordered(values)) {
    tell_user(c(
      "Each value of {.arg group} is a group of its own, in no order.",
      i = "For a slope or a trend use a formula, such as {.code ~ age}."
    ))
  }
  list(of_sample = subject, subjects = data.frame(
    subject = levels(subject), group = own, samples = tabulate(subject)
  ))
}

# In the samples' order, so that no seed depends on how subjects are named.
read_subjects <- function(subject, columns, setup) {
  given <- if (!is.null(subject)) {
    as_labels(sample_values(subject, columns, setup, "subject"))
  }
  label_factor(given %||% names(setup$study$samples))
}

refuse_one_group <- function(group, name) {
  if (nlevels(group) < 2) {
    stop_input(c(
      "{.arg {name}} is {.val {levels(group)}} for every sample, so there is
       nothing to compare.",
      i = "Give two groups or more, or test one with {.fn envelope_test}."
    ), class = "design")
  }
}

# A subject that was seen in several groups is a unit in each.
unit_labels <- function(subjects) {
  if (anyDuplicated(subjects$subject)) {
    paste0(subjects$subject, ": ", subjects$group)
  } else {
    subjects$subject
  }
}

lies_within <- function(inner, outer) all(outer == outer[match(inner, inner)])

# The columns whose values join samples within a group, as donors do. Those
# with the most values come first, since a donor's age or sex joins more. In
# a slope, each value of the `group` may be one donor's.
likely_subjects <- function(labels, group, is_slope) {
  counts <- vapply(Filter(is_label, labels), function(x) {
    known <- !is.na(x) & nzchar(as.character(x))
    x <- x[known]
    joins <- anyDuplicated(x) > 0 && lies_within(x, group[known]) &&
      (is_slope || !lies_within(group[known], x))
    joins * length(unique(x))
  }, 0L)
  names(counts)[order(-counts)][seq_len(sum(counts > 0))]
}

# A value for each sample in use.
sample_values <- function(x, columns, setup, arg) {
  names <- names(setup$study$samples)
  if (is_string(x) && is.null(names(x))) {
    x <- label_column(x, columns, setup, arg)
  } else if (!is.atomic(x) || is.null(x) || length(dim(x)) > 1) {
    stop_input(c(
      "{.arg {arg}} must be a vector or a factor, not {describe(x)}.",
      i = "Give a value for each sample, or the name of a column."
    ))
  } else {
    x <- match_samples(x, names, arg, names(setup$study$given))
  }
  refuse_sample_gaps(replace(as.character(x), is.na(x), NA), names, arg)
  x
}

# Of a comparison, or of a design.
has_formula <- function(x) !is.null(x[["about"]])

is_slope <- function(x) identical(x[["about"]]$kind, "slope")

# The levels of a slope are its numbers, unless they are dates or times.
is_per_day <- function(x) {
  is_slope(x) && !all(grepl(plain_number, rownames(x$about$columns)))
}

# The names of the curves that a test joins: groups, or tested columns.
joined_names <- function(comparison) {
  colnames(comparison[["about"]]$columns) %||% levels(comparison$subjects$group)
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
  for (note in left_out_lines(comparison)) tell_user("{note}")
  if (isTRUE(comparison[["about"]]$paired)) tell_pairs(comparison)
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

tell_pairs <- function(comparison) {
  tell_user(c(
    "The test is paired, since {.val {comparison$about$name}} varies within
     {sum(table(comparison$subjects$subject) > 1)} of the
     {length(unique(comparison$subjects$subject))} subjects.",
    i = "If the numbers only repeat, because each group numbers its own
         subjects, use {.code subject = paste(group, subject)}."
  ))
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

# All that takes no part in some test. An older result has no notes.
left_out_lines <- function(comparison) {
  c(
    comparison[["notes"]] %||% absence_notes(comparison), gaps_note(comparison)
  )
}

# For each component that has a test.
tested_distances <- function(comparison) {
  used <- apply(!is.na(comparison$lo), 3, function(x) sum(rowSums(x) > 0))
  used[!is.na(comparison$results$p)]
}

# It names the subjects that lack a value where others have one, worst first.
gaps_note <- function(comparison) {
  present <- has_curve(comparison)
  gaps <- rowSums(vapply(which(!is.na(comparison$results$p)), function(k) {
    known <- matrix(!is.na(comparison$curves[, , k]), nrow(comparison$curves))
    present[, k] * colSums(!known & rowSums(known) > 0)
  }, numeric(nrow(present))))
  if (any(gaps > 0)) {
    worst <- utils::head(order(-gaps), sum(gaps > 0))
    sprintf(
      "Gaps in the curves of %s leave %s of the %d distances to test.",
      listed(unit_labels(comparison$subjects)[worst]),
      count_range(tested_distances(comparison)), nrow(comparison$curves)
    )
  }
}

# "4", or "2 to 4"
count_range <- function(x) {
  paste(big_number(unique(range(x))), collapse = " to ")
}

# `before` and `after` flag the curves, subject by component, before and after
# small samples and patchy subjects were left out. Those have their own notes.
absence_notes <- function(comparison, before = has_curve(comparison),
                          after = before) {
  # A formula's components with no test have a note of their own.
  noted <- !has_formula(comparison) | !is.na(comparison$results$p)
  absent <- !has_curve(comparison)[, noted, drop = FALSE]
  if (!any(absent)) {
    return(NULL)
  }
  components <- comparison$setup$components$names[noted]
  empty <- group_sizes(comparison)[, noted, drop = FALSE] == 0 &
    !is_slope(comparison)
  lone <- after & isTRUE(comparison[["about"]]$paired)
  note <- function(reason, flags) {
    flags <- absent & flags[, noted, drop = FALSE]
    if (any(flags)) {
      sprintf(
        "Subjects %s are left out of a component's test: %s, in %s.", reason,
        listed(unit_labels(comparison$subjects)[rowSums(flags) > 0]),
        listed(components[colSums(flags) > 0])
      )
    }
  }
  c(
    note("with no curve", before == after & !lone),
    note("that lack a partner at another level", lone),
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
  if (has_formula(comparison)) {
    return(NULL)
  }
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
