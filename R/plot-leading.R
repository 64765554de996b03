# The map of the component that leads at each point.

plot_leading <- function(test, parts) {
  setup <- test$setup
  z <- by_point(test, test$z)
  names <- colnames(z)
  if (length(names) == 1) {
    stop_input(c(
      "{.arg x} has one component, so {.arg type} cannot be {.val leading}.",
      i = "Use {.code type = \"effect\"}, or test the curves of several parts:
           leave out {.code whole = TRUE}, and give {.code combine = FALSE}."
    ))
  }
  mirrors <- setup_mirrors(setup, z)
  sides <- leading_sides(test)
  leads <- leading_parts(test, z, mirrors, sides$slopes)
  found <- !is.na(leads$name)
  quiet <- !found & rowSums(!is.na(z)) > 0
  classes <- region_names(leads, sides$words)
  shades <- leading_shades(classes, leads$name, names, parts, quiet)
  shades$points <- data.frame(
    shade = shades$points$shade, significant = found, minor = !found,
    symbol = ifelse(found, direction_shapes[leads$direction], 16),
    rank = ifelse(found, abs(leads$z), -1)
  )
  space <- map_space(test)
  signs <- direction_marks(space, leads$direction, sides$words)
  classes[!classes %in% shades$own] <- NA
  z <- cbind(all = leads$z)
  plot <- point_map(space, z, shades, blank = "not tested, or no z") +
    signs$layer +
    region_labels(space, classes)
  with_test_text(plot, test, list(names = names), directions = FALSE, c(
    if (any(found)) {
      c(paste("Colour: the part with z furthest from 0.", signs$note),
        sides$note)
    },
    mirror_note(mirrors)
  ))
}

# A part's two directions are `classes` of their own, each with a colour and a
# count. `leading` is the part of each, among the `names`.
leading_shades <- function(classes, leading, names, parts, quiet) {
  all <- unique(classes[order(match(leading, names), classes, na.last = NA)])
  if (!is.null(parts)) {
    own <- class_key(names, parts, names, class_colours)$own
    counts <- table(factor(classes[leading %in% own], all))
    most <- min(sum(counts > 0), length(class_colours))
    # A part that was asked for and leads nowhere is listed with a count of 0.
    idle <- setdiff(own, leading)
    parts <- utils::head(
      c(all[order(-counts)][seq_len(most)], idle), length(class_colours)
    )
    all <- c(all, idle)
  }
  class_shades(classes, all, parts, "Leading part", quiet, "classes")
}

# What the two directions are called: their `words`, and a `note` on those.
# Beside a part's name, "above" would read as "rich in it". But a product is
# also above where a poor point has poor neighbours, so `slopes` turn its z.
leading_sides <- function(test) {
  sides <- function(above, below, template, slopes = 1) {
    list(
      words = c(below = below, above = above), slopes = slopes,
      note = direction_note(test, template)
    )
  }
  slopes <- mean_slopes(test)
  if (!is.null(slopes)) {
    template <- "High: neighbours' values are higher %s. Low: lower."
    sides("high", "low", template, slopes)
  } else if (is_dissimilarity(test$setup)) {
    template <- "Alike: more like its neighbours %s. Unlike: less like them."
    sides("unlike", "alike", template)
  } else {
    sides("z > 0", "z < 0", direction_template(test))
  }
}

# At each point, the `name`, `z` and `direction` of the significant part that is
# furthest out. They are NA if there is none.
leading_parts <- function(test, z, mirrors, slopes) {
  z[!by_point(test, test$results$significant, FALSE)] <- NA
  name <- colnames(z)[furthest_column(z, test$options$alternative)]
  mirrored <- name %in% names(mirrors)
  name[mirrored] <- mirrors[name[mirrored]]
  # A mirror image may have the opposite sign, so z follows the name.
  cells <- cbind(seq_along(name), match(name, colnames(z)))
  data.frame(
    name = replace(name, is.na(z[cells]), NA), z = z[cells],
    direction = c("below", "above")[1 + ((z * slopes)[cells] >= 0)]
  )
}

# Symbols show their direction by their shape. Tiles cannot, so those of the
# rarer direction get a triangle, and the others stay clear.
direction_marks <- function(space, direction, sides) {
  if (!is_tiled(space)) {
    return(list(note = sprintf(
      "Triangle up: %s. Down: %s.", sides[["above"]], sides[["below"]]
    )))
  }
  rare <- which.min(table(factor(direction, names(sides))))
  at <- intersect(which(direction == names(rare)), space$tiles$at)
  if (length(at) == 0) {
    return(list(note = paste0("All filled areas: ", sides[-rare], ".")))
  }
  layer <- point_layer(
    points_at(space, at), fill = "white", stroke = 0.15,
    shape = direction_shapes[[names(rare)]], colour = "grey20",
    size = min(1.8, 55 / sqrt(length(space$x)))
  )
  note <- sprintf("White triangle: %s. Plain: %s.", sides[rare], sides[-rare])
  list(layer = layer, note = note)
}
