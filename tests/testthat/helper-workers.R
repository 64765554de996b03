# Workers are new processes, which can load only an installed package.
skip_without_workers <- function() {
  testthat::skip_on_cran()
  path <- getNamespaceInfo("limacomp", "path")
  installed <- dir.exists(file.path(path, "Meta"))
  testthat::skip_if_not(installed, "limacomp is not installed")
}

local_plan <- function(..., env = parent.frame()) {
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep),
    .local_envir = env
  )
  old <- future::plan(...)
  withr::defer(future::plan(old), env)
}
