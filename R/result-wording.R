# Words for a test's null, and for what its directions mean.

simulation_word <- function(test) {
  if (is_relabelling(test)) "permutations" else "simulations"
}

null_label <- function(test) {
  switch(test$options$null,
    stationary = {
      if (test$null$dependence) "stationary null" else "trend-only null"
    },
    "function" = "user's own null",
    "random labelling"
  )
}

# The name of an envelope's centre line.
central_label <- function(test) {
  label <- null_label(test)
  paste0(toupper(substr(label, 1, 1)), substring(label, 2))
}

null_text <- function(test) {
  if (is_relabelling(test)) {
    return(paste(test$options$null, "null"))
  }
  paste0(
    null_label(test),
    if (!is.null(test$null$trend)) paste(", trend", test$null$trend),
    if (isTRUE(test$null$independent)) ", independent marks"
  )
}

direction_note <- function(test) {
  than <- switch(null_label(test),
    "random labelling" = "than by chance",
    "stationary null" = if (test$null$independent) {
      "than if the marks were independent"
    } else {
      "than is usual on this map"
    },
    "trend-only null" = "than the trend explains",
    "than in your simulations"
  )
  sprintf(direction_template(test), than)
}

direction_template <- function(test) {
  setup <- test$setup
  stat <- if (is.character(setup$stat)) setup$stat else ""
  if (stat %in% c("variogram", "differentiation")) {
    return(if (setup$family == "local") {
      "Below: more like its neighbours %s. Above: less like them."
    } else {
      "Below: points at that distance are more alike %s. Above: less alike."
    })
  }
  of_mean <- if (follows_mean(test, stat)) mean_template(setup, stat)
  of_mean %||% if (covaries(setup, stat)) {
    "Above: near values rise and fall together more %s. Below: less."
  } else {
    "Above: the curve is higher %s. Below: lower."
  }
}

# With the point's own mark fixed, these follow the neighbours' mean.
follows_mean <- function(test, stat) {
  terms <- test$setup$components
  test$setup$family == "local" &&
    test$options$null %in% c("conditional", "stationary") &&
    stat %in% c("product", "shimatani", "isham", "neighbour") &&
    length(terms$a) == length(terms$names)
}

mean_template <- function(setup, stat) {
  is_mean <- stat == "neighbour" && !setup$normalise
  if (is_mean || all(setup$coordinates > 0)) {
    "Above: neighbours' values are higher %s. Below: lower."
  } else if (!setup$normalise) {
    paste(
      "Above: higher values %s around a point whose own is positive, or lower",
      "ones around a negative one. Below: the reverse."
    )
  }
}

# A cross curve's normaliser may be negative, which would turn the directions.
covaries <- function(setup, stat) {
  centred <- c("shimatani", "schlather", "isham")
  (stat == "moran" || (setup$family != "local" && stat %in% centred)) &&
    (!setup$normalise || all(setup$components$a == setup$components$b))
}
