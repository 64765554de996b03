#!/bin/sh
# Prints a PATH on which cargo and rustc are new enough, or says what to install.

top=$(dirname "$0")/..
minimum=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' "$top/src/rust/Cargo.toml")

new_enough() {
  "$1" --version 2>/dev/null | awk -v minimum="$minimum" '
    NR == 1 {
      split($2, have, "."); split(minimum, need, ".")
      ok = have[1] * 1000 + have[2] >= need[1] * 1000 + need[2]
    }
    END { exit !ok }'
}

# On Windows, R sets HOME to the Documents folder.
profile=$(cygpath -u "${USERPROFILE:-}" 2>/dev/null)

# A system's old cargo often stands before rustup's, so every place is tried.
found=
for home in "" "${CARGO_HOME:-}" "${HOME:+$HOME/.cargo}" "${profile:+$profile/.cargo}"; do
  path=${home:+$home/bin:}$PATH
  if (PATH=$path; new_enough cargo && new_enough rustc); then
    printf '%s\n' "$path"
    exit 0
  fi
  versions=$(PATH=$path; { cargo --version; rustc --version; } 2>/dev/null)
  found=${versions:-$found}
done

exec >&2
echo "limacomp needs cargo and rustc $minimum or later."
if [ -n "$found" ]; then
  echo "Found only:"
  echo "$found" | sed 's/^/    /'
else
  echo "No working one is on the PATH or in ~/.cargo/bin."
fi
cat <<END
Install Rust as https://rustup.rs describes, which needs no root, and try again.
If you have rustup already, run
    rustup update stable && rustup default stable
Your system's packages serve too, if they are $minimum or later:
    apt-get install cargo rustc    (Debian, Ubuntu)
    dnf install cargo              (Fedora)
    brew install rust              (macOS)
END
exit 1
