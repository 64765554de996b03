study <- withr::with_seed(1, grouped_study())
curves <- grouped_curves(study)

# The groups' means end to end, for each labelling in the columns of `labels`.
dense_group_test <- function(values, labels) {
  groups <- sort(unique(labels[, 1]))
  dense_erl(apply(labels, 2, function(own) {
    sapply(groups, function(g) rowMeans(values[, own == g, drop = FALSE]))
  }))
}

test_that("the comparison is GET's graph.fanova", {
  stored <- utils::read.csv(test_path("fixtures", "graph-fanova.csv"))
  for (type in c("erl", "area")) {
    comparison <- fanova_case(type)
    figures <- list(stored[stored$type == type, ])
    if (requireNamespace("GET", quietly = TRUE)) {
      figures <- c(figures, list(get_fanova(comparison)))
    }
    for (get in figures) {
      p <- get$p[!duplicated(get$component)]
      expect_equal(as.data.frame(comparison)$p, p)
      for (band in c("obs", "lo", "hi")) {
        expect_close(comparison[[band]], get[[band]])
      }
    }
  }
})

test_that("a subject's curve is pooled over its samples", {
  comparison <- compare_groups(curves, study$group, study$subject, 99)
  third <- grouped_curves(list(X = study$X[5:6]))
  expect_close(as.array(comparison)[, , "3"], as.array(third))
  expect_match(printed(comparison), "a \\(6\\), b \\(5\\), c \\(7\\)")
})

test_that("the group that differs is found, with its distances", {
  comparison <- compare_groups(
    curves, study$group, study$subject, 999, seed = 1
  )
  table <- as.data.frame(comparison)
  expect_identical(
    names(table)[1:4], c("component", "p", "p_adjusted", "significant")
  )
  expect_identical(table$p_adjusted, p.adjust(table$p, "BH"))
  expect_true(table$significant[1])
  ranges <- significant_ranges(comparison)
  own <- ranges[ranges$component == "a" & ranges$group == "c", ]
  expect_identical(own$direction[1], "below")
  expect_equal(own$from[1], 1 / 12)
})

test_that("subjects are permuted, so more samples of each prove no more", {
  table <- function(each) {
    copies <- rep(seq(1, 35, 2), each = each)
    as.data.frame(compare_groups(
      grouped_curves(list(X = study$X[copies])), study$group[copies], copies,
      199, seed = 1
    ))
  }
  expect_equal(table(4), table(1))
})

test_that("few subjects get every assignment once", {
  few <- withr::with_seed(2, grouped_study(c(a = 3, b = 2, c = 3), each = 1))
  # The fourth has no normaliser for `b`.
  few$X[[4]]$marks$b <- 1
  curves <- despite_normaliser(grouped_curves(few))
  expect_message(
    comparison <- compare_groups(curves, few$group, seed = 1), "\"4\", in \"b\""
  )
  table <- as.data.frame(comparison)
  expect_identical(table$subjects, c(8L, 7L))
  for (component in 1:2) {
    present <- if (component == 1) 1:8 else -4
    observed <- match(few$group, c("a", "b", "c"))[present]
    all <- t(unname(as.matrix(expand.grid(rep(list(1:3), length(observed))))))
    fits <- apply(all, 2, function(x) {
      all(sort(x) == observed) && is.unsorted(x)
    })
    values <- as.array(curves, by = "sample")[, component, present]
    expected <- dense_group_test(values, cbind(observed, all[, fits]))
    expect_equal(table$p[component], expected$p)
    expect_close(comparison$hi[, , component], expected$hi)
    expect_identical(table$nsim[component], sum(fits))
  }
  again <- suppressMessages(compare_groups(curves, few$group, nsim = "auto"))
  expect_identical(as.data.frame(again), table)
})

test_that("subjects with no curve are left out of random permutations too", {
  for (i in c(1, 2, 13:22)) study$X[[i]]$marks$b <- 1
  curves <- despite_normaliser(grouped_curves(study))
  compare <- function(group) {
    suppressMessages(compare_groups(curves, group, study$subject, 99, seed = 3))
  }
  comparison <- compare(study$group)
  present <- c(2:6, 12:18)
  orders <- cbind(1:18, seeded_permutations(3, rep(1, 18), 99))
  groups <- as.integer(comparison$subjects$group)
  labels <- apply(orders, 2, function(order) groups[order[order %in% present]])
  expected <- dense_group_test(as.array(comparison)[, "b", present], labels)
  expect_equal(as.data.frame(comparison)$p[2], expected$p)
  one_group <- compare(study$group == "b")
  expect_identical(is.na(as.data.frame(one_group)$p), c(FALSE, TRUE))
  expect_match(printed(one_group), "1 component has no test")
})

test_that("only the subjects and groups that took part are counted", {
  few <- withr::with_seed(2, grouped_study(c(a = 4, b = 2, c = 4), each = 1))
  compare <- function(flat, ...) {
    for (i in flat) few$X[[i]]$marks$b <- 1
    curves <- despite_normaliser(grouped_curves(few, ...))
    heard <- listen(compare_groups(curves, few$group))
    c(heard, printed = printed(heard$value))
  }
  one <- compare(5:6, parts = "b")
  for (text in list(toString(one$message), one$printed)) {
    expect_match(text, "Group \"b\" takes no part in \"b\"")
  }
  expect_match(one$printed, "b [(]0[)], c [(]4[)] All 70 permutations of 8 sub")
  expect_length(one$warning, 0)

  both <- compare(c(1, 5:7))
  expect_match(both$printed, "a [(]3 to 4[)], b [(]0 to 2[)]")
  expect_match(both$printed, "All 20 to 3,150 permutations of 6 to 10 subjects")
  expect_match(both$warning, "in \"b\": groups of 3, 3 .* only 10 ways")
  expect_no_match(compare(1:6, parts = "b")$printed, "permutations")
})

test_that("it says when there are too few subjects", {
  few <- withr::with_seed(3, grouped_study(c(a = 3, c = 3), effect = 9))
  curves <- grouped_curves(few, parts = "a")
  expect_warning(
    comparison <- compare_groups(curves, few$group, few$subject),
    "too few subjects", class = "limacomp_warning_too_few"
  )
  expect_gte(as.data.frame(comparison)$p, 0.1)
  expect_match(printed(comparison), "only 10 ways")
  expect_silent(compare_groups(curves, few$group, few$subject, alpha = 0.1))
})

test_that("groups are matched by name, by order or from a column", {
  names(study$X) <- paste0("s", 1:36)
  labelled <- Map(function(X, group, subject) {
    marked(X, cbind(X$marks, arm = group, mouse = paste0("m", subject)))
  }, study$X, study$group, study$subject)
  expect_warning(curves <- suppressMessages(grouped_curves(list(
    X = c(list(empty = labelled$s1[0]), labelled)
  ))), "empty")
  table <- function(...) {
    as.data.frame(compare_groups(curves, ..., nsim = 99, seed = 1))
  }
  expected <- table(study$group, study$subject)
  named <- function(x) rev(stats::setNames(x, names(study$X)))
  expect_identical(table(named(study$group), named(study$subject)), expected)
  expect_identical(table(c(NA, study$group), c(0, study$subject)), expected)
  expect_identical(table("arm", "mouse"), expected)
})

test_that("a column that looks like the forgotten subject is named", {
  compare <- function(columns, ...) {
    X <- Map(function(X, i) {
      marked(X, cbind(X$marks, lapply(columns, `[`, i)))
    }, study$X, 1:36)
    curves <- mark_gamma(
      X, composition("identity", columns = "a"), breaks = c(0, 0.3)
    )
    listen(compare_groups(curves, study$group, ..., nsim = 99))
  }
  others <- list(
    arm = toupper(study$group), image = 1:36, batch = rep(1:2, 18), lab = NA
  )
  expect_length(compare(others)$warning, 0)
  litter <- paste(study$group, study$subject %% 2)
  for (donor in list(study$subject, replace(study$subject, c(1, 36), NA))) {
    heard <- compare(c(others, list(litter = litter, donor = donor)))
    expect_match(heard$warning, "subject = \"donor\".*too small")
    expect_match(printed(heard$value), "subject = \"donor\"")
  }
  for (subject in list("donor", 1:36)) {
    expect_length(compare(list(donor = study$subject), subject)$warning, 0)
  }
})

test_that("a faulty design is refused", {
  refused <- function(text, ..., x = curves) {
    expect_error(compare_groups(x, ...), text, class = "limacomp_error")
  }
  refused("\"1\" is in two groups", study$group, rep(1:4, 9))
  refused("paired", study$group, rep(1:4, 9))
  refused("swapped", study$subject, study$group)
  refused("has 35 values", study$group[-1])
  refused("no value for samples", c(u = "a", v = "b"))
  refused("missing for sample \"2\"", replace(study$group, 2, NA))
  refused("nothing to compare", rep("a", 36))
  refused("no mark column", "arm")
  refused("`group` is missing")
  refused("a vector or a factor", as.list(study$group))
  refused("local curves", 1:2, x = lima_gamma(study$X[1:2], "clr", rmax = 0.4))
  refused("one pattern", 1, x = mark_gamma(study$X[[1]], "clr", rmax = 0.4))
  comparison <- compare_groups(curves, study$group, nsim = 19)
  expect_error(as_fv(comparison), "not a comparison")
  refused("has been changed", study$group, x = curves[1])
})

test_that("patterns, a label as transform and the mark as subject get a hint", {
  patterns <- spatstat.geom::as.solist(lapply(1:4, function(i) {
    marked(random_pattern(20, 1), data.frame(donor = i, kind = gl(2, 10)))
  }))
  expect_refusal(compare_groups(patterns, 1:4), "holds patterns")
  expect_refusal(mark_kappa(patterns, "kind"), "columns[.] . A column of")
  of_donor <- suppressMessages(mark_tau(patterns))
  expect_refusal(
    compare_groups(of_donor, c(1, 1, 2, 2), "donor"), "mark that the curves"
  )
})
