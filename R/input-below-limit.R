# Values below a detection limit, as laboratories write them.

check_below_limit <- function(below_limit, marks) {
  if (is.null(below_limit)) {
    return(NULL)
  }
  below_limit <- check_positive(
    below_limit, "below_limit", most = 1,
    "It is the fraction of its detection limit that a value becomes, such as
     0.65. The limits themselves are read from the data."
  )
  if (length(marks) == 0) {
    stop_input(c(
      "{.arg below_limit} needs {.arg marks}, since a negative number in another
       column may be a true value.",
      i = "Name the measured columns in {.arg marks}."
    ))
  }
  below_limit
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

tell_if_undetected <- function(columns) {
  counts <- vapply(columns, count_limit_codes, 0L)
  if (any(counts > 0)) {
    tell_user(c(
      "Negative values that look like detection limits are taken as they are:
       {column_counts(counts, printable(names(columns)))}.",
      i = "If they mean below detection, give {.arg below_limit}, such as 0.65."
    ))
  }
}

# The number of negative values, if they are a few small ones that repeat among
# varied positive ones.
count_limit_codes <- function(x) {
  if (!is.numeric(x) || min(x, 0, na.rm = TRUE) == 0) {
    return(0L)
  }
  codes <- -x[which(x <= 0)]
  if (length(unique(utils::head(codes, 100))) > 5) {
    return(0L)
  }
  limits <- unique(codes)
  # A limit is a round number, unlike the zeros of a column that was centred.
  is_round <- limits > 0 & abs(signif(limits, 4) - limits) < 1e-6 * limits
  are_limits <- length(limits) <= 5 && isTRUE(all(is_round)) &&
    all(tabulate(match(codes, limits)) > 1)
  measured <- if (are_limits) unique(x[which(x > 0)])
  is_varied <- length(measured) >= max(10, 5 * length(limits))
  if (is_varied && max(limits) <= stats::median(measured)) length(codes) else 0L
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
    if (!all(unstated | is.na(x)) && holds_text(x)) {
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
