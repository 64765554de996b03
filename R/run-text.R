# Values as text, for messages, printouts and labels.

# Valid UTF-8, with stray bytes as <e9>: regular expressions and cli stop at
# anything else.
printable <- function(x) {
  x <- as.character(x)
  known <- Encoding(x) == "latin1" | (Encoding(x) == "unknown" & !validUTF8(x))
  x[known] <- enc2utf8(x[known])
  iconv(x, "UTF-8", "UTF-8", sub = "byte")
}

quoted <- function(names) paste0("\"", names, "\"")

# "3, 8, 9, 12, 20 and 4 more"
some_of <- function(x, most = 5) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste(shown, "and", length(x) - most, "more") else shown
}

# "row 3" or "rows 3, 8, 9, 12, 20 and 4 more"
name_rows <- function(rows) {
  paste(if (length(rows) == 1) "row" else "rows", some_of(rows))
}

big_number <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

short_number <- function(x) {
  vapply(signif(x, 3), format, "", big.mark = ",", scientific = 4)
}

# `as.character()` would write the code 100000 as 1e+05.
as_labels <- function(x) {
  if (!is.numeric(x)) {
    return(as.character(x))
  }
  replace(trimws(formatC(x, digits = 15, format = "fg")), is.na(x), NA)
}

# A short description of a value that was refused.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && !is.object(x) && length(x) %in% 1:4) {
    paste(deparse(as.vector(x), control = NULL), collapse = "")
  } else if (is.function(x) || (is.object(x) && is.list(x))) {
    paste0("a <", class(x)[1], ">")
  } else {
    paste0("a <", class(x)[1], "> of length ", length(x))
  }
}

in_brackets <- function(text, aside) {
  if (is.null(aside)) text else paste0(text, " (", aside, ")")
}

capitalised <- function(x) paste0(toupper(substr(x, 1, 1)), substring(x, 2))

# A blank name becomes its number, after the `prefix`.
filled_names <- function(names, prefix = "V") {
  blank <- is.na(names) | !nzchar(names)
  replace(names, blank, paste0(prefix, which(blank)))
}

# The names of some `things`, with a number after each that repeats.
distinct_names <- function(names, things) {
  distinct <- make.unique(names)
  if (anyDuplicated(names)) {
    tell_user(
      "Renamed {things} that repeat a name to
       {some_of(quoted(printable(distinct[duplicated(names)])))}."
    )
  }
  distinct
}
