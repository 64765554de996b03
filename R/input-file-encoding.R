# The lines of a text file as UTF-8, whatever its encoding.

text_lines <- function(path, size = file.size(path)) {
  bytes <- readBin(path, "raw", size)
  # The last line of a part may end within a letter.
  if (length(bytes) < file.size(path)) {
    length(bytes) <- max(0, which(bytes == as.raw(10) | bytes == as.raw(13)))
  }
  wide <- wide_encoding(bytes)
  if (!is.null(wide)) {
    bytes <- iconv(list(bytes), wide, "UTF-8", sub = "byte", toRaw = TRUE)[[1]]
  }
  if (!is_text(bytes)) {
    stop_file(
      path, "is not text",
      "Save it as CSV or xlsx, or give it the extension of its format."
    )
  }
  # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
  connection <- rawConnection(bytes[bytes != as.raw(0) & bytes != as.raw(26)])
  on.exit(close(connection))
  lines <- readLines(connection, warn = FALSE, encoding = "UTF-8")
  lines <- from_code_page(lines)
  marked <- startsWith(lines, "\ufeff")
  replace(lines, marked, substring(lines[marked], 2))
}

# Enough lines to show the header and some rows, however long they are.
first_lines <- function(path, size = 2^15) {
  lines <- text_lines(path, size)
  bytes <- nchar(lines, "bytes")
  if (size < file.size(path) && (sum(bytes) < 0.75 * size ||
                                   max(bytes) > size / 3)) {
    return(first_lines(path, 2 * size))
  }
  utils::head(lines, 1000)
}

is_text <- function(bytes) {
  !is.null(wide_encoding(bytes)) || !any(bytes < as.raw(9) & bytes != as.raw(0))
}

# UTF-16 or UTF-32, by the byte-order mark or else by where the zero bytes are.
wide_encoding <- function(bytes) {
  marks <- c(
    "UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff",
    "UTF-16LE" = "fffe", "UTF-16BE" = "feff"
  )
  marked <- startsWith(paste(utils::head(bytes, 4), collapse = ""), marks)
  zero <- utils::head(bytes, 2000) == 0
  odd <- seq_along(zero) %% 2 == 1
  if (any(marked)) {
    names(marks)[marked][1]
  } else if (isTRUE(mean(zero[!odd]) - mean(zero[odd]) > 0.6)) {
    "UTF-16LE"
  } else if (isTRUE(mean(zero[odd]) - mean(zero[!odd]) > 0.6)) {
    "UTF-16BE"
  }
}

# No file says which code page it is in, so the guess is announced.
from_code_page <- function(lines) {
  legacy <- which(!validUTF8(lines))
  if (length(legacy) > 0) {
    lines[legacy] <- iconv(lines[legacy], "CP1252", "UTF-8", sub = "byte")
    tell_user(c(
      "Reading {name_lines(legacy)} in the encoding Windows-1252, since the text
       there is not UTF-8.",
      i = "If letters look wrong, save the file as UTF-8. Numbers are not
           affected."
    ))
  }
  lines
}
