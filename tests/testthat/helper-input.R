quiet_pattern <- function(...) suppressMessages(as_pattern(...))

source_of <- function(X) attr(X, "limacomp_source")

unit_of <- function(X) spatstat.geom::unitname(X)$plural

# Messages are wrapped to the console, so they are matched as one line.
expect_says <- function(code, class, pattern) {
  said <- testthat::expect_condition(code, class = class)
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(said)), pattern)
}

five_trees <- function() {
  data.frame(x = c(1, 9, 8, 2, 5), y = c(1, 2, 9, 7, 4), size = 11:15)
}

four_towns <- function() {
  data.frame(
    lon = c(-4.0226, -1.8564, -2.1374, -3.9272),
    lat = c(39.8628, 38.9943, 40.0704, 38.9848),
    jobs = c(31, 54, 18, 26)
  )
}

box_ring <- function(x0, x1, y0, y1) {
  cbind(c(x0, x1, x1, x0, x0), c(y0, y0, y1, y1, y0))
}
