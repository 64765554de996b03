# Labels: which columns hold them, when they only look like numbers, and the
# spaces that make two of them look alike.

sample_words <- paste0(
  "image|img|slide|slice|sample|section|fov|field|frame|scene|roi|core|tile|",
  "well|(sub)?plot|quadrat|transect|lib(rary)?|origident|file(name)?|batch|",
  "acquisition|specimen|tissue|patient|donor|subject|case|mouse|animal|",
  "rep(licate)?"
)

# Whether each name ends in one of `words`, perhaps before a word such as id.
ends_in_word <- function(names, words) {
  names <- gsub("([a-z])([A-Z])", "\\1_\\2", printable(names), perl = TRUE)
  names <- sub("orig[._ ]ident", "origident", tolower(names), perl = TRUE)
  counter <- "id|name|num(ber)?|n[obr]|idx|index|code|label|key|path"
  pattern <- "(^|[^a-z])(%s)s?([^a-z]*(%s))?[^a-z]*$"
  grepl(sprintf(pattern, words, counter), names, perl = TRUE)
}

is_sample_name <- function(names) ends_in_word(names, sample_words)

# "Stems per plot" and "Pb in tissue" are measured.
is_label_name <- function(names) {
  words <- paste0(
    sample_words, "|id|label|tag|code|site|station|stand|block|type|class|",
    "category|cluster|group|species|clone|tree"
  )
  alone <- grepl("^[[:alpha:]]+$", printable(names)) &
    !grepl("[a-z][A-Z]", printable(names))
  ends_in_word(names, "id|label|tag|code|name|no|type|class|cluster") |
    (alone & ends_in_word(names, words))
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

# Text or a factor, with plain single spaces in the labels that would otherwise
# print alike, or in all if they are categories. Anything else stays as it is.
tidy_labels <- function(x, column) {
  if (!is.character(x) && !is.factor(x)) {
    return(x)
  }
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
  tidied <- replace(labels, odd, tidied[odd])
  if (is.factor(x)) `levels<-`(x, tidied) else tidied[match(x, labels)]
}

# Spreadsheets pad with several kinds of space, some of them without a width.
single_spaces <- function(x) {
  x <- gsub("[\u00ad\u200b\u2060\ufeff]", "", printable(x), perl = TRUE)
  spaces <- "[\\s\u00a0\u2000-\u200a\u202f\u205f\u3000]+"
  trimws(gsub(spaces, " ", x, perl = TRUE))
}
