#!/bin/sh
# Installs the tarball given, and a clone of the last commit by the README's line, as a user would.
# Runs the main job on each outside the checkout, and `R CMD check --as-cran` on the first.
set -eu
root=$(pwd)
scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
cp "$1" tools/demo.R tools/main-job.R "$scratch"
cd "$scratch"
unset PITMAN_TARGET_DIR CARGO_TARGET_DIR

# The parts of R that consult CRAN or a time server are pointed at nothing, so that the outcome does
# not depend on the network.
mkdir -p repository/src/contrib from-tarball from-git
: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >profile.R
export R_PROFILE_USER="$scratch/profile.R"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# The check reads these tables, which it would make itself if it did the installing.
export _R_SHLIB_BUILD_OBJECTS_SYMBOL_TABLES_=TRUE

# R only warns when an installation fails. The main job then finds no package.
git clone --quiet "$root" clone
install=$(grep '^remotes::install_local' clone/README.md)
# That line installs twice, once for the vignettes. A lasting target directory saves a second build.
(cd clone && PITMAN_TARGET_DIR="$scratch/target" R_LIBS="$scratch/from-git" Rscript -e "$install") \
  >git.log 2>&1 &
CARGO_NET_OFFLINE=true Rscript -e 'install.packages(commandArgs(TRUE), "from-tarball",
  repos = NULL, type = "source")' pitman_*.tar.gz >tarball.log 2>&1
wait
for route in tarball git; do
  Rscript main-job.R "from-$route" || { cat "$route.log" && exit 1; }
done

R CMD check --as-cran --no-manual --library=from-tarball --install=check:tarball.log pitman_*.tar.gz
# The size of the compiled library is the one note that cannot be avoided: see docs/release.md.
if grep -E '(ERROR|WARNING|NOTE)$' pitman.Rcheck/00check.log |
  grep -v -e 'installed package size' -e '^Status:'; then
  exit 1
fi
