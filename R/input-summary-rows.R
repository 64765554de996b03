# Finds the rows of a spreadsheet that sum up others, and would otherwise become
# points. The figures must bear a label out, since Total also sells petrol.

summary_labels <- c(
  sum = paste0(
    "(.* |sub-?)?totals?( .*)?|totale[ns]?|totaal|totalt|sum[ma]*|sums|summe|",
    "somme|soma|(ins)?gesamt(summe)?|all"
  ),
  mean = "means?|averages?|avg|mittel(wert)?|moyenne|media|promedio",
  median = "median", min = "min(imum)?", max = "max(imum)?",
  sd = "sd|std?[. ]*dev|standard deviation", count = "count"
)

summary_statistics <- list(
  sum = sum, mean = mean, median = stats::median, min = min, max = max,
  sd = stats::sd, count = length
)

# The rows, with a warning that names them. `table` is a list of columns.
summary_rows <- function(table) {
  table <- Filter(is_flat, table)
  numbers <- Filter(Negate(is.null), lapply(table, numbers_in))
  if (length(numbers) == 0) {
    return(integer())
  }
  labels <- row_labels(table)
  labelled <- which(!is.na(labels))
  plain <- which(is.na(labels))
  borne_out <- vapply(labelled, function(row) {
    block <- plain[plain < row & plain > max(0, labelled[labelled < row])]
    sums_up(numbers, row, plain, labels[row]) ||
      sums_up(numbers, row, block, labels[row])
  }, NA)
  filled <- which(Reduce(`|`, lapply(numbers, Negate(is.na))))
  ends <- intersect(plain, filled)
  ends <- unique(c(utils::head(ends, 1), utils::tail(ends, 1)))
  bare <- Filter(function(row) sums_up(numbers, row, setdiff(plain, row)), ends)
  rows <- sort(c(labelled[borne_out], bare))
  if (length(rows) > 0) {
    warn_user(c(
      "Left out {name_rows(rows)}, which {cli::qty(length(rows))}{?holds/hold}
       sums or other summaries of the rest.",
      i = "Remove such rows from {.arg data} to do without this warning."
    ), class = "summary_row")
  } else if (identical(labelled, max(filled)) && labels[labelled] == "sum") {
    warn_user(c(
      "The last row, {labelled}, is labelled as a total, but its
       figures do not fit the other rows, so it is kept.",
      i = "If it is no point, remove it from {.arg data}."
    ), class = "summary_row")
  }
  rows
}

# What a column holds of numbers, or NULL.
numbers_in <- function(x) {
  if (is.character(x) || is.factor(x)) {
    values <- unique(x)
    x <- suppressWarnings(as.double(printable(values)))[match(x, values)]
  }
  if (is.numeric(x) && !all(is.na(x))) as.double(x)
}

# For each row, the statistic that one of its cells names, or NA.
row_labels <- function(table) {
  labels <- rep(NA_character_, length(table[[1]]))
  for (x in Filter(function(x) is.character(x) || is.factor(x), table)) {
    values <- unique(x)
    text <- sub("[ .:]+$", "", trim_text(values))
    for (name in names(summary_labels)) {
      pattern <- paste0("^(", summary_labels[[name]], ")$")
      hit <- grepl(pattern, text, ignore.case = TRUE, perl = TRUE)
      if (any(hit)) labels[x %in% values[hit]] <- name
    }
  }
  # A label that is so common is a category.
  common <- sum(!is.na(labels)) > max(7, min(length(labels) / 3, 1000))
  if (common) replace(labels, TRUE, NA) else labels
}

# Whether enough of the figures in `row` sum up those in `others`. A row
# without a `label` needs more evidence, since small whole numbers often add up.
sums_up <- function(numbers, row, others, label = NULL) {
  least <- if (is.null(label)) 4 else 2
  name <- label %||% "sum"
  fits <- vapply(numbers, function(x) {
    value <- x[row]
    x <- x[others]
    x <- x[is.finite(x)]
    if (!is.finite(value) || sum(x != 0) < least) {
      return(NA)
    }
    # Rounding, of the figure itself or of the cells that it sums up.
    near <- function(name) {
      expected <- summary_statistics[[name]](x)
      slack <- if (name == "sum") 0.002 * abs(value) else 0.02 * stats::sd(x)
      abs(value - expected) <= slack && (name != "sum" || value != 0)
    }
    near(name) || (identical(label, "sum") && near("mean"))
  }, NA)
  fits <- fits[!is.na(fits)]
  # A real point is often near a mean or a maximum, but hardly ever a sum.
  share <- if (name == "sum") 0.5 else 0.75
  enough <- sum(fits) >= 2 || (!is.null(label) && identical(unname(fits), TRUE))
  enough && mean(fits) >= share
}

# Empties rows, but leaves them in, so that the others keep their numbers.
blank_rows <- function(table, rows) {
  if (length(rows) == 0) {
    return(table)
  }
  lapply(table, function(x) {
    if (!is_flat(x)) {
      return(x)
    }
    if (is.factor(x)) {
      x <- factor(x, setdiff(levels(x), setdiff(x[rows], x[-rows])))
    }
    replace(x, rows, NA)
  })
}
