# A screen with `given`. The engine takes each feature's fit off its values as it
# comes to them, so the matrix of residuals is never held.

# The `input` without the features that are mark columns with another use.
without_covariates <- function(input, columns) {
  features <- input$features
  stays <- !features$names %in% columns
  if (!any(stays)) {
    stop_input(c(
      "The formulas name all numeric marks of {.arg X}, so none is left to
       screen.",
      i = "Give the {.arg features}, or name fewer columns."
    ), class = "marks")
  }
  fields <- c("names", "points", "values")
  input$features[fields] <- lapply(features[fields], `[`, stays)
  input
}

# Adds the `coefficients`, and the shares `explained`. A feature that the
# covariates explain in full is left constant.
with_feature_fits <- function(marks, setup) {
  fits <- feature_fits(marks, setup)
  fits$explained[!marks$tested] <- NA
  marks$constant <- marks$constant | marks$tested & fits$explained > 1 - 1e-12
  marks$tested <- marks$tested & !marks$constant
  c(marks, fits)
}
