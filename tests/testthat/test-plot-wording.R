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

test_that("a map counts the significant points of the parts that it shows", {
  X <- random_pattern(80, 2)
  X$marks$a <- X$x + X$marks$a / 20
  curves <- lima_gamma(X, "identity", breaks = c(0, 0.2))
  test <- quick_test(curves, combine = FALSE)
  for (parts in list("a", "b", c("a", "b"))) {
    found <- subset(test$results, significant & component %in% parts)
    expect_match(
      plot(test, parts = parts)$labels$subtitle,
      paste0("^", length(unique(found$point)), " of 80 points")
    )
  }
})
