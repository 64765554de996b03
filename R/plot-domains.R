#' Map the domains, or show their profiles
#'
#' @param x,object The result of [mark_domains()].
#' @param type A string:
#' * `"map"`: each point in its domain's colour. The legend names the parts that
#'   stand out most in each.
#' * `"profiles"`: a heat map of each domain's mean marks. Its colour is the
#'   difference from the whole study, in standard deviations; for shares, of
#'   their square roots.
#' * `"k"`: the variance that each number of domains explains, and the choice.
#' @param ... Must be empty.
#' @param parts For `"profiles"`, a character vector: the parts to show. `NULL`
#'   is all, or of more than 40 those that mark the domains.
#' @param sample For a map of several samples, a character vector: those to
#'   show. `NULL` is the first 12.
#' @param borders `TRUE` draws lines between the domains of a map in the plane.
#' @return A ggplot.
#' @examples
#' domains <- mark_domains(jura_soil, "clr", seed = 1)
#' plot(domains)
#' plot(domains, "profiles")
#' plot(domains, "k")
#' @export
plot.limacomp_domains <- function(x, type = "map", ..., parts = NULL,
                                  sample = NULL, borders = TRUE) {
  check_dots(...)
  x <- upgraded(x)
  type <- check_choice(type, c("map", "profiles", "k"), "type")
  refuse_idle(type, list(
    parts = if (!is.null(parts)) "profiles",
    sample = if (!is.null(sample)) "map",
    borders = if (!missing(borders)) "map"
  ))
  switch(type,
    map = plot_domain_map(x, sample, check_flag(borders, "borders")),
    profiles = plot_profiles(x, parts),
    k = plot_domain_counts(x)
  )
}

#' @rdname plot.limacomp_domains
#' @export
autoplot.limacomp_domains <- function(object, ...) plot(object, ...)

plot_domain_map <- function(x, sample, borders) {
  view <- point_view(x, sample, most_samples(1))
  space <- map_space(view)
  domain <- as.integer(x$domain)[view$points]
  k <- nlevels(x$domain)
  subtitle <- if (k > 1) {
    sprintf(
      "k = %d (%s), from %s", k, how_set(x, "k"),
      cli::pluralize("{ncol(x$loadings)} factor{?s}")
    )
  } else if (ncol(x$loadings) == 0) {
    paste("One domain, since", no_factor_reason(x))
  }
  plot <- point_map(space, cbind(all = domain), domain_shades(x, domain)) +
    (if (borders) border_layer(space, domain))
  with_text(plot, plot_title("domains", view, NULL), subtitle)
}

# The legend has all domains, so that colours hold from one sample to the next.
domain_shades <- function(x, domain) {
  k <- nlevels(x$domain)
  more <- max(0, k - length(class_colours))
  colours <- c(class_colours, grDevices::hcl.colors(more, "Dark 3"))[seq_len(k)]
  names(colours) <- seq_len(k)
  labels <- seq_len(k)
  if (k %in% 2:20) labels <- paste0(labels, ": ", domain_labels(x, 25))
  labels <- vapply(labels, function(x) wrap_text(as.character(x), 30), "")
  keys <- list(shape = 22, size = 3.6)
  list(
    # Small domains go on top.
    points = data.frame(shade = as.character(domain), rank = domain),
    scale = function(paint) key_scale(paint, colours, labels, keys, "Domain"),
    height = 0.3 + min(k, 20) / 6
  )
}

plot_profiles <- function(x, parts) {
  parts <- heat_parts(x$contrasts, parts)
  means <- x$profiles[, parts$names, drop = FALSE]
  if (x$are_shares) means <- 100 * means
  text <- short_number(signif(means, 2))
  if (nrow(means) * (max(nchar(text)) + 1) > 80) text <- NULL
  plot <- x$contrasts[, parts$names, drop = FALSE] |>
    heat_map("Domain", "SDs from\nthe mean", 2, text)
  with_text(plot, plot_title("profiles of the domains", x, NULL), notes = c(
    if (!is.null(text)) {
      paste("Numbers: the mean", if (x$are_shares) "share in %." else "mark.")
    },
    parts$note
  ))
}

plot_domain_counts <- function(x) {
  choice <- x$choice
  if (nrow(choice) < 2) {
    stop_input(c(
      "There was no choice of {.arg k} to plot.",
      i = if (ncol(x$loadings) == 0) {
        "There is one domain, since {no_factor_reason(x)}."
      } else {
        "Leave {.arg k} out of {.fn mark_domains}."
      }
    ))
  }
  best <- choice[which.max(choice$score), ]
  plot <- ggplot2::ggplot(choice) +
    ggplot2::aes(.data$k, 100 * .data$explained) +
    ggplot2::geom_line(colour = "grey45") +
    ggplot2::geom_point(colour = "grey25") +
    ggplot2::geom_point(data = best, colour = "#E8710A", size = 3.5) +
    ggplot2::scale_x_continuous(breaks = choice$k) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(x = "Number of domains k", y = "Variance explained (%)") +
    plot_theme()
  with_text(
    plot, "the choice of k", sprintf("k = %d: more add little.", best$k),
    "A curve with no bend means gradients, and not regions with borders."
  )
}
