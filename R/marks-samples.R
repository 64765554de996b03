# Joins the samples' marks, so that all get the same coordinates: the same
# parts, levels, detection limits and weight of the total.

# What `read_marks()` needs of a pattern. Its rows are for messages only.
joined_pattern <- function(study, transform) {
  samples <- study$samples
  rows_in <- function(field) {
    rows <- joined_field(samples, field)
    if (study$one_table) {
      return(rows)
    }
    sizes <- lengths(lapply(samples, `[[`, field))
    paste0(rows, rep(paste(" of", quoted(names(samples))), sizes))
  }
  list(
    marks = join_marks(lapply(samples, `[[`, "marks"), transform),
    rows = rows_in("rows"), unlocated = rows_in("unlocated"),
    space = lapply(c(x = "x", y = "y"), joined_field, each = spaces_of(study)),
    chosen = all(joined_field(samples, "chosen")),
    warned = study$one_table && any(joined_field(samples, "warned"))
  )
}

# Columns that the transform cannot use may differ, and are not joined.
join_marks <- function(marks, transform) {
  if (length(marks) == 1) {
    return(marks[[1]])
  }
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
