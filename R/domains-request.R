# What the engine needs for factors and domains.

engine_samples <- function(study) {
  lapply(spaces_of(study), function(space) {
    # All points count, and pairs have no weights.
    list(x = space$x, y = space$y, neighbourhood = list(
      space = engine_space(space, "none"), slack = distance_slack(space),
      from = integer(), to = logical(), mass = double()
    ))
  })
}

# Orthonormal columns, whose span is taken out of the coordinates.
centring_basis <- function(study, align, design) {
  samples <- lapply(seq_along(study$sizes), sample_points, study = study)
  groups <- if (align) samples else list(unlist(samples))
  terms <- expand.grid(term = seq_len(ncol(design) %||% 0), points = samples)
  list(
    points = c(groups, terms$points),
    values = c(
      Map(rep, 1 / sqrt(lengths(groups)), lengths(groups)),
      Map(function(points, term) design[points, term], terms$points, terms$term)
    )
  )
}

# The user's choice, or NULL.
check_factor_neighbours <- function(neighbours, study) {
  sizes <- study$sizes
  if (is.null(neighbours)) {
    if (max(sizes) > 3) {
      return(NULL)
    }
    stop_input(c(
      "{.arg X} has too few points for 3 neighbours: {max(sizes)}{where}.",
      i = "Factors and domains need some dozens of points."
    ), class = "too_few", where = if (has_samples(study)) " at most" else "")
  }
  neighbours <- check_count(neighbours, "neighbours")
  smallest <- which.min(sizes)
  if (neighbours >= sizes[smallest]) {
    stop_input(c(
      "{.arg neighbours} is {neighbours}, but {owner} has only {sizes[smallest]}
       points.",
      i = "Give fewer neighbours than points, or leave {.arg neighbours} out."
    ), class = "too_few", owner = if (has_samples(study)) {
      paste("sample", quoted(names(smallest)))
    } else {
      "`X`"
    })
  }
  check_at_most(neighbours, 1000, "neighbours")
}

check_at_most <- function(x, most, arg) {
  if (x > most) {
    stop_input(c(
      "{.arg {arg}} is {big_number(x)}, but can be {big_number(most)} at most.",
      i = "Give a smaller one, or leave it out to have it chosen."
    ))
  }
  x
}

# Points at one position all tie, so a neighbour of one has them all.
refuse_piles <- function(study) {
  piles <- unlist(lapply(spaces_of(study), function(space) {
    tabulate(data.table::frank(space[c("x", "y")], ties.method = "dense"))
  }))
  if (sum(as.double(piles)^2) > 5e7 + 10 * sum(piles)) {
    stop_input(c(
      "{.arg X} has up to {big_number(max(piles))} points at one position, which
       is too many to be each other's neighbours.",
      i = "Sum or average the marks at each position first."
    ), class = "memory")
  }
}
