# spatstat bins the distances and drops the pairs beyond rmax, so its curves
# are comparable only away from both ends.
expect_like_spatstat <- function(ours, theirs, column) {
  bw <- summary(ours)$bw
  inner <- ours$r >= 2 * bw & ours$r <= max(ours$r) - 4 * bw
  expect_close(ours$est[inner], theirs[[column]][inner], 1e-3)
}

test_that("curves agree with markcorr and markvario on longleaf", {
  skip_if_not_installed("spatstat.data")
  X <- spatstat.data::longleaf
  columns <- c(none = "un", translate = "trans", isotropic = "iso")
  for (correction in names(columns)) {
    kappa <- spatstat.explore::markcorr(X, correction = correction)
    gamma <- spatstat.explore::markvario(X, correction = correction)
    expect_like_spatstat(
      mark_kappa(X, r = kappa$r, correction = correction),
      kappa, columns[[correction]]
    )
    ours <- mark_gamma(X, r = gamma$r, correction = correction)
    expect_like_spatstat(ours, gamma, columns[[correction]])
    expect_close(ours$theo, gamma$theo)
  }
  expect_equal(max(mark_gamma(X)$r), max(gamma$r))
})
