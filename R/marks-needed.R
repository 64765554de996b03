# A column that no curve reads may not decide which points stay.

# The `transform` without the separate numbers and the whole compositions that
# `parts` does not name, if they would cost points. Otherwise it stays as it is,
# so that a null simulates the same marks whatever the `parts`.
needed_transform <- function(transform, marks, parts, reserved) {
  if (is.null(transform) || !is.character(parts) || anyNA(parts)) {
    return(transform)
  }
  specs <- check_transform(refuse_column_name(transform, marks))
  units <- mark_units(specs, marks, reserved)
  sides <- unlist(lapply(printable(parts), part_sides))
  needed <- vapply(units, function(unit) {
    any(if (unit$alone) sides == unit$name else startsWith(sides, unit$name))
  }, NA)
  costs <- lapply(units, function(unit) unusable_rows(marks[unit$columns]))
  lost <- Reduce(`|`, costs[needed], FALSE)
  idle <- !needed & vapply(costs, function(rows) any(rows & !lost), NA)
  if (!any(needed) || !any(idle)) {
    return(transform)
  }
  without_units(specs, units, idle)
}

without_units <- function(specs, units, idle) {
  owners <- vapply(units, `[[`, 0L, "spec")
  for (i in intersect(owners[idle], owners[!idle])) {
    columns <- lapply(units[owners == i & !idle], `[[`, "columns")
    is_grouped <- is.list(specs[[i]]$columns)
    specs[[i]]$columns <- if (is_grouped) columns else unname(unlist(columns))
  }
  if (is.null(names(specs))) specs[[1]] else specs[unique(owners[!idle])]
}

# What can be left out on its own: one of the separate numbers, which is `alone`
# under its `name`, or all of a `spec`, whose coordinates start with `name`.
mark_units <- function(specs, marks, reserved) {
  prefixes <- if (is.null(names(specs))) "" else paste0(names(specs), ".")
  do.call(c, lapply(seq_along(specs), function(i) {
    spec <- specs[[i]]
    groups <- spec_columns(spec, marks, reserved)
    unit <- function(columns, name, alone) {
      list(spec = i, columns = columns, name = name, alone = alone)
    }
    if (identical(spec$method, "identity") && isFALSE(spec$total)) {
      Map(unit, groups, paste0(prefixes[i], names(groups)), TRUE)
    } else {
      total <- intersect(spec$total, names(marks))
      list(unit(c(unlist(groups), total), prefixes[i], FALSE))
    }
  }))
}

# A list with the mark columns of each part, by its name.
spec_columns <- function(spec, marks, reserved) {
  if (is.list(spec$columns)) {
    return(lapply(spec$columns, column_names, names(marks)))
  }
  columns <- if (is_categories(spec)) {
    category_column(spec, marks, reserved)
  } else if (is.null(spec$columns)) {
    setdiff(names(Filter(meant_as_mark, marks)), reserved)
  } else {
    column_names(spec$columns, names(marks))
  }
  as.list(stats::setNames(nm = columns))
}

# Flags the rows that these `columns` would have left out or refused.
unusable_rows <- function(columns) {
  Reduce(`|`, lapply(Filter(is_flat, columns), function(x) {
    if (!is.numeric(x)) {
      return(is.na(x))
    }
    is.na(x) | abs(x) > 1e75 | is_tiny(column_ends(cbind(x)))
  }), FALSE)
}
