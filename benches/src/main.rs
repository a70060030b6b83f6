//! Times this crate beside its peers, on the same keys in one run, and prints Markdown tables.
//!
//! `cargo bench -p manifold_track_benches -- [poses] [paths] [crowds] [options [ROW]...] [fitting] [taut] [fastest] [live] [reading] [energy]`
//!
//! With `ozz-animation-rs` among the peers, from the repository's root:
//!
//! `RUSTC_WRAPPER=$PWD/benches/allow-ozz cargo bench -p manifold_track_benches --features ozz -- poses crowds`

mod crowds;
mod energy;
mod fastest;
mod fitting;
mod frames;
mod keys;
mod live;
mod options;
#[cfg(feature = "ozz")]
mod ozz;
mod paths;
mod poses;
mod reading;
mod timing;

use std::process::ExitCode;

fn main() -> ExitCode {
    let mut words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let rows: Vec<&str> = options::CASES.iter().map(|case| case.word).collect();
    if words.iter().any(|word| rows.contains(&word.as_str())) {
        words.push("options".into());
    }
    let run_options = || options::run(&words);
    let tables: [(&str, &dyn Fn()); 10] = [
        ("poses", &poses::run),
        ("paths", &paths::run),
        ("crowds", &crowds::run),
        ("options", &run_options),
        ("fitting", &fitting::run),
        ("taut", &fitting::taut),
        ("fastest", &fastest::run),
        ("live", &live::run),
        ("reading", &reading::run),
        ("energy", &energy::run),
    ];
    let names = tables.map(|(name, _)| name);
    if let Some(word) = words.iter().find(|word| !names.contains(&word.as_str()) && !rows.contains(&word.as_str())) {
        eprintln!("`{word}` is no table ({}) and no row of options ({})", names.join(", "), rows.join(", "));
        return ExitCode::FAILURE;
    }
    for (_, run) in tables.into_iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| word == name)) {
        run();
        println!();
    }
    ExitCode::SUCCESS
}
