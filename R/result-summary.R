# What a test found, in words.

test_counts <- function(test) {
  p <- test$results$p
  alpha <- test$options$alpha
  counted <- is_counted(test)
  c(
    tests = sum(counted), untested = sum(is.na(p)),
    unadjusted = sum(p[counted] <= alpha), expected = alpha * sum(counted),
    adjusted = sum(test$results$significant[counted])
  )
}

test_lines <- function(test) {
  options <- test$options
  c(
    paste0(
      simulations_text(test), "; ", null_words(test)$text, "; ",
      sub(".", "-", options$alternative, fixed = TRUE),
      if (options$type == "area") "; area measure",
      if (joined_count(test) > 1) "; components combined"
    ),
    outcome_lines(test), untested_line(test),
    if (test_counts(test)[["adjusted"]] > 0) direction_note(test),
    advice_lines(test)
  )
}

outcome_lines <- function(test) {
  c(
    if (nrow(test$results) == 1) one_test_line(test) else count_lines(test),
    uncounted_line(test)
  )
}

simulations_text <- function(test) {
  paste0(nsim_text(test, null_of(test)$simulations), within_text(test))
}

within_text <- function(test) {
  groups <- if (null_of(test)$permutes) max(test$permutations$groups)
  study <- test$setup$study
  is_focal <- !is.null(focal_type(test$setup)) && !test$permutations$stratified
  if (is_focal && !is.null(groups)) {
    paste0(", with ", some_of(focal_type(test$setup)), " in place")
  } else if (isTRUE(groups > length(study$samples))) {
    sprintf(" within %d strata", groups)
  } else if (has_samples(study)) {
    " within samples"
  }
}

nsim_text <- function(test, word) {
  if (is_auto(test$options)) {
    paste(count_range(test$results$nsim), word, "(auto)")
  } else {
    paste(paste(big_number(test$options$nsim), collapse = ", then "), word)
  }
}

one_test_line <- function(test) {
  result <- test$results
  word <- focal_word(test$setup)
  if (!is.na(result$p)) {
    sprintf(
      "p %s %s%s: %s at alpha = %s", if (result$bound) "<=" else "=",
      format(result$p, digits = 3, scientific = FALSE),
      paste(collapse = "", c(
        if (!anyNA(result$point %||% NA)) c(" for ", word, " ", result$point),
        if (!is.null(result$sample)) c(" of sample ", result$sample)
      )),
      if (result$significant) "significant" else "not significant",
      format(test$options$alpha)
    )
  }
}

count_lines <- function(test) {
  counts <- test_counts(test)
  options <- test$options
  if (counts[["tests"]] == 0) {
    return("No test can reject, so this says nothing about a pattern.")
  }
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

uncounted_line <- function(test) {
  left <- !is.na(test$results$p) & !is_counted(test)
  if (any(left)) {
    mirror <- if (!is_local(test$setup)) mirror_components(test$setup)
    sprintf(
      "Not counted: %s %s that %scannot vary (p = 1)", big_number(sum(left)),
      if (sum(left) == 1) "curve" else "curves",
      if (any(left[which(mirror < seq_along(mirror))], na.rm = TRUE)) {
        "repeat A:B as B:A, or "
      } else {
        ""
      }
    )
  }
}

untested_line <- function(test) {
  points <- count_points(test, is.na(test$results$p))
  if (points == 0) {
    return(NULL)
  }
  paste0(
    if (is_local(test$setup)) {
      cli::pluralize(
        "{points} {focal_word(test$setup)}{cli::qty(points)}{?s} ha{?s/ve} no",
        " test"
      )
    } else {
      "A curve has no test"
    },
    " (p = NA): no neighbour in reach",
    if (on_network(setup_space(test$setup))) " along the network",
    if (test$setup$normalise) ", or a zero normaliser"
  )
}
