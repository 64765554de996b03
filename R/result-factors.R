# Printouts and tables of factors, and factors as marks.

#' @export
summary.limacomp_factors <- function(object, ...) {
  object <- upgraded(object, "object")
  shown <- utils::head(seq_len(ncol(object$loadings)), 8)
  rest <- ncol(object$loadings) - length(shown)
  new_summary(factor_fields(object), "spatial factors", c(
    factor_lines(object),
    sprintf(
      "factor%d (%.2f): %s", shown, factor_autocorrelations(object)[shown],
      factor_labels(object)[shown]
    ),
    if (rest > 0) paste("and", rest, "more")
  ))
}

#' @export
as.data.frame.limacomp_factors <- function(x, ...) {
  x <- upgraded(x)
  point_table(x$setup$study, x$scores)
}

point_table <- function(study, ...) {
  along <- function(axis) joined_field(spaces_of(study), axis)
  data.frame(point = study$rows, x = along("x"), y = along("y"), ...) |>
    with_sample_column(study, TRUE)
}

# Of factors, or of the domains that were made of them.
factor_fields <- function(x) {
  c(
    list(factors = data.frame(
      factor = as.character(colnames(x$loadings)),
      autocorrelation = factor_autocorrelations(x)
    )),
    unclass(x)[c("loadings", "neighbours", "chance", "align", "seed")]
  )
}

factor_lines <- function(x) {
  setup <- x$setup
  names <- rownames(x$loadings)
  samples <- names(setup$study$samples)
  count <- ncol(x$loadings)
  c(
    if (has_samples(setup$study)) {
      sprintf(
        "%s, %s: %s", cli::pluralize("{length(samples)} sample{?s}"),
        if (x$align) "each centred on its own" else "not aligned",
        some_of(samples)
      )
    },
    points_line(setup),
    paste0(
      in_brackets(
        cli::pluralize("{length(names)} component{?s}"),
        if (setup$method != "identity") setup$method
      ),
      ": ", some_of(names, 8)
    ),
    given_line(setup), setup$notes,
    sprintf("Neighbours: %d (%s)", x$neighbours, how_set(x, "neighbours")),
    if (count == 0) {
      paste("No factor, since", no_factor_reason(x))
    } else {
      sprintf(
        "Factors: %d (%s); by chance an autocorrelation reaches %s", count,
        how_set(x, "factors"), signif(x$chance, 2)
      )
    }
  )
}

how_set <- function(x, what) if (x$chosen[[what]]) "chosen" else "given"

factor_labels <- function(x, width = Inf) {
  vapply(asplit(x$loadings, 2), standing_out, "", rownames(x$loadings), width)
}

# "Ni, Co high; K low": up to five of the `names`, whose `values` are at least
# half as large as the largest. More than two must fit the `width`.
standing_out <- function(values, names, width) {
  top <- utils::head(order(-abs(values)), 5)
  top <- top[which(abs(values[top]) > abs(values[top[1]]) / 2)]
  side <- function(at, word) if (length(at)) paste(toString(names[at]), word)
  repeat {
    high <- values[top] > 0
    text <- c(side(top[high], "high"), side(top[!high], "low")) |>
      paste(collapse = "; ")
    if (length(top) <= 2 || nchar(text) <= width) {
      return(text)
    }
    top <- utils::head(top, -1)
  }
}

# From numbers or names.
factor_names <- function(chosen, all, arg) {
  if (is_whole(chosen)) chosen <- paste0("factor", chosen)
  check_names(chosen, all, arg, "factors")
}

check_has_factors <- function(x, arg = "x") {
  if (ncol(x$loadings) == 0) {
    stop_input(c(
      "{.arg {arg}} has no factor, since {no_factor_reason(x)}.",
      i = if (length(x$autocorrelations) > 0) {
        "To see the first all the same, use {.code mark_factors(factors = 1)}."
      }
    ))
  }
  x
}

#' @export
as_marked.limacomp_factors <- function(x, # nolint: object_name_linter.
                                       marks = NULL) {
  x <- check_has_factors(upgraded(x, "data"), "data")
  study <- x$setup$study
  names <- colnames(x$scores)
  names <- factor_names(marks %||% names, names, "marks")
  # As text, or a donor's number would be taken for a mark.
  labels <- if (has_samples(study)) lapply(study$labels, as.factor)
  patterns <- Map(function(sample, number) {
    points <- sample_points(study, number)
    marks <- c(
      as.data.frame(x$scores[points, names, drop = FALSE]),
      lapply(labels, function(label) rep(label[number], length(points)))
    )
    X <- source_pattern(list(space = sample$space, marks = marks))
    attr(X, "limacomp_source") <- c(
      sample[setdiff(sample_fields, c("space", "kept", "marks"))],
      sample$space[c("x", "y")], list(columns = names(marks), chosen = TRUE)
    )
    X
  }, study$samples, seq_along(study$samples))
  if (has_samples(study)) spatstat.geom::as.solist(patterns) else patterns[[1]]
}
