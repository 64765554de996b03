test_that("a table becomes a pattern that remembers its source", {
  data <- five_trees()
  data$x[2] <- NA
  data$y[4] <- NaN
  data$size[1] <- NA
  expect_says(X <- as_pattern(data), "limacomp_warning", "2 of 5.*rows 2, 4")
  expect_identical(X$marks, c(NA, 13L, 15L))
  expect_identical(source_of(X), list(
    rows = c(1L, 3L, 5L), x = c(1, 8, 5), y = c(1, 9, 4),
    original = cbind(c(1, 8, 5), c(1, 9, 4)), crs = NULL, columns = "size",
    chosen = FALSE, n_rows = 5L
  ))
  expect_silent(made <- table_to_pattern(data))
  expect_identical(made$pattern, X)
  expect_identical(made$missing, c(2L, 4L))
})

test_that("repeated locations are kept quietly", {
  expect_silent(X <- as_pattern(rbind(five_trees(), five_trees())))
  expect_identical(X$n, 10L)
})

test_that("coordinates may be text, but not spoilt or infinite", {
  data <- five_trees()
  data$x <- factor(data$x)
  expect_identical(as_pattern(data)$x, five_trees()$x)
  data$y[3] <- -Inf
  expect_says(as_pattern(data), "limacomp_error", "y.* infinite.*row 3")
  data$y[3] <- "9,5"
  expect_says(as_pattern(data), "limacomp_error", "y.*row 3.*decimal comma")
})

test_that("marks keep their names and kinds", {
  data <- five_trees()[1:2]
  names <- c("Cd %", "a:b", "\u00e9t\u00e9", "marks", "{p}", "point")
  data[names] <- list(
    c("1", " 2", "", "4", "5e1"), c("01", "02", "10", "11", "12"),
    factor(5:1), letters[1:5], c("1,5", 2:5), as.Date("2020-01-01") + 0:4
  )
  X <- as_pattern(data)
  expected <- data[names]
  expected[[1]] <- c(1, 2, NA, 4, 50)
  expect_identical(spatstat.geom::marks(X), expected)
  expect_says(as_pattern(data, marks = "{p}"), "limacomp_error", "comma")

  chosen <- as_pattern(data, marks = c("marks", "x"))
  expect_identical(chosen$marks, data[c("marks", "x")])
  expect_true(source_of(chosen)$chosen)
  expect_null(as_pattern(data, marks = character())$marks)
})

test_that("awkward columns are repaired or set aside with a word", {
  data <- cbind(five_trees(), size = 1:5, other = 6:10)
  names(data)[5] <- ""
  expect_message(X <- as_pattern(data), "size.1")
  expect_named(X$marks, c("size", "size.1", "V5"))
  expect_error(as_pattern(data, marks = "size"), "more than one")

  data <- five_trees()
  data$nested <- as.list(1:5)
  data$scaled <- scale(data$size)
  expect_message(X <- as_pattern(data), "nested")
  expect_equal(X$marks$scaled, (-2:2) / sqrt(2.5))
  expect_error(as_pattern(data, marks = "nested"), class = "limacomp_error")

  data <- five_trees()
  names(data)[3] <- rawToChar(as.raw(c(0x61, 0xf1, 0x6f)))
  X <- as_pattern(data, marks = names(data)[3])
  expect_identical(source_of(X)$columns, names(data)[3])
})

test_that("a separator at the end of each line adds no mark", {
  data <- utils::read.csv(text = "x,y,a,\n1,2,3,\n4,1,6,\n2,5,9,")
  expect_identical(source_of(as_pattern(data))$columns, "a")
})

test_that("a tibble gives the same pattern", {
  skip_if_not_installed("tibble")
  data <- five_trees()
  expect_identical(as_pattern(tibble::as_tibble(data)), as_pattern(data))
})

test_that("units come from the names or the user", {
  data <- stats::setNames(five_trees(), c("East_m", "North_m", "size"))
  expect_identical(unit_of(as_pattern(data)), "metres")
  X <- as_pattern(five_trees(), unit = c("pace", "paces"))
  expect_identical(unit_of(X), "paces")
  in_feet <- spatstat.geom::square(10, unitname = c("foot", "feet"))
  expect_says(as_pattern(data, window = in_feet), "limacomp_error", "foot")
})

test_that("sf points keep their system, and empty ones are missing", {
  skip_if_not_installed("sf")
  data <- transform(five_trees(), x = x + 5e5, y = y + 4e6)
  points <- sf::st_as_sf(data, coords = 1:2, crs = 25830, remove = FALSE)
  sf::st_geometry(points)[[2]] <- sf::st_point()
  expect_warning(X <- as_pattern(points), class = "limacomp_warning_missing")
  expect_identical(X$y, data$y[-2])
  expect_named(X$marks, c("x", "y", "size"))
  expect_identical(unit_of(X), "metres")
  expect_true(sf::st_crs(source_of(X)$crs) == sf::st_crs(25830))
  expect_null(as_pattern(sf::st_geometry(points)[-2])$marks)
  expect_identical(unit_of(as_pattern(data, crs = 2263)), "US survey feet")
  lines <- sf::st_cast(sf::st_buffer(points[-2, ], 1), "MULTILINESTRING")
  expect_says(as_pattern(lines), "limacomp_error", "row 1 is a MULTILINESTRING")
  expect_error(as_pattern(points, crs = 4326), class = "limacomp_error_crs")
})

test_that("wrong arguments are our own errors", {
  data <- five_trees()
  wrong <- list(
    list(), list(NULL), list("trees.csv"), list(data.frame()),
    list(data, coords = 1:2), list(data, coords = c("x", "x")),
    list(data, marks = 4), list(data, marks = NA_character_),
    list(data, window = 1:4), list(data, network = data),
    list(data, crs = "nowhere"), list(data, unit = 1),
    list(data, unit = "degrees")
  )
  for (args in wrong) {
    expect_error(do.call(as_pattern, args), class = "limacomp_error")
  }
  expect_says(as_pattern(data, windwo = 1), "limacomp_error", "mean .window")
})

test_that("marks are chosen by position as by name", {
  plots <- six_plots()
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(plots[-1], path, row.names = FALSE)
  named <- as_pattern(plots, marks = c("ash", "oak"))
  expect_identical(as_pattern(plots, marks = 5:4), named)
  expect_equal(as_pattern(path, marks = c(4, 3))$marks, named$marks)
  expect_identical(
    as_pattern(plots, marks = 4), as_pattern(plots, marks = "oak")
  )
  for (marks in list(0, -1, 6, 4.5, c(4, 4), NA_real_, integer())) {
    expect_refusal(as_pattern(plots, marks = marks), "`marks`.*has 5 columns")
  }
  names(plots)[5] <- "oak"
  expect_named(quiet_pattern(plots, marks = 4:5)$marks, c("oak", "oak.1"))
})

test_that("positions count the geometry of sf data, wherever it is", {
  skip_if_not_installed("sf")
  plots <- sf::st_as_sf(six_plots(), coords = c("x", "y"))
  plots$elm <- 6:1
  expect_named(as_pattern(plots, marks = c(2, 5))$marks, c("oak", "elm"))
  expect_refusal(as_pattern(plots, marks = 3:4), "4, which is the geometry")
})
