# Keeps the pieces of a drawn plot, a gtable, from overprinting each other.

fitted_table <- function(table, theme) {
  # Panels are in "null" units, and share what the rest leaves of the page.
  shares <- lapply(list(table$widths, table$heights), function(lengths) {
    as.numeric(lengths) * (grid::unitType(lengths) == "null")
  })
  free <- pmax(page_size() - c(inches(table$widths), inches(table$heights)), 0)
  unit <- free / vapply(shares, sum, 0)
  if (isTRUE(table$respect)) unit[] <- min(unit)
  panel <- unit * vapply(shares, max, 0)
  table <- fit_headings(table, "strip-t", grid::grobWidth, panel[1])
  table <- fit_headings(table, "strip-r", grid::grobHeight, panel[2])
  table <- fit_titles(table)
  if (identical(theme$legend.position, "right")) {
    table <- fit_legend(table, unit[2] * sum(shares[[2]]), free[2])
  }
  table
}

# Headings shrink together, until the longest is within its panel's `room`.
fit_headings <- function(table, name, measure, room) {
  at <- startsWith(table$layout$name, name)
  longest <- longest_text(table$grobs[at], measure)
  if (isTRUE(longest > room)) {
    table$grobs[at] <- lapply(table$grobs[at], edit_texts, function(text) {
      text$gp$fontsize <- text$gp$fontsize * max(room / longest, 0.5)
      text
    })
  }
  table
}

# A map in true aspect may be narrower than its titles, and is in the middle of
# the page. They then move left together, until they are on the page.
fit_titles <- function(table) {
  at <- table$layout$name %in% c("title", "subtitle", "caption")
  longest <- longest_text(table$grobs[at], grid::grobWidth)
  table$grobs[at] <- lapply(table$grobs[at], function(text) {
    grid::gTree(
      children = grid::gList(text), longest = longest, cl = "limacomp_title"
    )
  })
  table
}

# Only grid knows where the plot is, since it may share the page with others.
#' @importFrom grid makeContext
#' @method makeContext limacomp_title
#' @export
makeContext.limacomp_title <- function(x) {
  corner <- grid::unit(0, "npc")
  left <- grid::deviceLoc(corner, corner, valueOnly = TRUE)$x
  if (x$longest > inches(grid::unit(1, "npc"))) {
    shift <- clamp(left + x$longest + 0.05 - page_size()[1], c(0, left))
    x$vp <- grid::viewport(
      -shift, width = grid::unit(x$longest, "in"), just = "left",
      default.units = "in"
    )
  }
  x
}

# A legend at the side may be taller than the `panels`. The subtitle and the
# caption then move apart, as far as there is `free` height. The legend keeps
# its cell, by which patchwork tells its side.
fit_legend <- function(table, panels, free) {
  cells <- table$layout
  at <- which(
    cells$name %in% c("guide-box", "guide-box-right") &
      vapply(table$grobs, inherits, TRUE, "gtable")
  )
  if (length(at) != 1) {
    return(table)
  }
  height <- function(from, to) inches(table$heights[from:to])
  rows <- cells$t[match(c("subtitle", "caption"), cells$name)] + c(1, -1)
  spanned <- panels + height(cells$t[at], cells$b[at])
  overhang <- (inches(table$grobs[[at]]$heights) - spanned) / 2
  gaps <- pmax(0, overhang - c(
    height(rows[1], cells$t[at] - 1), height(cells$b[at] + 1, rows[2])
  ))
  if (isTRUE(sum(gaps) > 0)) {
    gaps <- gaps * min(1, (free - panels) / sum(gaps))
    table$heights[rows] <- table$heights[rows] + grid::unit(gaps, "in")
  }
  table
}

longest_text <- function(grobs, measure) {
  max(0, vapply(grobs, function(grob) {
    if (inherits(grob, "text")) {
      inches(measure(grob))
    } else {
      longest_text(c(grob$grobs, grob$children), measure)
    }
  }, 0))
}

edit_texts <- function(grob, edit) {
  if (inherits(grob, "text")) grob <- edit(grob)
  for (field in intersect(c("grobs", "children"), names(grob))) {
    for (i in seq_along(grob[[field]])) {
      grob[[field]][[i]] <- edit_texts(grob[[field]][[i]], edit)
    }
  }
  grob
}
