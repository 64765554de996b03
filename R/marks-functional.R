#' Describe a function-valued mark
#'
#' Says that the mark columns are samples of one curve, such as daily counts or
#' yearly growth. Pass the result as the `transform` of [lima()], [mark_cor()]
#' and their relatives.
#'
#' With samples at \eqn{t_1 < \dots < t_T} and \eqn{c(r, t)} the curve of the
#' real mark at \eqn{t}, the result is one component, `curve`:
#' \deqn{\int c(r, t) \, dt,}{integral of c(r, t) dt,}
#' by the trapezoid rule. When normalised, each \eqn{t} is normalised first and
#' the integral is divided by \eqn{t_T - t_1}, so that independence gives 1. A
#' \eqn{t} whose normaliser is zero loses its weight, with a warning.
#' [mark_surface()] gives \eqn{c(r, t)} itself.
#'
#' @param t An increasing numeric, `Date` or `POSIXct` vector with a value for
#'   each column. The steps may be uneven; dates and times count in days. `NULL`
#'   is 1, 2, 3, ...
#' @param columns A character vector of mark columns' names, or a numeric vector
#'   of their positions, in the order of `t`. `NULL` takes every column that
#'   holds numbers.
#' @param missing A string. `"drop"` leaves out the points whose curve has a
#'   gap. `"interpolate"` fills gaps linearly in `t`, repeats the nearest value
#'   at either end, and leaves out only curves with fewer than two values.
#' @param ... Must be empty.
#' @return An object of class `limacomp_functional`.
#' @references Eckardt, M. and Moradi, M. (2024). Local indicators of mark
#'   association for spatial marked point processes. arXiv:2411.01065.
#' @examples
#' # Simulated growth curves, steeper towards the east
#' set.seed(1)
#' age <- c(1, 2, 5, 10)
#' trees <- data.frame(x = runif(100), y = runif(100))
#' trees <- cbind(trees, size = outer(trees$x + runif(100), age))
#' curves <- mark_kappa(as_pattern(trees), functional(t = age))
#' envelope_test(curves, nsim = 199)
#' @export
functional <- function(t = NULL, columns = NULL, missing = "drop", ...) {
  check_dots(...)
  if (inherits(t, "POSIXlt")) t <- as.POSIXct(t)
  if (!is.null(t)) check_times(t)
  structure(list(
    t = t, columns = check_columns(columns),
    missing = check_choice(missing, c("drop", "interpolate"), "missing")
  ), class = "limacomp_functional")
}

#' @export
print.limacomp_functional <- function(x, ...) {
  at <- if (is.null(x$t)) "1, 2, 3, ..." else some_of(format(x$t, trim = TRUE))
  cat("A function-valued mark, sampled at t = ", at, "\n", sep = "")
  invisible(x)
}

# Dates count from 1970, and plain numbers stay as they are.
as_days <- function(x) {
  if (inherits(x, "difftime")) {
    as.double(x, units = "days")
  } else {
    as.double(x) / if (inherits(x, "POSIXt")) 86400 else 1
  }
}

check_times <- function(t) {
  usable <- is.numeric(t) || inherits(t, c("Date", "POSIXct"))
  if (!usable || length(t) < 2 || !isTRUE(all(abs(as_days(t)) < 1e75))) {
    stop_input(c(
      "{.arg t} must be 2 or more finite numbers or dates, not {describe(t)}.",
      i = if (is.character(t)) "Convert text with {.fn as.Date}."
    ))
  }
  if (is.unsorted(as_days(t), strictly = TRUE)) {
    stop_input(c(
      "{.arg t} must be increasing, with no value twice.",
      i = "Sort it, and {.arg columns} with it."
    ))
  }
}

# The counterpart of `read_composition()`.
read_functional <- function(spec, pattern, reserved) {
  values <- read_columns(pattern, spec$columns, reserved)
  t <- spec[["t"]] %||% seq_len(ncol(values))
  if (ncol(values) < 2 || length(t) != ncol(values)) {
    stop_input(c(
      "A curve needs 2 or more mark columns and a value of {.arg t} for each,
       but has {ncol(values)} column{?s} and {length(t)} value{?s}.",
      i = "Choose the columns with {.code functional(t, columns = )}."
    ), class = "marks")
  }
  refuse_tiny(column_ends(cbind(as.vector(values))), some_of(colnames(values)))
  warn_if_mark_codes(values, pattern$rows)
  known <- rowSums(!is.na(values))
  needed <- if (spec$missing == "drop") ncol(values) else 2
  list(
    used = colnames(values),
    lost = list("a missing mark" = known < needed),
    encode = function(kept, whole) {
      values <- values[kept, , drop = FALSE]
      list(
        values = interpolate_gaps(values, as_days(t)), t = t,
        notes = functional_notes(values, t)
      )
    }
  )
}

interpolate_gaps <- function(values, t) {
  for (i in which(rowSums(is.na(values)) > 0)) {
    values[i, ] <- stats::approx(t, values[i, ], xout = t, rule = 2)$y
  }
  values
}

functional_notes <- function(values, t) {
  gaps <- rowSums(is.na(values))
  c(
    sprintf(
      "Curves sampled at %d values of t, from %s to %s.",
      length(t), format(t[1]), format(t[length(t)])
    ),
    if (any(gaps > 0)) {
      as.character(cli::pluralize(
        "Gaps: {sum(gaps)} value{?s} at {sum(gaps > 0)} point{?s} interpolated."
      ))
    }
  )
}

trapezoid_weights <- function(t) {
  steps <- diff(as_days(t))
  (c(steps, 0) + c(0, steps)) / 2
}
