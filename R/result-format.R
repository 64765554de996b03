# The saved format. Results are plain R objects that carry a setup, and the
# setup carries this number. A change to the fields of a setup, of curves or of
# a test needs a new number and a migration in `upgraded_test()`. What a seed
# draws may never change.
#
# A setup of format 1 lacks `source`, `bundles`, `totals`, `uneven_counts`,
# `shapes` and `plane_crs`, so whatever reads those must allow for NULL. Only a
# setup of several samples has `samples` and `patterns`: see R/curves-samples.R.
saved_format <- 2L

# The results that are lists with a field `setup`.
list_classes <- c("limacomp_local", "limacomp_test", "limacomp_comparison")

setup_of <- function(x, arg = "x") {
  setup <- if (inherits(x, "limacomp_global")) {
    attr(x, "setup")
  } else if (inherits(x, list_classes)) {
    x$setup
  }
  checked_setup(setup, x, arg)
}

checked_setup <- function(setup, x, arg) {
  if (!is.list(setup) || !is_whole(setup$format)) {
    stop_not_curves(x, arg)
  }
  if (setup$format > saved_format) {
    stop_input(c(
      "{.arg {arg}} was saved by a newer limacomp, in format {setup$format}.",
      i = "Update limacomp to open it."
    ), class = "format")
  }
  setup
}

stop_not_curves <- function(x, arg) {
  curves <- c("fv", "anylist", "limacomp_global", "limacomp_local")
  stop_input(c(
    if (inherits(x, "solist")) {
      "{.arg {arg}} holds patterns. Compute their curves first."
    } else if (inherits(x, curves)) {
      "{.arg {arg}} has been changed since limacomp computed it, or does not
       come from limacomp."
    } else {
      "{.arg {arg}} must be a result of limacomp, not {describe(x)}."
    },
    i = "Pass the result of {.fn lima}, {.fn mark_cor} or a relative as it is.
         Choose distances and components there, with {.arg r} and {.arg parts}."
  ), class = "changed")
}

# The setup of curves that still hold what was computed.
unchanged_setup <- function(x) {
  if (inherits(x, c("limacomp_test", "limacomp_comparison"))) {
    stop_input(c(
      "{.arg x} is a test already.",
      i = "Pass the curves, the result of {.fn lima} or {.fn mark_cor}."
    ))
  }
  setup <- setup_of(x)
  intact <- if (inherits(x, "limacomp_local")) {
    identical(dim(x$values), local_dim(setup))
  } else {
    curves <- global_list(x)
    identical(names(curves), setup$components$names) &&
      all(mapply(is_intact_fv, curves, seq_along(curves), list(setup)))
  }
  if (!intact) stop_not_curves(x, "x")
  setup
}

is_intact_fv <- function(curve, index, setup) {
  inherits(curve, "limacomp_global") &&
    identical(attr(curve, "setup"), component_setup(setup, index),
              ignore.environment = TRUE) &&
    identical(.subset2(curve, "r"), setup$r) &&
    identical(.subset2(curve, "est"), attr(curve, "computed"))
}

check_test <- function(test) {
  if (missing(test) || !inherits(test, "limacomp_test")) {
    stop_input(c(
      "{.arg test} must be the result of {.fn envelope_test}.",
      i = "Test the curves first: {.code test <- envelope_test(curves)}."
    ))
  }
  setup_of(test, "test")
}

# A test in the current format. One of format 1 has no effect sizes.
upgraded_test <- function(test) {
  if (check_test(test)$format == saved_format) {
    return(test)
  }
  test$setup$format <- saved_format
  test$options$type <- "erl"
  test$results[c("z", "r_peak", "leading", "nsim", "bound")] <- list(
    NA_real_, NA_real_, NA_character_, test$options$nsim[test$stage], FALSE
  )
  test$z <- matrix(NA_real_, ncol(test$obs), length(test$points))
  test$undecided <- 0L
  test
}
