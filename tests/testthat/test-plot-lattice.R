cell_areas <- function(cells) {
  as.vector(by(cells, cells$at, function(cell) {
    ring_area(cbind(cell$x, cell$y)[c(seq_len(nrow(cell)), 1), ])
  }))
}

test_that("cells are the Dirichlet tiles of the lattice", {
  hexagonal <- c(1, exp(1i * pi / 3))
  for (steps in list(c(1, 1i), c(1, 2i), hexagonal, c(1, 0.3 + 1.1i))) {
    for (turn in c(1, 250 * exp(0.4i))) {
      X <- lattice_pattern(7, steps * turn)
      cell <- subset(lattice_cells(X$x, X$y), at == 25)
      tile <- spatstat.geom::tiles(spatstat.geom::dirichlet(X))[[25]]
      gaps <- spatstat.geom::nncross(
        spatstat.geom::ppp(cell$x, cell$y, window = X$window),
        spatstat.geom::as.ppp(spatstat.geom::vertices(tile), X$window)
      )$dist
      expect_lt(max(gaps), 1e-4 * Mod(turn))
      expect_equal(cell_areas(cell), spatstat.geom::area(tile),
                   tolerance = 1e-4)
    }
  }
})

test_that("rounded positions, gaps, repeats and strays leave a lattice one", {
  withr::local_seed(1)
  X <- lattice_pattern(60, 7.3 * exp(0.2i) * c(1, exp(1i * pi / 3)))
  X <- X[runif(3600) > 0.3 & abs(X$x - 250) > 30]
  n <- X$n
  x <- c(round(X$x), round(X$x[1]), X$x[9] + 3) + 4e6
  y <- c(round(X$y), round(X$y[1]), X$y[9] + 1)
  cells <- lattice_cells(x, y)
  expect_equal(unique(cells$at), seq_len(n + 1))
  centres <- rowsum(cells[c("x", "y")], cells$at)[1:n, ] / 6
  expect_lt(max(abs(centres$x - 4e6 - X$x), abs(centres$y - X$y)), 0.05)
})

test_that("other patterns have no cells", {
  withr::local_seed(1)
  for (n in c(3, 9, 30, 2000)) expect_null(lattice_cells(runif(n), runif(n)))
  # Whole numbers are a lattice, but one that these points hardly fill.
  expect_null(lattice_cells(sample(300, 2000, TRUE), sample(300, 2000, TRUE)))
  expect_null(lattice_cells(1:50, 2 * (1:50)))
  expect_null(lattice_cells(rep(1, 50), rep(2, 50)))
  expect_null(lattice_cells(jura_soil$x, jura_soil$y))
})

test_that("maps fill the cells, each with the colour of its own point", {
  X <- lattice_pattern()
  cells <- drawn_cells(plot_marks(X))
  rows <- rows_at(cells, X)
  expect_setequal(rows, 1:144)
  green <- grDevices::col2rgb(cells$fill)["green", ]
  expect_false(is.unsorted(green[order(X$marks[rows])]))
})
