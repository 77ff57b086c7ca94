//! Enables the AVX-512 kernels on compilers that support them (Rust 1.89 and later).

use std::{env, process::Command};

fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}

fn main() {
    let minor = minor_version().unwrap_or(0);
    println!("cargo:rerun-if-changed=build.rs");
    if minor >= 80 {
        println!("cargo:rustc-check-cfg=cfg(has_avx512)");
    }
    if minor >= 89 && env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        println!("cargo:rustc-cfg=has_avx512");
    }
}
