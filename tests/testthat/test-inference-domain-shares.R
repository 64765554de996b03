# The stand of "a" in the west is wider in older forests.
plots <- data.frame(
  plot = 1:20, site = rep(1:10, each = 2), age = rep(1:10, each = 2)
)
forest <- withr::with_seed(1, lapply(plots$age, function(age) {
  X <- scatter_in(sample(100:200, 1))
  marked(X, factor(ifelse(X$x < 0.15 + age / 30, "a", "b")))
}))
domains <- mark_domains(forest, k = 2, seed = 1)
points <- as.data.frame(domains)
site <- plots$site[as.integer(points$sample)]
shares <- tapply(points$domain == 2, site, mean)
angles <- as.vector(asin(sqrt(shares)))

test_that("a domain's share is fitted on the arcsine-root scale", {
  comparison <- compare_groups(domains, ~age, "site", data = plots, seed = 1)
  table <- as.data.frame(comparison)
  slope <- coef(lm(angles ~ seq_len(10)))[[2]]
  expect_equal(table$estimate, c(-slope, slope))
  expect_identical(table$significant, c(TRUE, TRUE))
  ranges <- significant_ranges(comparison)
  expect_identical(ranges$direction, c("below", "above"))
  expect_match(printed(comparison), "Domain 2 [(]a high.*rises with age")
  plot <- plot(comparison, parts = "2")
  expect_close(drawn(plot, "GeomPoint")[[1]]$y, 100 * as.vector(shares))
  expect_page(plot, "Rises with age")
  refuses(plot(comparison, "pairs"), "no pairs")
})

test_that("without a formula the shares get the exact permutation test", {
  old <- ifelse(plots$age > 5, "old", "young")
  comparison <- compare_groups(domains, old, plots$site)
  gaps <- abs(utils::combn(angles, 5, mean) - mean(angles))
  expect_equal(as.data.frame(comparison)$p[2], mean(gaps >= gaps[1] - 1e-12))
  expect_match(printed(comparison), "smaller in young; larger in old")
  expect_page(plot(comparison), "Larger in this group")
  one <- mark_domains(forest[[1]], k = 2, seed = 1)
  expect_refusal(compare_groups(one, ~age), "one pattern")
})

test_that("the legend says what a black share means", {
  comparison <- compare_groups(domains, ~ I(age > 5), "site", data = plots)
  expect_page(plot(comparison), "First level, or no significant difference")
})
