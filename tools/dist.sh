#!/bin/sh
# Builds a source tarball that installs with no network, and leaves it in the folder given.
set -eu
mkdir -p "$1"
destination=$(cd "$1" && pwd)
. tools/copy-sources.sh

(cd src/rust && cargo vendor --locked --quiet vendor >/dev/null)
Rscript tools/credit-crates.R
(cd src/rust && tar -cJf vendor.tar.xz vendor && rm -rf vendor)
cd ..
R CMD build pitman
[ "$(wc -c <"$(ls pitman_*.tar.gz)")" -lt 5000000 ] || { echo "The tarball is over 5 MB." >&2 && exit 1; }
rm -f "$destination"/pitman_*.tar.gz
mv pitman_*.tar.gz "$destination"
