# Turns a file's cells into columns, reading numbers as the file spells them.
# What stays text is explained by `read_numbers()` if it is used as numbers.

# Whether each is a number, perhaps a detection limit, with this decimal mark.
# Its thousands are set off by the other mark, a space or an apostrophe, but by
# one of them only.
spelt_with <- function(text, decimal) {
  grouped <- sprintf(
    "[1-9][0-9]{0,2}(?<by>[%s '\u2019])[0-9]{3}(\\k<by>[0-9]{3})*",
    setdiff(c(".", ","), decimal)
  )
  pattern <- sprintf(
    "(?i)^(%3$s)?[+-]?(([0-9]+|%2$s)(%1$s[0-9]*)?|%1$s[0-9]+)(e[+-]?[0-9]+)?$",
    paste0("[", decimal, "]"), grouped, limit_prefix
  )
  grepl(pattern, text, perl = TRUE)
}

# `columns` is a list of cells, of which a workbook has `typed` some as numbers.
# Those that `is_sample` flags stay as they are spelt. `evident` is a decimal
# mark that the file's other columns show.
read_cell_columns <- function(columns, labels, is_sample, separator,
                              typed = list(NULL), evident = NULL) {
  if (length(columns) == 0) {
    return(columns)
  }
  columns <- Map(survey_column, columns, typed, is_sample)
  marks <- vapply(columns, `[[`, "", "decimal")
  evident <- intersect(c(".", ","), c(marks, evident))
  for (j in which(marks == "either")) {
    columns[[j]]$decimal <- guess_decimal(
      columns[[j]], evident, separator, labels[j]
    )
  }
  columns <- Map(spell_plainly, columns, labels, is_sample)
  Map(tell_gaps, columns, labels)
  lapply(columns, `[[`, "values")
}

tell_gaps <- function(column, label) {
  if (length(column$gaps) > 0) {
    tell_user(
      "Taking {.val {unique(column$cells[column$gaps])}} as missing in column
       {.val {label}}: {name_rows(column$gaps)}."
    )
  }
}

# Adds `decimal`: "." or "," if the column shows which it uses, "either" if it
# could be read both ways, "none" if it needs neither, and otherwise "unknown".
survey_column <- function(cells, typed = NULL, is_sample = FALSE) {
  cells[which(cells == "")] <- NA
  column <- list(cells = cells, decimal = "unknown", is_text = TRUE)
  if (is_plainly_text(cells)) {
    return(column)
  }
  text <- cells
  odd <- !grepl(plain_number, cells, perl = TRUE)
  text[odd] <- trim_text(cells[odd])
  minus <- which(startsWith(text, "\u2212"))
  substr(text[minus], 1, 1) <- "-"
  column$text <- text
  column$is_text <- !all(is.na(text[odd])) && holds_text(text)
  if (is_sample) column$text[which(text == "NaN")] <- NA
  if (column$is_text || is_sample) {
    return(column)
  }
  open <- !(typed %||% FALSE) & grepl("[.,' \u2019]", text, perl = TRUE)
  point <- replace(open, open, spelt_with(text[open], "."))
  comma <- replace(open, open, spelt_with(text[open], ","))
  column$spelt <- point | comma
  column$either <- which(point & comma & grepl("[.,]", text, perl = TRUE))
  shown <- c(".", ",")[c(any(point & !comma), any(comma & !point))]
  if (length(shown) == 0) {
    shown <- if (length(column$either) > 0) "either" else "none"
  }
  if (length(shown) == 1) column$decimal <- shown
  column
}

# Whether some of the figures need a decimal point, and none a decimal comma.
shows_decimal_points <- function(text) {
  text <- unique(text[grep("[.,]", text, perl = TRUE)])
  point <- spelt_with(text, ".")
  comma <- spelt_with(text, ",")
  any(point & !comma) && !any(comma & !point)
}

# For a column of values such as 1.250 or 1,250. The other columns decide, and
# failing that the separator.
guess_decimal <- function(column, evident, separator, label) {
  row <- column$either[1]
  value <- column$text[row]
  point <- grepl(".", value, fixed = TRUE)
  semicolons <- identical(separator, ";")
  doubtful <- "," %in% evident || (semicolons && length(evident) == 0)
  if (point && (identical(separator, ",") || !doubtful)) {
    return(".")
  }
  decimal <- likely_decimal(point, evident, semicolons)
  if (decimal != "unknown") tell_guess(label, row, value, decimal)
  decimal
}

likely_decimal <- function(point, evident, semicolons) {
  if (length(evident) == 1) {
    evident
  } else if (point) {
    "."
  } else if (semicolons && length(evident) == 0) {
    ","
  } else {
    "unknown"
  }
}

tell_guess <- function(label, row, value, decimal) {
  text <- c(
    "Column {.val {label}} has {.val {value}} in row {row}, where the mark could
     be decimal or set off thousands. It is read as
     {plain_spelling(value, decimal)}.",
    i = "If that is wrong, save the file without thousands separators, and with
         one kind of decimal mark."
  )
  # A guess that multiplies by 1,000 does more harm if it is wrong.
  if (grepl(decimal, value, fixed = TRUE)) {
    tell_user(text)
  } else {
    warn_user(text, class = "file")
  }
}

plain_spelling <- function(text, decimal) {
  other <- if (decimal == ",") "." else ","
  grouping <- paste0("(?<=[0-9])[ '\u2019", other, "]")
  sub(",", ".", gsub(grouping, "", text, perl = TRUE), fixed = TRUE)
}

# Adds `values`, the column itself, and `gaps`, its rows with a missing code.
spell_plainly <- function(column, label, is_sample) {
  text <- column$text
  column$values <- column$cells
  if (column$is_text) {
    return(column)
  }
  if (column$decimal != "unknown") {
    text[column$spelt] <- plain_spelling(text[column$spelt], column$decimal)
  }
  odd <- which(!is.na(text) & !grepl(plain_number, text, perl = TRUE))
  faults <- if (length(odd) > 0) find_fault(text[odd])
  # Beside other words, "none" or "unknown" may be a label like them.
  if (!any(faults == "unknown")) column$gaps <- odd[faults == "missing"]
  text[column$gaps] <- NA
  column$values <- if (all(is.na(text))) {
    rep(NA, length(text))
  } else if (any(is_sample, length(odd) > length(column$gaps), has_codes(text),
                 are_numbered_labels(text, label))) {
    text
  } else {
    as.double(text)
  }
  column
}
