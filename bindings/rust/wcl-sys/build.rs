//! Links libwcl.a: the one in `native/`, which `scripts/package rust` puts there, or else an installed one.

use std::{env, path::Path};

fn main() {
    let bundled = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("Cargo sets it")).join("native/lib");
    let description = bundled.join("pkgconfig/wcl.pc");
    let mut package = "wcl";
    if description.exists() {
        package = description.to_str().expect("the crate's path is UTF-8");
        println!("cargo:rerun-if-changed={}", bundled.display());
    }
    if let Err(error) = pkg_config::Config::new().statik(true).probe(package) {
        panic!("cannot find libwcl. Use the crates of `scripts/package rust`, or install wcl.\n{error}");
    }
}
