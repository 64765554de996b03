#' Tables and plots of a screen
#'
#' What [mark_screen()] returns is a plain R object, which survives [saveRDS()].
#' It keeps each feature's curve and envelope, and the seed, but not the matrix.
#'
#' `as.data.frame()` has a row for each feature, in the order given:
#'
#' | Column | Meaning |
#' |---|---|
#' | `feature` | its name |
#' | `effect` | 1 - variogram / variance in the first class |
#' | `z`, `r_peak` | the largest gap from the simulated curves, and where |
#' | `p`, `p_adjusted`, `significant` | the test; `p` is `NA` if it has none |
#' | `nsim`, `bound` | the last stage's size; whether `p` is an upper bound |
#'
#' `effect` is near 0 without a pattern, and near 1 where neighbours are almost
#' equal. It is the same under either `stat`, and takes no account of strata,
#' while `z` does. Where near values are alike, `z` is negative for the
#' variogram and positive for Moran's I.
#' [limacomp-results] says more about `z`.
#'
#' Many features share the smallest p-value, so `print()` and `plot()` take as
#' the strongest those with the smallest `p` and then the largest `abs(z)`.
#'
#' @param x,object A screen from [mark_screen()].
#' @param n A whole number: how many of the strongest features to print.
#' @param features A character or numeric vector: the names or rows of the
#'   features to draw. `NULL` is the 12 strongest.
#' @param ... Must be empty for a plot, and is otherwise not used.
#' @return `as.array()` gives the curves, distance class by feature.
#'   `summary()` gives a list with `r` (the classes' middles), `breaks`, `pairs`
#'   (in each class), `stat`, `transform`, `points` (the rows used), `strata`
#'   (a number for each point of `X`), `nsim`, `alpha`, `adjust`, `seed` and
#'   `counts`; and with `given`, that formula as text and `explained`, the share
#'   of each feature's variance that it explains.
#'   `plot()` gives a ggplot.
#' @examples
#' screen <- mark_screen(jura_soil, seed = 1)
#' table <- as.data.frame(screen)
#' table[order(table$p, -abs(table$z)), ]
#' as.array(screen)[, "Cd"]
#' plot(screen, c("Cd", "Ni"))
#' @name limacomp-screens
NULL

# The rows of the `n` strongest features that have a test.
strongest <- function(results, n) {
  rows <- order(results$p, -abs(results$z))
  utils::head(rows[!is.na(results$p[rows])], n)
}

#' @rdname limacomp-screens
#' @export
as.data.frame.limacomp_screen <- function(x, ...) {
  setup_of(x)
  x$results
}

#' @rdname limacomp-screens
#' @export
as.array.limacomp_screen <- function(x, ...) {
  r <- setup_of(x)$r
  array(x$obs, dim(x$obs), list(r = signif(r, 6), feature = x$results$feature))
}

#' @rdname limacomp-screens
#' @export
summary.limacomp_screen <- function(object, ...) {
  object <- upgraded(object, "object")
  setup <- object$setup
  kept <- only_sample(setup)$kept
  # The points that were left out have a stratum of their own.
  strata <- replace(integer(length(kept)), kept, object$permutations$groups)
  new_summary(
    c(setup[c("r", "breaks", "pairs", "stat")], object$options, list(
      transform = setup$method, points = setup$study$rows,
      strata = strata, seed = object$permutations$seed,
      counts = test_counts(object), given = setup$given$formula,
      explained = explained_shares(setup)
    )),
    screen_title(object), screen_lines(object)
  )
}

#' @rdname limacomp-screens
#' @export
print.limacomp_screen <- function(x, n = 10, ...) {
  shown <- x$results[strongest(x$results, check_count(n, "n")), ]
  print(summary(x))
  if (nrow(shown) > 0) {
    figures <- function(p) {
      paste0(ifelse(shown$bound, "<=", ""), short_number(p))
    }
    cat("\nThe strongest:\n")
    print(data.frame(
      feature = shown$feature, effect = round(shown$effect, 3),
      z = round(shown$z, 1), r_peak = signif(shown$r_peak, 3),
      p = figures(shown$p), p_adjusted = figures(shown$p_adjusted)
    ), row.names = FALSE)
  }
  invisible(x)
}

screen_title <- function(screen) {
  count <- nrow(screen$results)
  titled_parts(
    paste(
      "screen of", big_number(count), if (count == 1) "feature" else "features",
      "by the", statistic_label(screen$setup)$title
    ),
    screen$setup$method, NULL
  )
}

screen_lines <- function(screen) {
  made <- !is.na(screen$results$p)
  untested <- c(
    constant = sum(screen$constant),
    "with missing values" = sum(!made & !screen$constant)
  )
  untested <- untested[untested > 0]
  screen$results <- screen$results[made, ]
  screen$counted <- screen[["counted"]][made]
  c(
    points_line(screen$setup), given_line(screen$setup),
    distance_line(screen$setup),
    if (any(made)) {
      c(simulations_text(screen), count_lines(screen), uncounted_line(screen))
    },
    if (length(untested) > 0) {
      paste("No test:", toString(paste(big_number(untested), names(untested))))
    },
    nsim_advice(screen), uneven_depth_note(screen)
  )
}
