# Values below a detection limit, as laboratories write them.

check_below_limit <- function(below_limit, marks) {
  if (is.null(below_limit)) {
    return(NULL)
  }
  if (!is_numbers(below_limit) || length(below_limit) != 1 ||
        as.double(below_limit) <= 0 || as.double(below_limit) > 1) {
    stop_input(c(
      "{.arg below_limit} must be one number above 0 and at most 1, not
       {describe(below_limit)}.",
      i = "It is the fraction of its detection limit that a value becomes, such
           as 0.65. The limits themselves are read from the data."
    ))
  }
  if (length(marks) == 0) {
    stop_input(c(
      "{.arg below_limit} needs {.arg marks}, since a negative number in another
       column may be a true value.",
      i = "Name the measured columns in {.arg marks}."
    ))
  }
  as.double(below_limit)
}

replace_undetected <- function(columns, fraction, rows) {
  labels <- printable(names(columns))
  replaced <- zeros <- measured <- integer(length(columns))
  for (i in seq_along(columns)) {
    read <- read_undetected(columns[[i]], labels[i], rows)
    if (is.null(read)) next
    columns[[i]] <- ifelse(read$below, fraction * abs(read$values), read$values)
    replaced[i] <- sum(read$below)
    zeros[i] <- sum(read$below & read$values == 0)
    measured[i] <- sum(!is.na(read$values))
  }
  tell_user(c(
    if (any(replaced > zeros)) {
      "Replaced values below detection by {fraction} of their limit:
       {column_counts(replaced - zeros, labels)}."
    },
    if (any(zeros > 0)) {
      "Set values below an unstated limit to 0: {column_counts(zeros, labels)}."
    },
    if (all(replaced == 0)) "No mark is below a detection limit."
  ))
  most <- replaced > measured / 2
  if (any(most)) {
    shares <- sprintf("\"%s\" (%.0f%%)", labels, 100 * replaced / measured)
    warn_user(c(
      "Most values are below detection in {listed}.",
      i = "Curves will show the replacement more than the data. Consider leaving
           such a column out of {.arg marks}."
    ), class = "below_limit", listed = toString(shares[most]))
  }
  columns
}

column_counts <- function(n, labels) {
  toString(sprintf("%s in \"%s\"", big_number(n), labels)[n > 0])
}

# `values`, which hold the limit where `below` is TRUE, or NULL for a column
# that has no such value.
read_undetected <- function(x, column, rows) {
  below <- FALSE
  if (is.character(x) || is.factor(x)) {
    x <- trim_text(x)
    matches <- function(pattern) grepl(pattern, x, TRUE, perl = TRUE)
    unstated <- matches(paste0("^(nd|", not_detected, ")$"))
    stated <- matches(paste0("^", limit_prefix, "[0-9.,]"))
    # Classes such as <10, 10-20 and >20, or states such as ND, are labels.
    if (!all(unstated | is.na(x)) && text_kind(x) == "text") {
      return(NULL)
    }
    x[stated] <- sub(limit_prefix, "", x[stated], TRUE, perl = TRUE)
    x[unstated] <- "0"
    below <- stated | unstated
    x <- read_numbers(x, column, rows)
  }
  if (!is.numeric(x)) {
    return(NULL)
  }
  refuse_missing_codes(x, column, rows)
  below <- below | (!is.na(x) & x < 0)
  if (any(below)) list(values = x, below = below)
}

refuse_missing_codes <- function(x, column, rows) {
  codes <- which(-x > max(x, 0, na.rm = TRUE))
  if (length(codes) > 0) {
    stop_input(c(
      "Column {.val {column}} has {x[codes[1]]} in row {rows[codes[1]]}, which
       cannot be minus a detection limit: no value there is as large.",
      x = if (length(codes) > 1) "Such values are in {name_rows(rows[codes])}.",
      i = "If it is a code for a missing value, set it to NA."
    ), class = "marks")
  }
}
