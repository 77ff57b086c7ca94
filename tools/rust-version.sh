# Sourced from the package's root by the scripts that look for a Rust toolchain.

PATH="$PATH:$HOME/.cargo/bin"
RUST_WANTED=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' src/rust/Cargo.toml)

# Whether the first version number in the given text is recent enough.
is_recent_rust() {
  minor=$(echo "$1" | sed -n 's/^[^0-9]*1\.\([0-9]*\).*/\1/p')
  [ "${minor:-0}" -ge "${RUST_WANTED#1.}" ]
}

has_rust() {
  cargo --version >/dev/null 2>&1 && is_recent_rust "$(rustc --version 2>/dev/null)"
}

rust_found() {
  if cargo --version >/dev/null 2>&1 && rustc --version >/dev/null 2>&1; then
    echo "found $(rustc --version)"
  else
    echo "did not find both on the PATH or in ~/.cargo/bin"
  fi
}
