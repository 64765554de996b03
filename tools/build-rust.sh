#!/bin/sh
# Builds the static library for Makevars, from src/. Arguments go to cargo.
set -e

PATH=$(sh ../tools/rust-path.sh)

# A release carries its crates, and leaves the user's cargo home alone.
if [ -f rust/vendor.tar.xz ]; then
  (cd rust && tar xf vendor.tar.xz) || {
    echo "Could not unpack the crates. Install xz (on Debian: xz-utils)." >&2
    exit 1
  }
  CARGO_HOME=$(pwd)/rust/target/cargo-home
  export CARGO_HOME
  # As arguments, these outrank any cargo configuration in a parent folder.
  set -- "$@" --offline \
    --config "source.crates-io.replace-with='limacomp-vendor'" \
    --config "source.limacomp-vendor.directory='rust/vendor'"
fi

# Older compilers have no AVX-512, and the engine then uses AVX2.
case $(rustc --version) in
  "rustc 1.8"[0-8].*) set -- "$@" --no-default-features ;;
esac

# Makevars expects the library where the arguments alone put it.
unset CARGO_BUILD_TARGET

set -x
cargo build --lib --release -j 2 --locked \
  --manifest-path rust/Cargo.toml --target-dir rust/target "$@"
