# The papers' applications on stand-ins. None of these is a paper's own data, so
# the methods carry over and the findings do not.
# docs/studies.md lists the files.
#
#   Rscript inst/studies/stand-ins.R <data> [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

global_curves <- list(
  gamma = limacomp::mark_gamma, tau = limacomp::mark_tau,
  iota = limacomp::mark_iota
)

# A job is one stand-in's `name`, with the settings and the permutations `nsim`.
read_table <- function(job, file) {
  path <- file.path(job$data, job$name, file)
  utils::read.csv(path, na.strings = c("NA", "NULL"))
}

draw <- function(plot, job, label) {
  title <- sprintf("%s (a stand-in, not the paper's data): %s", job$name, label)
  name <- paste(job$name, gsub("[^a-z]+", "-", tolower(label)), sep = "-")
  shared$save_plot(plot + ggplot2::labs(title = title), job, name, 9, 6.5)
}

finding <- function(job, X, analysis, component, figure, value) {
  points <- spatstat.geom::npoints(X)
  data.frame(stand_in = job$name, points, analysis, component, figure, value)
}

global_test <- function(job, X, curves, label) {
  test <- limacomp::envelope_test(
    curves, job$nsim, combine = FALSE, adjust = "none", seed = 1
  )
  label <- paste("global", label)
  draw(plot(test), job, label)
  table <- as.data.frame(test)
  finding(job, X, label, table$component, "p", table$p)
}

# The papers' test, and beside it limacomp's default.
local_test <- function(job, X, curves, label) {
  papers <- limacomp::envelope_test(
    curves, job$nsim, null = "total", adjust = "none", seed = 1
  )
  default <- limacomp::envelope_test(curves, job$nsim, seed = 1)
  label <- paste("local", label)
  draw(plot(papers), job, paste(label, "total null"))
  draw(plot(papers, "ranges"), job, paste(label, "total null ranges"))
  draw(plot(default), job, paste(label, "conditional null"))
  table <- as.data.frame(default)
  shares <- c(
    "% significant, total null" = mean(as.data.frame(papers)$significant),
    "% significant, conditional null" = mean(shared$rejects(table$p)),
    "% significant, conditional null and BH" = mean(table$significant)
  )
  percent <- 100 * unname(shares)
  finding(job, X, label, table$component[1], names(shares), percent)
}

three_global_tests <- function(job, X, label, ...) {
  do.call(rbind, lapply(names(global_curves), function(name) {
    global_test(job, X, global_curves[[name]](X, ...), paste(name, label))
  }))
}

kappa_tests <- function(job, X, label, ...) {
  rbind(
    global_test(job, X, limacomp::mark_kappa(X, ...), label),
    local_test(job, X, limacomp::lima_kappa(X, ...), label)
  )
}

# For the business sectors of Castilla-La Mancha.
sectors <- function(job) {
  parts <- c("agriculture", "industry", "construction", "services")
  towns <- read_table(job, "clm_jobseekers_2013-01.csv")
  # Log-ratios need positive counts. The zeros are in the smallest villages.
  towns <- towns[rowSums(towns[parts] == 0) == 0, ]
  X <- limacomp::as_pattern(towns, c("x", "y"), parts, unit = "km")
  draw(limacomp::plot_marks(X, "clr"), job, "shares")
  rbind(
    three_global_tests(job, X, "whole", "clr", whole = TRUE),
    three_global_tests(job, X, "by part", "clr"),
    local_test(job, X, limacomp::lima_gamma(X, "clr"), "gamma"),
    local_test(job, X, limacomp::lima_tau(X, "clr"), "tau"),
    local_test(job, X, limacomp::lima_iota(X, "clr"), "iota")
  )
}

# For the crown and base of Finnish trees.
crowns <- function(job) {
  trees <- read_table(job, "wef_trees.csv")
  trees <- data.frame(
    x = trees$East_m, y = trees$North_m, crown = trees$Crown_depth_m,
    base = trees$Tree_height_m - trees$Crown_depth_m
  )
  trees <- stats::na.omit(trees)
  trees <- trees[trees$crown > 0 & trees$base > 0, ]
  X <- limacomp::as_pattern(trees, unit = "m")
  heights <- spatstat.geom::setmarks(X, trees$crown + trees$base)
  both <- limacomp::composition("ilr", total = TRUE)
  # The paper's plot is 40 m wide, so spatstat's rule stops its curves at 10 m.
  rbind(
    three_global_tests(job, X, "crown to base", "ilr", rmax = 10),
    three_global_tests(job, heights, "height", rmax = 10),
    three_global_tests(job, X, "with total", both, whole = TRUE, rmax = 10)
  )
}

# For the blackgums of Duke Forest: the same species, Nyssa sylvatica.
blackgums <- function(job) {
  stems <- read_table(job, "scbi_stems.csv")
  stems <- stems[stems$sp == "nysy" & !is.na(stems$dbh), ]
  # The paper has one diameter a tree, so a tree is its thickest stem.
  stems <- stems[order(-stems$dbh), ]
  trees <- stems[!duplicated(stems$tag), ]
  area <- spatstat.geom::owin(c(0, 400), c(0, 640))
  X <- limacomp::as_pattern(trees, marks = "dbh", window = area, unit = "m")
  kappa_tests(job, X, "kappa")
}

read_streets <- function(job) {
  saved <- new.env()
  load(file.path(job$data, "vancouver-trees", "Vancouver.rda"), saved)
  # As the network's authors did, keep the largest connected piece.
  piece <- spatstat.geom::connected(saved$Vancouver, what = "labels")
  largest <- piece == names(which.max(table(piece)))
  spatstat.linnet::thinNetwork(saved$Vancouver, retainvertices = largest)
}

# The largest gap to the authors' curve. They drop the pairs beyond the last
# distance and bin the rest, so the two ends are not compared.
gap_to_authors <- function(X, authors, bw) {
  ours <- limacomp::mark_kappa(X, r = authors$r, bw = bw)
  max(abs(ours$est - authors$kappa)[20:400])
}

# For the street crimes of Jersey City.
street_trees <- function(job) {
  streets <- read_streets(job)
  bandwidths <- c(AQUIFOLIUM = 183.53, ARNOLD = 210.03)
  do.call(rbind, lapply(names(bandwidths), function(species) {
    trees <- read_table(job, paste0(species, ".csv"))
    authors <- read_table(job, paste0(species, "_curve.csv"))
    X <- limacomp::as_pattern(trees, network = streets, unit = "m")
    label <- paste("kappa", tolower(species))
    gap <- gap_to_authors(X, authors, bandwidths[[species]])
    rbind(
      finding(job, X, paste("global", label), "mark", "gap to authors", gap),
      kappa_tests(job, X, label, rmax = max(authors$r))
    )
  }))
}

# For the function-valued marks: the paper's bike scheme, but departures a day
# in January 2022 in place of its trip durations in August.
bike_stations <- function(job) {
  stations <- read_table(job, "mobi_departures_2022-01.csv")
  days <- grep("^d[0-9]+$", names(stations), value = TRUE)
  # The streets are in EPSG:3348.
  degrees <- cbind(stations$lon, stations$lat)
  at <- sf::sf_project("EPSG:4326", "EPSG:3348", degrees)
  X <- limacomp::as_pattern(
    data.frame(x = at[, 1], y = at[, 2], stations[days]),
    network = read_streets(job), unit = "m"
  )
  kappa_tests(job, X, "kappa", limacomp::functional())
}

stand_ins <- list(
  "spain-sectors" = sectors, "wef-trees" = crowns, "scbi-stems" = blackgums,
  "vancouver-trees" = street_trees, "vancouver-mobi" = bike_stations
)

missing_folders <- function(name, data) {
  needed <- unique(c(name, if (name == "vancouver-mobi") "vancouver-trees"))
  needed[!dir.exists(file.path(data, needed))]
}

run_study <- function(settings) {
  if (is.null(settings$data)) {
    message("Skipping the stand-in applications: no data folder was given.")
    return(invisible())
  }
  nsim <- shared$scaled_nsim(999, settings$size)
  table <- do.call(rbind, lapply(names(stand_ins), function(name) {
    absent <- missing_folders(name, settings$data)
    if (length(absent) > 0) {
      message("Skipping ", name, ": there is no folder ", absent[1], ".")
      return(NULL)
    }
    stand_ins[[name]](c(settings, name = name, nsim = nsim))
  }))
  if (!is.null(table)) {
    title <- "Stand-ins, not the papers' data"
    shared$save_table(table, settings, "stand-ins", title)
  }
}

if (sys.nframe() == 0) run_study(shared$read_settings())
