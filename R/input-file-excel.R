# The cells of an Excel sheet, in the form that `cells_to_table()` takes.

# A copy whose name suits its `kind`, since readxl goes by the name.
checked_workbook <- function(path, kind, folder) {
  if (kind == "xlsx") {
    members <- zip_members(path)
    cells <- grepl("^xl/(worksheets|sharedStrings)", names(members))
    unzip_members(path, members[cells], folder)
  }
  copy <- file.path(folder, paste0("book.", kind))
  file.copy(path, copy, copy.mode = FALSE)
  structure(copy, shown = shown_path(path))
}

# By default, the first sheet that has positions.
read_workbook <- function(path, coords, sheet) {
  check_installed("readxl", "to read Excel workbooks")
  sheets <- reading(path, readxl::excel_sheets(path))
  if (!is.null(sheet)) {
    return(read_sheet(path, check_sheet(sheet, sheets)))
  }
  has_positions <- function(name) {
    !is.na(find_header(read_sheet(path, name, header_reach)$text, coords))
  }
  sheet <- if (length(sheets) > 1) Find(has_positions, sheets)
  sheet <- sheet %||% sheets[1]
  tell_sheet(sheet, sheets)
  read_sheet(path, sheet)
}

# Cell by cell, since a column's guessed type would turn the odd one into NA.
read_sheet <- function(path, sheet, rows = NA) {
  columns <- reading(path, readxl::read_excel(
    path, sheet, range = readxl::cell_limits(c(1, 1), c(rows, NA)),
    col_names = FALSE, col_types = "list", .name_repair = "minimal",
    progress = FALSE
  ))
  cells <- do.call(c, unname(as.list(columns)))
  kinds <- vapply(cells, function(cell) class(cell)[1], "")
  text <- character(length(cells))
  for (kind in unique(kinds)) {
    values <- unlist(cells[kinds == kind])
    text[kinds == kind] <- switch(kind,
      numeric = exact_text(values),
      POSIXct = format(.POSIXct(values, "UTC")),
      as.character(values)
    )
  }
  text[is.na(text)] <- ""
  list(
    text = matrix(text, nrow(columns)), lines = seq_len(nrow(columns)),
    typed = matrix(kinds == "numeric", nrow(columns))
  )
}

# Short text that reads back as the same number.
exact_text <- function(x) {
  text <- sprintf("%.15g", x)
  ifelse(as.double(text) == x, text, sprintf("%.17g", x))
}
