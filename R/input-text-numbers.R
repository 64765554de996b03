# Numbers that arrived as text. Only what R itself would read is converted:
# "1,200" is 1.2 or 1200 by country, so anything else is refused with its cause.

plain_number <- paste0(
  "^([+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?|[+-]?Inf|NaN)$"
)

# What stands before a detection limit, and for a value below an unstated one.
limit_prefix <- "(n[.]? ?d[.]? ?)?[<\u2264]=? ?"
not_detected <- "n[.] ?d[.]?|b[.]?d[.]?l[.]?|< ?(lo[dq]|m?dl)|not detected"

limit_advice <- paste(
  "Use `as_pattern(marks = , below_limit = 0.65)`, or replace such entries by",
  "a number of your choice, or by NA."
)

# Ways to spoil a number, in the order tried. `#` stands for its digits. A
# fault without digits says nothing about whether its column holds numbers.
number_faults <- list(
  comma_or_thousands = c(
    "[+-]?[1-9][0-9]{0,2},[0-9]{3}",
    "The comma may be a decimal comma or a thousands separator.",
    "Read the file with `dec = \",\"` if it is decimal; otherwise remove it."
  ),
  comma = c(
    "[+-]?[0-9]*,[0-9]+(e[+-]?[0-9]+)?",
    "This looks like a decimal comma.",
    "Read the file with `read.csv2()` or `dec = \",\"`."
  ),
  thousands = c(
    "[+-]?[0-9]{1,3}([ ,.'\u2019][0-9]{2,3})*[ ,.'\u2019][0-9]{3}([.,][0-9]+)?",
    "This looks like a thousands separator.",
    "Remove the separators, or save the file without them."
  ),
  limit = c(
    paste0(limit_prefix, "#( ?@)?"),
    "This looks like a detection limit.",
    limit_advice
  ),
  upper_limit = c(
    "[>\u2265]=? ?#( ?@)?",
    "This looks like an upper limit of detection.",
    "Replace such entries by a number of your choice, or by NA."
  ),
  percent = c(
    "# ?[%\u2030]",
    "This is a percentage with its sign.",
    "Remove the sign, and keep the whole column on one scale."
  ),
  minus = c(
    "[\u2212\u2010-\u2015] ?#|[+-] #|#-|[(]#[)]",
    "Its sign is not a plain minus before the digits.",
    "Write negative numbers with the keyboard's hyphen, as in -1.5."
  ),
  angle = c(
    "# ?[\u00b0\u00ba][0-9 .,'\"\u2032\u2033]*[nsew]?|[0-9]+[.][0-9]+ ?[nsew]",
    "This looks like an angle with symbols or a compass letter.",
    "Give decimal degrees, negative to the south and west."
  ),
  unit = c(
    "# ?(@|[$\u20ac\u00a3])|[+-]?[$\u20ac\u00a3] ?#",
    "This is a number with its unit.",
    "Remove the unit, and keep the whole column in one unit."
  ),
  note = c(
    "(['=~\u2248]|ca?[.]) ?#|# ?[*?]+|# ?(\u00b1|[+]/-) ?#|\"#\"",
    "This is a number with a note or a quote attached.",
    "Keep only the number."
  ),
  wide = c(
    "[\uff0b\uff0d-]?[\uff10-\uff19][\uff10-\uff19\uff0c\uff0e.,]*",
    "These are full-width digits.",
    "Replace them by the ordinary digits 0 to 9."
  ),
  undetected = c(
    not_detected,
    "This looks like a value below the detection limit.",
    limit_advice
  ),
  nd = c(
    "nd",
    "This may mean not detected, or be a code for a missing value.",
    limit_advice
  ),
  missing = c(
    paste0(
      "null|nil|none|missing|unknown|no data|nan|n[./]? ?a[.]?|",
      "[-.?*\u2212\u2010-\u2015]+|\\x23[a-z/0]+[!?]?"
    ),
    "This looks like a code for a missing value.",
    "Name it in `na.strings` when you read the file, or replace it by NA."
  )
)

unknown_fault <- c(
  "",
  "It may be a typing slip, a note, or a repeated header or total row.",
  "Correct or remove such entries, or replace them by NA."
)

# Whether a character or factor vector holds "numbers", "spoilt" ones, "classes"
# such as 0 mg and 5 mg, or other "text".
text_kind <- function(x) {
  if (is_plainly_text(x)) {
    return("text")
  }
  text <- trim_text(x)
  text <- text[!is.na(text)]
  plain <- grepl(plain_number, text, perl = TRUE)
  if (all(plain)) {
    return("numbers")
  }
  fault <- rep("plain", length(text))
  fault[!plain] <- find_fault(text[!plain])
  if (!meant_as_numbers(text, fault)) {
    "text"
  } else if (are_classes(text, fault)) {
    "classes"
  } else {
    "spoilt"
  }
}

holds_text <- function(x) text_kind(x) %in% c("text", "classes")

# A long column is judged by 1,000 cells, if none is anything like a number.
is_plainly_text <- function(x) {
  if (length(x) < 2000) {
    return(FALSE)
  }
  text <- trim_text(x[seq(1, length(x), length.out = 1000)])
  text <- text[!is.na(text)]
  length(text) > 100 && !any(grepl(plain_number, text, perl = TRUE)) &&
    all(find_fault(text) == "unknown")
}

# A few values that repeat, most of them with a unit, or one an open class.
are_classes <- function(text, fault) {
  first <- !duplicated(text)
  counts <- tabulate(match(text, text[first]))
  fault <- fault[first]
  signed <- fault %in% c("unit", "percent", "angle")
  length(counts) %in% 2:20 && mean(counts) >= 2 && mean(counts > 1) > 0.5 &&
    all(signed | fault %in% c(
      "plain", "limit", "upper_limit", "missing", "unknown"
    )) &&
    (mean(signed) >= 0.5 || any(fault == "upper_limit" & counts > 1))
}

meant_as_numbers <- function(text, fault) {
  silent <- fault %in% c("missing", "nd", "undetected")
  if (all(silent)) {
    return(any(fault == "undetected"))
  }
  text <- text[!silent]
  number <- fault[!silent] != "unknown"
  # Labels have no decimals, so a few of those are evidence enough.
  if (any(grepl("[0-9][.,][0-9]", text[number]))) {
    return(mean(number) >= 0.25)
  }
  # Plots 11, 12a and 12b, or the classes <10, 10-20 and >20.
  labels <- !number & grepl("[0-9]", text)
  mean(number) >= 0.5 && mean(labels) < 0.1
}

find_fault <- function(text) {
  units <- paste0(
    "([kcdmnu\u00b5\u03bc]?[mgl]|ha|ft|in|mi|lbs?|pp[mbt]|wt ?%|yrs?|years?|",
    "days?|\u00b0 ?[cf])[23\u00b2\u00b3]?(/[a-z]+[23]?)?"
  )
  values <- unique(text)
  fault <- rep("unknown", length(values))
  for (name in rev(names(number_faults))) {
    pattern <- gsub("@", units, number_faults[[name]][1], fixed = TRUE)
    pattern <- gsub("#", "[+-]?[.,]?[0-9][0-9 .,]*", pattern, fixed = TRUE)
    pattern <- paste0("^(", pattern, ")$")
    fault[grepl(pattern, values, ignore.case = TRUE, perl = TRUE)] <- name
  }
  fault[match(text, values)]
}

# `x` as doubles. `rows` are the rows of the user's table, for the error.
read_numbers <- function(x, column, rows = seq_along(x)) {
  column <- printable(column)
  if (is.numeric(x) || (is.logical(x) && all(is.na(x)))) {
    return(as.double(x))
  }
  if (!is.character(x) && !is.factor(x)) {
    stop_input(c(
      "Column {.val {column}} must hold numbers, but is {.cls {class(x)[1]}}.",
      i = "Convert it with {.fn as.numeric}, or choose another column."
    ), class = "text")
  }
  text <- trim_text(x)
  bad <- !is.na(text) & !grepl(plain_number, text, perl = TRUE)
  if (any(bad)) {
    stop_text(text[bad], rows[bad], column, length(x), text_kind(x))
  }
  as.double(text)
}

stop_text <- function(text, rows, column, n, kind) {
  fault <- find_fault(text)
  # "12,5" settles what "1,200" leaves open, so it is the better example.
  first <- which.min(fault == "comma_or_thousands")
  advice <- number_faults[[fault[first]]] %||% unknown_fault
  if (kind == "text" && length(text) > n / 2) {
    advice <- c("", "It seems to hold labels.", "Choose another column.")
  }
  stop_input(c(
    "Column {.val {column}} must hold numbers, but row {rows[first]} has
     {.val {strtrim(text[first], 40)}}.",
    x = "{big_number(length(text))} of its {big_number(n)} entries cannot be
         read: {name_rows(rows)}.",
    i = advice[2],
    i = advice[3]
  ), class = "text")
}

# Trimmed text, NA where blank.
trim_text <- function(x) {
  x <- as.character(x)
  values <- unique(x)
  text <- single_spaces(values)
  text[text %in% c("", "NA")] <- NA
  text[match(x, values)]
}

# Spoilt numbers count, so that reading them gives the error that explains them.
meant_as_mark <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    return(is.numeric(x))
  }
  kind <- text_kind(x)
  is_code <- is.factor(x) || all(is.na(x)) ||
    any(grepl("^\\s*0[0-9]", printable(x)))
  kind == "spoilt" ||
    (kind == "numbers" && !is_code && !are_numbered_labels(trim_text(x)))
}
