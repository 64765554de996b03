#' The regions of the map
#'
#' Divides the points into domains, the areas where the marks are alike: the
#' provinces of a soil survey, the stands of a forest, the layers and niches of
#' a tissue. A domain may have many separate patches, and samples share their
#' domains. The smoothing and the number of domains are chosen from the data.
#'
#' @inheritParams mark_factors
#' @param X What [mark_factors()] takes, or its result. With a result, only `k`,
#'   `seed` and `threads` apply, and `seed` is by default that of the factors.
#' @param k A whole number up to 100: how many domains to find. `NULL` chooses
#'   from 2 to 14.
#'
#' @section Method:
#' 1. [mark_factors()] finds the factors. If there is none, there is one domain.
#'    Each of the first 16 is multiplied by \eqn{v^{1/8} / \sqrt{1 - \rho}},
#'    where \eqn{\rho} is its autocorrelation, and v the coordinates' variance
#'    that it explains.
#' 2. The factors are averaged over each point and its 3w nearest, with the
#'    weight \eqn{e^{-j/w}} for the j-th. Noisy marks are smoothed more: with m
#'    `neighbours` and \eqn{u = (1 - \rho_1) / \rho_1}, the width w is the
#'    smaller of \eqn{10 \sqrt{m u}} and \eqn{100 u}. It is at most a twelfth of
#'    a usual sample, and between 2 and 64.
#' 3. That average stops at borders (Tomasi and Manduchi, 1998). A first one has
#'    a third of the width. In each of three passes a neighbour's weight is then
#'    divided by \eqn{(1 + d / (9 d_0))^2}. Here d is the squared difference of
#'    the two points' last averages, and \eqn{d_0} its median between neighbours
#'    in the first, raised in proportion where the marks are noisier than usual.
#' 4. A Gaussian mixture with one shared covariance is fitted to the averages of
#'    up to 5,000 points, from 12 starts. Six are k-means. Six merge many small
#'    clusters by Ward's rule, with a reward for the border that vanishes.
#' 5. The mixture with the largest \eqn{V / max V - 4 c B} wins. V is the share
#'    of the unaveraged factors' variance that its domains explain, once each
#'    point's vector of factors is cut to the median length. B is the share of
#'    pairs, of a point and one of its six nearest, that a border parts. c is
#'    w / 16, kept between 0.4 and 1. A point's domain is its likeliest, and
#'    domain 1 is the largest.
#' 6. Without `k`, the number of domains is the one with the largest
#'    \eqn{V / max V - 0.04 c k}.
#'
#' @section What domains do not say:
#' Domains describe, and test nothing. A smooth gradient with no borders is cut
#' into domains all the same, often ten or so, so look at the maps of the
#' factors too. `certainty` comes from the averages, and is near 1 except at
#' borders; it is no probability that the domain is real. Where two maps fit
#' about as well, another `seed` may give the other. Marks that change smoothly
#' have no true `k`: five to nine are chosen for [jura_soil], depending on the
#' seed. `plot(x, "k")` shows how
#' clear the choice of `k` was.
#'
#' @section Domains as strata:
#' `envelope_test(curves, strata = domains)` moves marks within domains only,
#' and so asks whether there is dependence beyond them. That is exact if the
#' domains come from other marks: sizes within the stands that the species
#' define, say. If they come from the marks that are tested it is circular. The
#' borders were then fitted to those marks, and the p-values are only a rough
#' guide.
#'
#' @return A list of class `limacomp_domains`, with methods:
#' * `as.data.frame()`: a row for each point, with `point` (its row in `X`),
#'   `x`, `y`, `domain` (a factor), `certainty`, and `sample` if there are
#'   several.
#' * `summary()`: `domains` (a data frame of `domain`, `points` and `marked_by`,
#'   the parts that stand out most), `profiles`, `k`, `choice` (a data frame of
#'   `k`, `explained`, `border` and `score`: V, B and step 6), and all that the
#'   summary of the factors has. `profiles` is a matrix, domain by part, of the
#'   marks' means. They are shares for compositions, categories and root shares.
#' * [plot()][plot.limacomp_domains] and
#'   [sf::st_as_sf()][st_as_sf.limacomp_domains].
#' @references Tomasi, C. and Manduchi, R. (1998). Bilateral filtering for gray
#'   and color images. *Sixth International Conference on Computer Vision*,
#'   839–846.
#' @examples
#' domains <- mark_domains(jura_soil, "clr", seed = 1)
#' domains
#' plot(domains)
#' round(summary(domains)$profiles, 3)
#' @export
mark_domains <- function(X, transform = NULL, ..., k = NULL, features = NULL,
                         parts = NULL, neighbours = NULL, given = NULL,
                         data = NULL, align = NULL, seed = NULL, threads = NULL,
                         factors = NULL) {
  check_transform_dots(..., .transform = if (!is_string(transform)) transform)
  threads <- thread_count(threads)
  if (!missing(X) && inherits(X, "limacomp_factors")) {
    refuse_given(
      list(
        transform = transform, features = features, parts = parts,
        neighbours = neighbours, given = given, data = data, align = align,
        factors = factors
      ),
      "does not apply, since {.arg X} holds factors already",
      "Give it to {.fn mark_factors}."
    )
    found <- upgraded(X, "X")
    k <- check_domain_count(k, found$setup$study)
  } else {
    marks <- factor_marks(X, transform, features, parts, given, data)
    k <- check_domain_count(k, marks$setup$study)
    found <- find_factors(marks, neighbours, align, factors, seed, threads)
  }
  find_domains(found, k, choose_seed(seed %||% found$seed), threads)
}

check_domain_count <- function(k, study) {
  if (is.null(k)) {
    return(NULL)
  }
  k <- check_count(k, "k")
  if (k > sum(study$sizes)) {
    stop_input(c(
      "{.arg k} is {big_number(k)}, but {.arg X} has only
       {big_number(sum(study$sizes))} points.",
      i = "Give a smaller {.arg k}, or leave it out to have it chosen."
    ), class = "too_few")
  }
  check_at_most(k, 100, "k")
}

find_domains <- function(factors, k, seed, threads) {
  study <- factors$setup$study
  n <- sum(study$sizes)
  found <- list(domain = rep(1, n), certainty = rep(1, n))
  tried <- integer()
  if (ncol(factors$scores) == 0) {
    tell_no_factor(factors, "There is one domain")
  } else if (!identical(k, 1L)) {
    tried <- k %||% 2:min(14L, n)
    found <- run_task("domains", list(
      samples = engine_samples(study), scores = factors$scores,
      scales = factor_scales(factors),
      autocorrelation = factors$autocorrelations[1],
      neighbours = factors$neighbours, k = tried, seed = seed
    ), threads, "Finding domains")
    warn_if_fewer(max(found$domain), k)
  }
  domain <- factor(as.integer(found$domain))
  about <- setdiff(names(factors), c("parts", "scores", "chosen", "seed"))
  structure(c(factors[about], domain_profiles(factors$parts, domain), list(
    domain = domain, certainty = found$certainty, averaged = found$averaged,
    choice = data.frame(
      k = tried, explained = as.double(found$explained),
      border = as.double(found$border), score = as.double(found$score)
    ),
    chosen = c(factors$chosen, k = is.null(k)), seed = seed
  )), class = "limacomp_domains")
}

# A factor counts by how clean it is, and a little by how much of the marks it
# carries, which keeps a rare type's few clumps from leading.
factor_scales <- function(factors) {
  noise <- pmax(1 - factor_autocorrelations(factors), 0.02)
  (factors$variances / max(factors$variances))^(1 / 8) / sqrt(noise)
}

warn_if_fewer <- function(found, k) {
  if (isTRUE(found < k)) {
    warn_user(c(
      "Found {found} domain{?s}, and not {k}: the others would have no point.",
      i = "Give a smaller {.arg k}, or leave it out to have it chosen."
    ), class = "domains")
  }
}

# Domain by part: the `profiles`, and their `contrasts` with the whole study in
# standard deviations. Shares are contrasted by their roots, which are less
# skewed.
domain_profiles <- function(parts, domain) {
  n <- length(domain)
  sizes <- tabulate(domain)
  codes <- as.integer(domain)
  each <- Map(function(points, values, as_root) {
    centre <- sum(values) / n
    squares <- sum((values - centre)^2) + (n - length(values)) * centre^2
    spread <- sqrt(squares / n)
    if (spread <= 1e-12 * abs(centre)) spread <- Inf
    # The zeros give each domain a row.
    means <- rowsum(
      rbind(cbind(values, values^2), matrix(0, length(sizes), 2)),
      c(codes[points], seq_along(sizes))
    ) / sizes
    c(means[, 1 + as_root], (means[, 1] - centre) / spread)
  }, parts$points, parts$values, parts$as_root)
  each <- matrix(unlist(each), ncol = length(each))
  dimnames(each) <- list(rep(levels(domain), 2), parts$names)
  half <- function(rows) each[rows, , drop = FALSE]
  list(
    profiles = half(seq_along(sizes)), contrasts = half(-seq_along(sizes)),
    are_shares = all(parts$as_root)
  )
}

# For each sample of another `study` of the same points, their domains.
domain_strata <- function(domains, study) {
  domains <- upgraded(domains, "strata")
  own <- domains$setup$study
  by_row <- own$one_table && study$one_table
  index <- sample_index(own)
  original <- stacked_field(own$samples, "original")
  each_sample(study$samples, function(sample, name) {
    among <- which(by_row | index %in% match(name, names(own$samples)))
    at <- among[match(sample$rows, own$rows[among])]
    moved <- original[at, ] != sample$original
    if (all(is.na(at)) || any(moved, na.rm = TRUE)) {
      stop_input(c(
        "The domains in {.arg strata} are not those of these points.",
        i = "Find them in the same pattern, or the same list of samples."
      ))
    }
    domains$domain[at]
  }, names(study$samples) %||% NA)
}
