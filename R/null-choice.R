# Which null a test has. `options$null` is its name, and `test$null` holds what
# the stationary one and a user's function need besides.

null_name <- function(null, setup, chosen) {
  if (is.function(null) && !identical(null, stationary)) {
    return("function")
  }
  if (is.function(null) || inherits(null, "limacomp_stationary")) {
    return("stationary")
  }
  null <- check_choice(null, c("conditional", "total", "stationary"), "null")
  if (setup$family == "local" || null != "conditional") {
    return(null)
  }
  if (chosen) {
    tell_user("A global test has no focal point, so it permutes all marks.")
  }
  "total"
}

is_relabelling <- function(test) {
  test$options$null %in% c("conditional", "total")
}

refuse_for_null <- function(name, strata, permutations) {
  if (name %in% c("stationary", "function") && !is.null(permutations)) {
    stop_input(c(
      "{.arg permutations} are for random labelling, not for this {.arg null}.",
      i = "Leave them out, and give a {.arg seed} to repeat a test."
    ))
  }
  if (name == "function" && !is.null(strata)) {
    warn_user(c(
      "{.arg strata} has no effect when {.arg null} is a function.",
      i = "Keep the marks within their strata in the function itself."
    ), class = "ignored")
  }
}

prepare_null <- function(null, test, threads) {
  setup <- test$setup
  if (test$options$null == "function") {
    check <- if (has_samples(setup)) check_sample_simulator else check_simulator
    return(check(null, setup))
  }
  if (test$options$null == "stationary") {
    spec <- if (is.list(null)) null else stationary()
    if (has_samples(setup)) {
      fit_samples(spec, test, threads)
    } else {
      fit_stationary(spec, setup, threads)
    }
  }
}

# The engine's form of a test's null.
engine_null <- function(test) {
  switch(test$options$null,
    stationary = engine_stationary(test),
    "function" = c(engine_given(test, simulated_coordinates), test$null),
    c(engine_permutations(test), list(streams = uses_streams(test)))
  )
}
