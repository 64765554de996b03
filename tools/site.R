# Builds the website from the installed package.

# pkgdown would otherwise fail offline, asking whether the package is on CRAN.
options(pkgdown.internet = FALSE)

# Never into pkgdown's default, docs/, which is kept by hand.
pkgdown::build_site(
  override = list(destination = "build/site"),
  install = FALSE, new_process = FALSE, preview = FALSE
)
