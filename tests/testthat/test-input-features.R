tissue <- small_tissue()
X <- tissue$X
counts <- tissue$counts
expected <- screen_table(X, counts)
shuffle <- withr::with_seed(1, sample(144))

test_that("every form of matrix gives the same screen", {
  unnamed <- counts
  colnames(unnamed) <- NULL
  whole <- counts
  storage.mode(whole) <- "integer"
  forms <- list(t(counts), unnamed, t(unnamed), whole, data.frame(t(counts)))
  for (form in forms) expect_identical(screen_table(X, form), expected)
  expect_identical(screen_table(spatstat.geom::unmark(X), counts), expected)
  with_marks <- as_pattern(cbind(tissue$spots, t(counts)))
  expect_identical(screen_table(with_marks), expected)
  expect_identical(screen_table(X, counts > 0), screen_table(X, sign(counts)))

  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  forms <- list(
    sparse, Matrix::t(sparse), sparse[, shuffle],
    methods::as(sparse, "TsparseMatrix"), methods::as(sparse, "RsparseMatrix"),
    Matrix::Matrix(counts, sparse = FALSE)
  )
  for (form in forms) expect_identical(screen_table(X, form), expected)
  # Zeros that are stored are zeros.
  sparse@x[sparse@x == 1] <- 0
  expect_identical(screen_table(X, sparse), screen_table(X, as.matrix(sparse)))
})

test_that("spots are matched by name, wherever the pattern has them", {
  spots <- tissue$spots
  patterns <- list(
    X, as_pattern(spots, marks = character()),
    as_pattern(data.frame(spots[1:2], row.names = spots$barcode)),
    spatstat.geom::ppp(X$x, X$y, window = X$window, marks = spots$barcode)
  )
  for (pattern in patterns) {
    expect_identical(screen_table(pattern, counts[, shuffle]), expected)
  }
  numbered <- as_pattern(cbind(spots[1:2], cell_id = 1e5 * (1:144)))
  colnames(counts) <- 100000L * (1:144)
  expect_identical(screen_table(numbered, counts[, shuffle]), expected)
})

test_that("spots that one side lacks are left out, and reported", {
  fewer <- screen_table(X[-(1:3)], counts[, -(1:3)])
  expect_warning(table <- screen_table(X, counts[, -(1:3)]), "no match")
  expect_identical(table, fewer)
  expect_message(
    screen <- mark_screen(X[-(1:3)], counts, nsim = 99, seed = 1), "spot-001"
  )
  expect_identical(as.data.frame(screen), fewer)
})

test_that("rows without a position take their values with them", {
  spots <- tissue$spots[1:2]
  spots$x[20] <- NA
  pattern <- suppressWarnings(as_pattern(spots, window = X$window))
  screen <- quiet_screen(pattern, counts, strata = similar_totals())
  expect_identical(summary(screen)$points, (1:144)[-20])
  expect_identical(
    screen$results,
    screen_table(X[-20], counts[, -20], strata = similar_totals())
  )
})

test_that("names and sizes that do not pair the points are refused", {
  renamed <- function(names) `colnames<-`(counts, names)
  names <- colnames(counts)
  refuses(mark_screen(X, renamed(sub("-", ".", names))), "spot.001")
  refuses(mark_screen(X, renamed(replace(names, 9, "odd"))), "odd")
  refuses(mark_screen(X, renamed(replace(names, 9, names[1]))), "twice")
  refuses(mark_screen(X, unname(counts)[, -1]), "144 points")
  square <- counts[rep_len(1:7, 144), ]
  refuses(mark_screen(X, unname(square)), "either side")
  expect_identical(screen_table(X, square)$p[1:7], expected$p)
  expect_identical(screen_table(X, t(square))$p[1:7], expected$p)
  refuses(mark_screen(X, counts[0, ]), "empty")
  refuses(mark_screen(X, counts[1, ]), "cbind")
  refuses(mark_screen(X, "counts"), "SpatialExperiment")
  refuses(mark_screen(X, tissue$spots), "barcode")
  refuses(mark_screen(X), "no numeric marks")
})

test_that("missing values cost a feature its test, or a point its place", {
  gap <- replace(counts, cbind(2, 7), NA)
  expect_warning(table <- screen_table(X, gap), "no test: flat")
  expect_identical(table$p, replace(expected$p, 2, NA))
  counts[, 7] <- NA
  expect_warning(table <- screen_table(X, counts), "only missing values")
  expect_identical(table, screen_table(X[-7], counts[, -7]))
})

test_that("features' names stay text, and are made distinct", {
  rownames(counts) <- c("a", "a", "{b}", "50% %s", "", NA, "caf\u00e9")
  expect_message(screen <- mark_screen(X, counts, nsim = 99), "a.1")
  expect_identical(
    screen$results$feature,
    c("a", "a.1", "{b}", "50% %s", "V5", "V6", "caf\u00e9")
  )
  expect_match(printed(screen), "{b}", fixed = TRUE)
})

test_that("a matrix that converts only to a dgCMatrix is read", {
  skip_if_not_installed("Matrix")
  where <- new.env(parent = asNamespace("Matrix"))
  stored <- methods::setClass("Stored", list(values = "ANY"), where = where)
  methods::setAs("Stored", "dgCMatrix", \(from) from@values, where = where)
  values <- Matrix::sparseMatrix(1:3, c(2, 1, 2), x = c(4, 5, 6))
  expect_identical(check_feature_matrix(stored(values = values)), values)
})
