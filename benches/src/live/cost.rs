//! A frame of many live entities, with their pushes.

use super::link::{Lerper, Link, Packet, flight};
use crate::frames::{app, frames};
use crate::timing::{duration, header};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::stream::PoseStream;

const ENTITIES: usize = 10_000;
/// Entities share this many links, so that simulating those costs next to nothing.
const LINKS: usize = 60;
const DELAY: f64 = 0.2;
const FRAME: f64 = 1.0 / 60.0;

#[derive(Resource)]
struct Network {
    frame: usize,
    links: Vec<Link>,
    /// For each link, in this frame.
    arrived: Vec<Vec<Packet>>,
}

impl Network {
    fn new() -> Self {
        let links = (0..LINKS).map(|seed| Link::new(0.06, 0.1, seed as u64)).collect();
        Self { frame: 0, links, arrived: (0..LINKS).map(|_| Vec::with_capacity(4)).collect() }
    }

    fn now(&self) -> f64 {
        self.frame as f64 * FRAME
    }

    /// Each link sends in every third frame.
    fn step(&mut self) {
        self.frame += 1;
        let (now, (position, rotation)) = (self.now(), flight(self.now()));
        for (index, (link, arrived)) in self.links.iter_mut().zip(&mut self.arrived).enumerate() {
            if (self.frame + index).is_multiple_of(3) {
                link.send(now, Packet { stamp: now, position, rotation });
            }
            arrived.clear();
            arrived.extend(link.receive(now));
        }
    }
}

#[derive(Component, Default)]
struct Lerped(Lerper);

pub fn run() {
    header(&[
        "a frame of 10,000, pushes included",
        "ours, an entity",
        "lerp and slerp",
        "ratio",
        "allocations in 600 frames",
    ]);
    let tolerant = (LiveTrack::default().with_tolerance(0.01, 0.01), PoseStream::default().with_tolerance(0.01, 0.01));
    for (name, (live, stream)) in [
        ("a delay of 0.2 s", (LiveTrack::with_delay(DELAY), PoseStream::with_delay(DELAY))),
        ("its own delay", default()),
        ("its own delay, and a tolerance", tolerant),
    ] {
        let mut apps = [ours(&live), lerping()];
        apps.iter_mut().for_each(|app| (0..180).for_each(|_| app.update()));
        let [ours, lerp] = frames(apps.each_mut()).map(|seconds| seconds / ENTITIES as f64);
        println!(
            "| {name} | {} | {} | {:.1}x | {} |",
            duration(ours),
            duration(lerp),
            ours / lerp,
            allocations(&stream)
        );
    }
}

fn key(packet: &Packet) -> Key {
    Key::at(packet.stamp).with_position(packet.position).with_rotation(packet.rotation)
}

fn networked() -> App {
    let mut app = app();
    app.insert_resource(Network::new()).add_systems(PreUpdate, |mut network: ResMut<Network>| network.step());
    app
}

fn ours(live: &LiveTrack) -> App {
    let mut app = networked();
    app.add_plugins(ManifoldTrackPlugin::default());
    app.add_systems(Update, |network: Res<Network>, mut lives: Query<&mut LiveTrack>| {
        for (mut live, arrived) in lives.iter_mut().zip(network.arrived.iter().cycle()) {
            arrived.iter().for_each(|packet| _ = live.push(key(packet)));
        }
    });
    app.world_mut().spawn_batch(vec![live.clone(); ENTITIES]);
    app
}

/// It is told the sender's clock.
fn lerping() -> App {
    let mut app = networked();
    app.add_systems(Update, |network: Res<Network>, mut all: Query<&mut Lerped>| {
        for (mut lerped, arrived) in all.iter_mut().zip(network.arrived.iter().cycle()) {
            arrived.iter().for_each(|&packet| lerped.0.push(packet));
        }
    });
    app.add_systems(PostUpdate, |network: Res<Network>, mut all: Query<(&mut Lerped, &mut Transform)>| {
        all.par_iter_mut().for_each(|(mut lerped, mut transform)| {
            let (position, rotation) = lerped.0.pose(network.now() - DELAY).unwrap_or_default();
            // So that one which has run out of packets still counts as moving.
            let nudge = Vec3::X * (network.frame % 2) as f32 * 1e-3;
            (transform.translation, transform.rotation) = (position.as_vec3() + nudge, rotation.as_quat());
        });
    });
    app.world_mut().spawn_batch((0..ENTITIES).map(|_| (Lerped::default(), Transform::default())));
    app
}

/// Of the streams alone, since Bevy's own frame allocates.
fn allocations(stream: &PoseStream) -> u64 {
    let (mut network, mut streams) = (Network::new(), vec![stream.clone(); ENTITIES]);
    let mut frame = || {
        network.step();
        let count = allocation_counter::measure(|| {
            for (stream, arrived) in streams.iter_mut().zip(network.arrived.iter().cycle()) {
                arrived.iter().for_each(|packet| _ = stream.push(key(packet)));
                stream.advance(FRAME);
            }
        });
        count.count_total
    };
    (0..300).for_each(|_| _ = frame());
    (0..600).map(|_| frame()).sum()
}
