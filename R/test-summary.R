# What a test found, in words.

test_counts <- function(test) {
  p <- test$results$p
  alpha <- test$options$alpha
  c(
    tests = sum(!is.na(p)), untested = sum(is.na(p)),
    unadjusted = sum(p <= alpha, na.rm = TRUE),
    expected = alpha * sum(!is.na(p)), adjusted = sum(test$results$significant)
  )
}

test_lines <- function(test) {
  options <- test$options
  groups <- max(test$permutations$groups)
  counts <- test_counts(test)
  one_test <- nrow(test$results) == 1
  c(
    paste0(
      paste(big_number(options$nsim), collapse = ", then "), " permutations",
      if (groups > 1) sprintf(" within %d strata", groups),
      "; ", options$null, " null; ",
      sub(".", "-", options$alternative, fixed = TRUE),
      if (joined_count(test) > 1) "; components combined"
    ),
    if (one_test) one_test_line(test) else count_lines(counts, options),
    untested_line(test),
    nsim_advice(counts[["tests"]], options)
  )
}

one_test_line <- function(test) {
  result <- test$results
  if (!is.na(result$p)) {
    sprintf(
      "p = %s%s: %s at alpha = %s",
      format(result$p, digits = 3, scientific = FALSE),
      if (is.na(result$point)) "" else paste(" for point", result$point),
      if (result$significant) "significant" else "not significant",
      format(test$options$alpha)
    )
  }
}

count_lines <- function(counts, options) {
  number <- function(name) big_number(round(counts[[name]], 1))
  c(
    sprintf(
      "%s of %s tests have p <= %s; %s expected by chance",
      number("unadjusted"), number("tests"), format(options$alpha),
      number("expected")
    ),
    if (options$adjust == "none") {
      sprintf("%s significant, with no adjustment", number("adjusted"))
    } else {
      sprintf(
        "%s significant after %s adjustment", number("adjusted"), options$adjust
      )
    }
  )
}

untested_line <- function(test) {
  points <- length(unique(test$results$point[is.na(test$results$p)]))
  if (points == 0) {
    return(NULL)
  }
  paste0(
    if (test$setup$family == "local") {
      cli::pluralize("{points} point{?s} ha{?s/ve} no test")
    } else {
      "A curve has no test"
    },
    " (p = NA): no neighbour in reach, or a zero normaliser"
  )
}

# Says so if a few tests at the smallest possible p-value would not survive the
# adjustment, and names a round `nsim` at which they would.
nsim_advice <- function(tests, options, few = min(5, tests)) {
  # Hommel's method takes quadratic time, and gives Hochberg's result here.
  slow <- options$adjust == "hommel" && tests > 100
  method <- if (slow) "hochberg" else options$adjust
  found <- function(curves) {
    p <- c(rep(1 / curves, few), rep(1, tests - few))
    stats::p.adjust(p, method)[1] <= options$alpha
  }
  if (tests == 0 || found(max(options$nsim) + 1)) {
    return(NULL)
  }
  enough <- Find(found, outer(c(1, 2, 5), 10^(1:16))) - 1
  enough <- format(enough, scientific = FALSE)
  sprintf(
    paste(
      "Note: if only a few points (%d or fewer) had an effect, nsim would be",
      "too small for the adjustment to find them. nsim = %s would do."
    ),
    few, if (as.numeric(enough) > 999) sprintf("c(199, %s)", enough) else enough
  )
}
