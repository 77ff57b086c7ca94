# `make demo` and `make test` first install whatever is missing. Build products go to .build/.

BUILD := $(CURDIR)/.build
export PATH := $(PATH):$(HOME)/.cargo/bin
export CARGO_TARGET_DIR := $(BUILD)/target
export PITMAN_TARGET_DIR := $(BUILD)/target

CARGO_FLAGS := --manifest-path src/rust/Cargo.toml --locked
# Tests and benchmarks use a private copy, and leave any installed pitman alone.
RSCRIPT := R_LIBS="$(BUILD)/library:$$R_LIBS" Rscript

.PHONY: demo test test-arm test-oldest-rust lint document check-generated dist check site size replicate bench private-copy clean

demo:
	sh tools/setup.sh demo
	Rscript -e 'remotes::install_local(build_vignettes = TRUE, dependencies = FALSE, force = TRUE)'
	Rscript tools/demo.R

test:
	sh tools/setup.sh test
	cargo test $(CARGO_FLAGS) -p pitman-core
	$(MAKE) private-copy
	$(RSCRIPT) tools/test.R

# The core's tests, and the released draws, on an emulated 64-bit ARM processor.
test-arm:
	sh tools/setup.sh arm
	rustup target add aarch64-unknown-linux-gnu
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu" \
	  cargo test $(CARGO_FLAGS) -p pitman-core --target aarch64-unknown-linux-gnu --tests

# The same on the oldest Rust that the package accepts. Clippy does not know which rules of the
# language are newer than that.
test-oldest-rust:
	. tools/rust-version.sh && rustup toolchain install "$$RUST_WANTED" --profile minimal --no-self-update && \
	  cargo +"$$RUST_WANTED" check $(CARGO_FLAGS) --workspace && \
	  cargo +"$$RUST_WANTED" test $(CARGO_FLAGS) -p pitman-core

lint:
	sh tools/setup.sh develop
	cargo fmt --manifest-path src/rust/Cargo.toml --all --check
	cargo check $(CARGO_FLAGS) --workspace
	cargo clippy $(CARGO_FLAGS) --workspace --all-targets -- -D warnings
	$(MAKE) private-copy
	$(RSCRIPT) tools/lint.R

document:
	sh tools/setup.sh develop
	Rscript tools/document.R
	sh tools/check-generated.sh record

check-generated:
	sh tools/check-generated.sh

dist:
	sh tools/setup.sh develop
	sh tools/dist.sh "$(BUILD)/dist"

check: dist
	sh tools/check-configure.sh
	sh tools/check.sh "$(BUILD)"/dist/pitman_*.tar.gz

site:
	sh tools/setup.sh site
	$(MAKE) private-copy
	$(RSCRIPT) -e 'options(pkgdown.internet = FALSE)' \
	  -e 'pkgdown::build_site(install = FALSE, new_process = FALSE)'

replicate:
	sh tools/setup.sh run
	$(MAKE) private-copy
	$(RSCRIPT) bench/replicate.R

size:
	sh tools/setup.sh bench
	$(MAKE) private-copy
	$(RSCRIPT) bench/size-level.R
	$(RSCRIPT) bench/size-splitting.R
	$(RSCRIPT) bench/size.R
	$(RSCRIPT) bench/size-strata.R
	$(RSCRIPT) bench/size-designs.R

bench:
	sh tools/setup.sh bench
	$(MAKE) private-copy
	$(RSCRIPT) bench/run.R $(ONLY)

private-copy:
	mkdir -p "$(BUILD)/library"
	R CMD INSTALL --clean --library="$(BUILD)/library" .

clean:
	rm -rf "$(BUILD)"
	./cleanup
