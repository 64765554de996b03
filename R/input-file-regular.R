# The quick way through a text file whose rows are all data: its first lines
# show the layout, and `fread()` reads the numbers as numbers.

# The table, or NULL if anything is odd: then the file is read cell by cell,
# which can say what and where.
read_regular <- function(path, roles) {
  top <- regular_top(path, roles)
  columns <- if (!is.null(top)) read_body(path, top, top$textual)
  if (length(columns) == 0 || !are_all_data(columns, top)) {
    return(NULL)
  }
  columns <- with_spellings(columns, path, top)
  text <- vapply(columns, is.character, NA)
  if (length(columns) == 0 || !all(vapply(columns[text], is_plain_text, NA))) {
    return(NULL)
  }
  tell_skipped(top$cells, top$skipped)
  columns[text] <- read_cell_columns(
    lapply(columns[text], unquote), filled_names(top$names)[text],
    top$is_sample[text], top$cells$separator, evident = if (top$points) "."
  )
  whole <- vapply(columns, is.integer, NA)
  columns[whole] <- lapply(columns[whole], as.double)
  named_table(columns, top$names)
}

# The layout of the first lines, if they are a header and rows that match it.
regular_top <- function(path, roles) {
  if (!is.null(wide_encoding(readBin(path, "raw", 2000)))) {
    return(NULL)
  }
  top <- tryCatch(
    table_layout(read_delimited(path, roles$coords, TRUE), roles, path),
    limacomp_error_file = function(e) NULL, limacomp_message = function(m) NULL,
    warning = function(w) NULL
  )
  rows <- top$rows
  if (length(rows) < 2 || !top$has_positions ||
        !all(top$cells$fields[c(top$header, rows)] == length(top$names))) {
    return(NULL)
  }
  check_roles(roles, top$names)
  text <- top$cells$text[rows, , drop = FALSE]
  odd <- !is.na(text) & text != "" & !grepl(plain_number, text, perl = TRUE)
  top$is_sample <- is_sample_column(top$names, roles)
  top$textual <- which(colSums(odd) > 0 | top$is_sample)
  # No numbering has a part that starts with 0, such as 0.5 or 7.0.
  zeros <- array(grepl("^0|[.]0", text, perl = TRUE), dim(text))
  top$like_numbering <- colSums(zeros) == 0
  top$points <- shows_decimal_points(text[, !top$is_sample])
  is_odd <- any(
    unlist(top$skipped) > rows[1], length(top$textual) == ncol(text),
    grepl("\n", text, fixed = TRUE)
  )
  if (!is_odd) top
}

# A list of columns, in which those numbered in `textual` are text. It is NULL
# if `fread()` has anything to say.
read_body <- function(path, top, textual, select = NULL) {
  warned <- FALSE
  columns <- tryCatch(
    withCallingHandlers(
      data.table::fread(
        file = path, sep = top$cells$separator, dec = ".", header = FALSE,
        skip = top$cells$lines[top$rows[1]] - 1, select = select,
        colClasses = if (length(textual) > 0) list(character = textual),
        na.strings = "NA", keepLeadingZeros = TRUE, logical01 = FALSE,
        integer64 = "double", blank.lines.skip = TRUE, encoding = "UTF-8",
        data.table = FALSE, showProgress = FALSE
      ),
      warning = function(w) {
        warned <<- TRUE
        invokeRestart("muffleWarning")
      }
    ),
    error = function(e) NULL
  )
  if (!warned && length(columns) == length(select %||% top$names)) {
    unname(as.list(columns))
  }
}

# A row with a number is no note, empty row or repeated header. The first must
# be the layout's, as readers differ in what they take for the end of a line.
are_all_data <- function(columns, top) {
  numeric <- vapply(columns, is.numeric, NA) & !is_figure(top$names)
  first <- vapply(columns[numeric], function(x) as.double(x[1]), 0)
  expected <- as.double(top$cells$text[top$rows[1], numeric])
  lacking <- seq_along(columns[[1]])
  for (x in columns[numeric]) {
    lacking <- lacking[is.na(x[lacking])]
    if (length(lacking) == 0) break
  }
  length(lacking) == 0 && isTRUE(all.equal(first, expected, tolerance = 1e-14))
}

is_plain_text <- function(x) {
  all(validUTF8(x)) &&
    !any(grepl("[\001-\010\n\r\032]", x, perl = TRUE, useBytes = TRUE))
}

# Reads again, as text, the columns whose values do not tell enough.
with_spellings <- function(columns, path, top) {
  spelt <- needs_spelling(columns, path, top)
  # Beyond four decimals, the last bit of `fread()` can differ from R's own. A
  # small file can afford R's.
  is_fine <- function(x) is.double(x) && any(x != round(x, 4), na.rm = TRUE)
  fine <- if (file.size(path) < 2e6) vapply(columns, is_fine, NA) else FALSE
  again <- which(spelt | fine)
  text <- if (length(again) > 0) read_body(path, top, again, again) else list()
  if (is.null(text)) {
    return(NULL)
  }
  columns[again] <- text
  columns[fine & !spelt] <- lapply(columns[fine & !spelt], as.double)
  columns
}

# Dates, logicals, and numbers that could be labels or have gaps with a code.
needs_spelling <- function(columns, path, top) {
  each <- function(test, among = TRUE) {
    replace(logical(length(columns)), among, vapply(columns[among], test, NA))
  }
  other <- each(function(x) is.object(x) || (is.logical(x) && !all(is.na(x))))
  double <- each(is.double) & !other
  gaps <- each(anyNA, double)
  if (any(gaps) && !has_sheet_errors(path)) {
    gaps <- each(function(x) any(is.nan(x)), gaps)
  }
  # Without a sure decimal point, 1.250 may set off thousands.
  doubtful <- !top$points && top$cells$separator != ","
  labels <- each(could_be_numbering, double & top$like_numbering)
  labels[double] <- labels[double] | is_label_name(top$names[double])
  # Codes of 16 digits or more lose their last ones.
  long <- each(function(x) any(abs(x) >= 1e15, na.rm = TRUE), double)
  other | gaps | labels | long | (double & doubtful)
}

# Whether `are_numbered_labels()` could hold for the text of these numbers.
could_be_numbering <- function(x) {
  x <- x[!is.na(x)]
  part <- x - floor(x)
  all(x >= 1) && (all(part == 0) || all(part > 0.099))
}

# The errors that `fread()` reads as NA start with #N or #R.
has_sheet_errors <- function(path) {
  connection <- withr::local_connection(file(path, "rb"))
  repeat {
    chunk <- readBin(connection, "raw", 2^22)
    after <- chunk[grepRaw("#", chunk, fixed = TRUE, all = TRUE) + 1]
    found <- any(after %in% c(charToRaw("NR"), as.raw(0)))
    if (found || length(chunk) == 0) {
      return(found)
    }
  }
}
