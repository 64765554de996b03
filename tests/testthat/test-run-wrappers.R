test_that("R/run-wrappers.R is current (else run `make wrappers`)", {
  package <- asNamespace("limacomp")
  code <- .Call(package$wrap__make_limacomp_wrappers, TRUE, "limacomp")
  generated <- new.env()
  eval(parse(text = code, keep.source = FALSE), generated)

  calls_rust <- function(x) {
    is.function(x) && any(startsWith(all.names(body(x)), "wrap__"))
  }
  committed <- Filter(calls_rust, as.list(package))

  expect_setequal(names(committed), names(generated))
  for (name in intersect(names(committed), names(generated))) {
    expect_identical(deparse(committed[[name]]), deparse(generated[[name]]))
  }
})
