#' The coordinates that the curves use
#'
#' Applies a `transform` to the marks and returns the result, for your own plots
#' and models. [composition()] gives the formulas, such as
#' \eqn{clr_j = log(c_j) - mean(log(c))}.
#'
#' @param X One marked point pattern: a spatstat `ppp` or `lpp`, or an `sf` data
#'   frame of points.
#' @inheritParams lima
#' @return A numeric matrix with a row for each point and a named column for
#'   each coordinate. If points were left out, the row names say which of your
#'   rows remain.
#' @examples
#' head(mark_coordinates(jura_soil, "clr"))
#' head(mark_coordinates(jura_soil, composition("alr", reference = "Co")))
#' @export
mark_coordinates <- function(X, transform = NULL, ...) {
  check_transform_dots(..., .transform = transform)
  pattern <- read_pattern(X)
  marks <- read_marks(pattern, transform)
  coordinates <- marks$coordinates
  if (sum(marks$kept) < pattern$n_rows) {
    rownames(coordinates) <- pattern$rows[marks$kept]
  }
  coordinates
}

#' Centre and spread of a composition
#'
#' Summarises the marks without regard to where the points are.
#'
#' The centre is the closed geometric mean,
#' \eqn{closure(exp(mean(clr)))}. The variation
#' matrix is \eqn{T_{jl} = var(log(c_j / c_l))}: parts that keep
#' their proportion have a value near 0. The total variance is
#' \eqn{\sum T / 2D}, the summed variance of the clr coordinates.
#'
#' Under an \eqn{\alpha} method the centre is the Fréchet mean,
#' \eqn{closure(mean(closure(c^\alpha))^{1/\alpha})}.
#' The method's own centred coordinates, one for each part, then stand in for
#' \eqn{log(c)}, so all three values exist with zeros too.
#'
#' @inheritParams mark_coordinates
#' @param transform A string naming a method, or a [composition()].
#' @return A list with `centre` (a named vector that sums to 1), `variation` (a
#'   matrix), `total_variance` (a number) and `notes` (what was done to zeros).
#' @examples
#' composition_summary(jura_soil)
#' @export
composition_summary <- function(X, transform = "clr", ...) {
  check_transform_dots(..., .transform = transform)
  pattern <- read_pattern(X)
  specs <- check_transform(transform)
  method <- method_name(specs)
  others <- c("identity", "functional", "categories")
  if (length(specs) > 1 || method %in% others) {
    stop_input(c(
      "{.arg transform} must describe one composition.",
      i = "Use a method such as {.val clr}, or one {.fn composition}."
    ))
  }
  spec <- specs[[1]]
  is_log <- composition_methods[[spec$method]]$form == "log"
  # The summary is the same for every log-ratio, so take the cheapest.
  if (is_log) spec$method <- "clr"
  marks <- read_marks(pattern, spec, whole = TRUE)
  centred <- marks$encoded[[1]]$centred
  logs <- if (is_log) {
    colMeans(centred)
  } else {
    log(colMeans(closure(marks$encoded[[1]]$parts^spec$alpha))) / spec$alpha
  }
  covariance <- stats::cov(centred)
  variances <- diag(covariance)
  centre <- exp(logs - max(logs))
  structure(list(
    centre = centre / sum(centre),
    variation = pmax(outer(variances, variances, "+") - 2 * covariance, 0),
    total_variance = sum(variances), notes = marks$notes
  ), class = "limacomp_composition_summary")
}

#' @export
print.limacomp_composition_summary <- function(x, digits = 3, ...) {
  shown <- seq_len(min(length(x$centre), 12))
  cat("A composition of", length(x$centre), "parts")
  if (length(x$centre) > 12) cat(", of which the first 12 are shown")
  writeLines(c("", x$notes, "", "Centre:"))
  print(x$centre[shown], digits = digits)
  cat("\nVariation matrix:\n")
  print(x$variation[shown, shown], digits = digits)
  cat("\nTotal variance:", format(x$total_variance, digits = digits), "\n")
  invisible(x)
}
