# Tables and words for a comparison of groups.

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_comparison <- function(x, ...) {
  with_direction_column(x$results, setup_of(x))
}

#' @rdname limacomp-results
#' @export
as.array.limacomp_comparison <- function(x, ...) {
  check_dots(...)
  values <- aperm(x$curves, c(1, 3, 2))
  dimnames(values) <- list(
    r = NULL, component = setup_of(x)$components$names,
    subject = unit_labels(x$subjects)
  )
  values
}

#' @rdname limacomp-results
#' @export
summary.limacomp_comparison <- function(object, ...) {
  object <- upgraded(object, "object")
  domains <- compares_domains(object)
  new_summary(
    c(if (!domains) summary.limacomp_local(object), object$options, list(
      seed = object$seed, counts = test_counts(object),
      subjects = object$subjects
    )),
    paste("comparison of groups by the", compared_title(object)),
    c(
      if (domains) domain_lines(object$setup) else setup_lines(object$setup),
      comparison_lines(object)
    )
  )
}

#' @export
print.limacomp_comparison <- function(x, ...) {
  print(summary(x))
  if (nrow(x$results) > 1) {
    shown <- utils::head(strongest_components(x), 8)
    columns <- c(
      "component", "p", "p_adjusted",
      if (length(joined_names(x)) > 1) "leading", "z",
      if (!compares_domains(x)) "r_peak", if (has_formula(x)) "estimate"
    )
    if (length(shown) < nrow(x$results)) cat("The smallest p-values:\n")
    print(x$results[shown, columns], digits = 3, row.names = FALSE)
  }
  invisible(x)
}

comparison_lines <- function(comparison) {
  c(
    design_lines(comparison),
    if (!all(is.na(comparison$results$p))) permutations_line(comparison),
    outcome_lines(comparison), finding_lines(comparison),
    left_out_lines(comparison), no_test_lines(comparison),
    comparison_advice(comparison)
  )
}

no_test_lines <- function(comparison) {
  faults <- comparison[["faults"]] %||% rep(NA, nrow(comparison$results))
  untested <- which(is.na(comparison$results$p))
  sizes <- group_sizes(comparison)
  reasons <- vapply(untested, function(k) {
    if (is.na(faults[k])) {
      "fewer than two groups have a curve, or no distance has all their values"
    } else {
      fault_text(faults[k], sizes[, k], comparison$about)
    }
  }, "")
  vapply(unique(reasons), function(reason) {
    names <- comparison$results$component[untested[reasons == reason]]
    paste0(
      cli::pluralize("{length(names)} component{?s} ha{?s/ve} no test"),
      " (p = NA)", if (has_formula(comparison)) paste0(", ", listed(names)),
      ": ", reason, "."
    )
  }, "", USE.NAMES = FALSE)
}

permutations_line <- function(comparison) {
  tested <- comparison$results[!is.na(comparison$results$p), ]
  distances <- tested_distances(comparison)
  exact <- comparison$options$exact |
    comparison[["enumerated"]][!is.na(comparison$results$p)] %||% FALSE
  comparison$results <- tested
  paste0(
    if (all(exact)) {
      paste("All", count_range(tested$nsim + 1), "permutations")
    } else {
      nsim_text(comparison, "permutations")
    },
    " of ", permuted_text(comparison, count_range(tested$subjects)),
    if (any(exact) && !all(exact)) ", or all of them where there are fewer",
    if (any(distances < nrow(comparison$curves))) {
      sprintf("; tested at %s of the distances", count_range(distances))
    },
    if (comparison$options$type == "area") "; area measure"
  )
}

comparison_advice <- function(comparison) {
  setup <- comparison$setup
  c(
    subject_note(comparison), too_few_note(comparison),
    adjustment_note(comparison),
    if (has_categories(setup) && !setup$normalise &&
          !compares_domains(comparison)) {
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
  tests <- sum(is_counted(comparison))
  splits <- max(
    1, comparison[["ways"]][is_counted(comparison)] %||%
      apply(tested_sizes(comparison), 2, count_splits)
  )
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
        paste("choose fewer", if (compares_domains(comparison)) {
          "domains"
        } else {
          "parts beforehand"
        })
      } else {
        paste("use nsim =", 10^ceiling(log10(tests / options$alpha)) - 1)
      }
    )
  }
}
