# Points' names, such as the barcodes of spots, and how they pair the points
# with one side of a matrix.

is_naming <- function(x) {
  (is.character(x) || is.factor(x)) && length(x) > 0 && !anyNA(x) &&
    !anyDuplicated(x)
}

# Whatever could name a table's rows, as a list: its row names, columns of
# distinct texts, and columns of distinct numbers that are called an id.
naming_columns <- function(columns, row_names) {
  called_id <- grepl(
    "(^|[^a-z])(id|barcode|spot|cell)$", printable(names(columns)),
    ignore.case = TRUE
  )
  numbered <- called_id & vapply(columns, is_whole, NA)
  columns[numbered] <- lapply(columns[numbered], function(x) {
    structure(as.character(as.integer(x)), numbers = TRUE)
  })
  unname(Filter(is_naming, c(list(row_names), columns)))
}

# What `as_pattern()` records, since `marks` may leave the names out.
table_point_names <- function(points) {
  columns <- Filter(is_flat, points$table)
  found <- naming_columns(
    lapply(columns, `[`, points$rows), points$row_names[points$rows]
  )
  if (length(found) > 0) found
}

point_names <- function(pattern) {
  marks <- if (inherits(pattern$X, "ppp")) pattern$X$marks
  row_names <- if (is.data.frame(marks)) {
    attr(marks, "row.names")
  } else {
    rownames(marks) %||% names(marks)
  }
  c(pattern$names, naming_columns(as.list(pattern$marks), row_names))
}

# The `side` of the matrix `features` that has the points, and each point's
# `index` along it, which is NA for a point that it lacks.
locate_points <- function(features, pattern) {
  own <- point_names(pattern)
  theirs <- lapply(1:2, function(side) printable(dimnames(features)[[side]]))
  shared <- vapply(own, function(names) {
    vapply(theirs, function(side) sum(printable(names) %in% side), 0)
  }, numeric(2))
  # A few names in common, such as "1", are chance.
  shared[shared < pmin(dim(features), length(pattern$rows)) / 2] <- 0
  best <- which.max(pmax(shared[1, ], shared[2, ]))
  if (length(best) == 1 && shared[1, best] != shared[2, best]) {
    side <- which.max(shared[, best])
    index <- match_by_name(printable(own[[best]]), theirs[[side]], pattern)
    return(list(side = side, index = index))
  }
  side <- side_by_size(dim(features), pattern)
  # Numbers that match nothing need not have been meant as names.
  texts <- Filter(function(names) is.null(attr(names, "numbers")), own)
  if (length(texts) > 0 && length(theirs[[side]]) > 0) {
    stop_other_names(printable(texts[[1]]), theirs[[side]])
  }
  in_table <- dim(features)[side] == pattern$n_rows
  index <- if (in_table) pattern$rows else seq_along(pattern$rows)
  list(side = side, index = index)
}

# One side may have more points than the other, but not each side.
match_by_name <- function(own, theirs, pattern) {
  if (anyDuplicated(theirs)) {
    stop_input(c(
      "{.arg features} names the point {.val {theirs[anyDuplicated(theirs)]}}
       twice.",
      i = "Give each point a name of its own."
    ), class = "names")
  }
  index <- match(own, theirs)
  extra <- setdiff(theirs, own)
  # Rows without a position have been reported already.
  unexplained <- length(extra) > pattern$n_rows - length(own)
  if (unexplained && anyNA(index)) stop_other_names(own, theirs)
  if (unexplained) {
    tell_user(
      "Left out {big_number(length(extra))} of the {big_number(length(theirs))}
       points in {.arg features}, which {.arg X} does not have:
       {some_of(extra, 3)}."
    )
  }
  index
}

stop_other_names <- function(own, theirs) {
  stop_input(c(
    "{.arg X} and {.arg features} name their points differently.",
    x = "Only in {.arg X}: {some_of(setdiff(own, theirs), 3)}.",
    x = "Only in {.arg features}: {some_of(setdiff(theirs, own), 3)}.",
    i = "Make the names agree. To pair the points by their order instead, set
         the points' names in {.arg features} to NULL."
  ), class = "names")
}

side_by_size <- function(sizes, pattern) {
  n <- length(pattern$rows)
  side <- which(sizes %in% c(n, pattern$n_rows))
  if (length(side) == 1) {
    return(side)
  }
  stop_input(c(
    if (length(side) == 0) {
      "{.arg features} is {sizes[1]} by {sizes[2]}, but {.arg X} has {n} points,
       and no names pair them."
    } else {
      "{.arg features} is {sizes[1]} by {sizes[2]}, so either side could be the
       points of {.arg X}."
    },
    i = "Give the points the same names in both: as row or column names of
         {.arg features}, and as a column or the row names of the table that
         {.fn as_pattern} reads."
  ), class = "names")
}
