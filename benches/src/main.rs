//! Times this crate beside its peers, on the same keys in one run, and prints Markdown tables.
//!
//! `cargo bench -p manifold_track_benches -- [poses] [crowds] [fitting] [reading] [energy]`

mod crowds;
mod energy;
mod fitting;
mod keys;
mod poses;
mod reading;
mod timing;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables: [(&str, fn()); 5] = [
        ("poses", poses::run),
        ("crowds", crowds::run),
        ("fitting", fitting::run),
        ("reading", reading::run),
        ("energy", energy::run),
    ];
    for (_, run) in tables.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name)) {
        run();
        println!();
    }
}
