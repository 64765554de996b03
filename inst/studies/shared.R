# What the study scripts share. Each loads this file from the installed package,
# so that it runs from any folder.

load_script <- function(name) {
  script <- new.env(parent = globalenv())
  file <- system.file("studies", name, package = "limacomp", mustWork = TRUE)
  sys.source(file, script)
  script
}

# Reads `[data folder] [--out=folder] [--size=fraction]`.
read_settings <- function(args = commandArgs(trailingOnly = TRUE)) {
  named <- grepl("^--(out|size)=.", args)
  data <- args[!named]
  if (length(data) > 1 || any(startsWith(data, "--"))) {
    stop("Usage: [data folder] [--out=folder] [--size=fraction]", call. = FALSE)
  }
  if (length(data) == 1 && !dir.exists(data)) {
    stop("There is no data folder ", data, call. = FALSE)
  }
  option <- function(name, default) {
    prefix <- paste0("^--", name, "=")
    c(sub(prefix, "", grep(prefix, args, value = TRUE)), default)[1]
  }
  size <- suppressWarnings(as.numeric(option("size", "1")))
  if (is.na(size) || size <= 0 || size > 1) {
    stop("--size must be above 0 and at most 1.", call. = FALSE)
  }
  list(
    data = if (length(data) == 1) data, size = size,
    out = option("out", file.path("build", "studies"))
  )
}

# Simulation ----

# A standard error needs two patterns.
scaled_count <- function(count, size) max(2, round(count * size))

# Each pattern has its own seed, so a trial is the start of the full run.
over_patterns <- function(label, count, seed, one_pattern) {
  rows <- lapply(seq_len(count), function(i) {
    if (i %% 50 == 0) message(label, ": pattern ", i, " of ", count)
    set.seed(seed + i)
    cbind(pattern = i, one_pattern())
  })
  do.call(rbind, rows)
}

disc_radius <- 0.075

# Whole and apart, so that they cover the papers' 3.5% of the unit square.
random_discs <- function() {
  repeat {
    centres <- matrix(stats::runif(4, disc_radius, 1 - disc_radius), 2)
    if (stats::dist(centres) > 2 * disc_radius) {
      return(centres)
    }
  }
}

# The pattern that a study's scenarios share. `disc` is 1, 2, or 0 for neither.
disc_layout <- function(intensity = 500) {
  X <- spatstat.random::rpoispp(intensity)
  centres <- random_discs()
  to_centre <- spatstat.geom::crossdist(X$x, X$y, centres[, 1], centres[, 2])
  list(
    X = X, disc = drop((to_centre <= disc_radius) %*% 1:2),
    to_discs = pmin(to_centre[, 1], to_centre[, 2]) - disc_radius
  )
}

nulls <- c(total = "total", conditional = "conditional")

# The papers do not adjust across points.
p_values <- function(curves, nsim, ...) {
  test <- limacomp::envelope_test(curves, nsim, adjust = "none", ...)
  as.data.frame(test)$p
}

rejects <- function(p) !is.na(p) & p <= 0.05

# One pattern's share of a figure: how many of `hits` are true.
tally <- function(scenario, figure, null, hits) {
  data.frame(scenario, figure, null, hits = sum(hits), of = length(hits))
}

# Pools the tallies. The points of one pattern are dependent, so the standard
# error is that of a ratio across patterns.
pool_tallies <- function(tallies) {
  keys <- c("scenario", "figure", "null")
  key <- do.call(paste, tallies[keys])
  rows <- lapply(split(tallies, factor(key, unique(key))), function(group) {
    rate <- sum(group$hits) / sum(group$of)
    se <- stats::sd(group$hits - rate * group$of) /
      (mean(group$of) * sqrt(nrow(group)))
    cbind(group[1, keys], patterns = nrow(group), percent = 100 * rate,
          se = 100 * se)
  })
  do.call(rbind, c(rows, make.row.names = FALSE))
}

# `published` is named "scenario: figure", and the papers use the total null.
beside_published <- function(table, published) {
  value <- unname(published[paste0(table$scenario, ": ", table$figure)])
  cbind(table, published = ifelse(table$null == "total", value, NA))
}

# `held` is NA for a figure that has no bound.
judge <- function(held) {
  if (!all(held, na.rm = TRUE)) {
    message("Out of bounds: the rows where `held` is FALSE.")
    quit(status = 1)
  }
}

# Output ----

output_file <- function(settings, name, extension) {
  dir.create(settings$out, showWarnings = FALSE, recursive = TRUE)
  file.path(settings$out, paste0(name, extension))
}

save_table <- function(table, settings, name, title = NULL) {
  file <- output_file(settings, name, ".csv")
  utils::write.csv(table, file, row.names = FALSE)
  if (!is.null(title)) {
    old <- options(width = 160)
    on.exit(options(old))
    cat("\n", title, "\n\n", sep = "")
    print(table, digits = 3, row.names = FALSE, right = FALSE)
  }
  invisible(table)
}

save_plot <- function(plot, settings, name, width = 8, height = 6) {
  ggplot2::ggsave(
    output_file(settings, name, ".png"), plot,
    width = width, height = height, dpi = 110, bg = "white"
  )
}

rate_plot <- function(table, title) {
  table$figure <- factor(table$figure, rev(unique(table$figure)))
  table$low <- pmax(table$percent - 2 * table$se, 0)
  table$high <- pmin(table$percent + 2 * table$se, 100)
  columns <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))
  ggplot2::ggplot(table, columns(x = "percent", y = "figure")) +
    ggplot2::geom_vline(xintercept = 5, colour = "grey70") +
    ggplot2::geom_pointrange(
      columns(xmin = "low", xmax = "high", colour = "null"),
      position = ggplot2::position_dodge(0.6), size = 0.25
    ) +
    ggplot2::geom_point(columns(x = "published"), shape = 4, na.rm = TRUE) +
    ggplot2::facet_grid(scenario ~ ., scales = "free_y", space = "free_y") +
    ggplot2::labs(
      title = title, x = "Significant (%)", y = NULL,
      caption = "Bars: two standard errors. Crosses: published. Line: 5%."
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      strip.text.y = ggplot2::element_text(angle = 0),
      plot.title.position = "plot"
    )
}

report_simulation <- function(tallies, published, settings, name, title) {
  save_table(tallies, settings, paste0(name, "-patterns"))
  table <- beside_published(pool_tallies(tallies), published)
  save_table(table, settings, name, title)
  save_plot(rate_plot(table, title), settings, name)
  invisible(table)
}

# Applications ----

# Fewer than 39 permutations leave a 95% envelope next to nothing to exclude.
scaled_nsim <- function(nsim, size) max(39, round(nsim * size))

# A global test's significant ranges, as "below 0 to 14.8; above 20 to 25".
describe_ranges <- function(test) {
  ranges <- limacomp::significant_ranges(test)
  each <- sprintf("%s %.3g to %.3g", ranges$direction, ranges$from, ranges$to)
  paste(each, collapse = "; ")
}
