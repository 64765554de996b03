# The size and the false discovery rate of local tests of random labelling.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

# A space gives `n[1]` uniform points in one region and `n[2]` in a copy of it,
# moved this far east: beyond the kernel's reach.
copy_shift <- 3

plane <- function() {
  window <- spatstat.geom::owin(c(0, copy_shift + 1), c(0, 1))
  function(n) {
    x <- stats::runif(sum(n)) + rep(c(0, copy_shift), n)
    spatstat.geom::ppp(x, stats::runif(sum(n)), window = window)
  }
}

network <- function() {
  streets <- spatstat.linnet::as.linnet(spatstat.data::chicago)
  nodes <- spatstat.geom::coords(spatstat.geom::vertices(streets))
  nodes <- nodes / max(nodes)
  edges <- cbind(streets$from, streets$to)
  lengths <- spatstat.geom::lengths_psp(spatstat.geom::as.psp(streets))
  vertices <- spatstat.geom::ppp(
    c(nodes$x, nodes$x + copy_shift), rep(nodes$y, 2), c(0, copy_shift + 1), 0:1
  )
  both <- spatstat.linnet::linnet(
    vertices, edges = rbind(edges, edges + nrow(nodes)), sparse = TRUE,
    warn = FALSE
  )
  function(n) {
    seg <- sample(nrow(edges), sum(n), replace = TRUE, prob = lengths)
    seg <- seg + rep(c(0, nrow(edges)), n)
    spatstat.linnet::lpp(data.frame(seg, tp = stats::runif(sum(n))), both)
  }
}

cases <- function() {
  case <- function(draw, nsim, stat = "product") {
    list(draw = draw, nsim = nsim, stat = stat)
  }
  list(
    "tau, plane" = case(plane(), 999), "tau, network" = case(network(), 999),
    "tau, two stages" = case(plane(), c(199, 9999)),
    "gamma, plane" = case(plane(), 999, "variogram"),
    "gamma, network" = case(network(), 999, "variogram")
  )
}

# The error rates do not depend on the number of distances, but the time does.
local_curves <- function(X, marks, stat) {
  X <- spatstat.geom::setmarks(X, marks)
  limacomp::lima(X, stat, r = seq(0, 0.25, length.out = 33))
}

test_table <- function(...) as.data.frame(limacomp::envelope_test(...))

random_labels <- function(name, case, n = 200) {
  marks <- stats::rnorm(n, 5, 0.5)
  curves <- local_curves(case$draw(c(n, 0)), marks, case$stat)
  unusual <- abs(marks - 5) > 0.5 * stats::qnorm(0.975)
  tests <- lapply(shared$nulls, function(null) {
    test_table(curves, case$nsim, null = null)
  })
  sizes <- lapply(rev(shared$nulls), function(null) {
    made <- !is.na(tests[[null]]$p)
    found <- shared$rejects(tests[[null]]$p)
    rbind(
      shared$tally(name, "size", null, found[made]),
      shared$tally(name, "size, unusual marks", null, found[made & unusual])
    )
  })
  # With no effect every discovery is false.
  any_found <- any(tests$conditional$significant)
  rbind(
    sizes$conditional, sizes$total,
    shared$tally(name, "FDR, no effect", "conditional", any_found)
  )
}

# An effect changes the pool of marks that every point is permuted against. So
# it goes into the copy, a stratum of its own, and the null stays exactly true
# in the first region.
planted_effect <- function(name, case, n = c(200, 200)) {
  X <- case$draw(n)
  x <- spatstat.geom::coords(X)$x
  in_copy <- x >= copy_shift
  raised <- in_copy & x < copy_shift + 1 / 3
  marks <- stats::rnorm(sum(n), 5 + 1.5 * raised, 0.5)
  curves <- local_curves(X, marks, case$stat)
  found <- test_table(curves, case$nsim, strata = factor(in_copy))$significant
  false_share <- sum(found[!in_copy]) / max(sum(found), 1)
  rbind(
    shared$tally(name, "FDR, with effects", "conditional", false_share),
    shared$tally(name, "power", "conditional", found[raised])
  )
}

# Three standard errors, since some thirty figures are judged at once. The
# floor on power keeps a test that finds nothing from passing.
within_bounds <- function(table) {
  excess <- table$percent - 5
  held <- abs(excess) <= 3 * table$se
  is_fdr <- startsWith(table$figure, "FDR")
  held[is_fdr] <- (excess <= 3 * table$se)[is_fdr]
  is_power <- table$figure == "power"
  held[is_power] <- table$percent[is_power] >= 50
  # Shown for contrast: the total null makes no promise for these points.
  held[table$figure == "size, unusual marks" & table$null == "total"] <- NA
  held
}

run_study <- function(settings) {
  all_cases <- cases()
  simulate <- function(label, count, seed, experiment) {
    count <- shared$scaled_count(count, settings$size)
    shared$over_patterns(label, count, seed, function() {
      do.call(rbind, Map(experiment, names(all_cases), all_cases))
    })
  }
  table <- shared$pool_tallies(rbind(
    simulate("Random labels", 200, 40000, random_labels),
    simulate("Planted effect", 100, 50000, planted_effect)
  ))
  table <- table[order(match(table$scenario, names(all_cases))), ]
  table$held <- within_bounds(table)
  shared$save_table(table, settings, "calibration", "Random labelling")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
