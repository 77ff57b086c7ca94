#!/bin/sh
# Fails if `make document` would change anything.
set -eu
root=$(pwd)
. tools/copy-sources.sh

Rscript tools/document.R
for generated in NAMESPACE man R/extendr-wrappers.R; do
  diff -r "$root/$generated" "$generated" || {
    echo "$generated is out of date: run 'make document'." >&2
    exit 1
  }
done
echo "Generated files are current."
