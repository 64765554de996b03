# SpatialExperiment and Seurat objects. Each kind has a reader, which gives a
# list:
# - `cells`, the cell table, with any names of the cells as row names;
# - `xy`, their positions, or NULL if only the cell table can hold those;
# - `samples`, the name of the column of `cells` that tells samples apart;
# - `choose`, the code that takes one sample, as a format for `sprintf()`;
# - `assays`, a named list of functions that each give a gene by cell matrix;
# - `normalised` and `counts`, the names of those two assays, where present;
# - `counts_of`, for an assay with counts of its own, their name in `assays`, or
#   NA if it has none.

# By name, since asking an S4 object what it inherits would attach its package.
is_container <- function(x) {
  if (!isS4(x)) {
    return(FALSE)
  }
  package <- attr(class(x), "package")
  if (is_string(package) && package != ".GlobalEnv") {
    check_installed(package, paste("to read a", class(x)))
  }
  any(c("SpatialExperiment", "Seurat") %in% methods::is(x))
}

# `assay` is the one to be read: in Visium HD, each has cells of its own.
read_container <- function(object, assay = NULL) {
  is_seurat <- "Seurat" %in% methods::is(object)
  if (is_seurat) read_seurat(object, assay) else read_experiment(object)
}

read_experiment <- function(object) {
  columns <- as.list(SummarizedExperiment::colData(object))
  cells <- list2DF(Filter(is.atomic, columns), ncol(object))
  if (is_naming(colnames(object))) rownames(cells) <- colnames(object)
  xy <- SpatialExperiment::spatialCoords(object)
  count <- length(SummarizedExperiment::assays(object, withDimnames = FALSE))
  names <- SummarizedExperiment::assayNames(object) %||%
    as.character(seq_len(count))
  assays <- lapply(seq_len(count), function(i) {
    function() SummarizedExperiment::assay(object, i)
  })
  list(
    cells = cells, xy = if (NCOL(xy) >= 2) plane_columns(xy),
    samples = "sample_id", choose = "%1$s[, %1$s$sample_id == %2$s]",
    assays = stats::setNames(assays, names),
    normalised = intersect("logcounts", names),
    counts = intersect("counts", names)
  )
}

refuse_samples <- function(container, arg, other_way = NULL) {
  labels <- container$cells[[container$samples]]
  samples <- unique(printable(labels[!is.na(labels)]))
  if (length(samples) > 1) {
    code <- sprintf(container$choose, arg, deparse1(samples[1]))
    stop_input(c(
      "{.arg {arg}} holds {length(samples)} samples, whose positions cannot be
       compared: {some_of(samples)}.",
      i = "Choose one, as in {.code {code}}.", i = other_way
    ), class = "samples", code = code)
  }
}

# The matrix of the assay `name`, which is the argument `arg`. The default is
# the log-normalised one, unless `counts` are wanted.
container_assay <- function(container, name, arg, counts = FALSE) {
  names <- names(container$assays)
  if (length(names) == 0) {
    stop_input(c(
      "The object has no assay, and so no genes.",
      i = "Add the matrix of counts to it."
    ))
  }
  if (is.null(name)) {
    usual <- c(if (!counts) container$normalised, container$counts)
    name <- c(usual, if (length(names) == 1) names)[1]
    if (length(name) == 0 || is.na(name)) {
      stop_input(c(
        "The object has no assay that is known to hold
         {if (!counts) 'log-normalised values or '}counts.",
        i = "Name one of {.val {names}} in {.arg {arg}}."
      ))
    }
    if (!identical(name, container$normalised)) {
      tell_user(c(
        "Using the assay {.val {name}}.",
        i = "Choose another with {.arg {arg}}."
      ))
    }
  }
  name <- check_choice(name, names, arg)
  own_counts <- container$counts_of[name]
  if (counts && is_string(own_counts)) name <- own_counts
  container$assays[[name]]()
}

# The name of the counts that go with the assay `name`, or none. Anything but an
# assay's name stands for the default.
container_counts <- function(container, name) {
  if (!is_string(name) || !name %in% names(container$counts_of)) {
    return(container$counts)
  }
  setdiff(container$counts_of[[name]], NA)
}

# The cell table with the positions first, whose names are its attribute
# `coords`. The user's own `coords` name columns of the cell table instead.
cell_table <- function(container, genes = list()) {
  cells <- container$cells
  columns <- c(as.list(cells), genes)
  xy <- as.list(container$xy)
  if (length(xy) > 0) {
    distinct <- make.unique(c(tolower(names(columns)), "x", "y"))
    names(xy) <- utils::tail(distinct, 2)
  }
  structure(
    c(xy, columns), class = "data.frame", row.names = attr(cells, "row.names"),
    coords = if (length(xy) > 0) names(xy)
  )
}

# What `as_pattern()` reads of a container.
container_table <- function(object, marks, coords, assay, sample) {
  if (is.numeric(marks)) {
    stop_input(c(
      "{.arg marks} holds positions, which could mean genes or cell columns.",
      i = "Give their names, as in {.code rownames(data)[1:5]}."
    ))
  }
  container <- read_container(object, assay)
  if (is.null(sample)) {
    refuse_samples(
      container, "data",
      "Or keep them all, with {.code sample = {quoted(container$samples)}}."
    )
  }
  if (!is.null(coords)) container$xy <- NULL
  wanted <- if (is.character(marks)) setdiff(marks, names(container$cells))
  if (length(wanted) == 0) {
    if (!is.null(assay)) {
      warn_user(
        "{.arg assay} has no effect, since {.arg marks} names no gene.",
        class = "ignored"
      )
    }
    return(cell_table(container))
  }
  values <- container_assay(container, assay, "assay")
  cell_table(container, gene_columns(values, wanted, container$cells))
}

gene_columns <- function(values, wanted, cells) {
  known <- printable(c(rownames(values), names(cells)))
  wanted <- in_case_of(printable(wanted), known)
  check_names(wanted, known, "marks", "genes and cell columns of `data`")
  wanted <- setdiff(wanted, printable(names(cells)))
  repeated <- intersect(wanted, known[duplicated(known)])
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg data} has more than one gene named {.val {repeated[1]}}.",
      i = "Tell them apart with
           {.code rownames(data) <- make.unique(rownames(data))}."
    ))
  }
  at <- cell_index(values, cells)
  chosen <- values[match(wanted, known), , drop = FALSE]
  chosen <- as.matrix(if (isS4(chosen)) as_sparse(chosen) else chosen)
  columns <- lapply(seq_along(wanted), function(i) unname(chosen[i, at]))
  stats::setNames(columns, wanted)
}

# Each cell's column in an assay. One of Seurat's may hold only some cells.
cell_index <- function(values, cells) {
  if (is_naming(colnames(values))) {
    match(rownames(cells), colnames(values))
  } else {
    seq_len(nrow(cells))
  }
}
