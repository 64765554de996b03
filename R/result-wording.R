# Words for a test's null, and for what its directions mean.

null_words <- function(test) null_of(test)$words(test)

# With what the marks stay within, since that changes the question.
null_label <- function(test) {
  within <- if (isTRUE(test$permutations$stratified)) {
    " within strata"
  } else if (!is.null(focal_type(test$setup))) {
    " of the other types"
  } else if (!is.null(test$setup$types)) {
    " within types"
  }
  paste0(null_words(test)$label, if (null_of(test)$permutes) within)
}

direction_note <- function(test, template = direction_template(test)) {
  sprintf(template, null_words(test)$than)
}

direction_template <- function(test) {
  setup <- test$setup
  if (is_dissimilarity(setup)) {
    return(if (is_local(setup)) {
      "Below: more like its neighbours %s. Above: less like them."
    } else {
      "Below: points at that distance are more alike %s. Above: less alike."
    })
  }
  slopes <- mean_slopes(test)
  if (!is.null(slopes)) {
    mean_template(slopes)
  } else if (is_cross_variogram(setup)) {
    "Above: the two marks' differences agree more %s. Below: less."
  } else if (covaries(setup)) {
    "Above: near values rise and fall together more %s. Below: less."
  } else {
    "Above: the curve is higher %s. Below: lower."
  }
}

is_dissimilarity <- function(setup) {
  has_stat(setup, c("variogram", "differentiation"))
}

# With the point's own mark fixed, these follow the neighbours' mean.
follows_mean <- function(test) {
  is_local(test$setup) &&
    (null_of(test)$keeps_focal || has_places(test$setup)) &&
    has_stat(test$setup, c("product", "shimatani", "isham", "neighbour")) &&
    has_single_terms(test$setup$components)
}

# Point by component: 1 where the curve rises with the neighbours' mean, and -1
# where it falls. A single 1 holds for all. NULL if that is not known.
mean_slopes <- function(test) {
  setup <- test$setup
  if (!follows_mean(test)) {
    NULL
  } else if (setup$normalise) {
    # The point's own value cancels, and the others' mean divides.
    if (all(setup$coordinates[, unique(setup$components$b)] >= 0)) 1
  } else if (setup$stat == "neighbour") {
    1
  } else {
    sign(setup$coordinates[, setup$components$a, drop = FALSE])
  }
}

mean_template <- function(slopes) {
  if (all(slopes >= 0)) {
    "Above: neighbours' values are higher %s. Below: lower."
  } else if (all(slopes <= 0)) {
    "Above: neighbours' values are lower %s. Below: higher."
  } else {
    paste(
      "Above: higher values %s around a point whose own is positive, or lower",
      "ones around a negative one. Below: the reverse."
    )
  }
}

# A cross curve's normaliser may be negative, which would turn the directions.
covaries <- function(setup) {
  centred <- if (!is_local(setup)) c("shimatani", "schlather", "isham")
  has_stat(setup, c("moran", centred)) &&
    (!setup$normalise || setup$by_sd ||
       all(setup$components$a == setup$components$b))
}

# A lone component has no panel heading, so the title names it.
titled_parts <- function(title, method, parts, sample = NULL) {
  unnamed <- c("identity", "functional", "marks", "curve")
  about <- setdiff(c(method, if (length(parts) == 1) parts), unnamed)
  about <- c(about, if (!is.null(sample)) paste("sample", sample))
  in_brackets(title, if (length(about) > 0) paste(about, collapse = ", "))
}
