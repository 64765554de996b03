# Picks and cleans the columns of a table that become marks.

# A named list of columns, which tibbles and data tables index alike.
plain_table <- function(data) {
  table <- lapply(seq_along(data), function(i) .subset2(data, i))
  names <- names(data) %||% character(length(table))
  marked <- which(startsWith(printable(names), "\ufeff"))
  names[marked] <- substring(printable(names[marked]), 2)
  stats::setNames(table, filled_names(names))
}

# Respells each of `wanted` that just one of `names` matches but for its case.
in_case_of <- function(wanted, names) {
  folded <- tolower(names)
  folded[folded %in% folded[duplicated(folded)]] <- NA
  found <- match(tolower(wanted), folded, incomparables = NA)
  replace(wanted, !is.na(found), names[found[!is.na(found)]])
}

match_columns <- function(wanted, table, arg) {
  names <- printable(names(table))
  if (is.character(wanted)) {
    wanted <- in_case_of(printable(wanted), names)
  }
  check_names(wanted, names, arg, "columns of `data`")
  repeated <- intersect(wanted, names[duplicated(names)])
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg data} has more than one column named {.val {repeated[1]}}.",
      i = "Give each column a name of its own."
    ))
  }
  match(wanted, names)
}

check_flat <- function(x, column) {
  if (!is_flat(x)) {
    stop_input(c(
      "Column {.val {column}} holds a list or a matrix.",
      i = "Split it into columns with one value in each row."
    ))
  }
}

# The marks of the points that are kept, as a named list.
table_marks <- function(points, marks, below_limit = NULL) {
  table <- points$table
  chosen <- !is.null(marks)
  columns <- if (!chosen) {
    default_marks(table[setdiff(seq_along(table), points$used)])
  } else if (identical(marks, character())) {
    list()
  } else if (is.numeric(marks)) {
    table[marks]
  } else {
    named_marks(table, marks)
  }
  names(columns) <- distinct_names(as.character(names(columns)), "columns")
  labels <- printable(names(columns))
  for (i in seq_along(columns)) {
    check_flat(columns[[i]], labels[i])
    columns[[i]] <- simple_vector(columns[[i]])[points$rows]
  }
  if (!is.null(below_limit)) {
    columns <- replace_undetected(columns, below_limit, points$rows)
  }
  for (i in seq_along(columns)) {
    columns[[i]] <- clean_mark(columns[[i]], labels[i], points$rows, chosen)
  }
  if (chosen) tell_if_undetected(columns)
  columns
}

# Positions among the columns of `data`, as positions in the table of its marks,
# which lacks the geometry.
check_mark_positions <- function(marks, data) {
  count <- if (is.data.frame(data)) length(data) else 0
  geometry <- match(attr(data, "sf_column") %||% NA, names(data), count + 1)
  if (length(marks) == 0 || anyDuplicated(marks) ||
        !all(marks %in% setdiff(seq_len(count), geometry))) {
    stop_input(c(
      "{.arg marks} must be names or distinct positions of columns, not
       {describe(marks)}.",
      i = "{.arg data} has {count} column{?s}.",
      i = if (geometry <= count) "Leave out {geometry}, which is the geometry."
    ))
  }
  marks - (marks > geometry)
}

# They take the user's letter case, which later calls will use too.
named_marks <- function(table, marks) {
  columns <- table[match_columns(marks, table, "marks")]
  respelt <- printable(names(columns)) != printable(marks)
  names(columns)[respelt] <- marks[respelt]
  columns
}

default_marks <- function(columns) {
  flat <- vapply(columns, is_flat, NA)
  if (!all(flat)) {
    tell_user(
      "Left out of the marks, as lists or matrices:
       {.val {printable(names(columns)[!flat])}}."
    )
  }
  columns <- columns[flat]
  # A separator at the end of each line leaves a nameless, empty column.
  nameless <- grepl("^(X|V|[.]{3})[.0-9]*$", printable(names(columns)))
  empty <- vapply(columns, function(x) is.logical(x) && all(is.na(x)), NA)
  columns[!(nameless & empty)]
}

clean_mark <- function(x, name, rows, chosen) {
  if (!is.character(x) || all(is.na(x) | x == "")) {
    return(tidy_labels(x, name))
  }
  kind <- text_kind(x)
  if (kind == "classes" && chosen) {
    tell_user(c(
      "Taking column {.val {name}} as categories: {some_of(unique(x), 4)}.",
      i = "For numbers, remove the units and signs from its values."
    ))
  }
  is_number <- switch(kind,
    numbers = !keeps_spelling(trim_text(x), name), spoilt = chosen, FALSE
  )
  if (is_number) read_numbers(x, name, rows) else tidy_labels(x, name)
}

keeps_spelling <- function(text, name) {
  are_labels <- are_numbered_labels(text, name)
  if (are_labels) {
    tell_user(c(
      "Keeping column {.val {name}} as text, since numbers would lose the
       spelling of its labels.",
      i = "If it is measured, convert it with {.fn as.numeric}."
    ))
  }
  are_labels || has_codes(text)
}

# spatstat takes no classes of mark but factors, dates and times.
simple_vector <- function(x) {
  if (inherits(x, "POSIXt")) {
    as.POSIXct(x)
  } else if (inherits(x, c("factor", "Date"))) {
    x
  } else if (is.object(x) && is.double(x)) {
    as.double(x)
  } else {
    as.vector(unclass(x))
  }
}
