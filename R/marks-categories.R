#' Categories as marks
#'
#' Says that the mark is a category, such as a species or a cell type. Pass the
#' result as `transform` to [lima()], [mark_cor()] or a relative. The string
#' `"categories"` is short for `categories()`, and a pattern whose only mark is
#' a factor or text needs no `transform` at all.
#'
#' Each level becomes a coordinate that is 1 at its points and 0 elsewhere.
#'
#' | Call | The curve at distance r |
#' |---|---|
#' | `mark_tau(cross = TRUE)` | `"A:B"`: the chance that a pair is A, then B |
#' | `mark_kappa(cross = TRUE)` | the same, over the product of their shares |
#' | `mark_gamma(whole = TRUE)` | the chance that two points differ in type |
#' | `lima(stat = "neighbour")` | each type's share of a point's neighbours |
#' | `lima_gamma(whole = TRUE)` | the share of neighbours of another type |
#'
#' The first is the mark connection function of
#' [spatstat.explore::markconnect()]. It mostly measures how common the two
#' types are. To compare pairs of types, samples or groups, use the second,
#' which is 1 under random labelling.
#'
#' Choose one pair with `parts = "A:B"`, and not with `types` and `to`. A test
#' moves marks only within `types` and `strata`, so it is refused if each of
#' those holds one category. The kappa of a category with itself is `NA` where
#' it has a single point, and so no pair.
#'
#' Levels that no point has are dropped, and the printout names them. Text is
#' sorted by its character codes, so that the order is the same in every locale.
#' A point with a missing or blank category is left out, with a warning.
#' Categories cannot be tested against the [stationary()] null.
#'
#' @section One type around another:
#' `lima(X, "neighbour", parts = "T", from = "beta")` gives each beta cell the
#' share of T cells among its neighbours. Only the beta cells have curves and
#' tests. Under random labelling, `"conditional"` or `"total"`, they all keep
#' their marks, and the other marks move freely among the other points. So a
#' beta cell deep in an islet is not unusual for having only beta cells near it.
#' To move the other beta cells too, leave `from` out and give their rows as the
#' `points` of [envelope_test()]. A function as `null` may return any marks, and
#' the focal points stay those that were observed.
#'
#' In [mark_cor()] the same call gives one curve for all beta cells, with the
#' same null. A sample with no beta cell is left out, with a warning.
#'
#' @section What a test does not show:
#' Random labelling takes the positions as given, and asks whether the labels
#' fell on them at random. That is no test of independence between species. Two
#' species that each grow in clumps, and ignore each other, come out as
#' segregated, since the neighbours of one are mostly its own kind. For that
#' question, shift one species against the other: see
#' `spatstat.random::rshift()`, with [spatstat.explore::Kcross()] in
#' [spatstat.explore::envelope()].
#'
#' @param column A string naming the mark column, or its position as a whole
#'   number. It may hold a factor, text, flags or whole-number codes. `NULL` is
#'   the only mark, or else the only one that holds labels. Curves and
#'   domains pass over labels with one value in each sample, such as a donor's
#'   stage, if another column of labels varies within the samples.
#' @return An object for `transform`.
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' cells <- spatstat.data::amacrine
#' curves <- mark_kappa(cells, cross = TRUE)
#' significant_ranges(envelope_test(curves, seed = 1))
#'
#' # Which black oaks have unusually many or few hickories around them?
#' around <- lima(spatstat.data::lansing, "neighbour", parts = "hickory",
#'                from = "blackoak", neighbours = 50)
#' envelope_test(around, 199, seed = 1)
#'
#' # One column among several
#' mark_gamma(spatstat.data::betacells, categories("type"), whole = TRUE)
#' @export
categories <- function(column = NULL) {
  if (!is.null(column) && !is_string(column) &&
        !(is_whole(column) && length(column) == 1)) {
    stop_input(c(
      "{.arg column} must be the name or the position of one mark column, not
       {describe(column)}.",
      i = "For example {.code categories(\"species\")}."
    ))
  }
  structure(
    list(method = "categories", columns = column),
    class = "limacomp_categories"
  )
}

#' @export
print.limacomp_categories <- function(x, ...) {
  cat("Categories", if (!is.null(x$columns)) c(", from column ", x$columns),
      "\n", sep = "")
  invisible(x)
}

is_categories <- function(spec) inherits(spec, "limacomp_categories")

holds_labels <- function(x) {
  inherits(x, c("factor", "character", "logical")) && !all(is.na(x)) &&
    !meant_as_mark(x)
}

# The transform of marks that need none, or NULL. Text that never repeats names
# the points, and not their types.
implied_transform <- function(marks, reserved = NULL) {
  marks <- marks[setdiff(names(marks), reserved)]
  if (length(marks) == 1 && holds_labels(marks[[1]])) {
    if (is.factor(marks[[1]]) || anyDuplicated(marks[[1]])) categories()
  }
}

# A column with one value in each sample labels the samples. If that leaves one
# column of labels among several, this names it in the `transform`. `index`
# numbers each point's sample.
without_sample_labels <- function(transform, marks, index, reserved) {
  free <- marks[setdiff(names(marks), reserved)]
  labels <- label_names(free)
  varies <- function(x) {
    known <- !is.na(x)
    any(x[known] != x[known][match(index[known], index[known])])
  }
  column <- if (length(labels) > 1) names(Filter(varies, free[labels]))
  if (length(column) != 1) {
    return(transform)
  }
  named <- function(spec) {
    is_open <- identical(spec, "categories") || identical(spec, categories())
    if (is_open) categories(column) else spec
  }
  if (is.null(transform)) {
    named(implied_transform(free, setdiff(labels, column)))
  } else if (is.list(transform) && !is.object(transform)) {
    lapply(transform, named)
  } else {
    named(transform)
  }
}

label_names <- function(marks) {
  names(Filter(function(x) is.factor(x) || holds_labels(x), marks))
}

category_column <- function(spec, marks, reserved) {
  if (!is.null(spec$columns)) {
    return(column_names(spec$columns, names(marks), "column"))
  }
  free <- setdiff(names(marks), reserved)
  if (length(free) == 0) free <- names(marks)
  found <- if (length(free) == 1) free else label_names(marks[free])
  if (length(found) != 1) {
    stop_input(c(
      "{.fn categories} needs its {.arg column}, since {length(found)} mark
       columns hold labels.",
      i = "Name one of these: {some_of(choices, 20)}."
    ), class = "marks", choices = if (length(found) > 0) found else free)
  }
  found
}

# For a `part` that is one of these columns of labels, or a label in one.
category_advice <- function(part, columns) {
  columns <- columns[label_names(columns)]
  holds <- vapply(columns, function(x) part %in% printable(unique(x)), NA)
  column <- names(columns)[holds | names(columns) == part][1]
  if (length(column) == 1 && !is.na(column)) {
    sprintf(
      "For the labels in column %1$s, use `transform = categories(%1$s)`.",
      quoted(column)
    )
  }
}

# How to ask about one category around another. The example takes `from` and
# `to` where those are categories.
pair_advice <- function(setup, from, to) {
  levels <- colnames(setup$coordinates)
  asked <- levels[setup$components$b]
  to <- c(intersect(to, levels), setdiff(c(asked, levels), from), levels)[1]
  from <- c(intersect(from, levels), setdiff(levels, to), levels)[1]
  cli::format_inline(
    "For one category around another, leave out {.arg types} and {.arg to}, ",
    "and use {.code stat = \"neighbour\", parts = {quoted(to)}, ",
    "from = {quoted(from)}}.",
    if (!is_local(setup)) {
      c(
        " Or name the pair, as in ",
        "{.code mark_kappa(parts = {quoted(paste0(from, ':', to))})}."
      )
    }
  )
}

# The counterpart of `read_composition()`. A spec that has `levels` keeps them
# all, so that simulated marks get the observed coordinates.
read_categories <- function(spec, pattern, reserved) {
  column <- category_column(spec, pattern$marks, reserved)
  values <- as_categories(pattern$marks[[column]], column, pattern$rows)
  list(
    used = column, lost = list("a missing mark" = is.na(values)),
    encode = function(kept, whole) {
      values <- values[kept]
      levels <- spec$levels %||% levels(droplevels(values))
      unused <- setdiff(levels(values), levels)
      list(
        values = indicators(values, levels, column), levels = levels,
        notes = if (length(unused) > 0) {
          paste0("Levels with no point, so no curve: ", some_of(unused), ".")
        }
      )
    }
  )
}

as_categories <- function(x, column, rows) {
  check_flat(x, column)
  if (is.numeric(x)) {
    refuse_cells(
      cbind(x != trunc(x) | is.infinite(x)),
      matrix(x, dimnames = list(NULL, column)), rows,
      "Categories must be labels or whole-number codes",
      "Group the values first with {.fn cut}, or leave {.fn categories} out."
    )
  }
  label_factor(tidy_labels(x, column), sorted = TRUE)
}

indicators <- function(values, levels, column) {
  n <- length(values)
  if (length(levels) == n && n > 20) {
    stop_input(c(
      "Each point has a value of its own in column {.val {column}}, so it holds
       no categories.",
      i = "Choose a column of types, as in {.code categories(\"species\")}."
    ), class = "marks")
  }
  codes <- match(values, levels)
  if (anyNA(codes)) {
    stop_input(
      "{.val {as.character(values[is.na(codes)][1])}} is not among the observed
       categories.",
      class = "marks"
    )
  }
  check_memory(c(levels = 24 * n * length(levels)), "These categories")
  flags <- matrix(0, n, length(levels), dimnames = list(NULL, levels))
  flags[cbind(seq_len(n), codes)] <- 1
  flags
}
