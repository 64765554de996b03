# The sizes and the false discovery rate of `nsim = "auto"`.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)
labelling <- shared$load_script("calibration-labelling.R")

stats <- c(tau = "product", gamma = "variogram")
levels <- c("size at 5%" = 5, "size at 1%" = 1, "size at 0.1%" = 0.1)

one_class <- function(X, marks, stat) {
  limacomp::lima(spatstat.geom::setmarks(X, marks), stat, breaks = c(0, 0.1))
}

null_map <- function(name, stat, curves_of = labelling$local_curves, n = 300) {
  X <- labelling$plane()(c(n, 0))
  curves <- curves_of(X, stats::rnorm(n, 5, 0.5), stat)
  test <- labelling$test_table(curves, "auto")
  p <- test$p[!is.na(test$p)]
  sizes <- Map(function(figure, level) {
    shared$tally(name, figure, "conditional", p <= level / 100)
  }, names(levels), levels)
  rbind(
    do.call(rbind, sizes),
    shared$tally(name, "FDR, no effect", "conditional", any(test$significant))
  )
}

# The discs go into the second region, so the null is exactly true in the first.
planted_discs <- function(name, stat, n = c(300, 300)) {
  X <- labelling$plane()(n)
  in_copy <- X$x >= labelling$copy_shift
  centres <- shared$random_discs()
  to_centre <- spatstat.geom::crossdist(
    X$x - labelling$copy_shift, X$y, centres[, 1], centres[, 2]
  )
  raised <- rowSums(to_centre <= shared$disc_radius) > 0
  marks <- stats::rnorm(sum(n), 5 + 3 * raised, 0.5)
  curves <- labelling$local_curves(X, marks, stat)
  found <- labelling$test_table(curves, "auto", strata = in_copy)$significant
  false_share <- sum(found[!in_copy]) / max(sum(found), 1)
  rbind(
    shared$tally(name, "FDR, with discs", "conditional", false_share),
    shared$tally(name, "power", "conditional", found[raised])
  )
}

# Over many distances the stopping rule is conservative (see the docs), so there
# the size has only an upper bound.
within_bounds <- function(table) {
  excess <- (table$percent - levels[table$figure]) / table$se
  held <- excess <= 3 & (excess >= -3 | !endsWith(table$scenario, "one class"))
  is_fdr <- startsWith(table$figure, "FDR")
  held[is_fdr] <- (table$percent <= 5 + 3 * table$se)[is_fdr]
  is_power <- table$figure == "power"
  held[is_power] <- table$percent[is_power] >= 50
  unname(held)
}

run_study <- function(settings) {
  simulate <- function(label, count, seed, experiment) {
    count <- shared$scaled_count(count, settings$size)
    shared$over_patterns(label, count, seed, function() {
      do.call(rbind, Map(experiment, names(stats), stats))
    })
  }
  table <- shared$pool_tallies(rbind(
    simulate("Null maps", 300, 60000, null_map),
    simulate("Planted discs", 100, 70000, planted_discs),
    simulate("One class", 300, 75000, function(name, stat) {
      null_map(paste0(name, ", one class"), stat, one_class)
    })
  ))
  table <- table[order(match(table$scenario, names(stats))), ]
  table$held <- within_bounds(table)
  shared$save_table(table, settings, "calibration-auto", "nsim = \"auto\"")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
