# Stores what GET's graph.fanova() gives for the tests' comparison of groups.
# Run from the top of the repository: Rscript data-raw/graph-fanova.R

helpers <- new.env(parent = asNamespace("limacomp"))
for (name in c("spaces", "samples")) {
  sys.source(sprintf("tests/testthat/helper-%s.R", name), helpers)
}
figures <- lapply(c("erl", "area"), function(type) {
  helpers$get_fanova(helpers$fanova_case(type))
})
utils::write.csv(
  do.call(rbind, figures), "tests/testthat/fixtures/graph-fanova.csv",
  row.names = FALSE
)
