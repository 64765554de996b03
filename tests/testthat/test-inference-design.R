# 12 donors with 4 images each. The mark `a` follows x in "late" and in "tail".
images <- withr::with_seed(1, data.frame(
  image = paste0("i", 1:48), donor = rep(paste0("d", 1:12), each = 4),
  stage = rep(c("early", "late", "mid"), 4 * c(5, 4, 3)),
  age = rep(stats::runif(12, 20, 70), each = 4),
  part = c("body", "body", "tail", "tail"), depth = stats::rnorm(48)
))
patterns <- withr::with_seed(2, lapply(1:48, function(i) {
  X <- scatter_in(60)
  marks <- positive_columns(60, c("a", "b"))
  rise <- 5 * (images$stage[i] == "late") + 3 * (images$part[i] == "tail")
  marked(X, transform(marks, a = a + rise * X$x))
}))
names(patterns) <- images$image
curves <- grouped_curves(list(X = patterns))
donors <- images[!duplicated(images$donor), ]

compare <- function(term, ..., x = curves, data = images[48:1, ], nsim = 199) {
  compare_groups(x, term, "donor", nsim, ..., data = data, seed = 4)
}

changed <- function(...) transform(images, ...)

# Coefficient by distance, for one of the columns of lm()'s table.
lm_column <- function(y, formula, data, rows, column) {
  apply(y, 1, function(y) {
    fit <- lm(update(formula, y ~ .), cbind(data, y = y))
    coef(summary(fit))[rows, column]
  })
}

expect_lm <- function(comparison, formula, data, rows) {
  y <- as.array(comparison)[, "a", ]
  found <- function(band) as.vector(t(band[, , 1]))
  expected <- matrix(lm_column(y, formula, data, rows, 1), length(rows))
  expect_close(found(comparison$coefficients), as.vector(expected))
  expect_close(
    found(comparison$obs), as.vector(lm_column(y, formula, data, rows, 3))
  )
  table <- as.data.frame(comparison)[1, ]
  expect_equal(table$estimate, expected[
    match(table$leading, joined_names(comparison)),
    match(table$r_peak, comparison$setup$r)
  ])
}

test_that("coefficients and t values are those of lm()", {
  expect_lm(compare(~stage, given = ~age), ~ stage + age, donors, 2:3)
  expect_lm(compare(~ log(age), given = ~stage), ~ log(age) + stage, donors, 2)
  stages <- c("early", "mid", "late")
  donors$trend <- contr.poly(3)[match(donors$stage, stages), 1]
  expect_lm(compare(~ ordered(stage, stages)), ~trend, donors, 2)
  two <- compare(~stage, contrast = c("early", "late"), given = ~age)
  expect_lm(two, ~ I(stage == "early") + age, donors[1:9, ], 2)
  expect_match(printed(two), "early [(]5[)] against late [(]4[)] 12 samples of")
  units <- images[c(TRUE, FALSE), ]
  expect_lm(suppressMessages(compare(~part)), ~ part + donor, units, 2)
})

test_that("the simulations are Freedman and Lane's", {
  comparison <- compare(~stage, given = ~age, nsim = 39)
  y <- as.array(comparison)[, "b", ]
  reduced <- lm(t(y) ~ age, donors)
  orders <- cbind(1:12, seeded_permutations(4, rep(1, 12), 39))
  expected <- dense_erl(apply(orders, 2, function(moved) {
    y <- t(fitted(reduced) + resid(reduced)[order(moved), ])
    t(lm_column(y, ~ stage + age, donors, 2:3, 3))
  }))
  expect_equal(as.data.frame(comparison)$p[2], expected$p)
  expect_close(comparison$hi[, , 2], expected$hi)
})

test_that("decisions are those of GET's graph.flm", {
  skip_if_not_installed("GET")
  comparison <- compare(~stage, given = ~age, adjust = "none", nsim = 999)
  factors <- transform(donors[c("stage", "age")], stage = factor(stage))
  get <- withr::with_seed(1, vapply(c("a", "b"), function(part) {
    set <- GET::create_curve_set(
      list(r = comparison$setup$r, obs = as.array(comparison)[, part, ])
    )
    attr(GET::graph.flm(
      199, Y ~ stage + age, Y ~ age, curve_sets = list(Y = set),
      factors = factors
    ), "p")
  }, 0, USE.NAMES = FALSE))
  expect_identical(get <= 0.05, c(TRUE, FALSE))
  expect_identical(as.data.frame(comparison)$significant, get <= 0.05)
})

test_that("few pairs get every turn of signs once", {
  few <- grouped_curves(list(X = patterns[1:26]))
  heard <- listen(compare(~part, x = few))
  comparison <- heard$value
  expect_match(heard$message[1], "lack a partner .*\"d7: body\"")
  expect_match(heard$message[2], "paired.* 6 of the 7 .*paste[(]group, subject")
  expect_no_match(printed(comparison), "no curve")
  y <- as.array(comparison)[, "b", ]
  gaps <- y[, 1:6 * 2] - y[, 1:6 * 2 - 1]
  signs <- as.matrix(expand.grid(rep(list(c(1, -1)), 6)))
  expected <- dense_erl(apply(signs, 1, function(sign) {
    apply(gaps, 1, function(gap) t.test(sign * gap)$statistic)
  }))
  expect_equal(as.data.frame(comparison)$p[2], expected$p)
  expect_close(comparison$lo[, , 2], expected$lo)
  expect_match(
    printed(comparison),
    "Given: the subject All 64 permutations of the curves within each of 6 sub"
  )
})

test_that("a covariate of samples is fitted within subjects", {
  # One pattern of positions gives all samples the same weights.
  same <- lapply(patterns, function(X) marked(patterns[[1]], X$marks))
  curves <- grouped_curves(list(X = same))
  comparison <- compare(~stage, given = ~ depth + age, x = curves)
  y <- as.array(curves, by = "sample")[, "a", ]
  within <- function(column) lm_column(y, ~ depth + donor, images, 2, column)
  donor <- factor(images$donor, donors$donor)
  adjusted <- t(rowsum(t(y - outer(within(1), images$depth)), donor)) / 4
  between <- function(y, column) lm_column(y, ~ stage + age, donors, 2, column)
  expect_close(comparison$coefficients[, 1, 1], between(adjusted, 1))
  gap <- between(rbind(tapply(images$depth, donor, mean)), 1)
  parts <- cbind(between(adjusted, 2), gap * within(2))^2
  degrees <- rowSums(parts)^2 / drop(parts^2 %*% (1 / c(8, 35)))
  share <- pt(between(adjusted, 1) / sqrt(rowSums(parts)), degrees)
  most <- abs(between(adjusted, 3))
  expect_close(comparison$obs[, 1, 1], pmax(pmin(qt(share, 8), most), -most))
})

test_that("results depend on neither threads nor the source of columns", {
  run <- function(...) compare(~stage, given = ~ depth + age, ...)
  expect_identical(
    run(nsim = "auto", threads = 1), run(nsim = "auto", threads = 2)
  )
  images$stage <- ordered(images$stage, c("early", "mid", "late"))
  cells <- do.call(rbind, lapply(1:48, function(i) {
    cbind(as.data.frame(patterns[[i]]), images[rep(i, 60), ], row.names = NULL)
  }))
  labelled <- mark_gamma(
    quiet_pattern(cells, sample = "image"),
    composition("identity", columns = "a"), r = 1:3 / 9, bw = 0.06
  )
  table <- function(data) as.data.frame(run(x = labelled, data = data))
  expect_identical(table(NULL), table(images))
  expect_identical(table(NULL), table(data.frame(images, row.names = 1)))
  expect_identical(table(NULL)$leading, "stage")
})

test_that("the printout says what was found, where and which way", {
  text <- printed(compare(~stage, given = ~age))
  expect_match(text, "stage, late [(]4[)], mid [(]3[)] against early [(]5[)]")
  expect_match(text, "Given: age 199 permutations of the residuals of 12 sub")
  expect_match(text, "a: lower in late than in early at r = 0.0833")
  expect_match(listen(compare("age"))$message, "use a formula")
})

test_that("a significant curve that only touches its envelope has a range", {
  comparison <- compare(~stage, contrast = c("late", "early"))
  comparison$lo <- pmin(comparison$lo, comparison$obs)
  comparison$hi <- pmax(comparison$hi, comparison$obs)
  ranges <- significant_ranges(comparison)
  expect_identical(
    ranges, significant_ranges(compare(~stage, contrast = c("late", "early")))
  )
  expect_identical(ranges$direction[1], "below")
  expect_page(plot(comparison), "Below envelope")
})

test_that("bad designs are refused", {
  refused <- function(text, term, ...) expect_refusal(compare(term, ...), text)
  refused("determined by donor", ~stage, given = ~donor)
  refused("determined by slide", ~stage, given = ~slide,
          data = changed(slide = paste(donor, part)))
  refused("`age` is missing for sample \"i3\"", ~stage, given = ~age,
          data = changed(age = replace(age, 3, NA)))
  refused("no row for sample \"i2\"", ~stage, data = images[-2, ])
  refused("more than one row", ~stage, data = images[c(1, 1:48), ])
  refused("must hold the samples' names", ~stage, data = images[-1])
  refused("only 16 ways", ~part, x = grouped_curves(list(X = patterns[1:20])))
  refused("only 10 ways", ~stage, x = grouped_curves(list(X = patterns[9:32])))
  refused("determined by image", ~stage, given = ~image)
  refused("cannot be evaluated", ~ age^stage)
  refused("determined by donor", ~stage, given = ~donor,
          data = changed(donor = rep(1:12, each = 4)))
  text <- changed(age = replace(round(age), 1:4, "n/a"))
  refused("`age` is text.*\"n/a\"", ~age, data = text)
  refused("`age` is text", ~stage, given = ~age, data = text)
  refused("too large", ~ I(age * 1e200))
  refused("too small", ~stage, given = ~ I(age * 1e-200))
  refused("lost in rounding", ~ I(age + 1e13))
  refused("is -Inf for samples", ~stage, given = ~ log(age - min(age)))
  refused("one term", ~ stage + age)
  refused("one-sided", age ~ stage)
  refused("Did you mean \"stage\"", ~stag)
  refused("go in `subject`", ~stage, given = ~ (1 | donor))
  refused("not among the levels", ~stage, contrast = c("late", "erly"))
  refused("two levels", ~stage, contrast = "late")
  refused("needs a formula", "stage", given = ~age)
  refused("a data frame", ~stage, data = "images.csv")
  refused("0 or more", ~stage, min_points = -1)
  refused("No sample has the 61 points", ~stage, min_points = 61)
})

test_that("row numbers never stand for the samples' names in silence", {
  numbered <- grouped_curves(list(X = unname(patterns)))
  run <- function(data) compare(~stage, x = numbered, data = data)
  sorted <- images[48:1, ]
  expect_refusal(run(sorted), "\"image\" looks like names")
  rownames(sorted) <- NULL
  expect_refusal(run(sorted), "\"image\" looks like names")
  expect_refusal(run(changed(image = 101:148)), "\"image\" looks like names")
  expect_message(found <- run(images[-1]), "position")
  expect_identical(found$results, compare(~stage)$results)
})

test_that("stray spaces split neither subjects nor groups", {
  heard <- listen(compare(~stage, data = changed(
    donor = replace(donor, 2, "d1 "), stage = replace(stage, 45:48, "mid ")
  )))
  expect_match(heard$message, "Tidied the spaces")
  expect_identical(heard$value$results, compare(~stage)$results)
})

test_that("a code for a missing value gives a warning", {
  coded <- changed(age = replace(age, 1:4, -999))
  expect_match(listen(compare(~age, data = coded))$warning, "has -999")
  expect_match(
    listen(compare(~stage, given = ~ I(age / 10), data = coded))$warning,
    "\"age\" has -999 in rows \"i1\""
  )
})

test_that("what is left out has one reason, and the right one", {
  typed <- lapply(seq_along(patterns), function(i) {
    types <- c("a", "b", if (images$stage[i] != "early") "c")
    marked(patterns[[i]], factor(rep_len(types, 60), c("a", "b", "c")))
  })
  kappa <- suppressWarnings(suppressMessages(
    mark_kappa(setNames(typed, images$image), r = 1:3 / 9, bw = 0.06)
  ))
  text <- printed(suppressMessages(compare(~stage, x = kappa)))
  expect_match(text, "\"c\": the first level, \"early\", is absent.*relevel")
  expect_no_match(text, "covariates")
  patterns[1:4] <- lapply(patterns[1:4], `[`, 1:8)
  small <- listen(compare(~stage, x = grouped_curves(list(X = patterns))))
  expect_match(small$message, "fewer than 10 points")
})

test_that("dates print as dates, and their slope is per day", {
  dated <- changed(day = as.Date("2020-01-01") + rep(0:11, each = 4))
  days <- compare(~ as.numeric(day), data = dated)$results$estimate
  for (term in c(~day, ~ as.POSIXct(format(day), "UTC"))) {
    comparison <- compare(term, data = dated)
    expect_equal(comparison$results$estimate, days)
    expect_match(printed(comparison), "per day, from 2020-01-01 to 2020-01-12")
  }
  expect_page(plot(comparison, "curves"), "2020-01-")
})
