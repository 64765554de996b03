study <- withr::with_seed(1, small_study())
r <- 1:6 / 15
bw <- 0.06

test_that("each statistic pools the samples' own curves by their weights", {
  totals <- lapply(study, dense_totals, r, bw)
  for (name in names(every_statistic)) {
    stat <- every_statistic[[name]]
    own <- lapply(study, function(X) {
      dense_curves(
        spatstat_distances(X), X$marks$a, X$marks$b, stat, r, bw,
        normalise = TRUE
      )
    })
    curves <- despite_normaliser(mark_cor(
      study, stat, "identity", cross = TRUE, normalise = TRUE, r = r, bw = bw
    ))
    by_sample <- as.array(curves, by = "sample")
    expect_close(by_sample[, "a:b", ], unlist(own), info = name)
    expect_close(curves[["a:b"]]$est, dense_pooled(own, totals), info = name)
  }
  expect_identical(dimnames(by_sample)$sample, names(study))
  table <- as.data.frame(curves, by = "sample")
  expect_identical(
    table$est[table$sample == "two" & table$component == "b"],
    by_sample[, "b", "two"]
  )
})

test_that("theo is pooled alike, and intensities weigh across samples", {
  lambda <- Map(function(X, level) level * (1 + X$x), study, c(1, 3, 0.5))
  curves <- mark_gamma(
    study, "identity", parts = "a", r = r, bw = bw, lambda = lambda
  )
  totals <- Map(dense_totals, study, list(r), bw, lambda = lambda)
  own <- Map(function(X, lambda) {
    d <- spatstat_distances(X)
    dense_curves(d, X$marks$a, stat = "variogram", r = r, bw = bw,
                 lambda = lambda)
  }, study, lambda)
  expect_close(curves$est, dense_pooled(own, totals))
  variances <- lapply(study, function(X) rep(var(X$marks$a), 6))
  expect_close(curves$theo, dense_pooled(variances, totals))
  stacked <- mark_gamma(
    study, "identity", parts = "a", r = r, bw = bw, lambda = unlist(lambda)
  )
  expect_identical(stacked, curves)
})

test_that("K, L, indices and surfaces are each sample's own", {
  totals <- lapply(study, function(X) {
    edge <- spatstat_edge(X, "translate")
    dense_totals(X, r, kernel = "cumulative", edge = edge)
  })
  for (verb in list(mark_K, mark_L)) {
    call <- function(X) {
      verb(X, "product", "identity", r = c(0, r), correction = "translate")
    }
    own <- lapply(study, function(X) call(X)$c$est[-1])
    expect_close(call(study)$c$est, c(0, dense_pooled(own, totals)))
  }
  index <- function(X) as.array(mark_nn(X, "variogram", "clr", k = 1:2))
  sizes <- c(25, 40, 18)
  expected <- Reduce(`+`, Map(`*`, lapply(study, index), sizes / sum(sizes)))
  expect_close(index(study), expected)
  surface <- mark_surface(mark_gamma(study, functional(), r = r, bw = bw))
  expect_curves(mark_gamma(study, "identity", r = r, bw = bw), surface$value)
})

test_that("local curves are those of each sample alone", {
  call <- function(X) lima(X, "schlather", "clr", r = r, bw = bw)
  curves <- call(study)
  table <- as.data.frame(curves)
  expect_named(table, c("point", "component", "r", "value", "theo", "sample"))
  for (name in names(study)) {
    expect_equal(
      table[table$sample == name, 1:5], as.data.frame(call(study[[name]])),
      ignore_attr = TRUE
    )
  }
  expect_identical(as_fv(curves, 7, sample = "two"), as_fv(call(study$two), 7))
  expect_identical(dimnames(as.array(curves))$point[26], "two:1")
  expect_error(as_fv(curves, 7), "`sample` must name one")
})

test_that("the distances and the bandwidth come from all samples", {
  curves <- mark_gamma(study, "clr", whole = TRUE)
  expect_equal(max(curves$r), 1.4 / 4)
  d <- unlist(lapply(study, function(X) rep(dist(cbind(X$x, X$y)), 2)))
  expect_equal(summary(curves)$bw, bw.nrd0(d[d <= 1.4 / 4]))
  local <- lima_gamma(study, "clr", whole = TRUE)
  expect_equal(summary(local)$bw, summary(curves)$bw * 83^0.2)
})

test_that("samples share their detection limits and the total's weight", {
  study$two$marks$a[1:3] <- 0
  spec <- composition("clr", zeros = "multiplicative", total = TRUE)
  joined <- marked(scatter_in(83), do.call(rbind, lapply(study, `[[`, "marks")))
  expect_identical(
    setup_of(lima_gamma(study, spec))$coordinates,
    mark_coordinates(joined, spec)
  )
})

test_that("samples may hold different levels, in any order", {
  kinds <- list(c("u", "v"), c("w", "v", "u"), c("w", "v"))
  typed <- Map(function(X, kinds) {
    marked(X, factor(rep_len(kinds, X$n), kinds))
  }, study, kinds)
  expect_silent(raw <- mark_tau(typed, cross = TRUE, r = r, bw = bw))
  expect_true(all(as.array(raw, by = "sample")[, "u:v", "three"] == 0))
  expect_warning(
    curves <- mark_kappa(typed, cross = TRUE, r = r, bw = bw),
    "zero in some samples", class = "limacomp_warning_normaliser"
  )
  present <- mark_kappa(typed[1:2], parts = "u:v", r = r, bw = bw)
  expect_close(curves[["u:v"]]$est, present$est)
})

test_that("a sample that is empty or too small is named and left out", {
  blank <- study$one
  blank$marks$a[-1] <- NA
  padded <- c(
    list(none = spatstat.geom::unmark(study$one[0])), study,
    list(lone = study$one[1], blank = blank)
  )
  expect_warning(
    expect_warning(curves <- mark_gamma(padded, "clr"), "2 of \"blank\""),
    "\"none\", \"lone\", \"blank\"", class = "limacomp_warning_sample"
  )
  expect_identical(as.array(curves), as.array(mark_gamma(study, "clr")))
  expect_match(printed(curves), "left out: none, lone, blank")
  types <- Map(rep_len, list(1:2, 1:2, 1), c(25, 40, 18))
  expect_warning(
    mark_gamma(study, "clr", types = types, from = "1", to = "2"),
    "\"three\" with no pair", class = "limacomp_warning_sample"
  )
  expect_error(mark_gamma(padded[c(1, 5)]), class = "limacomp_error_too_few")
  expect_error(
    mark_gamma(study, "clr", types = replace(types, 2, list(NULL))), "\"two\""
  )
  expect_error(mark_gamma(list()), class = "limacomp_error_too_few")
})

test_that("different units, parts or spaces are errors that name the sample", {
  changed <- function(change) replace(study, "two", list(change(study$two)))
  refused <- function(change) {
    expect_error(
      mark_gamma(changed(change), "clr"), "\"two\"", class = "limacomp_error"
    )
  }
  refused(function(X) spatstat.geom::`unitname<-`(X, "km"))
  refused(function(X) marked(X, X$marks[1:2]))
  refused(function(X) marked(X, cbind(X$marks, d = 1)))
  refused(function(X) marked(X, transform(X$marks, a = "high")))
  refused(function(X) marked(X, transform(X$marks, a = -a)))
  refused(function(X) marked(scatter_on(40), X$marks))
  refused(spatstat.geom::unmark)
  refused(as.data.frame)
  expected <- as.array(mark_gamma(study, "clr"))
  reordered <- changed(function(X) marked(X, cbind(X$marks[3:1], note = "new")))
  expect_identical(as.array(mark_gamma(reordered, "clr")), expected)
  spelt <- Map(spatstat.geom::`unitname<-`, study, c("m", "metre", "m"))
  expect_identical(as.array(mark_gamma(spelt, "clr")), expected)
  expect_error(mark_gamma(study[c(1, 1)], "clr"), "two samples named")
})

test_that("samples may lie on different networks", {
  streets <- withr::with_seed(2, lapply(c(30, 20), function(n) {
    marked(scatter_on(n))
  }))
  own <- lapply(streets, function(X) {
    dense_curves(spatstat_distances(X), marks_of(X), r = r, bw = bw)
  })
  expected <- dense_pooled(own, lapply(streets, dense_totals, r, bw))
  expect_curves(mark_tau(streets, r = r, bw = bw), expected)
})

test_that("a warning that many samples share comes once, and names them", {
  constant <- lapply(study, function(X) marked(X, rep(1, X$n)))
  warnings <- capture_warnings(lima_gamma(constant, normalise = TRUE))
  expect_length(warnings, 1)
  expect_match(warnings, "25 points.*\"one\".*\"two\".*40 points.*\"three\"")
})

test_that("the components of a large study hold no copy of it", {
  many <- withr::with_seed(3, replicate(2, simplify = FALSE, {
    marked(scatter_in(2000), factor(sample(16, 2000, TRUE)))
  }))
  curves <- mark_tau(many, "categories", cross = TRUE, breaks = c(0, 0.02))
  expect_lt(length(serialize(curves[[2]], NULL)), 1e4)
  expect_match(printed(curves[[2]]), "4,000 points")
  expect_error(envelope_test(curves[[2]]), "taken out of a large list")
})
