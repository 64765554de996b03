# The cells of a delimited text file, in the form that `cells_to_table()` takes.

separators <- c("\t", ";", ",", "|", " ")

read_delimited <- function(path, coords) {
  lines <- text_lines(path)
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
  rows <- row(cells$text)[broken]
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
  file <- tempfile()
  on.exit(unlink(file))
  writeLines(marked, file, useBytes = TRUE)
  # Its warnings are about quotes and lost lines, which the marks show too.
  table <- suppressWarnings(data.table::fread(
    file = file, sep = separator, header = TRUE, skip = 0, fill = TRUE,
    colClasses = "character", na.strings = "NA", encoding = "UTF-8",
    data.table = FALSE, showProgress = FALSE, nThread = 1
  ))
  fields <- lines <- rep(NA_integer_, nrow(table))
  for (j in seq_along(table)) {
    x <- table[[j]]
    x[!is.na(fields)] <- ""
    mark <- which(startsWith(x, "\001"))
    fields[mark] <- j - 1L
    lines[mark] <- suppressWarnings(as.integer(substring(x[mark], 2)))
    table[[j]] <- unquote(replace(x, mark, ""), separator)
    if (!anyNA(fields)) break
  }
  list(
    text = unname(as.matrix(table[seq_len(max(j - 1, 1))])),
    lines = lines, fields = fields, separator = separator
  )
}

# `fread()` leaves doubled quotes as they are.
unquote <- function(x, separator) {
  broken <- grep("\001", x, fixed = TRUE)
  x[broken] <- gsub(paste0("[", separator, "]\001[0-9]+"), "", x[broken])
  gsub("\"\"", "\"", x, fixed = TRUE)
}
