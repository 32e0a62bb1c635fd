//! Rebuilds the crate when a bundled scenario is added, which `include_dir` cannot see.

fn main() {
    for folder in ["backtests", "lessons", "live", "rules"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
