test_that("usual names are found, whichever comes first", {
  pairs <- list(
    c("x", "y"), c("X", "Y"), c("gx", "gy"), c("Xloc", "Yloc"),
    c("EASTING", "Northing"), c("East_m", "North_m"), c("x_utm", "y_utm"),
    c("UTM_E", "UTM_N"), c("coords.x1", "coords.x2"), c("POINT_X", "POINT_Y"),
    c("x (km)", "y (km)"), c("lon", "lat"), c("Long", "Lat"), c("lng", "lat"),
    c("decimalLongitude", "decimalLatitude"), c("x", "\ufeffy"),
    c("pickup_longitude", "pickup_latitude"), c("x", "\u00ef..y"),
    c("x", "X.U.FEFF.y"), c("x", "X...y"), c(" x ", "y_coord")
  )
  for (pair in pairs) {
    data <- stats::setNames(five_trees()[3:1], c("size", rev(pair)))
    expect_identical(
      source_of(quiet_pattern(data))$original, cbind(data[[3]], data[[2]]),
      label = pair[2]
    )
    expect_true(all(looks_like_position(pair)))
  }
  others <- c(
    "Crown_radius_north_m", "year", "max", "N", "plate", "longest", "xy", "",
    NA, "Yb", "\u00e9x", "lateral"
  )
  expect_identical(looks_like_position(others), logical(length(others)))
  expect_identical(looks_like_position(character()), logical())
})

test_that("a projected pair is preferred, and rivals are an error", {
  both <- cbind(four_towns(), five_trees()[1:4, ])
  expect_says(X <- as_pattern(both), "limacomp_message", "x.*y.*not.*lon")
  expect_identical(X$x, both$x)
  rivals <- cbind(five_trees(), gx = 1:5, gy = c(2, 5, 1, 4, 3))
  expect_says(as_pattern(rivals), "limacomp_error", "x/y, gx/gy")
  expect_identical(as_pattern(rivals, c("gx", "gy"))$y, rivals$gy)
  expect_says(as_pattern(rivals, c("gx", "gyy")), "limacomp_error", "mean")
})

test_that("saved row names and yttrium are not coordinates", {
  X <- quiet_pattern(cbind(X = 1:5, five_trees()))
  expect_identical(X$x, five_trees()$x)
  soil <- cbind(X = 1:4, four_towns(), Y = c(22, 31, 18, 25))
  expect_identical(source_of(quiet_pattern(soil))$original[, 1], soil$lon)
})

test_that("a badly read file gets its cause", {
  for (text in c("x;y;a\n1;2;3", "x\ty\ta\n1\t2\t3", "x;y;a\n1,5;2;3")) {
    data <- utils::read.csv(text = text)
    expect_says(as_pattern(data), "limacomp_error", "wrong separator")
    expect_says(as_pattern(data, c("x", "y")), "limacomp_error", "separator")
  }
  titled <- utils::read.csv(text = "Survey,,\nx,y,a\n1,2,3")
  expect_says(as_pattern(titled), "limacomp_error", "Row 1 .* header")
})

test_that("the pair with fewer gaps is used", {
  both <- cbind(four_towns(), EAST = c(NA, 5, 9, 2), NORTH = c(3, 8, 1, 6))
  heard <- listen(as_pattern(both, marks = "jobs"))
  expect_identical(source_of(heard$value)$original, cbind(both$lon, both$lat))
  expect_match(heard$message[1], "lon.*not.*EAST.*more gaps")
  expect_length(heard$warning, 0)

  # A unit calls for lengths, and one position for the whole plot is no rival.
  expect_identical(listen(as_pattern(both, unit = "m"))$value$x, c(5, 9, 2))
  both[c("lon", "lat")] <- list(-4, 40)
  expect_identical(listen(as_pattern(both))$value$x, c(5, 9, 2))
})

test_that("names that differ in an x and a y are a pair of last resort", {
  for (pair in list(c("XCOO", "YCOO"), c("rd_x", "RD_Y"), c("KoX1", "KoY1"))) {
    data <- stats::setNames(five_trees()[3:1], c("size", rev(pair)))
    expect_says(X <- as_pattern(data), "limacomp_message", pair[1])
    expect_identical(X$x, five_trees()$x)
  }
  towns <- cbind(four_towns(), XCOO = c(1, 5, 9, 2), YCOO = c(3, 8, 1, 6))
  expect_identical(source_of(quiet_pattern(towns))$original[, 1], towns$lon)
  towns$lon[2] <- NA
  expect_identical(quiet_pattern(towns)$x, towns$XCOO)
  months <- stats::setNames(five_trees(), c("max", "may", "size"))
  expect_refusal(as_pattern(months), "No coordinate columns")
})

test_that("columns may be named in another letter case, if that is clear", {
  data <- stats::setNames(five_trees(), c("A", "B", "SIZE"))
  X <- as_pattern(data, c("a", "b"), "size")
  expect_identical(X, as_pattern(five_trees(), marks = "size"))
  data[c("Co", "CO")] <- list(1:5, 6:10)
  expect_identical(as_pattern(data, c("A", "B"), "CO")$marks, 6:10)
  expect_refusal(as_pattern(data, c("A", "B"), "co"), "not among")
})

test_that("row numbers and yttrium lose to any other pair, with a word", {
  pairs <- list(c("XCOO", "YCOO"), c("imagecol", "imagerow"), c("gx", "gy"))
  for (pair in pairs) {
    moss <- stats::setNames(five_trees(), c(pair, "Y"))
    moss[[1]][2] <- NA
    for (before in list(list(X = c(2, 3, 5, 7, 8)), list(X.1 = 1:5, X = 1:5))) {
      heard <- listen(as_pattern(cbind(before, moss)))
      expect_identical(heard$value$x, five_trees()$x[-2])
      expect_match(heard$message, paste0(pair[1], ".*not \"X\" and \"Y\""))
    }
  }
  alone <- data.frame(X = 1:5, Y = five_trees()$y)
  expect_says(as_pattern(alone), "limacomp_message", "row numbers")
  both <- cbind(five_trees(), XCOO = 5:1, YCOO = c(2, 5, 1, 4, 3))
  expect_says(as_pattern(both), "limacomp_message", "\"x\".*not \"XCOO\"")
})

test_that("the advice for CosMx names its global positions", {
  for (form in c("Center%s_%s_px", "%s_%s_px")) {
    names <- sprintf(form, c("X", "Y"), rep(c("local", "global"), each = 2))
    cells <- stats::setNames(five_trees()[c(1, 2, 1, 2)], names)
    expect_refusal(as_pattern(cells), "coords = c[(]\"[A-Za-z]*_global_px")
  }
})

test_that("a name gives a metre only if it says so", {
  units <- c(
    "Centroid %s \u00b5m" = "micrometres", "%s (\u03bcm)" = "micrometres",
    "%s_um" = "micrometres", "%s [\u00c2\u00b5m]" = "micrometres",
    "Centroid %s ?m" = "units", "Centroid.%s..m" = "units", "%sM" = "units",
    "%s (m)" = "metres", "%s..m." = "metres", "%s_mm" = "millimetres"
  )
  for (i in seq_along(units)) {
    data <- five_trees()
    names(data)[1:2] <- sprintf(names(units)[i], c("X", "Y"))
    expect_identical(unit_of(quiet_pattern(data)), units[[i]], info = i)
  }
})

test_that("the row numbers of a sorted table are no positions", {
  withr::local_seed(1)
  table <- data.frame(X = sample(900, 40), scattered(40)[1:2], Y = rlnorm(40))
  for (names in list(c("E", "N"), c("Rechtswert", "Hochwert"))) {
    names(table)[2:3] <- names
    expect_message(X <- as_pattern(table, marks = "Y"), names[1])
    expect_identical(X$x, table[[2]])
  }
  names(table)[2:3] <- c("across", "along")
  expect_message(as_pattern(table, marks = "Y"), "row numbers")
  expect_silent(as_pattern(table[c("X", "Y", "along")]))
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(table[2:3], path)
  expect_refusal(as_pattern(path), "coords")
})

test_that("two units, or a tar archive, are not read in silence", {
  table <- stats::setNames(scattered(40)[1:2], c("x_m", "y_km"))
  expect_warning(as_pattern(table), "two units")
  withr::local_dir(withr::local_tempdir())
  utils::write.csv(scattered(40), "plots.csv")
  utils::tar("plots.tar.gz", "plots.csv", compression = "gzip")
  expect_refusal(as_pattern("plots.tar.gz"), "tar archive")
})
