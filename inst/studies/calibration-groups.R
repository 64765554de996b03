# The size of compare_groups() where subjects differ and groups do not.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

# Subjects in each group. The first design is small enough for the exact test.
designs <- list("5 and 4 subjects" = c(5, 4), "3 groups of 6" = c(6, 6, 6))

# Two types, in stripes of the subject's own `contrast` and `share`.
one_image <- function(contrast, share) {
  n <- 40 + stats::rpois(1, 40)
  x <- stats::runif(n)
  stripes <- sinpi(4 * x + stats::runif(1, 0, 2))
  is_a <- stats::runif(n) < stats::plogis(share + contrast * stripes)
  spatstat.geom::ppp(
    x, stats::runif(n), marks = factor(ifelse(is_a, "A", "B"), c("A", "B")),
    check = FALSE
  )
}

# Subjects have 2 to 5 images. `effect` adds to the first group's contrast.
one_study <- function(sizes, effect) {
  group <- rep(seq_along(sizes), sizes)
  subject <- rep(seq_along(group), sample(2:5, length(group), replace = TRUE))
  contrast <- stats::runif(length(group), 0, 2.5) + effect * (group == 1)
  share <- stats::rnorm(length(group), 0, 0.3)
  images <- Map(one_image, contrast[subject], share[subject])
  curves <- limacomp::mark_kappa(
    images, parts = "A:B", r = seq(0.02, 0.25, length.out = 12), bw = 0.04
  )
  function(by_subject) {
    comparison <- limacomp::compare_groups(
      curves, group[subject], if (by_subject) subject, nsim = 999
    )
    shared$rejects(as.data.frame(comparison)$p)
  }
}

no_effect <- function(name, sizes) {
  rejects <- one_study(sizes, 0)
  rbind(
    shared$tally(name, "size", "subjects", rejects(TRUE)),
    shared$tally(name, "size", "images", rejects(FALSE))
  )
}

with_effect <- function(name, sizes) {
  shared$tally(name, "power", "subjects", one_study(sizes, 3)(TRUE))
}

# Permuting images is shown for contrast: it makes no promise here.
within_bounds <- function(table) {
  error <- 100 * sqrt(0.05 * 0.95 / table$patterns)
  held <- abs(table$percent - 5) <= 3 * error
  is_power <- table$figure == "power"
  held[is_power] <- table$percent[is_power] >= 50
  replace(held, table$null == "images", NA)
}

run_study <- function(settings) {
  simulate <- function(label, count, seed, experiment) {
    count <- shared$scaled_count(count, settings$size)
    shared$over_patterns(label, count, seed, function() {
      do.call(rbind, Map(experiment, names(designs), designs))
    })
  }
  table <- shared$pool_tallies(rbind(
    simulate("Equal groups", 400, 90000, no_effect),
    simulate("One group differs", 40, 95000, with_effect)
  ))
  table$held <- within_bounds(table)
  shared$save_table(table, settings, "calibration-groups", "Comparing groups")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
