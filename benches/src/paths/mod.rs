//! Poses by distance and nearest points, against a `bevy_math` curve that is sampled by hand.

mod by_hand;
mod growth;
mod queries;

pub fn run() {
    queries::run();
    println!();
    growth::run();
}
