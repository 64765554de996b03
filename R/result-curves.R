# Tables and printouts of curves.

#' @rdname limacomp-results
#' @export
as.array.limacomp_local <- function(x, ...) {
  check_dots(...)
  setup <- setup_of(x)
  values <- aperm(x$values, c(1, 3, 2))
  dimnames(values) <- list(
    r = NULL, point = point_labels(setup), component = setup$components$names
  )
  values
}

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_local <- function(x, ...) {
  setup <- setup_of(x)
  size <- local_dim(setup)
  table <- data.frame(
    point = rep(rep(focal_rows(setup), each = size[1]), size[2]),
    component = rep(setup$components$names, each = size[1] * size[3]),
    r = rep(setup$r, size[2] * size[3]),
    value = as.vector(aperm(x$values, c(1, 3, 2))),
    theo = rep(as.vector(x$theo), each = size[1])
  )
  with_sample_column(
    table, setup$study, rep(rep(which(setup$from), each = size[1]), size[2])
  ) |> with_direction_column(setup)
}

#' @export
print.limacomp_local <- function(x, ...) {
  setup <- setup_of(x)
  empty <- sum(colSums(!is.na(x$values), dims = 2) == 0)
  write_summary(setup_title(setup), c(
    setup_lines(setup),
    if (empty > 0) {
      cli::pluralize(
        "{empty} {focal_word(setup)}{cli::qty(empty)}{?s} ha{?s/ve} no curve: no
         neighbour in reach, or a zero normaliser."
      )
    }
  ))
  invisible(x)
}

#' @rdname limacomp-results
#' @export
as.array.limacomp_global <- function(x, ..., by = NULL) {
  check_dots(...)
  by_sample <- check_by(by)
  values <- if (by_sample) checked_by_sample(x)$est else global_column(x, "est")
  labels <- list(r = NULL, component = names(global_list(x)))
  if (by_sample) labels$sample <- names(setup_of(x)$study$samples)
  dimnames(values) <- labels
  values
}

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_global <- function(x, ..., by = NULL) {
  if (check_by(by)) {
    return(sample_table(x))
  }
  if (inherits(x, "fv")) {
    # The columns alone, without the setup and its copy of the marks.
    table <- list2DF(lapply(x, identity))
    table$direction <- attr(x, "setup")$components$direction
    return(table)
  }
  column <- function(name) as.vector(global_column(x, name))
  data.frame(
    component = rep(names(x), vapply(x, nrow, 1L)),
    r = column("r"), theo = column("theo"), est = column("est")
  ) |> with_direction_column(attr(x, "setup"))
}

#' @export
print.limacomp_global <- function(x, ...) {
  # spatstat's operations can keep our class on an object that is now its own.
  setup <- tryCatch(unchanged_setup(x), limacomp_error = function(e) NULL)
  if (is.null(setup)) {
    return(NextMethod())
  }
  write_summary(setup_title(setup), setup_lines(setup))
  if (setup$family == "nn") {
    table <- as.data.frame(x)
    names(table)[names(table) == "r"] <- "k"
    print(table, digits = 4, row.names = FALSE, max = 120)
  }
  invisible(x)
}

check_by <- function(by) {
  !is.null(by) && check_choice(by, "sample", "by") == "sample"
}

sample_table <- function(x) {
  curves <- checked_by_sample(x)
  setup <- setup_of(x)
  data.frame(
    component = setup$components$names[slice.index(curves$est, 2)],
    r = setup$r[slice.index(curves$est, 1)],
    theo = as.vector(curves$theo), est = as.vector(curves$est),
    sample = names(setup$study$samples)[slice.index(curves$est, 3)]
  ) |> with_direction_column(setup)
}
