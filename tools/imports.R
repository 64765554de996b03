# Checks the code against the map in CONTRIBUTING.md: each Rust folder imports
# only from those above it, and each R file has one of the map's prefixes.

found <- function(pattern, text) {
  unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE)))
}

map <- grep("^[|]", readLines("CONTRIBUTING.md"), value = TRUE)
folders <- found("^[|] `\\K\\w+(?=/`)", map)
prefixes <- found("`\\K[a-z]+(?=-`)", map)
root <- "src/rust/src"

# The first word of each path that leaves a file's folder. A brace, a star or a
# new name would hide the folder, so those count as unknown ones.
imports <- function(file) {
  code <- sub("//.*", "", readLines(file.path(root, file)))
  depth <- lengths(strsplit(file, "/")) - (basename(file) == "mod.rs")
  starts <- sprintf("(\\bcrate|(super::){%d}super)", depth - 1)
  # Within a test module, `super` is the file itself.
  code <- code[!grepl("^ +use super::[*];", code)]
  unique(found(paste0(starts, "(::| as )\\K(\\w+|.)"), code))
}

import_faults <- function(file) {
  above <- folders[seq_len(match(sub("/.*", "", file), folders, 0))]
  sprintf("%s imports `%s`.", file, setdiff(imports(file), above))
}

files <- setdiff(list.files(root, "[.]rs$", recursive = TRUE), "lib.rs")
declared <- found("^mod \\K\\w+", readLines(file.path(root, "lib.rs")))
r_files <- c(
  list.files("R"), found("^test-\\K.*", list.files("tests/testthat"))
)
# R's files share one namespace, where a later definition silently wins.
r_code <- unlist(lapply(list.files("R", full.names = TRUE), readLines))
defined <- found("^[\\w.]+(?= <- )", r_code)
faults <- c(
  sprintf("`%s` is defined twice in R/.", defined[duplicated(defined)]),
  if (!identical(declared, folders)) "lib.rs and the map list other folders.",
  unlist(lapply(files, import_faults)),
  sprintf(
    "%s has no prefix from the map.",
    r_files[!sub("-.*", "", r_files) %in% prefixes]
  )
)
writeLines(c(faults, paste("Faults against the map:", length(faults))))
quit(status = as.integer(length(faults) > 0))
