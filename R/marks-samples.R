# Joins the samples' marks, so that all get the same coordinates: the same
# parts, levels, detection limits and weight of the total.

# What `read_marks()` needs of a pattern, with `samples` beside it. Its rows are
# for messages only.
joined_pattern <- function(X, transform) {
  samples <- read_samples(X)
  patterns <- samples$patterns
  joined <- function(of) unlist(lapply(patterns, of), use.names = FALSE)
  rows_in <- function(field) {
    rows <- joined(function(pattern) pattern[[field]])
    if (samples$one_table) {
      return(rows)
    }
    sizes <- joined(function(pattern) length(pattern[[field]]))
    paste0(rows, rep(paste(" of", quoted(names(patterns))), sizes))
  }
  marks <- same_single_name(lapply(patterns, `[[`, "marks"))
  for (i in seq_along(marks)) samples$patterns[[i]]$marks <- marks[[i]]
  list(
    samples = samples, marks = join_marks(marks, transform),
    rows = rows_in("rows"), unlocated = rows_in("unlocated"),
    space = list(
      kind = patterns[[1]]$space$kind,
      x = joined(function(pattern) pattern$space$x),
      y = joined(function(pattern) pattern$space$y)
    ),
    chosen = all(joined(function(pattern) pattern$chosen)),
    warned = samples$one_table && any(joined(function(pattern) pattern$warned))
  )
}

# spatstat forgets the name of a single mark, so some samples may have lost it.
same_single_name <- function(marks) {
  name <- setdiff(unlist(lapply(marks, names)), "marks")
  if (all(lengths(marks) == 1) && length(name) == 1) {
    marks <- lapply(marks, stats::setNames, name)
  }
  marks
}

# Columns that the transform cannot use may differ, and are not joined.
join_marks <- function(marks, transform) {
  each <- do.call(c, lapply(unname(marks), as.list))
  all <- unique(names(each))
  specs <- check_transform(refuse_column_name(transform, each))
  columns <- lapply(stats::setNames(nm = all), function(name) {
    own <- lapply(marks, `[[`, name)
    states <- column_states(own, name)
    if (length(unique(states[!is.na(states)])) <= 1) {
      return(join_column(own))
    }
    if (may_be_used(name, own, specs) || length(all) == 1) {
      refuse_mixture(
        states[!is.na(states)],
        "All samples need the same parts. Add a part that is absent as zeros, or
         name the shared ones in the {.arg columns} of {.arg transform}.",
        class = "marks"
      )
    }
  })
  columns <- Filter(Negate(is.null), columns)
  if (length(columns) == 0) {
    refuse_mixture(
      vapply(marks, function(x) paste("marked with", some_of(names(x))), ""),
      "Give the mark columns the same names in all samples.", class = "marks"
    )
  }
  columns
}

# NA where the column is empty, since that fits any kind.
column_states <- function(columns, name) {
  kinds <- vapply(columns, function(x) {
    if (is.null(x)) {
      "without"
    } else if (is.numeric(x)) {
      "with numbers in"
    } else if (all(is.na(x))) {
      NA_character_
    } else {
      "with labels in"
    }
  }, "")
  replace(kinds, !is.na(kinds), paste(
    "a pattern", kinds[!is.na(kinds)], "the column", quoted(name)
  ))
}

may_be_used <- function(name, columns, specs) {
  some <- function(is_kind) any(vapply(columns, is_kind, NA))
  uses <- function(spec) {
    wanted <- unlist(spec$columns)
    if (identical(spec$total, name) || is.numeric(wanted)) {
      TRUE
    } else if (!is.null(wanted)) {
      name %in% printable(wanted)
    } else if (is_categories(spec)) {
      some(holds_labels)
    } else {
      some(meant_as_mark)
    }
  }
  any(vapply(specs, uses, NA))
}

join_column <- function(columns) {
  columns <- unname(columns)
  if (!all(vapply(columns, is_flat, NA))) {
    return(NULL)
  }
  if (any(vapply(columns, is.factor, NA))) {
    return(unlist(lapply(columns, as.factor)))
  }
  if (any(vapply(columns, is.object, NA))) {
    columns <- lapply(columns, function(x) {
      if (is.numeric(x)) as.double(x) else as.character(x)
    })
  }
  unlist(columns, use.names = FALSE)
}
