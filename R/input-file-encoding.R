# The lines of a text file as UTF-8, whatever its compression and encoding.

text_lines <- function(path) {
  bytes <- file_bytes(path)
  wide <- wide_encoding(bytes)
  if (!is.null(wide)) {
    bytes <- iconv(list(bytes), wide, "UTF-8", sub = "byte", toRaw = TRUE)[[1]]
  }
  # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
  padding <- bytes == as.raw(0) | bytes == as.raw(26)
  if (any(bytes < as.raw(9) & !padding)) {
    stop_file(
      path, "is not text",
      "Save it as CSV or xlsx, or give it the extension of its format."
    )
  }
  connection <- rawConnection(bytes[!padding])
  on.exit(close(connection))
  lines <- readLines(connection, warn = FALSE, encoding = "UTF-8")
  lines <- from_code_page(lines)
  marked <- startsWith(lines, "\ufeff")
  replace(lines, marked, substring(lines[marked], 2))
}

# `gzfile()` reads plain, gzip, bzip2 and xz files alike.
file_bytes <- function(path) {
  connection <- reading(path, gzfile(path, "rb"))
  on.exit(close(connection))
  chunks <- list(raw())
  repeat {
    chunk <- reading(path, warnings_stop(readBin(connection, "raw", 2^22)))
    if (length(chunk) == 0) break
    chunks <- c(chunks, list(chunk))
  }
  bytes <- do.call(c, chunks)
  check_gzip_size(path, length(bytes))
  bytes
}

# R reads a gzip file that was cut short without a word. A whole one ends with
# the size of its last member, which is never more than that of all.
check_gzip_size <- function(path, size) {
  if (!identical(readBin(path, "raw", 2), as.raw(c(0x1f, 0x8b)))) {
    return(invisible())
  }
  ending <- utils::tail(readBin(path, "raw", file.size(path)), 4)
  if (sum(as.integer(ending) * 256^(0:3)) > size) {
    stop_file(path, "is cut short", "Copy or download it again.")
  }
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
