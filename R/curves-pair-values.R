# Turns a statistic's terms into the engine's components. Normalisers become the
# terms' weights, by mark, so that they follow the marks under a permutation.

# Also gives `theo`, a matrix with a column for each component and a row for
# each point, or one row for all; and flags for `warn_normaliser()`.
pair_values <- function(setup, with_theo = TRUE) {
  values <- part_values(without_directions(setup), with_theo)
  parts <- part_numbers(setup$components)
  values$components <- values$components[parts]
  if (with_theo) values$theo <- values$theo[, parts, drop = FALSE]
  values
}

# The directions of a component share all this.
part_values <- function(setup, with_theo) {
  statistic <- statistic_of(setup$stat)
  terms <- statistic_terms(setup)
  normaliser <- if (setup$normalise || with_theo) terms$normaliser()
  if (setup$normalise && is.null(normaliser)) {
    stop_input(c(
      "A local {statistic$title} cannot be normalised, since its value under
       random labelling is 0.",
      i = "Use {.code normalise = FALSE}, or {.code stat = \"moran\"}, which
           divides by the variance."
    ), class = "meaningless")
  }
  by_term <- function(x) matrix(x, ncol = length(setup$components$a))
  normaliser <- by_term(normaliser %||% rep(0, ncol(terms$a)))
  if (setup$normalise) normaliser[, lacks_pair(setup, terms)] <- 0
  weight <- term_weights(setup, normaliser)
  # With several components each has one term, so there is nothing to add up.
  several <- length(setup$components$names) > 1
  add_up <- function(x) {
    x <- by_term(x)
    x <- x * weight[rep_len(seq_len(nrow(weight)), nrow(x)), , drop = FALSE]
    if (several) x else cbind(rowSums(x))
  }
  theo <- if (with_theo) null_value(terms, normaliser, add_up, setup)
  offset <- if (!is.null(terms$offset)) add_up(terms$offset)
  component <- function(index) {
    own <- function(x) if (several) x[, index, drop = FALSE] else x
    a <- own(terms$a)
    b <- own(terms$b)
    if (is.function(terms$pair)) {
      return(user_component(terms$pair, a, b, own(weight)))
    }
    real_component(list(
      pair = terms$pair, a = a, b = b, weight = own(weight),
      offset = if (is.null(offset)) 0 else own(offset)
    ))
  }
  list(
    components = lapply(seq_along(setup$components$names), component),
    running_mean = isTRUE(statistic$running_mean), theo = theo,
    weight = weight, shaky = rep_len(terms$shaky, ncol(weight))
  )
}

statistic_terms <- function(setup) {
  scope <- if (is_local(setup)) "local" else "global"
  moments <- term_moments(setup)
  terms <- statistic_of(setup$stat)[[scope]](moments)
  if (setup$by_sd) {
    terms[c("normaliser", "shaky")] <- list(\() sd_product(moments), FALSE)
  }
  terms
}

# Flags the global products that are 0 however the marks lie, as for a type with
# one point. The product of the means would hide that.
lacks_pair <- function(setup, terms) {
  if (!identical(setup$stat, "product") || is_local(setup) ||
        !has_single_terms(setup$components)) {
    return(FALSE)
  }
  no_pair(terms$a != 0 & setup$from, terms$b != 0 & setup$to)
}

# For each column of flags: whether no two points are one in `a` and one in `b`.
no_pair <- function(a, b) colSums(a) * colSums(b) == colSums(a & b)

# The curve under random labelling, from the weighted sum of the normalisers,
# unless the terms have an `expected` value of their own.
null_value <- function(terms, normaliser, add_up, setup) {
  centred <- isTRUE(statistic_of(setup$stat)$centred)
  sum <- add_up(if (is.null(terms$expected)) normaliser else terms$expected())
  if (centred || (setup$normalise && is.null(terms$expected))) {
    sum[!is.na(sum)] <- if (centred) 0 else 1
  }
  replace(sum, is.na(sum), NA)
}

# A zero normaliser gives the weight NaN, and so a curve of NA.
term_weights <- function(setup, normaliser) {
  base <- setup$components$weight
  if (!setup$normalise) {
    return(matrix(base, 1))
  }
  if (length(setup$components$names) > 1) {
    return(reciprocal(normaliser))
  }
  if (is.null(setup$t)) {
    sum <- cancel(rowSums(normaliser), rowSums(abs(normaliser)))
    return(outer(reciprocal(sum), base))
  }
  # Each t is normalised on its own, and one that cannot be loses its weight.
  inverse <- reciprocal(normaliser)
  kept <- down_rows(base, inverse) * !is.nan(inverse)
  replace(inverse, is.nan(inverse), 0) * kept / rowSums(kept)
}

reciprocal <- function(x) replace(1 / x, abs(x) < 1e-150, NaN)
