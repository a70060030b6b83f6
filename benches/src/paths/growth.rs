//! The search of a whole path, and the tables behind it, as the keys grow.

use super::by_hand::ByHand;
use crate::keys;
use crate::timing::{duration, header, race};
use bevy::math::DVec3;
use bevy_manifold_track::Method;
use std::hint::black_box;
use std::time::Instant;

const TARGETS: usize = 2000;
/// Trying every chord is too slow for all of them.
const TARGETS_BY_HAND: usize = 10;

pub fn run() {
    header(&["keys", "`nearest`", "by hand", "faster by", "first use", "share of fit and bake", "bytes a key"]);
    for count in [100, 1000, 10_000, 100_000] {
        let rows = keys::usual(1, count);
        let start = Instant::now();
        let track = keys::track(Method::Natural, &rows);
        let building = start.elapsed().as_secs_f64();
        let counted = allocation_counter::measure(|| _ = black_box(track.nearest(DVec3::ZERO)));
        let first_use = start.elapsed().as_secs_f64() - building;
        // The counter sees only one thread, and longer tracks use several.
        let bytes = if count <= 1000 { (counted.bytes_current / count as i64).to_string() } else { "-".into() };

        let peer = ByHand::new(&track, &rows);
        let mut rng = fastrand::Rng::with_seed(2);
        let target = |_| track.exact(rng.f64() * track.end()).position + keys::vector(&mut rng);
        let targets: Vec<DVec3> = (0..TARGETS).map(target).collect();
        let mut ours = || targets.iter().for_each(|&target| _ = black_box(track.nearest(target)));
        let mut theirs =
            || targets[..TARGETS_BY_HAND].iter().for_each(|target| _ = black_box(peer.nearest(target.as_vec3())));
        let [ours, theirs] = race(15, [&mut ours, &mut theirs]);
        let ours = ours / TARGETS as f64;
        let theirs = theirs / TARGETS_BY_HAND as f64;
        println!(
            "| {count} | {} | {} | {:.1}x | {} | {:.2}x | {bytes} |",
            duration(ours),
            duration(theirs),
            theirs / ours,
            duration(first_use),
            first_use / building
        );
    }
}
