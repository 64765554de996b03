test_that("a code for a missing position is named, with its rows", {
  plot <- scattered(40, 1000) + 3e5
  for (code in list(c(0, 0), c(-9999, -9999), c(-1, -1), c(0, 300500))) {
    plot[c(7, 9), ] <- rep(code, each = 2)
    expect_says(
      as_pattern(plot), "limacomp_warning_missing_code",
      paste0("\"x\".* ", code[1], " in rows 7, 9.*NA")
    )
  }
  towns <- stats::setNames(scattered(40, 20) + 30, c("lon", "lat"))
  towns[3, ] <- 0
  expect_match(listen(as_pattern(towns))$warning[1], "0 in row 3")
})

test_that("a true 0 or 99 draws no warning", {
  expect_silent(as_pattern(rbind(scattered(40), c(0, 0), c(99, 99))))
  expect_silent(as_pattern(expand.grid(x = c(0, 500), y = 0:20)))
  expect_silent(as_pattern(expand.grid(x = 0:3, y = 0:3)))
})

test_that("a third dimension is pointed out, unless it is the chosen mark", {
  cells <- cbind(scattered(20), z = 1:20, v = 1)
  for (form in c("%s", "Centroid %s \u00b5m", "%s_location")) {
    names(cells)[1:3] <- sprintf(form, c("x", "y", "z"))
    for (marks in list(NULL, "v")) {
      heard <- listen(as_pattern(cells, marks = marks))
      expect_match(heard$message, "Distances ignore", all = FALSE)
    }
  }
  names(cells)[1:3] <- c("x", "y", "z")
  expect_silent(as_pattern(cells, marks = "z"))
  expect_silent(as_pattern(transform(cells, z = 0)))

  skip_if_not_installed("sf")
  solid <- sf::st_as_sf(cells, coords = 1:3)
  expect_says(as_pattern(solid), "limacomp_message", "Z, which distances")
  expect_silent(as_pattern(sf::st_zm(solid)))
})
