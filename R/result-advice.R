# What to do next: sentences that a printout and a caption share.

advice_lines <- function(test) {
  setup <- test$setup
  used <- unique(c(setup$components$a, setup$components$b))
  is_constant <- function(j) {
    all(setup$coordinates[, j] == setup$coordinates[1, j])
  }
  varies <- !is.null(Find(Negate(is_constant), used))
  if (!varies && null_of(test)$permutes) {
    return("The mark is constant, so there is nothing to find.")
  }
  c(
    if (is_one_colour(test)) {
      paste0(
        "Most points are significant, as is usual where near marks are alike. ",
        "plot(test, \"effect\") shows where most strongly",
        if (has_categories(setup)) {
          "."
        } else {
          ", and null = \"stationary\" where a point differs from the rest."
        }
      )
    } else {
      nsim_advice(test)
    },
    uneven_counts_note(test),
    zero_marks_note(test),
    null_of(test)$notes(test)
  )
}

nsim_advice <- function(test) {
  if (is_auto(test$options)) {
    undecided_line(test)
  } else if (misses_few(sum(is_counted(test)), test$options)) {
    "With this nsim a few strong results can be missed: use nsim = \"auto\"."
  }
}

is_one_colour <- function(test) {
  tested <- count_points(test, is_counted(test))
  null_of(test)$relabels && tested >= 10 &&
    count_points(test, test$results$significant) > tested / 2
}

# The points that have any of the tests that are flagged.
count_points <- function(test, flags) length(unique(result_points(test)[flags]))

undecided_line <- function(test) {
  if (test$undecided > 0) {
    sprintf(
      "max_nsim was reached: more simulations could still decide %s %s.",
      big_number(test$undecided), if (test$undecided == 1) "test" else "tests"
    )
  }
}

# Whether the adjustment would lose five tests with the smallest possible
# p-value, when all the others have p = 1.
misses_few <- function(tests, options) {
  few <- min(5, tests)
  p <- rep(c(1 / (max(options$nsim) + 1), 1), c(few, tests - few))
  # Hommel's method takes quadratic time, and gives Hochberg's result here.
  slow <- options$adjust == "hommel" && tests > 100
  method <- if (slow) "hochberg" else options$adjust
  tests > 0 && stats::p.adjust(p, method)[1] > options$alpha
}
