# Tables and words for a comparison of groups.

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_comparison <- function(x, ...) {
  setup_of(x)
  x$results
}

#' @rdname limacomp-results
#' @export
as.array.limacomp_comparison <- function(x, ...) {
  check_dots(...)
  values <- aperm(x$curves, c(1, 3, 2))
  dimnames(values) <- list(
    r = NULL, component = setup_of(x)$components$names,
    subject = x$subjects$subject
  )
  values
}

#' @rdname limacomp-results
#' @export
summary.limacomp_comparison <- function(object, ...) {
  object <- upgraded(object, "object")
  new_summary(
    c(summary.limacomp_local(object), object$options, list(
      seed = object$seed, counts = test_counts(object),
      subjects = object$subjects
    )),
    paste("comparison of groups by the", setup_title(object$setup)),
    c(setup_lines(object$setup), comparison_lines(object))
  )
}

#' @export
print.limacomp_comparison <- function(x, ...) {
  print(summary(x))
  if (nrow(x$results) > 1) {
    shown <- utils::head(strongest_components(x), 8)
    columns <- c("component", "p", "p_adjusted", "leading", "z", "r_peak")
    if (length(shown) < nrow(x$results)) cat("The smallest p-values:\n")
    print(x$results[shown, columns], digits = 3, row.names = FALSE)
  }
  invisible(x)
}

# By p, without each "B:A" that only repeats its "A:B".
strongest_components <- function(comparison) {
  terms <- comparison$setup$components
  twin <- match(paste(terms$b, terms$a), paste(terms$a, terms$b))
  ranked <- order(comparison$results$p, -abs(comparison$results$z))
  Filter(function(i) {
    curves <- function(j) comparison$curves[, , j]
    !isTRUE(twin[i] < i) || !isTRUE(all.equal(curves(i), curves(twin[i])))
  }, ranked)
}

comparison_lines <- function(comparison) {
  counts <- test_counts(comparison)
  c(
    paste0("Groups (subjects): ", some_of(group_headings(comparison), 8)),
    if (counts[["tests"]] > 0) permutations_line(comparison),
    if (nrow(comparison$results) == 1) {
      one_test_line(comparison)
    } else {
      count_lines(counts, comparison$options)
    },
    absent_notes(comparison),
    if (counts[["untested"]] > 0) {
      cli::pluralize(
        "{counts[['untested']]} component{?s} ha{?s/ve} no test (p = NA): fewer
         than two groups have a curve, or no distance has all their values."
      )
    },
    comparison_advice(comparison)
  )
}

permutations_line <- function(comparison) {
  tested <- comparison$results[!is.na(comparison$results$p), ]
  comparison$results <- tested
  paste0(
    if (comparison$options$exact) {
      paste("All", count_range(tested$nsim + 1), "permutations")
    } else {
      nsim_text(comparison, "permutations")
    },
    " of ", count_range(tested$subjects), " subjects",
    if (comparison$options$type == "area") "; area measure"
  )
}

# "4", or "2 to 4"
count_range <- function(x) {
  paste(big_number(unique(range(x))), collapse = " to ")
}

group_headings <- function(comparison) {
  sizes <- group_sizes(comparison)
  sprintf("%s (%s)", rownames(sizes), apply(sizes, 1, count_range))
}

comparison_advice <- function(comparison) {
  setup <- comparison$setup
  c(
    subject_note(comparison), too_few_note(comparison),
    adjustment_note(comparison),
    if (has_categories(setup) && !setup$normalise) {
      paste(
        "Raw curves of categories mostly measure how common the types are.",
        "To compare their arrangement, use normalise = TRUE."
      )
    }
  )
}

# Whether one component that differs could be found on its own.
adjustment_note <- function(comparison) {
  options <- comparison$options
  tests <- sum(!is.na(comparison$results$p))
  splits <- max(1, apply(tested_sizes(comparison), 2, count_splits))
  curves <- max(schedule_of(options)$nsim) + 1
  least <- 1 / min(splits, curves)
  if (options$adjust != "none" && 1 / splits <= options$alpha &&
        least * tests > options$alpha) {
    sprintf(
      paste(
        "With so few %s, a difference in one of the %s components alone cannot",
        "pass the adjustment: %s."
      ),
      if (splits <= curves) "subjects" else "permutations", big_number(tests),
      if (tests / splits > options$alpha) {
        "choose fewer parts beforehand"
      } else {
        paste("use nsim =", 10^ceiling(log10(tests / options$alpha)) - 1)
      }
    )
  }
}
