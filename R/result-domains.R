# Printouts and tables of domains.

#' @export
summary.limacomp_domains <- function(object, ...) {
  object <- upgraded(object, "object")
  k <- nlevels(object$domain)
  domains <- data.frame(
    domain = factor(seq_len(k)), points = tabulate(object$domain),
    marked_by = domain_labels(object)
  )
  fields <- list(
    domains = domains, profiles = object$profiles, k = k, choice = object$choice
  )
  new_summary(c(fields, factor_fields(object)), "spatial domains", c(
    factor_lines(object), choice_lines(object),
    if (k > 1) {
      sprintf(
        "%d (%s points): %s", seq_len(k), big_number(domains$points),
        domains$marked_by
      )
    }
  ))
}

#' @export
as.data.frame.limacomp_domains <- function(x, ...) {
  x <- upgraded(x)
  point_table(x$setup$study, domain = x$domain, certainty = x$certainty)
}

choice_lines <- function(x) {
  choice <- x$choice
  if (nrow(choice) == 0) {
    return("One domain")
  }
  c(
    sprintf("Factors averaged over %d neighbours, up to borders", x$averaged),
    sprintf(
      "Domains: k = %d (%s), which explain %.0f%% of the factors' variance",
      nlevels(x$domain), how_set(x, "k"),
      100 * choice$explained[which.max(choice$score)]
    )
  )
}

# What a domain has says more than what it lacks, so low parts count half.
domain_labels <- function(x, width = Inf) {
  contrasts <- x$contrasts / (1 + (x$contrasts < 0))
  labels <- apply(contrasts, 1, standing_out, colnames(contrasts), width)
  unname(replace(labels, apply(abs(x$contrasts), 1, max) < 0.05, "average"))
}
