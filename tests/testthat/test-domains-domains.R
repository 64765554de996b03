test_that("planted stripes are found, for every kind of mark and space", {
  withr::local_seed(1)
  X <- striped(800)
  types <- marked(X, factor(max.col(X$marks)))
  streets <- striped(X = scatter_on(800, street_grid(12)))
  cases <- list(
    list(X, "identity"), list(X, functional()), list(types),
    list(marked(X, exp(X$marks)), "ilr"), list(streets, "identity")
  )
  for (case in cases) {
    domains <- do.call(mark_domains, case)
    expect_gt(agreement(domains, stripe_of(case[[1]])), 0.92)
    expect_false(is.unsorted(-summary(domains)$domains$points))
  }
})

test_that("a thin layer and a small blob keep their borders", {
  withr::local_seed(2)
  at <- expand.grid(x = 1:50, y = 1:50)
  truth <- 1 + (at$x %in% 10:12) + 2 * ((at$x - 35)^2 + (at$y - 25)^2 < 20)
  marks <- 3 * diag(3)[truth, ] + rnorm(7500)
  X <- spatstat.geom::ppp(at$x, at$y, c(0, 51), c(0, 51), marks = marks)
  found <- as.data.frame(mark_domains(X, "identity", k = 3))$domain
  for (part in 1:3) {
    either <- found == part | truth == part
    expect_gt(mean((found == truth)[either]), 0.85)
  }
})

test_that("marks without noise give exact domains, and no more", {
  at <- expand.grid(x = 1:30, y = 1:30)
  X <- spatstat.geom::ppp(at$x, at$y, c(0, 31), c(0, 31), marks = at$x %/% 21)
  expect_equal(agreement(mark_domains(X, seed = 1), X$marks), 1)
  expect_equal(summary(mark_domains(X, seed = 1))$k, 2)
  expect_warning(mark_domains(X, k = 90, seed = 1), "and not 90")
})

test_that("neither threads nor the order of the rows matter", {
  withr::local_seed(3)
  # Enough for several blocks and a subsample, on a lattice with some repeats.
  at <- expand.grid(x = 1:75 / 76, y = 1:75 / 76)[c(1:5625, 1:200), ]
  X <- striped(X = spatstat.geom::ppp(at$x, at$y, check = FALSE), shift = 3)
  find <- function(X, threads) {
    mark_domains(X, features = X$marks, k = 4, seed = 1, threads = threads)
  }
  one <- find(X, 1)
  expect_identical(find(X, 3), one)
  order <- sample(X$n)
  moved <- find(X[order], 2)
  expect_identical(moved$domain, one$domain[order])
  expect_identical(moved$certainty, one$certainty[order])
  expect_identical(moved$loadings, one$loadings)
})

test_that("the seed is kept, and factors give the same as their marks", {
  withr::local_seed(4)
  X <- striped(200)
  domains <- mark_domains(X, "identity")
  factors <- mark_factors(X, "identity", seed = summary(domains)$seed)
  expect_identical(mark_domains(factors), domains)
  choice <- summary(domains)$choice
  given <- mark_domains(factors, k = choice$k[which.max(choice$score)])
  expect_identical(as.data.frame(given), as.data.frame(domains))
  expect_match(printed(domains), "k = \\d+ \\(chosen\\)")
  expect_match(printed(given), "k = \\d+ \\(given\\)")
  expect_error(mark_domains(factors, "clr"), "`transform` does not apply")
  expect_error(mark_domains(factors, k = 201), "has only 200 points")
  expect_error(mark_domains(factors, k = 101), "100 at most")
  expect_error(mark_domains(factors, k = 2.5), "one whole number")
  factors$setup$format <- 99L
  expect_error(mark_domains(factors), "newer limacomp")
})

test_that("marks with no pattern give one domain, and say why", {
  withr::local_seed(5)
  # Each point is unlike its four nearest.
  at <- expand.grid(x = 1:12, y = 1:12)
  X <- spatstat.geom::ppp(at$x, at$y, c(0, 13), c(0, 13))
  board <- marked(X, (at$x + at$y) %% 2)
  expect_message(
    one <- mark_domains(board, k = 3, neighbours = 4), "no spatial pattern"
  )
  expect_equal(summary(one)$profiles, matrix(0.5), ignore_attr = TRUE)
  expect_match(printed(one), "No factor, since .* One domain")
  expect_message(mark_domains(marked(X, rep(2, 144))), "the marks do not vary")
})

test_that("profiles are mean shares, and name what stands out", {
  withr::local_seed(6)
  X <- striped(300, shift = 3)
  X$marks <- exp(X$marks)
  domains <- mark_domains(X, composition("ilr"), k = 3)
  domain <- as.data.frame(domains)$domain
  means <- function(x) rowsum(x, domain) / tabulate(domain)
  expect_equal(summary(domains)$profiles, means(closure(marks_of(X))))
  expect_equal(
    substr(summary(domains)$domains$marked_by, 1, 6),
    paste(letters[1:3], "high")
  )
  types <- factor(max.col(X$marks))
  domains <- mark_domains(marked(X, types), k = 3)
  domain <- as.data.frame(domains)$domain
  expect_equal(
    summary(domains)$profiles, prop.table(table(domain, types), 1),
    ignore_attr = TRUE
  )
})

test_that("aligning samples removes a batch, and categories are not aligned", {
  withr::local_seed(7)
  images <- list(a = striped(300), b = striped(300))
  truth <- unlist(lapply(images, stripe_of))
  images$b$marks$d <- images$b$marks$d + 10
  expect_gt(agreement(mark_domains(images, "identity", k = 3), truth), 0.9)
  apart <- mark_domains(images, "identity", k = 2, align = FALSE)
  expect_equal(agreement(apart, rep(1:2, each = 300)), 1)
  pure <- Map(marked, images, list(rep("u", 300), rep("v", 300)))
  expect_equal(agreement(mark_domains(pure), rep(1:2, each = 300)), 1)
  expect_message(mark_domains(pure, align = TRUE), "do not vary within samples")
})

test_that("domains are strata, matched by row", {
  withr::local_seed(8)
  study <- two_images(200)
  domains <- mark_domains(study$X, "root_share", features = study$counts, k = 2)
  table <- as.data.frame(domains)
  cells <- transform(study$cells, size = replace(rnorm(200), 5, NA))
  X <- as_pattern(cells, marks = "size", sample = "image")
  p <- function(X, strata) {
    curves <- suppressWarnings(mark_gamma(X))
    as.data.frame(envelope_test(curves, nsim = 99, seed = 1, strata = strata))
  }
  by_row <- table$domain[order(table$point)]
  expect_equal(p(X, domains), p(X, by_row))
  expect_equal(p(X$a, domains), p(X$a, by_row))
  expect_error(p(marked(scatter_in(200)), domains), "not those of these points")
})
