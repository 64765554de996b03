# Finds the table among a file's cells: its header, and the rows that are data.
#
# Cells are a list: `text`, a character matrix with "" where empty, and `lines`,
# the line of the file that each row ends on. Delimited text adds `fields`, the
# length of each row, and its `separator`. A workbook adds `typed`, which flags
# the cells that it stores as numbers.

# The header must be among this many first rows.
header_reach <- 200

cells_to_table <- function(cells, roles, path) {
  layout <- table_layout(cells, roles, path)
  cells <- layout$cells
  rows <- layout$rows
  tell_skipped(cells, layout$skipped)
  names <- align_names(layout$names, cells, layout$header, rows, path)
  if (layout$has_positions) check_roles(roles, names)
  by_column <- function(x) lapply(seq_along(names), function(j) x[rows, j])
  columns <- read_cell_columns(
    by_column(cells$text), filled_names(names), is_sample_column(names, roles),
    cells$separator, typed = by_column(cells$typed)
  )
  named_table(columns, names)
}

is_sample_column <- function(names, roles) {
  names %in% in_case_of(printable(roles$sample), names)
}

# So that a slip in a name costs no reading.
check_roles <- function(roles, names) {
  table <- stats::setNames(nm = filled_names(names))
  for (arg in names(Filter(length, roles))) {
    match_columns(roles[[arg]], table, arg)
  }
}

# Without margins, and what separators at the end of each line leave.
named_table <- function(columns, names) {
  empty <- names == ""
  empty[empty] <- vapply(columns[empty], function(x) all(is.na(x)), NA)
  list2DF(stats::setNames(columns, names)[!empty])
}

# The `header` row, its `names`, the `rows` of data, and those `skipped`.
table_layout <- function(cells, roles, path) {
  cells <- with_visium_header(cells)
  text <- cells$text
  filled <- rowSums(is.na(text) | text != "")
  if (!any(filled > 0)) {
    stop_file(path, "is empty", "Export it again, or choose another sheet.")
  }
  header <- find_header(text, roles$coords)
  has_positions <- !is.na(header)
  if (!has_positions) {
    # Row names stand under an empty cell.
    width <- filled + (filled > 0 & text[, 1] %in% "")
    header <- which.max(width >= stats::median(filled[filled > 0]))
    check_header(cells, header, path)
  }
  names <- header_names(text[header, ])
  rows <- which(filled > 0 & seq_along(filled) > header)
  numeric <- mostly_figures(text[utils::head(rows, 1000), , drop = FALSE])

  repeats <- rows[repeats_header(text, rows, header)]
  rows <- setdiff(rows, repeats)
  units <- unit_rows(text, rows, numeric)
  names <- with_subheader(names, text[units, , drop = FALSE])
  rows <- setdiff(rows, units)
  notes <- note_rows(cells, rows[filled[rows] == 1], header, numeric)
  rows <- setdiff(rows, notes)
  if (length(rows) == 0) {
    stop_file(path, "has no rows below its header", "Export the table again.")
  }
  skipped <- list(
    "above the header" = which(filled[seq_len(header - 1)] > 0),
    "as units or a second header" = units, "as a repeated header" = repeats,
    "as a note" = notes
  )
  list(
    cells = cells, header = header, has_positions = has_positions,
    names = names, rows = rows, skipped = skipped
  )
}

# A number in any country's spelling, also with a sign of some kind before it.
is_figure <- function(x) {
  grepl("^\\W*[0-9]([0-9\\W]|[eE][-+0-9])*$", x, perl = TRUE)
}

mostly_figures <- function(text) {
  figures <- array(is_figure(text), dim(text))
  colSums(figures) > colSums(!is.na(text) & text != "") / 2
}

# A column of sodium may be called NA.
header_names <- function(row) {
  names <- trim_text(row)
  names[row %in% c(NA, "NA")] <- "NA"
  replace(names, is.na(names), "")
}

# The widest row that names two position columns, or NA.
find_header <- function(text, coords) {
  text <- utils::head(text, header_reach)
  words <- array(!is.na(text) & text != "" & !is_figure(text), dim(text))
  rows <- which(rowSums(words) >= 2)
  names_positions <- function(row) {
    names <- trim_text(text[row, words[row, ]])
    if (!is.null(coords)) {
      return(all(tolower(printable(coords)) %in% tolower(names)))
    }
    length(position_pairs(parse_position_names(names))) > 0 ||
      (!any(is_figure(text[row, ])) && length(twin_names(names)) > 0)
  }
  c(Find(names_positions, rows[order(-rowSums(words)[rows])]), NA_integer_)[1]
}

# For a row that names no positions. If it is data, it would be lost as names.
check_header <- function(cells, header, path) {
  rows <- utils::head(seq(header, nrow(cells$text)), 1000)
  text <- cells$text[rows, , drop = FALSE]
  if (any(is_wkt(text))) {
    return(invisible())
  }
  if (ncol(text) == 1) {
    stop_file(
      path, "has only one column, and so no pair of coordinates",
      "In text, separate the columns by commas, semicolons, tabs, bars or
       spaces."
    )
  }
  numeric <- mostly_figures(text)
  if (any(numeric) && all(is_figure(text[1, numeric]))) {
    stop_file(
      path, "has no header: its table starts with figures, in line
             {cells$lines[header]}",
      "Put a line of column names above them, such as {.code x,y,height}."
    )
  }
}

# As where files were joined end to end.
repeats_header <- function(text, rows, header) {
  same <- rep(TRUE, length(rows))
  for (j in seq_len(ncol(text))) {
    same[same] <- text[rows[same], j] %in% text[header, j]
    if (!any(same)) break
  }
  same
}

# The first rows, while they have words and no figure in the columns of numbers.
unit_rows <- function(text, rows, numeric) {
  is_units <- function(row) {
    if (any(is_figure(text[row, numeric]))) {
      return(FALSE)
    }
    cells <- trim_text(text[row, numeric])
    cells <- cells[!is.na(cells)]
    labelled <- any(!is.na(trim_text(text[row, !numeric])))
    # A named site with nothing but gaps is data.
    gaps <- find_fault(cells) %in% c("missing", "nd", "undetected")
    length(cells) > 0 &&
      !(all(gaps) && (labelled || any(grepl("[[:alpha:]]", cells))))
  }
  top <- utils::head(rows, 3)
  top[cumprod(vapply(top, is_units, NA)) == 1]
}

# Under a name that spans several columns, the next row names each of them.
with_subheader <- function(names, below) {
  if (nrow(below) == 0) {
    return(names)
  }
  below <- header_names(below[1, ])
  unnamed <- names == "" & below != ""
  spanned <- unnamed | (c(unnamed[-1], FALSE) & below != "")
  replace(names, spanned, below[spanned])
}

# Which of the `rows`, each with one filled cell, hold a remark and not the name
# of a point whose figures are missing.
note_rows <- function(cells, rows, header, numeric) {
  Filter(function(row) {
    column <- which(cells$text[row, ] != "")
    cell <- cells$text[row, column]
    length(cell) == 1 && !is_figure(cell) && (
      numeric[column] || grepl("^[#*]|: | .* .* ", cell) ||
        isTRUE(cells$fields[row] < cells$fields[header])
    )
  }, rows)
}

tell_skipped <- function(cells, skipped) {
  skipped <- Filter(length, skipped)
  for (reason in names(skipped)) {
    tell_user(
      "Passed over {name_lines(cells$lines[skipped[[reason]]])} {reason}:
       {.val {row_excerpt(cells$text[skipped[[reason]][1], ])}}."
    )
  }
}

row_excerpt <- function(row) {
  row <- trim_text(row)
  strtrim(some_of(row[!is.na(row)], 4), 50)
}

# A row that is longer or shorter than the header may have slipped sideways.
align_names <- function(names, cells, header, rows, path) {
  if (is.null(cells$fields)) {
    return(names)
  }
  width <- cells$fields[header]
  fields <- cells$fields[rows]
  beyond <- cells$text[rows, -seq_len(width), drop = FALSE]
  long <- rowSums(is.na(beyond) | beyond != "") > 0
  if (any(long) && all(fields == width + 1) &&
        could_be_row_names(cells$text[rows, 1])) {
    tell_user(
      "The header has one field less than the rows, so their first is taken as
       a row name, as {.fn write.table} writes it."
    )
    return(c("", names)[seq_along(names)])
  }
  if (any(long)) {
    stop_file(
      path, "has {fields[long][1]} fields in line {cells$lines[rows[long][1]]},
             but {width} in its header",
      "Name every column, and put quotes around a text or a number that holds
       the separator {.val {cells$separator}}."
    )
  }
  short <- fields < max(which(names != ""), 0)
  if (any(short)) {
    warn_user(c(
      "There are fewer fields than the header's {width} in
       {name_lines(cells$lines[rows[short]])}, so the last columns are NA.",
      i = "Check that no value has slipped into the wrong column."
    ), class = "file")
  }
  names
}

could_be_row_names <- function(x) {
  counts <- all(grepl("^[0-9]+$", x))
  !anyDuplicated(x) && (counts || !any(is_figure(x)))
}
