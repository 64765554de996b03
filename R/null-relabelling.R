# Random labelling: the marks change points.

relabelling_null <- function(keeps_focal) {
  new_null(
    relabels = TRUE, permutes = TRUE, keeps_focal = keeps_focal,
    request = function(test) {
      c(engine_permutations(test, keeps_focal), streams = uses_streams(test))
    },
    words = function(test) {
      list(
        label = "random labelling", text = paste(test$options$null, "null"),
        than = "than by chance"
      )
    }
  )
}

is_auto <- function(options) identical(options$nsim, "auto")

# Whether each point draws its own neighbours' marks, so that no permutation is
# stored. Schlather's means need whole ones.
uses_streams <- function(test) {
  is_auto(test$options) && is_local(test$setup) &&
    !identical(test$setup$stat, "schlather")
}
