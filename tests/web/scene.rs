//! One game, which is played natively and in a browser. It reports a line for each pose: a name, a colon, and numbers.

use bevy::asset::UntypedAssetLoadFailedEvent;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::prelude::*;
use std::time::Duration;

/// The examples' tracks, and files of every importer and of glTF.
const FILES: [&str; 12] = [
    "assets/satellite.track.ron",
    "assets/flyby.track.ron",
    "assets/patrol.track.ron",
    "assets/slew.track.ron",
    "tests/frozen/at.track.json",
    // With a `.meta` file.
    "tests/frozen/0.1.0/walk.txt",
    "tests/imports/ros_odom.csv",
    "tests/imports/motive.csv",
    "tests/imports/ns_scaled.json",
    "tests/imports/met.oem",
    "tests/imports/nutation_10s.aem",
    "tests/imports/pointer_zoom.gltf",
];
/// Enough that playing is shared among threads, where there are any.
pub const CROWD: u32 = 10_000;
/// Enough that fitting and baking are.
const MANY_KEYS: u32 = 17_000;
const FRAME: Duration = Duration::from_millis(20);
/// After these, as many again go by on the real clock.
const STEPPED_FRAMES: u32 = 100;
/// A stamp that neither `f32` nor `u32` milliseconds can hold.
const UNIX_TIME: f64 = 1.8e9;

#[derive(Resource)]
struct Files(Vec<UntypedHandle>);

/// Frames since everything loaded.
#[derive(Resource, Default, Deref, DerefMut)]
struct Frame(u32);

#[derive(Resource, Default)]
struct Report(String);

#[derive(Component)]
struct InCrowd;

impl Report {
    fn add(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        let numbers: Vec<String> = numbers.into_iter().map(|number| number.to_string()).collect();
        self.0 += &format!("{name}: {}\n", numbers.join(" "));
    }
}

/// The game loads its files from below `root`, and gives `finish` its report before it exits.
pub fn app(root: &str, finish: impl Fn(&str) + Send + Sync + 'static) -> App {
    let assets = AssetPlugin { file_path: root.into(), watch_for_changes_override: Some(false), ..default() };
    let end = move |frame: Res<Frame>, report: Res<Report>, mut exit: MessageWriter<AppExit>| {
        if **frame == 2 * STEPPED_FRAMES {
            finish(&report.0);
            exit.write(AppExit::Success);
        }
    };
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, assets, TransformPlugin, ManifoldTrackPlugin::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME))
        .init_resource::<Report>()
        .add_systems(Startup, load)
        .add_systems(PreUpdate, begin.run_if(not(resource_exists::<Frame>)))
        .add_systems(Update, send_poses.run_if(resource_exists::<Frame>))
        .add_systems(Last, (record, watch_real_clock, end).chain().run_if(resource_exists::<Frame>));
    app
}

fn load(server: Res<AssetServer>, mut commands: Commands) {
    let load = |path: &'static str| match path.contains("imports") {
        true => server.load::<TrackSet>(path).untyped(),
        false => server.load::<Track>(path).untyped(),
    };
    commands.insert_resource(Files(FILES.map(load).into()));
}

fn circling(time: f64) -> (DVec3, DQuat) {
    (DVec3::new(time.cos(), 0.1 * time, time.sin()), DQuat::from_rotation_y(-time))
}

fn key(stamp: f64, time: f64) -> Key {
    let (position, rotation) = circling(time);
    Key::at(stamp).with_position(position).with_rotation(rotation)
}

fn begin(
    files: Res<Files>,
    server: Res<AssetServer>,
    sets: Res<Assets<TrackSet>>,
    mut tracks: ResMut<Assets<Track>>,
    mut failures: MessageReader<UntypedAssetLoadFailedEvent>,
    mut commands: Commands,
) {
    if let Some(failure) = failures.read().next() {
        panic!("{}", failure.error);
    }
    if !files.0.iter().all(|file| server.is_loaded_with_dependencies(file)) {
        return;
    }
    let first_track = |file: &UntypedHandle| match file.clone().try_typed::<TrackSet>() {
        Ok(set) => sets.get(&set).unwrap().iter().next().unwrap().1.clone(),
        Err(_) => file.clone().typed(),
    };
    let loaded: Vec<Handle<Track>> = files.0.iter().map(first_track).collect();
    let keys = (0..MANY_KEYS).map(|index| 0.01 * f64::from(index)).map(|time| key(time, time));
    let long = tracks.add(Track::from_keys(Method::Smooth(2), keys).unwrap());

    let mut last = Entity::PLACEHOLDER;
    for (name, track) in FILES.into_iter().zip(&loaded).chain([("many keys", &long)]) {
        let most_of_it = Playback::once().with_speed(0.47 * tracks.get(track).unwrap().duration());
        last = commands.spawn((Name::new(name), ManifoldTrack(track.clone()), most_of_it)).id();
    }
    for index in 0..CROWD {
        let playback = Playback::looping().with_speed(0.5 + 1e-3 * f64::from(index));
        let track = ManifoldTrack(loaded[index as usize % 3].clone());
        commands.spawn((Name::new(format!("crowd {index}")), InCrowd, track, playback));
    }
    commands.spawn((Name::new("aim"), ManifoldTrack(loaded[1].clone()), AimAt::new(last)));
    commands.spawn((Name::new("fade"), ManifoldTrack(loaded[0].clone()), Crossfade::to(loaded[2].clone(), 1.5)));
    commands.spawn((Name::new("live"), LiveTrack::default()));
    commands.init_resource::<Frame>();
}

/// Twelve poses a second, some of them late and some lost.
fn send_poses(frame: Res<Frame>, mut live: Single<&mut LiveTrack>) {
    let arrival = |packet: u32| 4 * packet + packet * packet % 3;
    for packet in (0..STEPPED_FRAMES / 4).filter(|&packet| packet % 7 != 5 && arrival(packet) == **frame) {
        let time = FRAME.as_secs_f64() * f64::from(4 * packet);
        live.push(key(UNIX_TIME + time, time)).unwrap();
    }
}

fn record(mut frame: ResMut<Frame>, mut report: ResMut<Report>, bodies: Query<(&Name, &Transform, Has<InCrowd>)>) {
    **frame += 1;
    let is_due = |in_crowd: bool| if in_crowd { **frame == STEPPED_FRAMES } else { **frame <= STEPPED_FRAMES };
    for (name, pose, _) in bodies.iter().filter(|body| is_due(body.2)) {
        let numbers = pose.translation.to_array().into_iter().chain(pose.rotation.to_array());
        report.add(&format!("{name} in frame {}", **frame), numbers.map(f64::from));
    }
}

/// No two runs share a real clock, so this reports how far a track has played for each second that passed.
fn watch_real_clock(
    frame: Res<Frame>,
    time: Res<Time<Real>>,
    playing: Query<&Transform, With<PlayOnRealTime>>,
    mut tracks: ResMut<Assets<Track>>,
    mut report: ResMut<Report>,
    mut commands: Commands,
) {
    if **frame == STEPPED_FRAMES {
        commands.insert_resource(TimeUpdateStrategy::Automatic);
        commands.insert_resource(Time::<Real>::default());
        let keys = (0..10_000).map(f64::from).map(|time| Key::at(time).with_position([time, 0.0, 0.0]));
        commands.spawn((ManifoldTrack(tracks.add(Track::from_keys(Method::Linear, keys).unwrap())), PlayOnRealTime));
    } else if **frame == 2 * STEPPED_FRAMES {
        let travelled = playing.iter().map(|pose| f64::from(pose.translation.x));
        report.add("real clock", travelled.map(|distance| distance / time.elapsed_secs_f64()));
    }
}
