test_that("a caption speaks of negative values only where there are some", {
  X <- lattice_pattern(6)
  caption <- function(marks, f = lima_tau, ...) {
    marked <- spatstat.geom::setmarks(X, marks)
    plot <- plot(quick_test(f(marked, ..., r = 1:2, bw = 0.5)))
    gsub("\n", " ", plot$labels$caption)
  }
  higher <- "Above: neighbours' values are higher"
  counts <- X$x - 1
  expect_match(caption(counts), higher)
  expect_match(caption(counts + 1, normalise = TRUE), higher)
  expect_match(caption(-counts), "Above: neighbours' values are lower")
  expect_match(caption(counts - 2), "around a negative one")
  # Only the point's own mark turns the direction.
  both <- data.frame(own = counts, other = counts - 2)
  cross <- caption(both, transform = "identity", parts = "own:other")
  expect_match(cross, higher)
})
