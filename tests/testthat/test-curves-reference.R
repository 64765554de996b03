reference_r <- c(0.1, 0.2, 0.3, 0.4)

test_that("every stored curve holds, in the package and the dense formulas", {
  stored <- reference_table("curves")
  soil <- reference_pattern()
  size <- reference_pattern("size")
  d <- spatstat.geom::pairdist(soil)
  clr <- clr_of(soil$marks)
  sides <- list(
    size = list(size$marks), sand = list(clr[, 1]), whole = list(clr),
    "sand:clay" = list(clr[, 1], clr[, 3])
  )
  for (i in seq_len(nrow(stored))) {
    row <- stored[i, ]
    local <- !is.na(row$point)
    settings <- list(
      stat = row$stat, r = reference_r, bw = 0.05, normalise = row$normalise
    )
    marks <- switch(row$component,
      size = list(size),
      whole = list(soil, transform = "clr", whole = TRUE),
      list(soil, transform = "clr", parts = row$component)
    )
    ours <- as.array(despite_normaliser(
      do.call(if (local) lima else mark_cor, c(marks, settings))
    ))
    dense <- do.call(
      dense_curves, c(list(d), sides[[row$component]], settings, local = local)
    )
    expected <- unlist(row[5:8])
    info <- paste(row[1:4], collapse = " ")
    for (values in list(ours, dense)) {
      curve <- matrix(values, 4)[, if (local) row$point else 1]
      expect_close(curve, expected, info = info)
    }
  }
})

test_that("every stored coordinate holds", {
  stored <- reference_table("coordinates")
  for (rows in split(stored, stored$method)) {
    ours <- mark_coordinates(reference_pattern(), rows$method[1])
    expect_identical(ncol(ours), max(rows$coordinate))
    expect_close(ours[cbind(rows$point, rows$coordinate)], rows$value)
  }
})

test_that("every stored p-value holds exactly", {
  stored <- reference_table("tests")
  cases <- split(stored, paste(stored$stat, stored$null, is.na(stored$point)))
  for (rows in cases) {
    estimator <- if (anyNA(rows$point)) mark_cor else lima
    curves <- estimator(
      reference_pattern(), rows$stat[1], "clr",
      whole = TRUE, r = reference_r, bw = 0.05
    )
    ours <- as.data.frame(envelope_test(
      curves, null = rows$null[1], permutations = reference_permutations()
    ))
    expect_identical(ours$p[match(rows$point, ours$point)], rows$p)
  }
})

test_that("GET's stored area tests hold, with and without ties", {
  sets <- reference_table("erl-curves")
  stored <- reference_table("area-results")
  for (rows in split(stored, stored[c("set", "alternative", "observed")])) {
    curves <- unname(t(sets[sets$set == rows$set[1], -(1:2)]))
    curves <- curves[, unique(c(rows$observed[1], seq_len(ncol(curves))))]
    ours <- engine_test(curves, "area", rows$alternative[1], 0.1)
    expect_identical(ours$p, rows$p[1])
    expect_equal(ours[c("lo", "hi")], as.list(rows[c("lo", "hi")]))
  }
})

test_that("GET's stored p-values and envelopes hold, with and without ties", {
  sets <- reference_table("erl-curves")
  stored <- reference_table("erl-results")
  for (rows in split(stored, paste(stored$set, stored$alternative))) {
    curves <- unname(t(sets[sets$set == rows$set[1], -(1:2)]))
    options <- list(alternative = rows$alternative[1], alpha = 0.1)
    ours <- engine_test(curves, "erl", options$alternative, options$alpha)
    dense <- dense_erl(curves, options$alternative, options$alpha)
    for (result in list(ours, dense)) {
      expect_identical(result$p, rows$p[1])
      expect_equal(result[c("lo", "hi")], as.list(rows[c("lo", "hi")]))
      expect_equal(result$central, rowMeans(curves))
    }
  }
})

test_that("the Jura soil has its known defaults and total variance", {
  global <- summary(mark_gamma(jura_soil, "clr", parts = "Cd"))
  local <- summary(lima_gamma(jura_soil, "clr", parts = "Cd"))
  # The figures are known to seven digits.
  expect_equal(signif(max(global$r), 7), 1.126233)
  expect_equal(signif(global$bw, 7), 0.03324082)
  expect_equal(signif(local$bw, 7), 0.1078178)
  variance <- composition_summary(jura_soil)$total_variance
  expect_equal(signif(variance, 7), 0.8982515)
})

test_that("the Jura soil has its known variograms", {
  gamma <- function(estimator, ...) {
    as.array(estimator(jura_soil, "clr", r = c(0.1, 0.5, 1), bw = 0.1, ...))
  }
  expect_close(
    gamma(mark_gamma)[, "Cd"], c(0.1696538884, 0.1956345954, 0.2249378122)
  )
  expect_close(
    gamma(lima_gamma)[, "7", "Cd"], c(0.1211120687, 0.2300337472, 0.1515301140)
  )
  expect_close(
    gamma(mark_gamma, whole = TRUE), c(0.6130243288, 0.8291346959, 0.9005646696)
  )
})
