# Opens results, which may have been saved by an earlier limacomp or changed
# since. A change to the fields of a study, a setup or a result needs a new
# `saved_format`, a migration and a fixture. What a seed draws may never change.

setup_of <- function(x, arg = "x") {
  setup <- saved_setup(x, arg)
  if (setup$format < saved_format) migrated_setup(setup) else setup
}

saved_setup <- function(x, arg) {
  setup <- if (inherits(x, "limacomp_global")) {
    attr(x, "setup")
  } else if (is.list(x) && any(startsWith(class(x), "limacomp_"))) {
    x[["setup"]]
  }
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

# A result in the current format. Global curves are read through `setup_of()`.
upgraded <- function(x, arg = "x") {
  format <- saved_setup(x, arg)$format
  if (format == saved_format || inherits(x, "limacomp_global")) {
    return(x)
  }
  x$setup <- setup_of(x)
  if (inherits(x, "limacomp_test")) migrated_test(x, format) else x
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
  if (inherits(x, paste0("limacomp_", c("test", "comparison", "screen")))) {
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
      all(mapply(is_intact_fv, curves, component_setups(setup)))
  }
  if (!intact) stop_not_curves(x, "x")
  setup
}

is_intact_fv <- function(curve, setup) {
  # Earlier formats kept more or less of the marks in a component.
  compared <- function(setup) {
    c(setup[!names(setup) %in% c("study", "used")], spaces_of(setup$study))
  }
  inherits(curve, "limacomp_global") &&
    identical(compared(setup_of(curve)), compared(setup),
              ignore.environment = TRUE) &&
    identical(.subset2(curve, "r"), setup$r) &&
    identical(.subset2(curve, "est"), attr(curve, "computed"))
}

upgraded_test <- function(test) {
  if (missing(test) || !inherits(test, "limacomp_test")) {
    stop_input(c(
      "{.arg test} must be the result of {.fn envelope_test}.",
      i = "Test the curves first: {.code test <- envelope_test(curves)}."
    ))
  }
  upgraded(test, "test")
}

# As `curves_by_sample()`, where the user asks for samples.
checked_by_sample <- function(x) {
  if (!has_samples(unchanged_setup(x)$study)) {
    stop_input(c(
      "{.arg x} holds the curves of one pattern, and so has no samples.",
      i = "Compute them from a list of patterns, or from
           {.code as_pattern(data, sample = )}."
    ), class = "samples")
  }
  curves_by_sample(x)
}
