#!/bin/sh
# Installs the package in both ways that users do, and runs the main job with
# each outside the checkout. Usage: sh tools/check-install.sh TARBALL
set -e

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$1" "$work/release.tar.gz"
cp tools/demo.R "$work"
git clone -q . "$work/clone"
cd "$work"
mkdir cargo-home from-tarball from-git

offline() {
  if unshare -rn true 2>/dev/null; then
    unshare -rn "$@"
  else
    echo "The network cannot be cut here, so cargo is only told to stay offline."
    env CARGO_NET_OFFLINE=true "$@"
  fi
}

main_job() {
  # A failed installation is only a warning, and R would use another copy.
  test -d "$1/limacomp"
  R_LIBS=$work/$1:${R_LIBS:-} Rscript demo.R "$1.png"
  test -s "$1.png"
}

echo "== From the tarball, with no network and an empty CARGO_HOME"
offline env CARGO_HOME="$work/cargo-home" Rscript -e \
  'install.packages("release.tar.gz", lib = "from-tarball", repos = NULL, type = "source")'
if [ -n "$(ls -A cargo-home)" ]; then
  echo "The build wrote into CARGO_HOME." >&2
  exit 1
fi
main_job from-tarball

echo "== From a clone of the last commit"
Rscript -e 'remotes::install_git(
  paste0("file://", getwd(), "/clone"), git = "external", force = TRUE,
  lib = normalizePath("from-git"), dependencies = FALSE, repos = character())'
main_job from-git

echo "Both installations ran the main job."
