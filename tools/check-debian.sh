#!/bin/sh
# Builds, checks and tests a release in a Debian system of its own, with that
# system's R and Rust. The system is made in FOLDER, and kept for the next run.
# Usage, as root: sh tools/check-debian.sh SUITE FOLDER TARBALL [REGEX for tests]
set -e

suite=$1
root=$2
tarball=$3
filter=${4:-}

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# The source that this machine's apt has for Debian's own packages.
host_mirror() {
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' |
    head -n 1
}

make_system() {
  case $root in build/?*) ;; *) fail "FOLDER is replaced, so it must be under build/." ;; esac
  mirror=${MIRROR:-$(host_mirror)}
  [ -n "$mirror" ] || fail "apt knows no Debian mirror here." \
    "Run apt-get update, or name one with MIRROR=URL."
  rm -rf "$root"
  unshare --mount debootstrap --variant=minbase "$suite" "$root" "$mirror"
  touch "$root/.complete"
}

# Nothing of this machine's R or Rust gets in. The mounts end with the command,
# so the folder is always safe to delete.
inside() {
  unshare --mount sh -ec '
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    exec chroot "$0" "$@"
  ' "$root" /usr/bin/env -i -C /check HOME=/root LC_ALL=C.UTF-8 \
    PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
    ${http_proxy:+"http_proxy=$http_proxy"} "$@"
}

[ $# -ge 3 ] || fail "Usage: sh tools/check-debian.sh SUITE FOLDER TARBALL [REGEX]"
[ "$(id -u)" = 0 ] || fail "Only root can make and enter a Debian system."
[ -f "$root/.complete" ] || make_system
cp /etc/hosts /etc/resolv.conf "$root/etc"

rm -rf "$root/check"
mkdir "$root/check"
cp "$tarball" "$root/check"
tar xf "$tarball" -C "$root/check" --strip-components=1
cp tools/setup.sh tools/r-packages.R tools/test.R "$root/check/tools"

inside apt-get update -q
inside apt-get install -q -y --no-install-recommends \
  cargo rustc xz-utils fontconfig
inside sh tools/setup.sh test
inside sh -c 'R --version | head -n 1; rustc --version'

# The check would ask CRAN about cycles, so it is given an empty repository.
mkdir -p "$root/check/repository/src/contrib"
touch "$root/check/repository/src/contrib/PACKAGES"
echo 'options(repos = c(CRAN = "file:///check/repository"))' >"$root/check/offline.R"

echo "== R CMD check"
status=0
inside env _R_CHECK_FORCE_SUGGESTS_=false R_PROFILE_USER=/check/offline.R \
  R CMD check --no-manual --ignore-vignettes --no-tests "${tarball##*/}" || status=1
if grep '^Status:.*WARNING' "$root/check/limacomp.Rcheck/00check.log"; then
  status=1
fi

echo "== Tests"
inside env R_LIBS=/check/limacomp.Rcheck \
  Rscript tools/test.R ${filter:+"$filter"} || status=1
exit $status
