# The totals of compositions, and whether they are counts that are too uneven
# for their shares to be exchangeable.

# `encoded` has an element for each composition.
totals_of <- function(encoded) {
  all <- Filter(Negate(is.null), lapply(encoded, `[[`, "totals"))
  if (length(all) > 0) Find(function(x) x$are_counts, all) %||% all[[1]]
}

describe_totals <- function(parts, total, closed) {
  if (ncol(parts) < 2 || any(total < 0)) {
    return(NULL)
  }
  are_counts <- closed && all(parts == trunc(parts))
  list(
    values = unname(total), are_counts = are_counts,
    are_uneven = are_counts && noise_is_uneven(parts)
  )
}

# The small totals are small, the large ones three times that, and at the small
# ones counting noise is a twentieth or more of the shares' spread.
noise_is_uneven <- function(counts) {
  totals <- rowSums(counts)
  ends <- stats::quantile(totals, c(0.1, 0.9), names = FALSE)
  if (ends[1] > 500 || ends[2] < 3 * ends[1]) {
    return(FALSE)
  }
  shares <- counts[, colSums(counts) > 0, drop = FALSE] / totals
  pearson <- sum(colMeans(centre_columns(shares)^2) / colMeans(shares))
  (ncol(shares) - 1) / ends[1] >= pearson / 20
}
