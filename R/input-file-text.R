# The cells of a delimited text file, in the form that `cells_to_table()` takes.

separators <- c("\t", ";", ",", "|", " ")

read_delimited <- function(path, coords, top_only = FALSE) {
  lines <- if (top_only) first_lines(path) else text_lines(path)
  filled <- which(grepl("[^ \t]", lines))
  if (length(filled) == 0) {
    stop_file(path, "is empty", "Export the table again.")
  }
  top <- utils::head(filled, header_reach)
  separator <- find_separator(lines[top], coords)
  cells <- reading(path, split_lines(lines[filled], filled, separator))
  # A reader that gives up at a stray quote must not cost rows in silence.
  ends <- c(cells$lines, if (!max(filled) %in% cells$lines) NA)
  if (anyNA(ends)) {
    last <- max(0, ends[seq_len(which.max(is.na(ends)) - 1)])
    stop_file(
      path, "cannot be split into fields at line {line}",
      "Look there for a quote that is not closed.",
      line = min(filled[filled > last])
    )
  }
  warn_if_swallowed(cells)
  cells
}

# Two stray quotes, such as ditto marks, make one text of the rows between them.
warn_if_swallowed <- function(cells) {
  broken <- grep("\n", cells$text, fixed = TRUE)
  rows <- arrayInd(broken, dim(cells$text))[, 1]
  pieces <- lengths(gregexpr(cells$separator, cells$text[broken], fixed = TRUE))
  rows <- rows[pieces >= max(2, stats::median(cells$fields) - 1)]
  if (length(rows) > 0 && cells$separator != " ") {
    warn_user(c(
      "A quoted text that ends in {name_lines(cells$lines[rows])} runs over
       several lines, and seems to hold a row of the table.",
      i = "If so, remove the stray quotes from the file."
    ), class = "file")
  }
}

# The one that shows a header with positions, or else splits the most.
find_separator <- function(lines, coords) {
  present <- Filter(function(x) any(grepl(x, lines, fixed = TRUE)), separators)
  if (length(present) == 1) {
    return(present)
  }
  tried <- lapply(present, function(separator) {
    tryCatch(
      split_lines(lines, seq_along(lines), separator)$text,
      error = function(e) matrix("")
    )
  })
  headed <- !is.na(vapply(tried, find_header, 0L, coords))
  width <- vapply(tried, function(text) stats::median(rowSums(text != "")), 0)
  # Spaces also split titles and labels, so they are the last resort.
  spaces <- present == " "
  c(present[order(!headed, width <= 1, spaces, -width)], ",")[1]
}

# `fread()` pads short rows, and sizes the table by a sample. So a first line
# sets the width, and a last field on each line tells its number and its length.
split_lines <- function(lines, numbers, separator) {
  without <- gsub(separator, "", lines, fixed = TRUE, useBytes = TRUE)
  widths <- nchar(lines, "bytes") - nchar(without, "bytes") + 2
  # A quoted line break spreads one row over several lines.
  width <- max(widths) * if (any(grepl("\"", lines, fixed = TRUE))) 2 else 1
  marked <- c(
    paste(rep("V", width), collapse = separator),
    paste0(lines, separator, "\001", numbers)
  )
  file <- withr::local_tempfile()
  writeLines(marked, file, useBytes = TRUE)
  # Its warnings are about quotes and lost lines, which the marks show too.
  table <- suppressWarnings(data.table::fread(
    file = file, sep = separator, header = TRUE, skip = 0, fill = TRUE,
    colClasses = "character", na.strings = "NA", encoding = "UTF-8",
    data.table = FALSE, showProgress = FALSE, nThread = 1
  ))
  text <- matrix(unlist(table, use.names = FALSE), nrow(table))
  marks <- which(startsWith(text, "\001"))
  at <- arrayInd(marks, dim(text))
  first <- match(seq_len(nrow(text)), at[, 1])
  fields <- at[first, 2] - 1L
  lines <- suppressWarnings(as.integer(substring(text[marks[first]], 2)))
  text <- text[, seq_len(max(fields, 1, na.rm = TRUE)), drop = FALSE]
  text[which(col(text) > fields)] <- ""
  broken <- grep("\001", text, fixed = TRUE)
  text[broken] <- gsub(sprintf("[%s]\001[0-9]+", separator), "", text[broken])
  list(
    text = unquote(text), lines = lines, fields = fields, separator = separator
  )
}

# `fread()` leaves doubled quotes as they are.
unquote <- function(x) {
  doubled <- grep("\"\"", x, fixed = TRUE)
  replace(x, doubled, gsub("\"\"", "\"", x[doubled], fixed = TRUE))
}
