#!/bin/sh
# Installs what is missing for a purpose: run, demo, test, arm, bench, develop or site.
# On Debian and Ubuntu everything comes from apt. Elsewhere R packages come from CRAN, and missing
# system tools are named.
set -eu
. tools/rust-version.sh

purpose=$1
tools="R make cc"
r_packages="cli generics rlang"
testing="afex bit64 broom callr coin data.table dplyr energy future globals haven jsonlite lme4"
testing="$testing lubridate Matrix multtest"
testing="$testing nlme parameters permute proxy quantreg survival testthat tibble units vegan withr"
case $purpose in
  run) ;;
  demo) tools="$tools pandoc" r_packages="$r_packages jsonlite knitr remotes rmarkdown" ;;
  test) r_packages="$r_packages $testing" ;;
  arm) tools="$tools qemu-aarch64 aarch64-linux-gnu-gcc" ;;
  bench) r_packages="$r_packages callr coin kSamples lme4 multtest quantreg survival vegan withr" ;;
  develop)
    tools="$tools git pandoc xz qpdf checkbashisms"
    r_packages="$r_packages $testing knitr lintr pkgbuild pkgload remotes rmarkdown roxygen2"
    ;;
  site) tools="$tools pandoc" r_packages="$r_packages $testing pkgdown" ;;
  *) echo "usage: tools/setup.sh run|demo|test|arm|bench|develop|site" >&2 && exit 2 ;;
esac

has() { command -v "$1" >/dev/null 2>&1; }

missing_tools() {
  for tool in $tools; do has "$tool" || echo "$tool"; done
  has_rust || echo "Rust"
  if [ "$purpose" = develop ]; then
    cargo clippy --version >/dev/null 2>&1 || echo clippy
    cargo fmt --version >/dev/null 2>&1 || echo rustfmt
  fi
}

missing_packages() {
  if has Rscript; then
    Rscript -e 'wanted <- commandArgs(TRUE); cat(setdiff(wanted, .packages(TRUE)))' $r_packages
  else
    echo "$r_packages"
  fi
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Debian 12's own Rust is too old, but it keeps a newer one for building web browsers.
apt_name() {
  is_recent_rust "$(apt-cache policy rustc | sed -n 's/ *Candidate: //p')" && web= || web=-web
  case $1 in
    R) echo r-base-dev ;;
    cc) echo build-essential ;;
    qemu-aarch64) echo qemu-user ;;
    aarch64-linux-gnu-gcc) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    xz) echo xz-utils ;;
    checkbashisms) echo devscripts ;;
    Rust) echo "rustc$web cargo$web ca-certificates" ;;
    clippy) echo "rust$web-clippy" ;;
    rustfmt) echo "rustfmt$web" ;;
    *) echo "$1" ;;
  esac
}

install_from_apt() {
  as_root apt-get update -qq
  names=$(for tool in $(missing_tools); do apt_name "$tool"; done)
  for package in $(missing_packages); do
    [ "$package" = multtest ] && source=bioc || source=cran
    names="$names r-$source-$(echo "$package" | tr '[:upper:]' '[:lower:]')"
  done
  echo "Installing with apt:" $names
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $names
}

if has rustup && has_rust; then
  for component in $(missing_tools | grep -E '^(clippy|rustfmt)$'); do
    echo "Installing with rustup: $component"
    rustup component add "$component"
  done
fi
if has apt-get && [ -n "$(missing_tools)$(missing_packages)" ]; then
  install_from_apt || echo "apt could not install everything." >&2
fi
if [ -n "$(missing_tools)" ]; then
  echo "Please install these and try again:" $(missing_tools) >&2
  echo "R is at <https://cran.r-project.org>. Rust $RUST_WANTED or later is at <https://rustup.rs>." >&2
  exit 1
fi

# R puts packages in the user's own library only if that exists.
Rscript -e 'if (file.access(.libPaths()[[1]], 2) != 0) dir.create(Sys.getenv("R_LIBS_USER"), FALSE, TRUE)'
if [ -n "$(missing_packages)" ]; then
  echo "Installing from CRAN: $(missing_packages)"
  Rscript -e 'repos <- sub("@CRAN@", "https://cloud.r-project.org", getOption("repos"))' \
    -e 'repos <- c(repos, "https://bioconductor.org/packages/release/bioc")' \
    -e 'install.packages(commandArgs(TRUE), repos = repos)' $(missing_packages)
fi
if [ -n "$(missing_packages)" ]; then
  echo "Could not install these R packages: $(missing_packages)" >&2
  exit 1
fi
