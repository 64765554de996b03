# Twelve subjects on one lattice, with one close pair that decides each curve at
# the first distance. In the subjects `spiked`, that pair differs hugely. Those
# that are `absent` have no curve of the mark `rare`.
spiked_curves <- function(spiked = 1, absent = NULL) {
  X <- lattice_pattern(6)
  X$x[8] <- X$y[8] <- 1.1
  withr::local_seed(4)
  study <- lapply(1:12, function(i) {
    marks <- data.frame(usual = rnorm(36), rare = rnorm(36))
    marks$usual[c(1, 8)] <- c(-0.7, 0.7) * if (i %in% spiked) 4 else 1
    if (i %in% absent) marks$rare <- 0
    spatstat.geom::setmarks(X, marks)
  })
  suppressWarnings(classes = "limacomp_warning", mark_gamma(
    study, "identity", normalise = TRUE, r = c(0.14, seq(1, 3, 0.1)), bw = 0.1
  ))
}

spiked_comparison <- function(...) {
  groups <- rep(c("a", "b"), each = 6)
  curves <- spiked_curves(...)
  suppressMessages(compare_groups(curves, groups, nsim = 99, seed = 1))
}

y_range <- function(plot) {
  ggplot2::ggplot_build(plot)$layout$panel_params[[1]]$y.range
}

test_that("one subject's spike runs off the axis, and is drawn as it is", {
  comparison <- spiked_comparison()
  values <- as.array(comparison)[, "usual", ]
  plot <- plot(comparison, parts = "usual")
  expect_gt(max(values), 3 * max(values[-1, ]))
  expect_lt(y_range(plot)[2], max(values) / 3)
  medians <- apply(values, 1, stats::median)
  expect_true(all(medians > y_range(plot)[1] & medians < y_range(plot)[2]))
  expect_equal(sort(drawn(plot, "GeomPath")[[1]]$y), sort(values))
  expect_page(plot, "Spikes run off")
  expect_gt(y_range(plot + ggplot2::expand_limits(y = 50))[2], 50)
  logarithmic <- suppressMessages(plot + ggplot2::scale_y_log10())
  expect_equal(sort(drawn(logarithmic, "GeomPath")[[1]]$y), sort(log10(values)))
  expect_lt(y_range(logarithmic)[2], log10(max(values) / 3))
})

test_that("a peak that a group shares stays on the axis", {
  comparison <- spiked_comparison(spiked = 1:6)
  plot <- plot(comparison, parts = "usual")
  expect_gt(y_range(plot)[2], max(comparison$obs[, , 1]))
  expect_no_match(plot$labels$caption, "Spikes")
})

test_that("samples' spikes run off the axis, but not the pooled curve", {
  curves <- spiked_curves()
  plot <- ggplot2::autoplot(curves, parts = "usual")
  paths <- drawn(plot, "GeomPath")
  expect_lt(y_range(plot)[2], max(paths[[1]]$y) / 2)
  expect_gt(y_range(plot)[2], max(paths[[3]]$y))
  expect_page(plot, "Spikes run off")
})

test_that("headings and notes count the subjects that have a curve", {
  comparison <- spiked_comparison(absent = c(1, 7:12))
  expect_page(plot(comparison, parts = "rare"), "a (5)", "b (0)", "No curves")
  plot <- plot(comparison)
  expect_page(plot, "a (6)", "b (6)")
  notes <- drawn(plot, "GeomText")[[1]]
  expect_equal(notes$label, c("5 of 6 subjects", "No curves"))
  expect_equal(notes$component, c("rare", "rare"))
})
