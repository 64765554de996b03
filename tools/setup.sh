#!/bin/sh
# Installs what a make target is missing, or says what to install.
# Usage, from the top of the repository: sh tools/setup.sh PURPOSE
set -e

purpose=$1
PATH=$(sh tools/rust-path.sh)
# R drops a library from R_LIBS if its folder does not exist.
mkdir -p build/library build/deps

has() { command -v "$1" >/dev/null 2>&1; }
can_apt() { has apt-get && [ "$(id -u)" = 0 ]; }

apt_update() {
  # One unreachable source must not keep the others from being used.
  [ -n "${updated:-}" ] || apt-get update -q || true
  updated=yes
}

apt_install() {
  DEBIAN_FRONTEND=noninteractive apt-get install -q -y \
    --no-install-recommends --no-remove -o DPkg::Lock::Timeout=300 "$@"
}

programs=
packages=

# need PROGRAM DEBIAN_PACKAGE...
need() {
  has "$1" && return
  programs="$programs $1"
  shift
  for package; do
    case "$packages " in
      *" $package "*) ;;
      *) packages="$packages $package" ;;
    esac
  done
}

need Rscript r-base-dev
need cc r-base-dev
need make make
# Without a font, a PNG has boxes for its labels.
if has fc-list && [ -z "$(fc-list)" ]; then need fonts fonts-dejavu-core; fi

case $purpose in
  lint)
    for component in fmt clippy; do
      cargo $component --version >/dev/null 2>&1 && continue
      echo "cargo $component is missing. Run: rustup component add rustfmt clippy" >&2
      echo "or install your system's rustfmt and clippy packages." >&2
      exit 1
    done
    ;;
  site) need pandoc pandoc ;;
  dist)
    need pandoc pandoc
    need xz xz-utils
    ;;
  check)
    need qpdf qpdf
    need tidy tidy
    need checkbashisms devscripts
    need pdflatex texlive-latex-base
    need texi2dvi texinfo
    if ! kpsewhich ptmr8t.tfm >/dev/null 2>&1; then
      need LaTeX-fonts texlive-fonts-recommended
    fi
    ;;
  check-install) need git git ;;
  check-debian)
    need debootstrap debootstrap
    need unshare util-linux
    ;;
esac

if [ -n "$packages" ]; then
  if can_apt; then
    apt_update
    apt_install $packages
  else
    echo "Missing:$programs" >&2
    echo "On Debian or Ubuntu, run: sudo apt-get install$packages" >&2
    echo "Elsewhere, install the same with your system's package manager." >&2
    has Rscript || echo "Rscript comes with R: https://www.r-project.org" >&2
    exit 1
  fi
fi

packages=$(Rscript tools/r-packages.R debian "$purpose")
[ -n "$packages" ] || exit 0

# An R from elsewhere does not see Debian's R packages.
if can_apt && [ "$(R RHOME)" = /usr/lib/R ]; then
  apt_update
  offered=
  for package in $packages; do
    # For a name that other packages only mention, it succeeds and shows nothing.
    if [ -n "$(apt-cache show "$package" 2>/dev/null)" ]; then offered="$offered $package"; fi
  done
  [ -z "$offered" ] || apt_install $offered
fi
Rscript tools/r-packages.R install "$purpose"
