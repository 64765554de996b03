# Many features of the same points, from a matrix or from a pattern's marks.
#
# They are held as a list: their `names`, and for each one the `points` where it
# is not zero and its `values` there. So a sparse matrix stays sparse, and
# taking some of the features copies nothing. `absent` flags the points that the
# matrix lacks.

read_features <- function(features, pattern) {
  if (is.null(features)) {
    return(mark_features(pattern))
  }
  features <- check_feature_matrix(features)
  found <- locate_points(features, pattern)
  matrix_features(features, found$side, found$index)
}

mark_features <- function(pattern) {
  numeric <- vapply(pattern$marks, function(x) is.numeric(x) && is_flat(x), NA)
  if (!any(numeric)) {
    stop_input(c(
      "{.arg features} is missing, and {.arg X} has no numeric marks.",
      i = "Give a matrix with a value for each feature at each point."
    ), class = "marks")
  }
  if (!all(numeric)) {
    tell_user(
      "Not screening the marks that are not numbers:
       {.val {names(which(!numeric))}}."
    )
  }
  values <- do.call(cbind, lapply(pattern$marks[numeric], as.double))
  matrix_features(values, 1, seq_along(pattern$rows))
}

# A base matrix, or a dgCMatrix.
check_feature_matrix <- function(features) {
  if (isS4(features)) {
    features <- as_sparse(features)
  } else if (is.data.frame(features)) {
    text <- !vapply(features, function(x) is.numeric(x) || is.logical(x), NA)
    if (any(text)) {
      stop_input(c(
        "Column {.val {printable(names(features)[text][1])}} of {.arg features}
         does not hold numbers.",
        i = "Leave it out. If it holds names, make it the row names."
      ))
    }
    features <- as.matrix(features)
  } else if (!is.matrix(features) ||
               !(is.numeric(features) || is.logical(features))) {
    stop_not_matrix(features)
  }
  if (any(dim(features) == 0)) {
    stop_input(c(
      "{.arg features} is empty: it is {nrow(features)} by {ncol(features)}.",
      i = "Check the filter that made it."
    ))
  }
  features
}

as_sparse <- function(features) {
  check_installed("Matrix", "to read this matrix")
  forms <- c("CsparseMatrix", "generalMatrix", "dMatrix")
  # The matrices of other packages, such as BPCells, know no virtual class.
  if (!methods::is(features, "Matrix") &&
        methods::canCoerce(features, "dgCMatrix")) {
    forms <- "dgCMatrix"
  }
  sparse <- tryCatch(Reduce(methods::as, forms, features), error = identity)
  if (inherits(sparse, "error")) stop_not_matrix(features, sparse)
  sparse
}

stop_not_matrix <- function(features, error = NULL) {
  stop_input(c(
    "{.arg features} must be a matrix of numbers, dense or from {.pkg Matrix},
     not {describe(features)}.",
    x = if (!is.null(error)) "{conditionMessage(error)}",
    i = if (is_string(features)) {
      "An assay's name needs a SpatialExperiment or Seurat object as {.arg X}."
    } else {
      "For one feature, use {.code cbind(name = values)}."
    }
  ))
}

# `index` gives each point's number along the matrix's `side`.
matrix_features <- function(matrix, side, index) {
  present <- which(!is.na(index))
  names <- dimnames(matrix)[[3 - side]] %||% character(dim(matrix)[3 - side])
  names <- distinct_names(filled_names(printable(names)), "features")
  reader <- if (isS4(matrix)) sparse_reader else dense_reader
  read <- reader(matrix, side, index[present])
  points <- values <- vector("list", length(names))
  for (j in seq_along(names)) {
    one <- read(j)
    kept <- is.na(one$values) | one$values != 0
    if (!all(kept)) one <- lapply(one, `[`, kept)
    # Features with no zero share one vector of points.
    is_full <- length(one$at) == length(present)
    points[[j]] <- if (is_full) present else present[one$at]
    values[[j]] <- as.double(one$values)
  }
  list(names = names, points = points, values = values, absent = is.na(index))
}

# A reader gives one feature's `values`, and where they are `at` in `index`.
dense_reader <- function(matrix, side, index) {
  function(j) {
    values <- if (side == 1) matrix[index, j] else matrix[j, index]
    list(at = seq_along(index), values = unname(values))
  }
}

sparse_reader <- function(matrix, side, index) {
  if (side == 2) matrix <- Matrix::t(matrix)
  if (!identical(index, seq_len(nrow(matrix)))) {
    matrix <- matrix[index, , drop = FALSE]
  }
  function(j) {
    entries <- matrix@p[j] + seq_len(matrix@p[j + 1] - matrix@p[j])
    list(at = matrix@i[entries] + 1L, values = matrix@x[entries])
  }
}

# The sum at each point of `term(values)`, over the `chosen` features.
point_sums <- function(features, chosen = TRUE, term = identity) {
  sums <- numeric(length(features$absent))
  for (j in seq_along(features$names)[chosen]) {
    at <- features$points[[j]]
    sums[at] <- sums[at] + term(features$values[[j]])
  }
  sums
}

some_features <- function(features, chosen) {
  lapply(features[c("names", "points", "values")], `[`, chosen)
}

# The features at the points that are `kept`, numbered anew.
features_at <- function(features, kept) {
  if (all(kept)) {
    return(features)
  }
  numbers <- cumsum(kept)
  for (j in seq_along(features$names)) {
    stays <- kept[features$points[[j]]]
    features$points[[j]] <- numbers[features$points[[j]][stays]]
    if (!all(stays)) features$values[[j]] <- features$values[[j]][stays]
  }
  features$absent <- features$absent[kept]
  features
}
