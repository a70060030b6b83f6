//! `pace: Fastest`: beside toppra and Ruckig, and as the keys grow.

mod growth;
mod peers;

use crate::timing::race;
use bevy_manifold_track::prelude::*;

pub fn run() {
    peers::run();
    println!();
    growth::run();
}

fn load(source: &TrackSource) -> Track {
    Track::new(source.clone()).expect("the source is a valid track")
}

/// The median seconds to fit and bake each source.
fn load_times<const N: usize>(sources: [&TrackSource; N]) -> [f64; N] {
    let rounds = (1000 / sources[0].keys.len()).clamp(3, 51);
    let mut work = sources.map(|source| move || drop(load(source)));
    race(rounds, work.each_mut().map(|work| work as &mut dyn FnMut()))
}
