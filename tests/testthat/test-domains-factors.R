# `values` are centred. The neighbours of a point are in its own `group`.
dense_factors <- function(values, d, m, group = 1) {
  group <- rep_len(group, nrow(d))
  d[d == 0 | outer(group, group, "!=")] <- Inf
  near <- t(apply(d, 1, function(row) row <= sort(row)[m] * (1 + 1e-12)))
  pcs <- svd(values)
  z <- pcs$u[, utils::head(which(pcs$d > 1e-6), 30)] * sqrt(nrow(d))
  c <- crossprod(z, (near / rowSums(near)) %*% z) / nrow(d)
  found <- eigen((c + t(c)) / 2, symmetric = TRUE)
  scores <- z %*% found$vectors
  leading <- apply(cor(values, scores), 2, function(x) x[which.max(abs(x))])
  list(rho = found$values, scores = sweep(scores, 2, sign(leading), "*"))
}

expect_dense_factors <- function(factors, values, ...) {
  dense <- dense_factors(values, ...)
  found <- summary(factors)
  kept <- seq_len(nrow(found$factors))
  scores <- dense$scores[, kept]
  testthat::expect_gt(length(kept), 1)
  testthat::expect_equal(found$factors$autocorrelation, dense$rho[kept])
  testthat::expect_equal(
    as.matrix(as.data.frame(factors)[found$factors$factor]), scores,
    ignore_attr = TRUE, tolerance = 1e-6
  )
  testthat::expect_equal(
    found$loadings, cor(values, scores), ignore_attr = TRUE, tolerance = 1e-6
  )
}

centred <- function(x) scale(x, scale = FALSE)

test_that("factors are the eigenvectors of a dense formula in every space", {
  withr::local_seed(1)
  lattice <- expand.grid(x = 1:15 / 16, y = 1:15 / 16)
  doubled <- scatter_in(150)
  spaces <- list(
    scatter_in(200), spatstat.geom::ppp(lattice$x, lattice$y),
    doubled[c(1:150, 1:50)], scatter_on(200)
  )
  for (space in spaces) {
    X <- striped(X = space)
    factors <- mark_factors(X, "identity", neighbours = 6, factors = 4)
    d <- round(spatstat_distances(X), 12)
    expect_dense_factors(factors, centred(marks_of(X)), d, 6)
  }
})

test_that("the neighbours are those that predict a point best", {
  clr <- centred(mark_coordinates(jura_soil, "clr"))
  d <- spatstat_distances(jura_soil) + diag(Inf, nrow(clr))
  choices <- c(3, 6, 12, 24, 48)
  errors <- vapply(choices, function(m) {
    near <- t(apply(d, 1, function(row) row <= sort(row)[m] + 1e-14))
    sum((clr - (near / rowSums(near)) %*% clr)^2)
  }, 0)
  factors <- mark_factors(jura_soil, "clr", seed = 1)
  expect_equal(summary(factors)$neighbours, choices[which.min(errors)])
  expect_match(printed(factors), "Neighbours: 6 (chosen)", fixed = TRUE)
  ilr <- mark_factors(jura_soil, "ilr", seed = 1)
  expect_equal(abs(as.data.frame(ilr)), abs(as.data.frame(factors)))
})

test_that("samples share factors, aligned or not, of dense or sparse counts", {
  skip_if_not_installed("Matrix")
  withr::local_seed(2)
  study <- two_images(300, 40)
  rows <- order(study$cells$image != "b")
  cells <- study$cells[rows, ]
  roots <- sqrt(closure(t(study$counts)))[rows, ]
  d <- as.matrix(dist(cells[c("x", "y")]))
  find <- function(features, ...) {
    mark_factors(
      study$X, "root_share", features = features, neighbours = 8, factors = 3,
      ...
    )
  }
  sparse <- Matrix::Matrix(study$counts, sparse = TRUE)
  aligned <- residuals(lm(roots ~ cells$image))
  expect_dense_factors(find(sparse), aligned, d, 8, cells$image)
  expect_dense_factors(
    find(t(study$counts), align = FALSE), centred(roots), d, 8, cells$image
  )
  table <- as.data.frame(find(sparse))
  expect_equal(table$point, rows)
  expect_equal(table$sample, cells$image)
  each <- list(a = sparse[40:1, c(FALSE, TRUE)], b = sparse[, c(TRUE, FALSE)])
  expect_equal(as.data.frame(find(each)), table)
  each$a <- each$a[-1, ]
  expect_error(find(each), "Sample \"a\" of `features` lacks g40")
})

test_that("what is given is taken out within each sample", {
  withr::local_seed(8)
  study <- two_images(200, 8)
  rows <- order(study$cells$image != "b")
  cells <- transform(study$cells, depth = rnorm(200))
  values <- t(study$counts) + cells$depth
  left <- residuals(lm(values ~ image * (depth + y), cells))[rows, ]
  d <- as.matrix(dist(cells[rows, c("x", "y")]))
  X <- as_pattern(cbind(cells[c(1:3, 6)], values), sample = "image")
  find <- function(X, ...) {
    mark_factors(X, ..., neighbours = 5, given = ~ depth + y, factors = 3)
  }
  for (factors in list(
    find(X, "identity"), find(study$X, features = values, data = cells)
  )) {
    expect_dense_factors(factors, left, d, 5, cells$image[rows])
    expect_match(printed(factors), "Given ~depth + y, which", fixed = TRUE)
  }
})

test_that("the components of many features are near the exact ones", {
  withr::local_seed(3)
  X <- scatter_in(400)
  values <- matrix(rnorm(400 * 350), 400) +
    diag(3)[stripe_of(X), ] %*% matrix(rnorm(3 * 350, 0, 0.5), 3)
  colnames(values) <- paste0("g", 1:350)
  found <- mark_factors(X, features = values, neighbours = 6, factors = 2)
  dense <- dense_factors(centred(values), spatstat_distances(X), 6)
  alike <- cor(as.data.frame(found)[4:5], dense$scores[, 1:2])
  expect_gt(min(abs(diag(alike))), 0.99)
})

test_that("a container's samples and assay are found", {
  skip_if_not_installed("SpatialExperiment")
  withr::local_seed(4)
  study <- two_images(200)
  object <- SpatialExperiment::SpatialExperiment(
    assays = list(counts = study$counts),
    colData = with(study$cells, data.frame(sample_id = image, type = layer)),
    spatialCoords = as.matrix(study$cells[c("x", "y")])
  )
  factors <- suppressMessages(mark_factors(object, "root_share", seed = 1))
  expect_equal(
    as.data.frame(factors),
    as.data.frame(
      mark_factors(study$X, "root_share", features = study$counts, seed = 1)
    )
  )
  domains <- mark_domains(object, categories("type"), k = 2, seed = 1)
  truth <- study$cells$layer[as.data.frame(domains)$point]
  expect_gt(agreement(domains, truth), 0.95)
})

test_that("marks without a pattern rarely have a factor", {
  withr::local_seed(5)
  counts <- replicate(80, {
    X <- striped(60, shift = 0)
    nrow(summary(suppressMessages(mark_factors(X, "identity")))$factors)
  })
  # 2 are expected, and more than 8 come once in 5,000 times.
  expect_lte(sum(counts > 0), 8)
})

test_that("units, offsets and constant columns do not matter", {
  withr::local_seed(6)
  X <- striped(200)
  plain <- mark_factors(X, "identity", seed = 1)
  X$marks <- transform(X$marks, a = a * 1e-9, b = b + 1e6, c = c * 1e9, e = 7)
  scaled <- mark_factors(X, "identity", seed = 1)
  expect_equal(as.data.frame(scaled), as.data.frame(plain), tolerance = 1e-7)
  expect_true(all(is.na(summary(scaled)$loadings["e", ])))
  some <- mark_factors(X, "identity", parts = letters[1:4], seed = 1)
  expect_equal(summary(some)$loadings, summary(plain)$loadings)
})

test_that("factors become marks, and keep their rows and their space", {
  withr::local_seed(7)
  X <- striped(X = scatter_on(150))
  X$data$a[3] <- NA
  expect_warning(factors <- mark_factors(X, "identity", factors = 2), "row 3")
  Y <- as_pattern(factors)
  expect_equal(marks_of(Y), factors$scores, ignore_attr = "dimnames")
  expect_equal(spatstat_distances(Y), spatstat_distances(X[-3]))
  expect_equal(summary(lima_gamma(Y, "identity"))$points, c(1:2, 4:150))
  expect_error(as_pattern(factors, marks = 3), "factor3")
  expect_error(as_pattern(factors, unit = "m"), "`unit` does not apply")

  study <- two_images(200)
  factors <- mark_factors(study$X, features = study$counts, factors = 1) |>
    suppressMessages()
  images <- as_pattern(factors)
  expect_named(images, c("b", "a"))
  expect_equal(as.character(images$a$marks$stage), rep("early", 100))
  curves <- suppressMessages(lima_gamma(images))
  expect_equal(summary(curves)$points, as.data.frame(factors)$point)
})

test_that("bad input to factors gets a clear error", {
  find <- function(X = jura_soil, ...) mark_factors(X, "clr", ...)
  expect_error(mark_factors(), "`X` is missing")
  expect_error(mark_factors(jura_soil, "crl"), "Did you mean \"clr\"")
  expect_error(find(jura_soil[1:3]), "too few points for 3 neighbours")
  expect_error(find(neighbours = 359), "has only 359 points")
  expect_error(
    find(list(a = jura_soil, b = jura_soil[1:9]), neighbours = 12),
    "sample \"b\" has only 9"
  )
  expect_error(find(factors = 7), "at most 6")
  expect_error(find(align = NA), "`align` must be TRUE or FALSE")
  expect_error(find(parts = "Nj"), "`parts` names \"Nj\"")
  expect_error(find(features = diag(2)), "`transform` cannot be \"clr\"")
  fewer <- marked(jura_soil, jura_soil$marks[-1])
  expect_error(find(list(jura_soil, fewer)), "need the same parts")
  pile <- spatstat.geom::ppp(numeric(8000), numeric(8000), check = FALSE)
  expect_error(mark_factors(marked(pile)), "8,000 points at one position")
})
