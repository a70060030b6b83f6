//! Each query on a short path, with its error.

use super::by_hand::ByHand;
use crate::keys::{self, worse};
use crate::timing::{duration, header, race};
use bevy::math::DVec3;
use bevy_manifold_track::{Method, Track, TrackCursor};
use fastrand::Rng;
use std::hint::black_box;

/// The truth is a line through this many points of the exact curve.
const STATIONS: u32 = 400_000;
const ROUNDS: usize = 101;

#[derive(Clone, Copy)]
struct Station {
    time: f64,
    distance: f64,
    position: DVec3,
}

struct Contest {
    track: Track,
    peer: ByHand,
    truth: Vec<Station>,
}

pub fn run() {
    let columns = ["ours", "in `sample`s", "in `sample_with`s", "by hand", "faster by", "our worst error", "its"];
    header(&[&["one query, 32 keys", "order"][..], &columns].concat());
    let rows = keys::usual(1, 32);
    let track = keys::track(Method::Natural, &rows);
    let contest = Contest { peer: ByHand::new(&track, &rows), truth: stations(&track), track };
    let frame = (f64::from(STATIONS) / contest.track.end() / 60.0) as usize;
    let moving_on: Vec<Station> = contest.truth.iter().step_by(frame).copied().collect();
    let mut rng = Rng::with_seed(2);
    let random: Vec<Station> = (0..20_000).map(|_| contest.truth[rng.usize(..contest.truth.len())]).collect();
    contest.poses("moving on", &moving_on);
    contest.poses("random", &random);
    contest.following(&moving_on);
    contest.searching(&random[..2000], &mut rng);
}

fn stations(track: &Track) -> Vec<Station> {
    let mut last = Station { time: 0.0, distance: 0.0, position: track.exact(0.0).position };
    let next = |step: u32| {
        let time = track.end() * f64::from(step) / f64::from(STATIONS);
        let position = track.exact(time).position;
        last = Station { time, distance: last.distance + position.distance(last.position), position };
        last
    };
    (0..=STATIONS).map(next).collect()
}

fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).fold(0.0, worse)
}

impl Contest {
    fn poses(&self, order: &str, stations: &[Station]) {
        let ours = |station: &Station| black_box(&self.track).sample_at_distance(station.distance);
        let theirs = |station: &Station| black_box(&self.peer).sample_at_distance(station.distance as f32);
        let errors = [
            worst(stations.iter().map(|station| station.position.distance(ours(station).position.into()))),
            worst(stations.iter().map(|station| station.position.distance(theirs(station).0.into()))),
        ];
        self.row(
            &format!("`sample_at_distance` | {order}"),
            stations,
            &mut || stations.iter().for_each(|station| _ = black_box(ours(station))),
            &mut || stations.iter().for_each(|station| _ = black_box(theirs(station))),
            errors,
        );
    }

    /// A target keeps square to the path, so that its own station is the nearest point.
    fn following(&self, stations: &[Station]) {
        let beside =
            |station: &Station| station.position + self.track.kinematics(station.time).velocity.cross(DVec3::Y) * 0.01;
        let targets: Vec<DVec3> = stations.iter().map(beside).collect();
        let ours = || {
            targets.iter().scan(0.0, |hint, &target| {
                *hint = black_box(black_box(&self.track).nearest_from(target, *hint)).distance;
                Some(*hint)
            })
        };
        let theirs = || {
            targets.iter().scan(0, |chord, &target| {
                let foot = black_box(black_box(&self.peer).nearest_from(target.as_vec3(), *chord));
                *chord = foot.chord;
                Some(f64::from(foot.distance))
            })
        };
        let error = |(station, distance): (&Station, f64)| distance - station.distance;
        let errors = [worst(stations.iter().zip(ours()).map(error)), worst(stations.iter().zip(theirs()).map(error))];
        self.row(
            "`nearest_from` | moving on",
            stations,
            &mut || ours().for_each(drop),
            &mut || theirs().for_each(drop),
            errors,
        );
    }

    fn searching(&self, stations: &[Station], rng: &mut Rng) {
        let targets: Vec<DVec3> = stations.iter().map(|station| station.position + keys::vector(rng)).collect();
        let ours = |target: DVec3| black_box(&self.track).nearest(target);
        let theirs = |target: DVec3| black_box(&self.peer).nearest(target.as_vec3());
        let least = |&target: &DVec3| {
            self.truth.iter().map(|station| station.position.distance_squared(target)).fold(f64::MAX, f64::min).sqrt()
        };
        let checked = || targets.iter().take(300);
        let errors = [
            worst(checked().map(|target| ours(*target).separation - least(target))),
            worst(checked().map(|target| f64::from(theirs(*target).squared_separation).sqrt() - least(target))),
        ];
        self.row(
            "`nearest` | random",
            stations,
            &mut || targets.iter().for_each(|&target| _ = black_box(ours(target))),
            &mut || targets.iter().for_each(|&target| _ = black_box(theirs(target))),
            errors,
        );
    }

    /// Races both against poses by time at the same stations, without a cursor and with one.
    fn row(
        &self,
        title: &str,
        stations: &[Station],
        ours: &mut dyn FnMut(),
        theirs: &mut dyn FnMut(),
        errors: [f64; 2],
    ) {
        let mut cursor = TrackCursor::default();
        let mut plain =
            || stations.iter().for_each(|station| _ = black_box(black_box(&self.track).sample(station.time)));
        let mut with_cursor = || {
            for station in stations {
                black_box(black_box(&self.track).sample_with(station.time, &mut cursor));
            }
        };
        let [ours, theirs, plain, with_cursor] =
            race(ROUNDS, [ours, theirs, &mut plain, &mut with_cursor]).map(|seconds| seconds / stations.len() as f64);
        let [our_error, their_error] = errors;
        println!(
            "| {title} | {} | {:.1} | {:.1} | {} | {:.2}x | {our_error:.1e} | {their_error:.1e} |",
            duration(ours),
            ours / plain,
            ours / with_cursor,
            duration(theirs),
            theirs / ours
        );
    }
}
