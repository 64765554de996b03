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
    nsim_advice(
      counts[["tests"]], options, counts[["adjusted"]], length(test$setup$rows)
    )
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
    " (p = NA): no neighbour in reach",
    if (on_network(test$setup$space)) " along the network",
    if (test$setup$normalise) ", or a zero normaliser"
  )
}

# The fewest tests with the smallest possible p-value that survive the
# adjustment, when all the others have p = 1. More than `tests` if none do.
fewest_found <- function(nsim, tests, options) {
  # Hommel's method takes quadratic time, and gives Hochberg's result here.
  slow <- options$adjust == "hommel" && tests > 100
  method <- if (slow) "hochberg" else options$adjust
  lost <- 0
  found <- tests + 1
  while (found - lost > 1) {
    count <- (lost + found) %/% 2
    p <- rep(c(1 / (nsim + 1), 1), c(count, tests - count))
    survives <- stats::p.adjust(p, method)[1] <= options$alpha
    if (survives) found <- count else lost <- count
  }
  found
}

# Says so if five such tests would be lost, and names a round `nsim` at which
# they would not.
nsim_advice <- function(tests, options, significant = 0, points = 1) {
  fewest <- function(nsim) fewest_found(nsim, tests, options)
  suffices <- function(nsim) fewest(nsim) <= min(5, tests)
  now <- max(options$nsim)
  if (tests == 0 || suffices(now)) {
    return(NULL)
  }
  round <- as.vector(outer(c(1, 2, 5), 10^(1:16))) - 1
  round <- round[round > now]
  enough <- Find(suffices, round)
  # Half of the limit is left for the rest of the test.
  most <- max(now, round[8 * points * round <= memory_limit() * 1e9])
  paste0(
    too_few_text(fewest(now), tests, significant), " ", nsim_text(enough),
    " would do",
    if (enough > most) ", with a higher memory limit",
    if (enough > most && most > now && fewest(most) <= tests) {
      sprintf("; %s fits, and can find %d", nsim_text(most), fewest(most))
    },
    "."
  )
}

too_few_text <- function(fewest, tests, significant) {
  few <- paste("fewer than", big_number(fewest), "points")
  if (fewest > tests) few <- "any point"
  if (significant > 0) {
    sprintf("These stand, but nsim is too small to have found %s.", few)
  } else {
    sprintf(
      "nsim is too small for the adjustment to find %s, however strong.", few
    )
  }
}

nsim_text <- function(nsim) {
  text <- format(nsim, scientific = FALSE)
  paste("nsim =", if (nsim > 999) sprintf("c(199, %s)", text) else text)
}
