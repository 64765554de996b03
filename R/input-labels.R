# Labels: which columns hold them, when they only look like numbers, and the
# spaces and accents that make two of them look alike.

# In lower case, with one space between words, also those of camel case.
name_words <- function(names) {
  names <- gsub("([a-z])([A-Z])", "\\1 \\2", printable(names), perl = TRUE)
  trimws(gsub("[^a-z]+", " ", tolower(names), perl = TRUE))
}

counter_words <- "id|name|num|number|n[obr]|idx|index|code|label|key"

# A tissue, a case or an animal may be a type, unless it has a number.
is_sample_name <- function(names) {
  samples <- paste0(
    "image|img|slide|slice|sample|section|fov|field of view|frame|scene|roi|",
    "core|tile|well|(sub)?plot|quadrat|transect|lib(rary)?|orig ?ident|file|",
    "batch|acquisition|specimen|patient|donor|subject|mouse"
  )
  pattern <- sprintf(
    "(^| )((%1$s)s? ?(%2$s|path|location)?|(%3$s) ?(%2$s))$|^file ?name",
    samples, counter_words, "tissue|case|animal|field|region|capture"
  )
  words <- name_words(names)
  grepl(pattern, words, perl = TRUE) & !grepl("(^| )(is|in|per|n) ", words)
}

# "Stems per plot" and the gas NO are measured.
is_label_name <- function(names) {
  things <- paste0(
    "sample|image|slide|section|fov|roi|core|well|(sub)?plot|quadrat|transect|",
    "site|station|block|group|species|clone|patient|subject"
  )
  pattern <- sprintf(
    "^(%s) ?(%s)?$|(^| )(id|label|tag|code|name|type|class|category|cluster)$",
    things, counter_words
  )
  grepl(pattern, name_words(names), perl = TRUE)
}

# As numbers, codes would lose their leading zeros or their last digits.
has_codes <- function(text) {
  any(grepl("^(0[0-9]+|[0-9]{16,})$", text, perl = TRUE))
}

# Cores 1.1, 1.2 and 1.10, or wells 1E2 and 10E1: as numbers, two would be one.
# Measurements would also have values such as 7, 7.0, 7.05 or 0.1. Under the
# name of a label, it is enough that one would lose its spelling.
are_numbered_labels <- function(text, name = "") {
  text <- unique(text[!is.na(text)])
  all_are <- function(pattern) all(grepl(pattern, text, perl = TRUE))
  if (!any(grepl("^[0-9]+([.][0-9]*[1-9]0+|[eE][0-9]+)$", text, perl = TRUE))) {
    return(FALSE)
  }
  is_scheme <- all_are("^[1-9][0-9]*[.][1-9][0-9]*$") ||
    all_are("^[1-9][0-9]*([eE][0-9]+)?$")
  (is_scheme && anyDuplicated(as.double(text)) > 0) || is_label_name(name)
}

# Values as a factor of their labels, and NA where blank. The levels are in a
# factor's own order, or else `sorted` in any locale, or else as they appear.
label_factor <- function(x, sorted = FALSE) {
  distinct <- if (is.factor(x)) levels(x) else unique(x[!is.na(x)])
  levels <- labels <- printable(as_labels(distinct))
  if (sorted && !is.factor(x)) {
    keys <- if (is.character(x)) labels else distinct
    levels <- labels[order(keys, method = "radix")]
  }
  factor(labels[match(x, distinct)], unique(levels[nzchar(trimws(levels))]))
}

# Text or a factor, with plain single spaces in the labels that would otherwise
# print alike, or in all if they are categories. Anything else stays as it is.
tidy_labels <- function(x, column) {
  if (!is.character(x) && !is.factor(x)) {
    return(x)
  }
  x <- same_accents(x, column)
  labels <- if (is.factor(x)) levels(x) else unique(x)
  spaced <- grep("[^!-~]", labels, perl = TRUE, useBytes = TRUE)
  tidy <- single_spaces(labels[spaced])
  changed <- tidy != printable(labels[spaced]) & tidy != ""
  odd <- spaced[changed]
  tidied <- replace(labels, odd, tidy[changed])
  if (length(labels) > length(x) / 2) {
    odd <- odd[tidied[odd] %in% tidied[duplicated(tidied)]]
  }
  if (length(odd) == 0) {
    return(x)
  }
  tell_user(c(
    "Tidied the spaces in {length(odd)} label{?s} of column
     {.val {printable(column)}}: {some_of(quoted(unique(tidied[odd])), 3)}.",
    i = "They had no-break or doubled spaces, or spaces at their ends."
  ))
  relabelled(x, labels, replace(labels, odd, tidied[odd]))
}

# An accent may be part of its letter or follow it, as in names from macOS.
same_accents <- function(x, column) {
  labels <- if (is.factor(x)) levels(x) else unique(x)
  wide <- grep("[^ -~]", labels, perl = TRUE, useBytes = TRUE)
  composed <- utf8::utf8_normalize(printable(labels[wide]))
  twice <- composed %in% composed[duplicated(composed)]
  if (!any(twice)) {
    return(x)
  }
  tell_user(
    "Joined labels of column {.val {printable(column)}} that differ only in how
     an accent is encoded: {some_of(quoted(unique(composed[twice])), 3)}."
  )
  relabelled(x, labels, replace(labels, wide[twice], composed[twice]))
}

relabelled <- function(x, old, new) {
  if (is.factor(x)) `levels<-`(x, new) else new[match(x, old)]
}

# Spreadsheets pad with several kinds of space, some of them without a width.
single_spaces <- function(x) {
  x <- gsub("[\u00ad\u200b\u2060\ufeff]", "", printable(x), perl = TRUE)
  spaces <- "[\\s\u00a0\u2000-\u200a\u202f\u205f\u3000]+"
  trimws(gsub(spaces, " ", x, perl = TRUE))
}
