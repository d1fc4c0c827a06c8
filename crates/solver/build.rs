//! Links the release binary statically on GNU/Linux, when the C library's archive is installed.
//!
//! Loading shared libraries takes longer than solving a small file, and clusters often have an older C
//! library than the machine that builds for them. Cargo cannot give `crt-static` to one package, so
//! linker scripts in the output folder stand in for the shared libraries that `std` asks for.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn archive(name: &str) -> Option<String> {
    let output = Command::new("cc").arg(format!("-print-file-name=lib{name}.a")).output().ok()?;
    let path = String::from_utf8(output.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_absolute().then(|| format!("\"{path}\""))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=hot-code.ld");
    println!("cargo::rerun-if-env-changed=CONGRUA_LINK_DYNAMICALLY");
    let variable = |name| env::var(name).unwrap_or_default();
    let is_wanted = variable("TARGET").ends_with("-linux-gnu")
        && variable("TARGET") == variable("HOST")
        && variable("PROFILE") == "release"
        && !variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
        && env::var_os("CONGRUA_LINK_DYNAMICALLY").is_none();
    let archives: Option<Vec<_>> = ["c", "m", "gcc_eh", "gcc"].map(archive).into_iter().collect();
    let Some(archives) = archives.filter(|_| is_wanted) else { return Ok(()) };
    let folder = PathBuf::from(variable("OUT_DIR"));
    for library in ["c", "m", "gcc_s"] {
        fs::write(folder.join(format!("lib{library}.so")), format!("GROUP({})", archives.join(" ")))?;
    }
    for argument in [&format!("-L{}", folder.display()), "-static", "-no-pie"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    // Flags may choose a linker that cannot insert into its own script.
    if variable("CARGO_ENCODED_RUSTFLAGS").is_empty() && variable("RUSTC_LINKER").is_empty() {
        println!("cargo::rustc-link-arg-bins=-T{}/hot-code.ld", variable("CARGO_MANIFEST_DIR"));
    }
    Ok(())
}
