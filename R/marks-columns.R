# Picks the mark columns that a transform works on, and reads them as numbers.

# A numeric matrix. `columns` is NULL for all that hold numbers, but for those
# `reserved` for another use.
read_columns <- function(pattern, columns, reserved = character()) {
  marks <- pattern$marks
  by_default <- is.null(columns)
  columns <- if (by_default) {
    default_columns(marks[setdiff(names(marks), reserved)])
  } else {
    column_names(columns, names(marks))
  }
  read <- function(x, column) {
    if (is.vector(x, "double")) {
      return(x)
    }
    check_flat(x, column)
    read_numbers(x, column, pattern$rows)
  }
  values <- matrix(
    unlist(Map(read, marks[columns], columns), use.names = FALSE),
    ncol = length(columns),
    dimnames = list(NULL, columns)
  )
  if (by_default && !pattern$chosen && length(columns) > 1) {
    warn_if_no_part(values, pattern$space)
  }
  refuse_cells(
    abs(values) > 1e75, values, pattern$rows, "Marks must be finite",
    "Set such values to NA to leave the points out. Rescale any above 1e75."
  )
  values
}

column_names <- function(columns, names, arg = "columns") {
  if (is.numeric(columns)) {
    if (!all(columns %in% seq_along(names))) {
      stop_input(c(
        "{.arg {arg}} holds {describe(columns)}, but the mark columns are
         numbered 1 to {length(names)}.",
        i = "Give their names: {some_of(names, 20)}."
      ))
    }
    columns <- names[columns]
  }
  check_names(
    printable(columns), names, arg, "mark columns",
    "To use another column, keep it among the `marks` of `as_pattern()`."
  )
}

default_columns <- function(marks) {
  used <- vapply(marks, meant_as_mark, TRUE)
  aside <- names(marks)[!used]
  if (!any(used)) {
    stop_input(c(
      "The marks of {.arg X} must be numbers, but no column holds any.",
      x = if (length(aside) > 0) "Not numbers: {some_of(aside)}.",
      i = "Attach a number, a composition or a curve to each point. For labels,
           use {.code transform = categories(column)}, or give them beside
           numbers as {.arg types} or {.arg strata}."
    ), class = "marks")
  }
  if (length(aside) > 0) {
    tell_user(
      "Using {some_of(names(marks)[used], 30)} as the marks, and setting
       aside what is not numbers: {some_of(aside, 10)}."
    )
  }
  names(marks)[used]
}

# An error that names the first faulty cell, if there is one.
refuse_cells <- function(faulty, values, rows, rule, advice) {
  cells <- which(faulty, arr.ind = TRUE)
  if (nrow(cells) == 0) {
    return(invisible())
  }
  stop_input(c(
    "{rule}, but column {.val {colnames(values)[first[2]]}} is {values[first]}
     in row {rows[first[1]]}.",
    x = if (nrow(cells) > 1) {
      "Such values are in {name_rows(sort(unique(rows[cells[, 1]])))}."
    },
    i = advice
  ), class = "marks", first = cells[1, , drop = FALSE])
}

warn_if_no_part <- function(values, space) {
  roles <- rep(NA_character_, ncol(values))
  roles[is_identifier(values)] <- "looks like an identifier"
  roles[is_position(values, space)] <- "looks like a coordinate"
  others <- is.na(roles)
  sums <- is_sum(values[, others, drop = FALSE])
  roles[others][sums] <- "looks like the sum of the others"
  odd <- !is.na(roles)
  if (any(odd)) {
    findings <- paste0("\"", colnames(values), "\" ", roles)
    warn_user(c(
      "All numeric columns were taken as marks, but {findings}.",
      i = "Name the right ones in {.code as_pattern(marks = )}, or in the
           {.arg columns} of {.fn composition} or {.fn functional}."
    ), class = "columns", findings = findings[odd])
  }
}

is_identifier <- function(values) {
  names <- gsub("([a-z])(I[Dd])$", "\\1_\\2", colnames(values))
  words <- "id|fid|uid|objectid|code|tag|index|key|zip|fips|plot|site|station"
  named <- grepl(sprintf("(^|[._ ])(%s)$|^id[._ ]", words), tolower(names))
  # Whole numbers that only ever rise are row numbers or codes.
  rises <- function(j) {
    x <- values[, j]
    length(x) >= 8 && isFALSE(is.unsorted(x, strictly = TRUE)) &&
      isTRUE(all(x == trunc(x)))
  }
  named | vapply(seq_along(names), rises, TRUE)
}

is_position <- function(values, space) {
  names <- colnames(values)
  # Y without an X is yttrium.
  named <- looks_like_position(names) & (names != "Y" | "X" %in% names)
  equals <- function(at) colSums(values != at, na.rm = TRUE) == 0
  filled <- colSums(!is.na(values)) > 0
  named | (filled & (equals(space$x) | equals(space$y)))
}

is_sum <- function(values) {
  named <- tolower(colnames(values)) %in% c("total", "sum")
  values <- values[is.finite(rowSums(values)), , drop = FALSE]
  if (ncol(values) < 3 || nrow(values) == 0) {
    return(named)
  }
  # The tolerance allows for parts that were rounded after they were summed.
  off <- abs(2 * values - rowSums(values)) > 0.005 * abs(values)
  named | (colMeans(off) <= 0.05 & colSums(values != 0) > 0)
}
