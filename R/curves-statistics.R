# The statistics. Each has a `global` and a `local` function of the moments `m`
# (see R/curves-moments.R), which returns `new_terms()`. A string in their place
# says why there is none. `whole` marks those that add up over coordinates.

centred_terms <- function(m) {
  new_terms(
    "product", m$a$centred, m$b$centred, covariance(m),
    shaky = covariance_near_zero(m)
  )
}

# a (b - mean of the others)
local_iota_terms <- function(m) {
  new_terms(
    "product", m$a$x, m$b$centred,
    offset = -m$a$x * mean_of_others(m$b$centred, m$b)
  )
}

beisbart_terms <- function(m, a, b) {
  new_terms(
    "sum", m$a$x, m$b$x, cancel(a + b, abs(a) + abs(b)),
    shaky = near_zero(m$a$mean + m$b$mean, m$a$variance + m$b$variance, m$a$n)
  )
}

statistics <- list(
  product = list(
    title = "mean product", symbol = "tau", whole = TRUE,
    normalised = list(title = "mark correlation", symbol = "kappa"),
    global = function(m) {
      new_terms(
        "product", m$a$x, m$b$x, m$a$mean * m$b$mean,
        shaky = mean_near_zero(m$a) | mean_near_zero(m$b)
      )
    },
    local = function(m) {
      new_terms(
        "product", m$a$x, m$b$x, m$a$x * others_mean(m$b),
        shaky = mean_near_zero(m$b)
      )
    }
  ),
  variogram = list(
    title = "mark variogram", symbol = "gamma", whole = TRUE,
    global = function(m) {
      squares <- m$a$variance + m$b$variance + (m$a$mean - m$b$mean)^2
      new_terms("half_square", m$a$x, m$b$x, squares / 2)
    },
    local = function(m) {
      # Centred first, or a huge mean would swamp a small spread.
      shift <- mean_of_others(m$b$centred, m$b)
      a <- m$a$centred + each_point(m$a$mean - m$b$mean, m$a)
      spread <- pmax(mean_of_others(m$b$centred^2, m$b) - shift^2, 0)
      new_terms("half_square", m$a$x, m$b$x, ((a - shift)^2 + spread) / 2)
    }
  ),
  cross_variogram = list(
    title = "cross variogram", symbol = "gamma", whole = TRUE,
    global = function(m) cross_variogram_terms(m, statistics$variogram$global),
    local = function(m) cross_variogram_terms(m, statistics$variogram$local)
  ),
  shimatani = list(
    title = "Shimatani's I", symbol = "iota", whole = TRUE, centred = TRUE,
    global = centred_terms, local = local_iota_terms
  ),
  moran = list(
    title = "Moran's I", symbol = "I", whole = TRUE, centred = TRUE,
    global = centred_terms, local = centred_terms
  ),
  schlather = list(
    title = "Schlather's I", symbol = "I", whole = TRUE, centred = TRUE,
    running_mean = TRUE,
    global = centred_terms,
    local = function(m) new_terms("product", m$a$x, m$b$centred)
  ),
  isham = list(
    title = "Isham's mark covariance", symbol = "C", whole = TRUE,
    centred = TRUE,
    global = function(m) {
      new_terms(
        "product", m$a$x, m$b$x, covariance(m), -m$a$mean * m$b$mean,
        shaky = covariance_near_zero(m)
      )
    },
    local = local_iota_terms
  ),
  beisbart = list(
    title = "Beisbart's mean sum", symbol = "beta",
    global = function(m) beisbart_terms(m, m$a$mean, m$b$mean),
    local = function(m) beisbart_terms(m, m$a$x, others_mean(m$b))
  ),
  focal = list(
    title = "mean focal mark", symbol = "mu",
    global = function(m) {
      new_terms("focal", m$a$x, m$b$x, m$a$mean, shaky = mean_near_zero(m$a))
    },
    local = "at one point it would be that point's own mark at every distance"
  ),
  neighbour = list(
    title = "mean neighbour's mark", symbol = "mu",
    global = function(m) {
      new_terms(
        "neighbour", m$a$x, m$b$x, m$b$mean,
        shaky = mean_near_zero(m$b)
      )
    },
    local = function(m) {
      new_terms(
        "neighbour", m$a$x, m$b$x, others_mean(m$b),
        shaky = mean_near_zero(m$b)
      )
    }
  ),
  differentiation = all_pairs_statistic(
    "mark differentiation", "Delta", "differentiation", differentiation_sums
  )
)

statistic_of <- function(stat) {
  if (is.function(stat)) user_statistic(stat) else statistics[[stat]]
}

check_statistic <- function(stat, family, whole) {
  if (!is.function(stat)) {
    greek <- c(tau = "product", kappa = "product", gamma = "variogram",
               iota = "shimatani")
    mistaken <- c(names(greek), transform_names())
    if (is_string(stat) && stat %in% mistaken) {
      stop_input(c(
        "{.arg stat} cannot be {.val {stat}}.",
        i = if (stat %in% names(greek)) {
          "Did you mean {.val {greek[[stat]]}}?"
        } else {
          "Did you mean {.code transform = \"{stat}\"}?"
        }
      ))
    }
    check_choice(stat, names(statistics), "stat")
  }
  statistic <- statistic_of(stat)
  if (family == "local" && is.character(statistic$local)) {
    stop_input(c(
      "{.val {stat}} has no local curve: {statistic$local}.",
      i = "Use {.fn mark_cor}, or {.code stat = \"neighbour\"}."
    ), class = "meaningless")
  }
  if (whole && is.null(statistic$whole)) {
    usable <- Filter(function(s) isTRUE(s$whole), statistics)
    stop_input(c(
      "This {.arg stat} ({statistic$title}) has no whole curve, since its sum
       over the coordinates depends on the basis.",
      i = "Leave {.arg whole} out, or use one of {.val {usable}}."
    ), class = "meaningless", usable = names(usable))
  }
  stat
}

# Whether `normalise` is "sd". Otherwise it must be a flag.
check_by_sd <- function(normalise, stat) {
  if (!is.character(normalise)) {
    check_flag(normalise, "normalise")
    return(FALSE)
  }
  if (!identical(unname(normalise), "sd")) {
    stop_input(
      "{.arg normalise} must be TRUE or FALSE, or {.val sd}, not
       {describe(normalise)}."
    )
  }
  centred <- Filter(function(s) isTRUE(s$centred), statistics)
  usable <- c(names(centred), "cross_variogram")
  if (is.function(stat) || !stat %in% usable) {
    stop_input(c(
      "{.code normalise = \"sd\"} is for statistics on the scale of a
       covariance: {.val {usable}}.",
      i = "Use one of those, or {.code normalise = TRUE}."
    ), class = "meaningless")
  }
  TRUE
}
