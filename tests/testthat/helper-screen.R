# Points and features for the tests of screens and of their input.

# Spots with barcodes, and their counts as gene by spot. The genes are common,
# rare enough for the engine's sparse sums, and patterned or not.
small_tissue <- function(side = 12) {
  withr::local_seed(1)
  spots <- expand.grid(x = 100 * seq_len(side), y = 100 * seq_len(side))
  n <- nrow(spots)
  spots$barcode <- sprintf("spot-%03d", seq_len(n))
  spots$layer <- ifelse(spots$y > 50 * side, "outer", "inner")
  counts <- rbind(
    wave = rpois(n, 3 * exp(sin(spots$x / 150))), flat = rpois(n, 4),
    thin = rpois(n, 0.4), clump = replace(numeric(n), c(1:3, side + 1:2), 2:6),
    stray = replace(numeric(n), sample(n, 5), 1),
    single = replace(numeric(n), 30, 7), rest = 1 + rpois(n, 30)
  )
  colnames(counts) <- spots$barcode
  list(spots = spots, counts = counts, X = as_pattern(spots))
}

quiet_screen <- function(..., nsim = 99, seed = 1) {
  suppressWarnings(
    suppressMessages(mark_screen(..., nsim = nsim, seed = seed)),
    classes = "limacomp_warning_dominated"
  )
}

screen_table <- function(...) as.data.frame(quiet_screen(...))
