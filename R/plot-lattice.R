# Finds the lattice that points lie on, and gives each its cell. Any lattice
# will do, at any angle, with gaps, and with positions that were rounded.

# The corners of the cells as `at` (the point), `x` and `y`, or NULL. The few
# points that are off the lattice have none.
lattice_cells <- function(x, y) {
  position <- complex(real = x - x[1], imaginary = y - y[1])
  distinct <- unique(position)
  steps <- if (length(distinct) >= 9) lattice_steps(distinct)
  lattice <- if (!is.null(steps)) fit_lattice(distinct, steps)
  if (is.null(lattice)) {
    return(NULL)
  }
  nodes <- nearest_nodes(distinct, lattice)
  on <- which(nodes$near)
  # A cell holds one position, or else it would hide the others.
  on <- on[order(Mod(distinct - nodes$node)[on])]
  on <- on[!duplicated(nodes$node[on])]
  if (length(on) < 0.95 * length(distinct)) {
    return(NULL)
  }
  node <- match(position, distinct)
  at <- which(node %in% on)
  shape <- cell_corners(lattice$steps)
  corners <- rep(nodes$node[node[at]], each = length(shape)) + shape
  data.frame(
    at = rep(at, each = length(shape)),
    x = x[1] + Re(corners), y = y[1] + Im(corners)
  )
}

# The two shortest steps, in different directions, that lead from many points
# to another. Positions and steps are complex numbers.
lattice_steps <- function(position) {
  near <- spatstat.geom::nnwhich(Re(position), Im(position), k = 1:8)
  from <- evenly(seq_along(position), 120)
  steps <- position[near[from, ]] - position[from]
  slack <- 0.25 * stats::median(Mod(steps[seq_along(from)]))
  # Points in a tight cluster make no step.
  steps <- c(steps, -steps)[Mod(steps) > 3 * slack]
  alike <- function(step) steps[Mod(steps - step) < slack]
  share <- vapply(steps, function(step) length(alike(step)), 0) /
    (2 * length(from))
  common <- steps[share > 0.3]
  shortest <- function(options) {
    mean(alike(mean(alike(options[which.min(Mod(options))]))))
  }
  if (length(common) == 0) {
    return(NULL)
  }
  first <- shortest(common)
  across <- common[abs(sin(Arg(common / first))) > 0.5]
  if (length(across) > 0) c(first, shortest(across))
}

# Least squares over a growing disc, since a small error in a step adds up to a
# whole cell far away. NULL if the points do not follow.
fit_lattice <- function(position, steps) {
  centre <- position[which.min(Mod(position - mean(position)))]
  # Of the points at the centre, start from the one that most others agree with.
  distance <- Mod(position - centre)
  sorted <- position[order(distance)]
  core <- utils::head(sorted, 16)
  agreeing <- vapply(core, function(origin) {
    sum(nearest_nodes(core, list(origin = origin, steps = steps))$near)
  }, 0)
  lattice <- list(origin = core[which.max(agreeing)], steps = steps)
  for (count in 16 * 2^(0:max(1, ceiling(log2(length(position) / 16))))) {
    disc <- utils::head(sorted, count)
    nodes <- nearest_nodes(disc, lattice)
    design <- qr(cbind(1, nodes$index)[nodes$near, , drop = FALSE])
    if (mean(nodes$near) < 0.6) {
      return(NULL)
    }
    if (design$rank == 3) {
      fit <- qr.coef(design, cbind(Re(disc), Im(disc))[nodes$near, ])
      fit <- complex(real = fit[, 1], imaginary = fit[, 2])
      lattice <- list(origin = fit[1], steps = fit[2:3])
    }
  }
  lattice
}

nearest_nodes <- function(position, lattice) {
  steps <- lattice$steps
  offset <- position - lattice$origin
  index <- round(cbind(
    Im(offset / steps[2]) / Im(steps[1] / steps[2]),
    Im(offset / steps[1]) / Im(steps[2] / steps[1])
  ))
  node <- lattice$origin + index[, 1] * steps[1] + index[, 2] * steps[2]
  list(
    index = index, node = node,
    near = Mod(position - node) < 0.25 * min(Mod(steps))
  )
}

# What is nearer to a node than to any other: its corners are the circumcentres
# of the six triangles around the node. In a rectangle two pairs coincide.
cell_corners <- function(steps) {
  third <- steps[1] + c(-1, 1) * steps[2]
  around <- c(steps, third[which.min(Mod(third))])
  around <- c(around, -around)
  a <- around[order(Arg(around))]
  b <- a[c(2:6, 1)]
  corners <- (Mod(a)^2 * b - Mod(b)^2 * a) / (Conj(a) * b - a * Conj(b))
  corners[Mod(corners - corners[c(2:6, 1)]) > 1e-6 * Mod(steps[1])]
}
