# Warnings about normalisers that are zero, nearly so, or negative.

# At most one warning, about normalisers that are zero or nearly so. `more` is a
# further sentence for it.
warn_normaliser <- function(setup, values, more = NULL) {
  if (!setup$normalise) {
    return(invisible())
  }
  faults <- c(normaliser_faults(setup, values), more)
  if (length(faults) > 0) {
    is_kappa <- identical(setup$stat, "product") &&
      setup$family %in% c("local", "global")
    advice <- if (identical(faults, more)) {
      "{.code as.array(x, by = \"sample\")} has each sample's curves."
    } else if (has_categories(setup) && !is_local(setup) &&
                 !any(is_reversed(values))) {
      "Join rare types into one, or choose the others with {.arg parts}."
    } else if (is_kappa) {
      "Use tau, the unnormalised product: {.fn lima_tau} or {.fn mark_tau}."
    } else {
      "Use {.code normalise = FALSE}."
    }
    text <- paste(faults, collapse = " ")
    warn_user(c("{text}", i = advice), class = "normaliser", text = text)
  }
}

# A sentence for each kind of fault.
normaliser_faults <- function(setup, values) {
  weight <- values$weight
  by_point <- nrow(weight) > 1
  if (by_point) weight <- weight[setup$from, , drop = FALSE]
  names <- without_directions(setup)$components$names
  is_curve <- !is.null(setup$t)
  zero <- colSums(is.nan(weight)) > 0
  shaky <- values$shaky
  reversed <- if (by_point) {
    reversed_at_points(setup, weight) & !shaky
  } else {
    is_reversed(values)
  }
  if (length(names) == 1) {
    zero <- any(zero)
    reversed <- any(reversed)
    shaky <- if (is_curve) any(shaky) else all(shaky)
  }
  subject <- function(flags) {
    paste("The normaliser of", some_of(paste0("\"", names[flags], "\"")))
  }
  where <- if (by_point) {
    cli::pluralize(" at {sum(rowSums(is.nan(weight)) > 0)} point{?s}")
  }
  lost <- if (is_curve) sum(colSums(weight == 0, na.rm = TRUE) > 0) else 0
  c(
    if (any(zero)) {
      paste0(subject(zero), " is zero", where, ", which gives NA.")
    },
    if (lost > 0) {
      paste(
        cli::pluralize("The normaliser is zero at {lost} value{?s} of t,"),
        "for some or all points. The integral leaves those out."
      )
    },
    if (any(shaky & !zero)) {
      paste(
        subject(shaky & !zero), "is within two standard errors of zero, so the",
        "normalised curve is unstable."
      )
    },
    if (any(reversed)) {
      paste0(
        subject(reversed), " is negative",
        if (by_point) " at some or all points",
        ", so the curve's sign is reversed: ", reversal_words(setup)
      )
    }
  )
}

reversal_words <- function(setup) {
  if (has_stat(setup, c("neighbour", "focal", "beisbart"))) {
    "higher values lower it, and lower ones raise it."
  } else {
    "a positive association lowers it, and a negative one raises it."
  }
}

# As `is_reversed()`, with a row of `weight` for each focal point. In a product
# the point's own mark cancels, so a sign that changes with it reverses nothing.
reversed_at_points <- function(setup, weight) {
  has <- function(flags) colSums(flags, na.rm = TRUE) > 0
  has(weight < 0) & !(identical(setup$stat, "product") & has(weight > 0))
}

# Flags the terms that are divided by a negative number. One near zero has a
# warning of its own.
is_reversed <- function(values) {
  weight <- values$weight
  values$reversed %||%
    (nrow(weight) == 1 & (weight[1, ] < 0 & !values$shaky) %in% TRUE)
}

# One warning for all samples. A normaliser counts as unstable if it is so in
# most of the samples that have one.
warn_sample_normalisers <- function(setup, curves) {
  own <- curves$normalisers
  count <- function(flags) Reduce(`+`, lapply(own, flags))
  known <- count(function(x) !is.nan(drop(x$weight)))
  shaky <- count(function(x) x$shaky & !is.nan(drop(x$weight)))
  weight <- Reduce(
    function(a, b) ifelse(is.nan(a), b, a), lapply(own, `[[`, "weight")
  )
  void <- matrix(is.na(curves$theo[1, , ]), ncol(curves$theo))
  void <- void & rowSums(!void) > 0
  partly <- if (any(void)) {
    sprintf(
      "The normaliser of %s is zero in some samples (%s)%s. %s",
      some_of(quoted(setup$components$names[rowSums(void) > 0]), 3),
      some_of(quoted(names(setup$study$samples)[colSums(void) > 0]), 3),
      if (has_categories(setup)) ", as where a type is absent" else "",
      "Those curves are NA, and the other samples are pooled."
    )
  }
  warn_normaliser(setup, list(
    weight = weight, shaky = shaky > known / 2,
    reversed = count(is_reversed) > 0
  ), partly)
}
