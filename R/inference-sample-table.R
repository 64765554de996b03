# The columns that describe samples, and the formulas that name them.

# The user's `data` in the samples' order, and the mark columns that have one
# value in each sample. Numbers that are `used` are not taken for their names.
sample_columns <- function(data, setup, used) {
  labels <- setup$study$labels
  if (is.null(data)) {
    return(labels)
  }
  if (!is.data.frame(data)) {
    stop_input(c(
      "{.arg data} must be a data frame, not {describe(data)}.",
      i = "Give a row for each sample, and a column with the samples' names."
    ))
  }
  columns <- Filter(is_flat, as.list(data))
  is_term <- names(columns) %in% used & vapply(columns, is.numeric, NA)
  rows <- sample_rows(data, columns[!is_term], setup$study)
  c(lapply(columns, `[`, rows), labels[!names(labels) %in% names(columns)])
}

sample_rows <- function(data, columns, study) {
  wanted <- names(study$samples)
  is_numbered <- .row_names_info(data) <= 0
  if (!is_numbered) columns[["row names"]] <- rownames(data)
  keys <- lapply(columns, function(x) printable(as_labels(x)))
  hits <- vapply(keys, function(key) sum(wanted %in% key), 0)
  repeats <- vapply(keys, function(key) anyDuplicated(key[key %in% wanted]), 0)
  # The samples of a list with no names are its numbers.
  if (is_numbered && all(hits <= length(wanted) / 2 | repeats > 0) &&
        identical(names(study$given), rownames(data))) {
    check_row_numbers(columns, "position: the first is sample 1, and so on")
    return(match(wanted, rownames(data)))
  }
  best <- order(-hits, repeats)[1]
  check_sample_key(unlist(keys[best]), names(keys)[best], wanted)
  rows <- lapply(keys[hits == length(wanted) & repeats == 0], match, x = wanted)
  if (length(unique(rows)) > 1) {
    stop_input(c(
      "{.arg data} holds the samples' names in different orders:
       {.val {names(rows)}}.",
      i = "Leave out the columns that are not their names."
    ), class = "design")
  }
  # A sorted table keeps R's numbers of its rows, which look like names.
  if (identical(names(rows), "row names") &&
        is.integer(attr(data, "row.names"))) {
    check_row_numbers(
      columns[names(columns) != "row names"], "the numbers in their row names"
    )
  }
  rows[[1]]
}

check_row_numbers <- function(columns, taken_by) {
  meant <- names(columns)[vapply(seq_along(columns), function(j) {
    could_name_rows(columns[[j]], names(columns)[j])
  }, NA)]
  if (length(meant) > 0) {
    stop_input(c(
      "No column of {.arg data} holds the samples' names, which are numbers.",
      x = "{.val {meant}} look{?s/} like names, but of other samples.",
      i = "Give the samples those names. Or, if the rows are in the samples'
           order, add {.code data$sample <- seq_len(nrow(data))}."
    ), class = "design")
  }
  tell_user(c(
    "No column of {.arg data} holds the samples' names, so its rows are taken by
     {taken_by}.",
    i = "With such a column, the order of the rows does not matter."
  ))
}

# Text or serial numbers, of which most differ.
could_name_rows <- function(x, name) {
  count <- length(unique(x))
  is_serial <- is.numeric(x) && is_label(x) &&
    (is_label_name(name) || all(diff(sort(unique(x))) == 1))
  (is.character(x) || is.factor(x) || is_serial) && count > length(x) / 2
}

check_sample_key <- function(key, name, wanted) {
  absent <- setdiff(wanted, key)
  twice <- key[duplicated(key) & key %in% wanted]
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg data} has no row for {cli::qty(length(absent))}sample{?s}
       {some_of(quoted(absent))}.",
      i = if (length(absent) < length(wanted)) {
        "The others are in {.val {name}}. Add the rows, or leave the samples
         out of {.arg x}."
      } else {
        "One of its columns, or its row names, must hold the samples' names."
      }
    ), class = "design")
  }
  if (length(twice) > 0) {
    stop_input(c(
      "{.arg data} has more than one row for sample {.val {twice[1]}}.",
      i = "Give one for each sample."
    ), class = "design")
  }
}

label_column <- function(name, columns, setup, arg) {
  if (name %in% names(columns)) {
    return(columns[[name]])
  }
  if (name %in% setup$used) {
    stop_input(c(
      "{.arg {arg}} names {.val {name}}, the mark that the curves are of.",
      i = "Compute them of another mark, such as {.code categories(\"type\")}."
    ), class = "design")
  }
  stop_input(c(
    "{.arg {arg}} names {.val {name}}, which is no mark column with one value
     in each sample, and no column of {.arg data}.",
    suggestion(name, names(columns)),
    i = if (length(columns) > 0) "Such columns: {some_of(names(columns), 20)}.",
    i = "Keep the column among the {.arg marks} of {.fn as_pattern}, or give it
         in {.arg data}.",
    i = if (arg == "subject") {
      "If each sample is a subject, give {.code subject = names(X)}."
    }
  ), class = "design")
}

refuse_sample_gaps <- function(x, samples, name) {
  text <- printable(x)
  missing <- is.na(text) | is.na(x) | !nzchar(trimws(text))
  missing <- rowSums(matrix(missing, length(samples))) > 0
  if (any(missing)) {
    stop_input(c(
      "{.arg {name}} is missing for {cli::qty(sum(missing))}sample{?s}
       {some_of(quoted(samples[missing]))}.",
      i = "Fill it in, or compute the curves without them."
    ), class = "design")
  }
}

is_formula <- function(x) inherits(x, "formula")

check_sample_formula <- function(formula, columns, setup, arg) {
  if (!is_formula(formula) || length(formula) != 2 ||
        any(c(".", "|", "offset") %in% all.names(formula))) {
    stop_input(c(
      "{.arg {arg}} must be a one-sided formula of columns, such as
       {.code ~ age}.",
      i = "Repeated samples of one donor, animal or site go in {.arg subject}."
    ))
  }
  # Beside a column, a name may be the user's own, as in `ordered(x, stages)`.
  terms <- evaluated(stats::terms(formula), arg)
  for (variable in as.list(attr(terms, "variables"))[-1]) {
    names <- all.vars(variable)
    if (length(names) > 0 && !any(names %in% names(columns))) {
      label_column(names[1], columns, setup, arg)
    }
  }
}

# The model frame of a one-sided formula, for the samples that are `kept`.
sample_frame <- function(formula, columns, setup, arg, kept = TRUE) {
  check_sample_formula(formula, columns, setup, arg)
  samples <- names(setup$study$samples)
  named <- columns[names(columns) %in% all.vars(formula)]
  warn_if_variable_codes(
    lapply(named, `[`, kept), quoted(samples[kept]),
    "If they are codes, fill them in, or compute the curves without those
     samples."
  )
  frame <- evaluated(
    stats::model.frame(formula, columns, na.action = stats::na.pass), arg
  )
  if (ncol(frame) > 0 && nrow(frame) != length(samples)) {
    stop_input("{.arg {arg}} must give one value for each sample.")
  }
  frame <- frame[kept, , drop = FALSE]
  for (name in names(frame)) {
    refuse_odd_numbers(frame[[name]], samples[kept], name)
    refuse_sample_gaps(frame[[name]], samples[kept], name)
  }
  frame
}
