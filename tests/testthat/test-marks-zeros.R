counts <- data.frame(
  farm = c(0, 2, 5, 1, 4), mill = c(4, 0, 3, 0, 8), shop = c(6, 8, 2, 19, 8)
)
shares <- as.matrix(counts / rowSums(counts))
X <- with_marks(random_pattern(5), counts)

clr <- function(X, ...) mark_coordinates(X, composition(...))

test_that("a log-ratio refuses zeros, and names the remedies", {
  for (method in c("clr", "ilr", "alr", "lr")) {
    expect_says(
      mark_coordinates(X, method), "limacomp_error_zeros",
      "3 of 5 points.*\"mill\" \\(2 points.*pseudocount.*centred_alpha"
    )
  }
})

test_that("the alpha methods keep zeros", {
  expect_close(
    mark_coordinates(X, "centred_alpha"),
    2 * (sqrt(shares) - rowMeans(sqrt(shares)))
  )
  for (method in c("alpha", "isometric_alpha")) {
    expect_true(all(is.finite(mark_coordinates(X, method))))
  }
})

test_that("multiplicative replacement uses 0.65 of each detection limit", {
  replaced <- function(farm, mill) {
    shares[1, ] <- c(0.65 * farm, shares[1, -1] * (1 - 0.65 * farm))
    shares[c(2, 4), ] <- shares[c(2, 4), ] * (1 - 0.65 * mill)
    shares[c(2, 4), "mill"] <- 0.65 * mill
    clr_of(shares)
  }
  ours <- function(limit) clr(X, zeros = "multiplicative", limit = limit)
  expect_close(ours(NULL), replaced(0.05, 0.3))
  expect_close(ours(0.01), replaced(0.01, 0.01))
  expect_close(ours(c(0.01, 0.02, 0.03)), replaced(0.01, 0.02))
  expect_close(ours(c(mill = 0.02)), replaced(0.05, 0.02))
  expect_refusal(ours(5), "`limit` must hold shares")
  expect_refusal(ours(c(0.1, 0.1)), "2 values, for 3 parts")
  expect_refusal(ours(c(mil = 0.1)), "Did you mean \"mill\"")
})

test_that("multiplicative replacement refuses what it cannot do", {
  X$marks$mill[1] <- 0
  expect_refusal(
    clr(X, zeros = "multiplicative", limit = 0.9), "whole composition in row 1"
  )
  X$marks$mill <- 0
  expect_refusal(
    clr(X, zeros = "multiplicative"), "\"mill\" is zero everywhere.*`limit`"
  )
})

test_that("a pseudocount is added to all counts, but not to the total", {
  expect_close(
    clr(X, zeros = "pseudocount", total = TRUE, beta = 1),
    cbind(clr_of(counts + 0.5), log(rowSums(counts)))
  )
  X$marks$shop[4] <- 1.5
  expect_refusal(
    clr(X, zeros = "pseudocount"), "\"shop\" is 1.5 in row 4.*multiplicative"
  )
})

test_that("dropping leaves out the points with a zero", {
  expect_one_warning(
    values <- clr(X, zeros = "drop"), "limacomp_warning_missing",
    "3 with a zero part \\(rows 1, 2, 4"
  )
  expect_close(values, clr_of(counts[c(3, 5), ]))
  expect_identical(rownames(values), c("3", "5"))
})

test_that("summing parts into groups removes zeros", {
  expect_close(
    clr(X, columns = list(goods = 1:2, shop = 3)),
    clr_of(cbind(counts$farm + counts$mill, counts$shop))
  )
})

test_that("a row of zeros is a missing mark under every remedy", {
  X$marks[3, ] <- 0
  specs <- list(
    "alpha", composition(zeros = "pseudocount"),
    composition(zeros = "multiplicative")
  )
  for (spec in specs) {
    expect_one_warning(
      values <- mark_coordinates(X, spec), "limacomp_warning_missing",
      "1 with all parts zero \\(row 3"
    )
    expect_close(values, mark_coordinates(X[-3], spec))
  }
  expect_identical(nrow(mark_coordinates(X, "identity")), 5L)
})

test_that("curves and tests record and print what was done", {
  notes <- c(
    multiplicative = "3 at 3 points replaced", pseudocount = "pseudocount of",
    drop = "3 points dropped"
  )
  for (zeros in names(notes)) {
    curves <- suppressWarnings(
      lima_gamma(X, composition(zeros = zeros), r = 0.5, bw = 0.5),
      classes = "limacomp_warning_missing"
    )
    expect_match(summary(curves)$notes, notes[[zeros]])
    expect_output(print(curves), notes[[zeros]])
    expect_output(print(envelope_test(curves, 19, seed = 1)), notes[[zeros]])
  }
})
