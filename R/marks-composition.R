#' Describe a composition-valued mark
#'
#' Says which mark columns are the parts of a composition and how they become
#' coordinates. Pass the result as the `transform` of [lima()], [mark_cor()] and
#' their relatives. A method's name alone, such as `"clr"`, stands for
#' `composition("clr")`.
#'
#' @section Methods:
#' A composition \eqn{c} has \eqn{D \ge 2} parts. It is first closed to sum 1,
#' so counts, shares and percentages give the same result.
#'
#' | `method` | Coordinates | Their names |
#' |---|---|---|
#' | `"clr"` | \eqn{log(c_j) - mean(log(c))} | the parts' |
#' | `"ilr"` | \eqn{H} times clr | `ilr1`, ... |
#' | `"alr"` | \eqn{log(c_j / c_{ref})} | `Cd/Zn` |
#' | `"lr"` | \eqn{log(c_j / c_l)} for each \eqn{j < l} | `Cd/Co` |
#' | `"centred_alpha"` | \eqn{z} | the parts' |
#' | `"isometric_alpha"` | \eqn{H z} | `alpha1`, ... |
#' | `"alpha"` | \eqn{H u} | `alpha1`, ... |
#' | `"identity"` | the columns as they are, not closed | the columns' |
#'
#' Here \eqn{z = (c^\alpha - mean(c^\alpha)) / \alpha} and
#' \eqn{u = (D c^\alpha / \sum c^\alpha - 1) / \alpha}. These three \eqn{\alpha}
#' methods accept zeros. As \eqn{\alpha} tends to 0, `"centred_alpha"` tends to
#' clr, and the other two to ilr.
#'
#' Each row of the basis \eqn{H} is a balance: with \eqn{p} parts above the line
#' and \eqn{m} below, \eqn{(pm / (p + m))^{1/2} log(g_+ / g_-)}, where \eqn{g}
#' is their geometric mean. Row \eqn{j} of `"pivot"` sets part \eqn{j} against
#' all later parts. Row \eqn{j} of `"helmert"` sets the first \eqn{j} parts
#' against the next one.
#'
#' @section Zeros:
#' A log-ratio needs positive parts. Every remedy changes the answer, so zeros
#' are an error until you pick one, and the result prints what was done.
#'
#' * `"multiplicative"`: a zero share becomes 0.65 times its part's `limit`,
#'   and the row's other shares shrink by one factor.
#' * `"pseudocount"`: 0.5 is added to every part. For whole-number counts only.
#' * `"drop"`: points with a zero are left out.
#'
#' Summing parts into groups, or an \eqn{\alpha} method, also deals with zeros.
#' A row of nothing but zeros is a missing mark.
#'
#' @section Totals:
#' Closing forgets a point's size \eqn{y}. `total` brings it back as the extra
#' coordinate `total`, \eqn{\beta^{1/2} log(y)}, so that squared distances add
#' as \eqn{d_A^2 + \beta log(y / y')^2}. By default \eqn{\beta} is the
#' total variance of the composition (see [composition_summary()]) over the
#' variance of \eqn{log(y)}, which gives both the same weight.
#'
#' @param method A string: one of the methods below.
#' @param columns The parts: a character vector of mark columns' names or a
#'   numeric vector of their positions. A named list of such vectors sums each
#'   group into one part. `NULL` takes every column that holds numbers.
#'   A point with `NA` in any of them is left out.
#' @param basis For `"ilr"`, `"alpha"` and `"isometric_alpha"`: the string
#'   `"pivot"` or `"helmert"`, or a numeric matrix with a sequential binary
#'   partition. That has a column for each part and a row for each of the
#'   \eqn{D - 1} splits, holding 1, -1 or 0. Column names, if any, are matched
#'   to the parts, and row names name the coordinates.
#' @param reference For `"alr"`: a string or a number, the part to divide by.
#'   `NULL` is the last part.
#' @param alpha A number above 0 and at most 1: the power of the \eqn{\alpha}
#'   methods.
#' @param zeros A string: `"refuse"`, `"multiplicative"`, `"pseudocount"` or
#'   `"drop"`.
#' @param limit For `"multiplicative"`: a numeric vector of detection limits,
#'   as shares of the whole. One for all parts, one for each, or named for some.
#'   `NULL` is each part's smallest positive share.
#' @param total `TRUE` to add the row sum as a coordinate, or a string naming
#'   the mark column that holds the total.
#' @param beta A positive number, the weight of the total, or `NULL`.
#' @param ... Must be empty.
#' @return An object of class `limacomp_composition`.
#' @references Eckardt, M., Myllymäki, M. and Greven, S. (2025). On spatial
#'   point processes with composition-valued marks. arXiv:2501.16049.
#' @seealso [mark_coordinates()] shows the coordinates.
#' @examples
#' # Three groups of metals, and their sum as a fourth coordinate
#' groups <- composition(
#'   "clr",
#'   columns = list(rock = c("Co", "Cr"), dust = c("Cu", "Pb"), Cd = "Cd"),
#'   total = TRUE
#' )
#' mark_gamma(jura_soil, groups)
#'
#' # Two compositions on the same points, and a curve between them
#' both <- list(
#'   rock = composition(columns = c("Co", "Cr", "Ni")),
#'   dust = composition(columns = c("Cu", "Pb", "Zn"))
#' )
#' mark_iota(jura_soil, both, parts = "rock.Co:dust.Pb")
#' @export
composition <- function(method = "clr", columns = NULL, basis = "pivot",
                        reference = NULL, alpha = 0.5, zeros = "refuse",
                        limit = NULL, total = FALSE, beta = NULL, ...) {
  check_dots(...)
  spec <- list(
    method = check_choice(method, names(composition_methods), "method"),
    columns = check_columns(columns, groups = TRUE),
    basis = check_basis(basis),
    reference = reference,
    alpha = check_alpha_power(alpha),
    zeros = check_choice(zeros, c("refuse", names(zero_remedies)), "zeros"),
    limit = check_limit(limit),
    total = check_total(total),
    beta = if (!is.null(beta)) check_positive(beta, "beta")
  )
  check_relevant(spec)
  warn_if_ignored(spec, c(alpha = !missing(alpha), basis = !missing(basis)))
  structure(spec, class = "limacomp_composition")
}

#' @export
print.limacomp_composition <- function(x, ...) {
  parts <- if (is.list(x$columns)) names(x$columns) else x$columns
  parts <- if (is.null(parts)) "all numeric columns" else some_of(parts, 10)
  cat("A composition of ", parts, ", in ", x$method, " coordinates\n", sep = "")
  invisible(x)
}

check_columns <- function(columns, groups = FALSE) {
  is_set <- function(x) {
    is_whole(x) || (is.character(x) && length(x) > 0 && !anyNA(x))
  }
  if (groups && is.list(columns)) {
    if (!has_distinct_names(columns) || !all(vapply(columns, is_set, TRUE))) {
      stop_input(c(
        "As a list, {.arg columns} needs a distinct name and at least one
         column for each part.",
        i = "For example {.code list(fine = c(\"silt\", \"clay\"), sand =
             \"sand\")}."
      ))
    }
  } else if (!is.null(columns) && !is_set(columns)) {
    stop_input(
      "{.arg columns} must be names or positions of mark columns, not
       {describe(columns)}."
    )
  }
  columns
}

check_alpha_power <- function(alpha) {
  check_number(
    alpha, "alpha", "number above 0 and at most 1", \(x) x >= 1e-100 && x <= 1,
    "For the limit at 0, use {.val clr} or {.val ilr}."
  )
}

check_total <- function(total) {
  if (is_string(total)) {
    return(printable(total))
  }
  if (!isTRUE(total) && !isFALSE(total)) {
    stop_input(
      "{.arg total} must be TRUE, FALSE or a mark column's name, not
       {describe(total)}."
    )
  }
  isTRUE(total)
}

# An argument that the other choices would ignore is a mistake.
check_relevant <- function(spec) {
  then <- composition_methods[[spec$method]]$then
  idle <- c(
    reference = !is.null(spec$reference) && then != "reference",
    basis = is.matrix(spec$basis) && then != "basis",
    zeros = spec$zeros != "refuse" && spec$method == "identity",
    limit = !is.null(spec$limit) && spec$zeros != "multiplicative",
    beta = !is.null(spec$beta) && isFALSE(spec$total)
  )
  needs <- c(
    reference = "method = \"alr\"", basis = "method = \"ilr\"",
    zeros = "method = \"clr\"", limit = "zeros = \"multiplicative\"",
    beta = "total = TRUE"
  )
  if (any(idle)) {
    stop_input(c(
      "{.arg {arg}} would have no effect.",
      i = "Leave it out, or use it with {.code {need}}."
    ), arg = names(which(idle))[1], need = needs[idle][[1]])
  }
}

# These have defaults, so only the call shows whether they were `given`.
warn_if_ignored <- function(spec, given) {
  method <- composition_methods[[spec$method]]
  idle <- given & c(method$form %in% c("log", "none"), method$then != "basis")
  if (any(idle)) {
    warn_user(c(
      "{.arg {names(which(idle))}} {?has/have} no effect with the method
       {.val {spec$method}}.",
      i = if (idle[["alpha"]]) {
        "{.arg alpha} is the power of {.val alpha}, {.val centred_alpha} and
         {.val isometric_alpha}. A significance level goes to
         {.fn envelope_test}."
      },
      i = if (idle[["basis"]]) {
        "{.arg basis} is for {.val ilr}, {.val alpha} and
         {.val isometric_alpha}."
      }
    ), class = "ignored")
  }
}
