# Data for which a valid test answers another question than its user's.

tell_traps <- function(test) {
  if (marks_are_fixed(test)) {
    if (!is.null(focal_type(test$setup))) stop_fixed_focal_type(test)
    tell_fixed_marks(test)
  }
  tell_repeated_positions(test)
  if (fit_breaks_ties(test)) stop_broken_ties()
  note <- uneven_counts_note(test)
  if (!is.null(note)) tell_user("{note}")
}

# Whether the marks in use vary, but no permutation changes those of a pair.
marks_are_fixed <- function(test) {
  setup <- test$setup
  groups <- test$permutations$groups
  if (!null_of(test)$relabels || max(groups) == 1) {
    return(FALSE)
  }
  differ <- function(columns, rows, others) {
    x <- setup$coordinates
    !is.null(Find(function(j) any(x[rows, j] != x[others, j]), unique(columns)))
  }
  first <- match(groups, groups)
  moves <- function(columns, rows) differ(columns, rows, first[rows])
  read <- coordinates_read(setup, null_of(test))
  !moves(read$focal, setup$from) && !moves(read$neighbour, setup$to) &&
    differ(c(setup$components$a, setup$components$b), TRUE, 1)
}

# The coordinates whose simulated values a curve reads, at each end of a pair.
coordinates_read <- function(setup, null) {
  terms <- setup$components
  # The point's own mark cancels in local kappa.
  is_mean <- identical(setup$stat, "neighbour") ||
    (identical(setup$stat, "product") && is_local(setup) && setup$normalise)
  if (is_cross_variogram(setup)) terms$a <- terms$b <- c(terms$a, terms$b)
  list(
    focal = if (!null$keeps_focal && !is_mean) terms$a,
    neighbour = if (!identical(setup$stat, "focal")) terms$b
  )
}

stop_fixed_focal_type <- function(test) {
  stop_input(c(
    "The test can never reject: the focal type
     ({some_of(focal_type(test$setup))}) stays in place, and moving the other
     marks{within} changes none of these curves.",
    i = "To let the focal type move too, leave out {.arg from}, and give its
         rows in {.code envelope_test(points = )}.",
    i = "Or ask in {.arg parts} for a category that only some of the other
         points have."
  ),
  class = "fixed_marks",
  within = if (test$permutations$stratified) " within their strata" else "")
}

tell_fixed_marks <- function(test) {
  setup <- test$setup
  within <- c(
    type = !is.null(setup$types), stratum = test$permutations$stratified,
    sample = has_samples(setup$study)
  )
  is_grouped <- within[["type"]] || within[["stratum"]]
  say <- if (has_categories(setup)) stop_input else warn_user
  say(c(
    "The test can never reject: marks move only within a
     {paste(names(which(within)), collapse = ' and ')}, and there the marks in
     use are all the same.",
    i = if (has_categories(setup) && is_grouped) {
      "{pair_advice(setup, picked(setup$from), picked(setup$to))}"
    },
    i = if (is_grouped) {
      "Use only {.arg types} and {.arg strata} within which the marks vary."
    } else {
      "Choose a mark that varies within a sample."
    }
  ),
  class = "fixed_marks",
  picked = function(flags) if (!all(flags)) as.character(setup$types[flags]))
}

# The residuals of equal marks differ only by the fit, which is smooth in space.
# A local test then ranks that fit, and not the marks.
fit_breaks_ties <- function(test) {
  setup <- test$setup
  if (is.null(setup$design) || !is_local(setup) || !null_of(test)$relabels) {
    return(FALSE)
  }
  is_sparse <- function(x) is.numeric(x) && mean(x %in% 0) > 0.5
  has_ties <- function(own) any(vapply(own$marks[setup$used], is_sparse, NA))
  groups <- test$permutations$groups[setup$to]
  design <- setup$design[setup$to, , drop = FALSE]
  (has_categories(setup) || any(vapply(setup$study$samples, has_ties, NA))) &&
    any(abs(design - design[match(groups, groups), ]) > 1e-9)
}

stop_broken_ties <- function() {
  stop_input(c(
    "The marks are categories or mostly 0, and {.arg given} has a number.",
    "!" = "The residuals of equal marks then follow the fit, and a local test
           would find far too much.",
    i = "Give classes in its place, as in {.code given = ~ cut(depth, 5)}."
  ), class = "given")
}

tell_repeated_positions <- function(test) {
  study <- without_places(test$setup)$study
  rows <- sum(study$sizes)
  distinct <- sum(vapply(spaces_of(study), function(space) {
    length(unique(complex(real = space$x, imaginary = space$y)))
  }, 0L))
  if (distinct <= 0.9 * rows && null_of(test)$permutes) {
    tell_user(c(
      "{big_number(rows)} rows stand at {big_number(distinct)}
       {cli::qty(distinct)}place{?s}.",
      "!" = "The test takes each row as a point of its own. If the rows of one
             place are alike, they come out significant even where places are
             independent.",
      i = "Average the rows of each place, or keep one of them, to ask about
           places."
    ))
  }
}

uneven_counts_note <- function(test) {
  is_open <- null_of(test)$permutes && !isTRUE(test$permutations$stratified)
  if (is_open && isTRUE(test$setup$uneven_counts)) {
    paste(
      "The parts are counts with small and uneven totals, so counting noise",
      "alone can be significant: use strata = similar_totals()."
    )
  }
}

# A mark of 0 that stays in place has the same product in every simulation.
zero_marks_note <- function(test) {
  setup <- test$setup
  terms <- setup$components
  applies <- is_local(setup) && identical(setup$stat, "product") &&
    null_of(test)$keeps_focal &&
    !has_categories(setup) && has_single_terms(terms)
  if (!applies) {
    return(NULL)
  }
  own <- setup$coordinates[setup$from, unique(terms$a), drop = FALSE]
  if (any(own == 0)) {
    sprintf(
      paste(
        "A product finds nothing where a point's own mark is 0, as at %s.",
        "lima(stat = \"neighbour\") tests there too."
      ),
      paste(big_number(sum(rowSums(own == 0) > 0)), "of the points")
    )
  }
}
