#!/bin/sh
# Runs `R CMD check --as-cran` on the tarball given, which must give no error and no warning. The
# check installs it from its bundled crates alone.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$1" "$scratch"
cd "$scratch"

# The parts of the check that consult CRAN or a time server are pointed at nothing, so that the
# outcome does not depend on the network.
mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >profile.R
export R_PROFILE_USER="$scratch/profile.R"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

env -u PITMAN_TARGET_DIR -u CARGO_TARGET_DIR R CMD check --as-cran --no-manual pitman_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' pitman.Rcheck/00check.log
