#!/bin/sh
# Fails if the help comments, or the files made from them, have changed since `make document` ran.
# Each version of roxygen2 writes other files, so this compares a digest and does not run it.
# With the argument `record`, it stores the digest.
set -eu
export LC_ALL=C

digest() {
  {
    # A block's next line names what it documents.
    grep -h -A 1 "^#'" R/*.R | sed 's/ <- function.*//'
    cat src/rust/src/lib.rs R/extendr-wrappers.R NAMESPACE man/*.Rd
  } | tr -d '\r' | git hash-object --stdin
}

if [ "${1:-}" = record ]; then
  digest >tools/generated.digest
elif [ "$(digest)" = "$(cat tools/generated.digest)" ]; then
  echo "Generated files are current."
else
  echo "man/, NAMESPACE or R/extendr-wrappers.R is out of date: run 'make document'." >&2
  exit 1
fi
