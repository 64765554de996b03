# The nulls by name. No other file knows those names.

null_of <- function(test) {
  switch(test$options$null,
    conditional = relabelling_null(keeps_focal = TRUE),
    total = relabelling_null(keeps_focal = FALSE),
    stationary = stationary_null(),
    "function" = user_null()
  )
}

null_name <- function(null, setup, chosen) {
  if (has_places(setup)) {
    return(null_at_places(null, chosen))
  }
  if (is.function(null)) {
    return(if (identical(null, stationary)) "stationary" else "function")
  }
  if (inherits(null, "limacomp_stationary")) {
    return("stationary")
  }
  null <- check_choice(null, c("conditional", "total", "stationary"), "null")
  if (is_local(setup) || null != "conditional") {
    return(null)
  }
  if (chosen) {
    tell_user("A global test has no focal point, so it permutes all marks.")
  }
  "total"
}

null_at_places <- function(null, chosen) {
  if (chosen && !identical(null, "total")) {
    stop_input(c(
      "Places have no mark to keep, so {.arg null} can only be {.val total}.",
      i = "Leave it out. To allow for covariates, use {.code lima(given = )} or
           {.arg strata}."
    ), class = "null")
  }
  "total"
}

refuse_for_null <- function(null, strata, permutations) {
  if (!null$relabels && !is.null(permutations)) {
    stop_input(c(
      "{.arg permutations} are for random labelling, not for this {.arg null}.",
      i = "Leave them out, and give a {.arg seed} to repeat a test."
    ))
  }
  if (!null$permutes && !is.null(strata)) {
    warn_user(c(
      "{.arg strata} has no effect when {.arg null} is a function.",
      i = "Keep the marks within their strata in the function itself."
    ), class = "ignored")
  }
}
