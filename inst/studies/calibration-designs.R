# The size of compare_groups() with a formula, where the tested term has no
# effect and something else has. Part of calibration.R, and it takes the same
# arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

# The marks of one layout are independent, so each is a study of its own.
marks_per_layout <- 100
images_each <- 4

# Half of the subjects are treated, and they are older. Their images are more
# often from the second batch. The other terms vary with those.
one_layout <- function(subjects) {
  subject <- rep(seq_len(subjects), each = images_each)
  treated <- subject %% 2 == 0
  age <- (stats::runif(subjects) + 0.5 * (seq_len(subjects) %% 2 == 0))[subject]
  after <- rep_len(c(FALSE, TRUE), length(subject))
  data.frame(
    subject, treated, age, after,
    stage = ordered(ceiling(3 * rank(age + treated) / length(age))),
    batch = stats::runif(length(subject)) < 0.25 + 0.5 * treated,
    depth = stats::runif(length(subject)) + 0.5 * after
  )
}

even <- function(count) stats::runif(count, 0, 2)
skewed <- function(count) stats::rlnorm(count)

# `own` draws the subjects' own contrasts, to which `cause` adds.
scenarios <- list(
  "Confounder of subjects" = list(
    term = ~treated, given = ~age, cause = "age", own = even
  ),
  "Confounder of samples" = list(
    term = ~treated, given = ~batch, cause = "batch",
    own = function(count) even(count) / 4
  ),
  "Pairs, with a confounder" = list(
    term = ~after, given = ~depth, cause = "depth", own = skewed
  ),
  "Skewed, with a confounder" = list(
    term = ~treated, given = ~age, cause = "age", own = skewed
  ),
  "Skewed, a trend" = list(
    term = ~stage, given = ~age, cause = "age", own = skewed
  )
)

# Noise on stripes, whose variance is the image's `contrast`. The variogram is
# linear in it, and its noise grows with it.
one_image <- function(contrast) {
  n <- 50
  x <- stats::runif(n)
  phases <- stats::runif(length(contrast), 0, 2)
  stripes <- t(sqrt(2 * contrast) * sinpi(outer(phases, 4 * x, "+")))
  marks <- as.data.frame(stripes + stats::rnorm(length(stripes)))
  spatstat.geom::ppp(x, stats::runif(n), marks = marks, check = FALSE)
}

one_scenario <- function(name, scenario, subjects, with_contrast) {
  images <- one_layout(subjects)
  own <- matrix(scenario$own(subjects * marks_per_layout), subjects)
  contrasts <- own[images$subject, ] + 3 * images[[scenario$cause]]
  curves <- limacomp::mark_gamma(
    apply(contrasts, 1, one_image, simplify = FALSE), "identity",
    breaks = 0:6 / 20
  )
  rejects <- function(null, given) {
    comparison <- limacomp::compare_groups(
      curves, scenario$term, images$subject, nsim = 199, data = images,
      given = given, adjust = "none"
    )
    p <- as.data.frame(comparison)$p
    shared$tally(name, paste(subjects, "subjects"), null, shared$rejects(p))
  }
  rbind(
    rejects("given", scenario$given),
    if (with_contrast) rejects("ignored", NULL)
  )
}

# Ignoring the confounder is shown for contrast, in fewer layouts.
run_study <- function(settings) {
  count <- shared$scaled_count(20, settings$size)
  tallies <- lapply(c(12, 30), function(subjects) {
    done <- 0
    shared$over_patterns("Designs", count, 1000 * subjects, function() {
      done <<- done + 1
      do.call(rbind, Map(
        one_scenario, names(scenarios), scenarios, subjects, done <= 2
      ))
    })
  })
  table <- shared$pool_tallies(do.call(rbind, tallies))
  table$held <- ifelse(table$null == "given", table$percent <= 7, NA)
  shared$save_table(table, settings, "calibration-designs", "Study designs")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
