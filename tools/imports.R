# Checks both halves against the map in CONTRIBUTING.md. A Rust folder or an R
# prefix may use only itself and those listed before it, and no files may use
# each other in a circle.

found <- function(pattern, text) {
  unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE)))
}

map <- readLines("CONTRIBUTING.md")
folders <- found("^[|] `\\K\\w+(?=/`)", map)
prefixes <- found("^[|] `\\K[a-z]+(?=-`)", map)

# `uses` has a row for each file `from` that uses a `name` of the file `to`.
order_faults <- function(uses, rank) {
  uses <- uses[uses$from != uses$to, ]
  is_forward <- rank(uses$from) >= rank(uses$to)
  back <- uses[!is_forward %in% TRUE, ]
  c(
    sprintf("%s uses `%s` of %s.", back$from, back$name, back$to),
    circle_faults(uses[is_forward %in% TRUE, ])
  )
}

# The uses whose file `to` leads back to their file `from`.
circle_faults <- function(uses) {
  files <- union(uses$from, uses$to)
  leads <- table(factor(uses$from, files), factor(uses$to, files)) > 0
  for (file in files) leads <- leads | outer(leads[, file], leads[file, ], `&`)
  uses <- uses[leads[cbind(uses$to, uses$from)], ]
  names <- split(uses$name, sprintf("%s uses %s", uses$from, uses$to))
  sprintf("In a circle: %s (%s).", names(names), vapply(names, toString, ""))
}

# Rust ----
root <- "src/rust/src"
rust_files <- list.files(root, "[.]rs$", recursive = TRUE)
modules <- sub("(/mod)?[.]rs$", "", rust_files)

# The file of a `path` that starts with `crate` or `super`. A brace, a star or a
# new name that hides the folder gives none.
module_file <- function(path, module) {
  at <- strsplit(module, "/")[[1]]
  for (step in strsplit(path, "::")[[1]]) {
    at <- switch(step, crate = NULL, super = at[-length(at)], c(at, step))
  }
  within <- Reduce(file.path, at, accumulate = TRUE)
  c(rust_files[rev(stats::na.omit(match(within, modules)))], "no folder")[1]
}

rust_uses <- function(file, module) {
  code <- sub("//.*", "", readLines(file.path(root, file)))
  # Within a test module, `super` is the file itself.
  code <- code[!grepl("^ +use super::[*];", code)]
  paths <- unique(found("(?<!pub\\()\\b(crate|super)\\b(::\\w+)*", code))
  data.frame(
    from = rep(file, length(paths)), name = as.character(paths),
    to = vapply(paths, module_file, "", module)
  )
}

declared <- found("^mod \\K\\w+", readLines(file.path(root, "lib.rs")))
rust_faults <- c(
  if (!identical(declared, folders)) "lib.rs and the map list other folders.",
  order_faults(
    do.call(rbind, Map(rust_uses, rust_files, modules)),
    function(file) match(sub("/.*", "", file), folders)
  )
)

# R ----
prefix_rank <- function(file) match(sub("-.*", "", file), prefixes)
r_files <- list.files("R")
r_code <- lapply(file.path("R", r_files), function(file) {
  Filter(function(line) is.call(line) && identical(line[[1]], quote(`<-`)),
         as.list(parse(file, encoding = "UTF-8")))
})
defined <- vapply(unlist(r_code), function(line) deparse1(line[[2]]), "")
defined_in <- rep(r_files, lengths(r_code))

# Messages are cli templates, which call functions inside their braces.
r_uses <- function(line, file) {
  value <- eval(call("function", NULL, line[[3]]))
  texts <- found("\"(\\\\.|[^\"])*\"", deparse(line[[3]]))
  in_texts <- found("\\w+(?=[(])", found("[{](?![.])[^{}]*", texts))
  names <- intersect(defined, c(codetools::findGlobals(value), in_texts))
  data.frame(
    from = rep(file, length(names)), name = names,
    to = defined_in[match(names, defined)]
  )
}

prefixed <- c(r_files, found("^test-\\K.*", list.files("tests/testthat")))
unknown <- prefixed[is.na(prefix_rank(prefixed))]
r_faults <- c(
  # R's files share one namespace, where a later definition silently wins.
  sprintf("`%s` is defined twice in R/.", defined[duplicated(defined)]),
  sprintf("%s has no prefix from the map.", unknown),
  order_faults(
    unique(do.call(rbind, Map(r_uses, unlist(r_code), defined_in))), prefix_rank
  )
)

faults <- c(rust_faults, r_faults)
writeLines(c(faults, paste("Faults against the map:", length(faults))))
quit(status = as.integer(length(faults) > 0))
