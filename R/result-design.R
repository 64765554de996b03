# A comparison in words: what was compared, given what, and what was found.

compared_title <- function(comparison) {
  if (compares_domains(comparison)) {
    "shares of the domains"
  } else {
    setup_title(comparison$setup)
  }
}

domain_lines <- function(setup) {
  c(samples_line(setup), points_line(setup), sprintf(
    "%d domains, each as the arcsine root of its share of the points",
    length(setup$components$names)
  ))
}

design_lines <- function(comparison) {
  tested <- !is.na(comparison$results$p)
  counted <- tested | !has_formula(comparison) | !any(tested)
  sizes <- group_sizes(comparison)[, counted, drop = FALSE]
  groups <- sprintf("%s (%s)", rownames(sizes), apply(sizes, 1, count_range))
  if (!has_formula(comparison)) {
    return(paste0("Groups (subjects): ", some_of(groups, 8)))
  }
  about <- comparison$about
  c(
    paste0("Compared (subjects): ", switch(about$kind,
      factor = sprintf(
        "%s, %s against %s", about$name, some_of(groups[-1], 8), groups[1]
      ),
      trend = sprintf(
        "the trend in %s, along %s", about$name, some_of(groups, 8)
      ),
      slope = sprintf(
        "the slope in %s, from %s (%s)", slope_name(comparison),
        paste(slope_ends(comparison), collapse = " to "),
        count_range(comparison$results$subjects[counted])
      )
    )),
    if (about$others > 0) {
      cli::pluralize("{about$others} sample{?s} of other levels left out")
    },
    paste("Given:", given_text(about) %||% "nothing")
  )
}

slope_name <- function(comparison) {
  paste0(comparison$about$name, if (is_per_day(comparison)) " per day")
}

slope_ends <- function(comparison) {
  values <- comparison$about$columns
  if (is_per_day(comparison)) {
    rownames(values)[c(1, nrow(values))]
  } else {
    short_number(range(values))
  }
}

permuted_text <- function(comparison, count) {
  about <- comparison[["about"]]
  paste0(
    if (length(about$given) > 0) "the residuals ",
    if (isTRUE(about$paired)) {
      paste0(if (length(about$given) == 0) "the curves ", "within each of ")
    } else if (length(about$given) > 0) {
      "of "
    },
    count, " subjects"
  )
}

# What it means that the joined curve `name` is above its envelope, or below.
direction_text <- function(comparison, name, above) {
  about <- comparison[["about"]]
  more <- if (compares_domains(comparison)) {
    ifelse(above, "larger", "smaller")
  } else {
    ifelse(above, "higher", "lower")
  }
  if (is.null(about)) {
    sprintf("%s in %s", more, name)
  } else if (about$kind == "factor") {
    sprintf("%s in %s than in %s", more, name, rownames(about$columns)[1])
  } else {
    paste(ifelse(above, "rises with", "falls with"), name)
  }
}

# Where the strongest of the significant components differ, and which way.
finding_lines <- function(comparison) {
  results <- comparison$results
  found <- Filter(
    function(k) results$significant[k], strongest_components(comparison)
  )
  ranges <- comparison_ranges(comparison)
  ranges$way <- direction_text(
    comparison, ranges$group, ranges$direction == "above"
  )
  ranges$where <- ifelse(
    ranges$from == ranges$to, short_number(ranges$from),
    paste(short_number(ranges$from), "to", short_number(ranges$to))
  )
  domains <- compares_domains(comparison)
  at <- if (comparison$setup$family == "nn") "at k =" else "at r ="
  lines <- vapply(utils::head(found, 8), function(k) {
    own <- ranges[ranges$component == results$component[k], ]
    where <- tapply(own$where, factor(own$way, unique(own$way)), some_of, 3)
    ways <- if (domains) names(where) else paste(names(where), at, where)
    paste0(component_titles(comparison)[k], ": ", paste(ways, collapse = "; "))
  }, "")
  c(lines, if (length(found) > 8) "significant_ranges() has the others.")
}

component_titles <- function(comparison) {
  names <- comparison$results$component
  if (compares_domains(comparison)) {
    sprintf("Domain %s (%s)", names, domain_labels(comparison, 2))
  } else {
    names
  }
}

# By p, without each "B:A" that only repeats its "A:B".
strongest_components <- function(comparison) {
  twin <- mirror_components(comparison$setup)
  ranked <- order(comparison$results$p, -abs(comparison$results$z))
  Filter(function(i) {
    curves <- function(j) comparison$curves[, , j]
    !isTRUE(twin[i] < i) || !isTRUE(all.equal(curves(i), curves(twin[i])))
  }, ranked)
}
