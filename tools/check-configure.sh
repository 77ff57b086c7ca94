#!/bin/sh
# Checks that configure explains a missing or an old Rust toolchain, and a missing Windows target.
set -eu
. tools/copy-sources.sh
mkdir bin
for tool in cat sed; do ln -s "$(command -v "$tool")" bin; done
shell=$(command -v sh)

# Runs a script with only bin/ on the path. It must fail, and say so.
refuses() {
  if said=$(HOME=$scratch PATH=$(pwd)/bin "$shell" "$1" 2>&1); then said=; fi
  case $said in
    *"$2"*) ;;
    *) echo "$1 did not say: $2" >&2 && exit 1 ;;
  esac
}

pretend_rust() {
  for tool in cargo rustc; do
    printf '#!%s\necho %s %s\n' "$shell" "$tool" "$1" >"bin/$tool"
    chmod +x "bin/$tool"
  done
}

refuses configure "did not find both"
pretend_rust 1.63.0
refuses configure "found rustc 1.63.0"
refuses configure.win "found rustc 1.63.0"
pretend_rust 1.85.0
refuses configure.win "rustup target add"
echo "configure explains what is missing."
