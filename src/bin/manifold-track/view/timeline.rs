//! The bar along the bottom: buttons, the graph of angular speed, and the slider that scrubs.

use super::actions::{Action, perform};
use super::panels::{ACCENT, DIM, PANEL, label, spawn_button};
use super::session::{Player, Session};
use bevy::feathers::controls::FeathersSlider;
use bevy::prelude::*;
use bevy::ui_widgets::{Slider, SliderPrecision, SliderRange, SliderValue, TrackClick, ValueChange};
use bevy_manifold_track::prelude::*;

const BARS: u16 = 312;
/// A bar shows the fastest of this many samples.
const SAMPLES_PER_BAR: u16 = 6;
const MOST_TICKS: usize = 150;

/// Holds the bars and the keys' ticks.
#[derive(Component)]
struct Graph;

#[derive(Component)]
struct Playhead;

#[derive(Component)]
struct Readout;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, (draw_graph, follow_playhead).after(perform));
}

fn spawn(mut commands: Commands) {
    let bar = Node {
        position_type: PositionType::Absolute,
        bottom: px(0),
        width: percent(100),
        flex_direction: FlexDirection::Column,
        row_gap: px(6),
        padding: UiRect::axes(px(16), px(10)),
        ..default()
    };
    let bar = commands.spawn((bar, BackgroundColor(PANEL.with_alpha(1.0)))).id();
    let buttons =
        commands.spawn((Node { column_gap: px(6), align_items: AlignItems::Center, ..default() }, ChildOf(bar))).id();
    let actions = [
        ("Play / pause", Action::PlayOrPause),
        ("Method", Action::NextMethod),
        ("Camera", Action::SwitchCamera),
        ("Frame", Action::Frame),
        ("Record", Action::Record),
        ("Move", Action::Tool(TransformGizmoMode::Translate)),
        ("Turn", Action::Tool(TransformGizmoMode::Rotate)),
        ("Undo", Action::Undo),
        ("Redo", Action::Redo),
        ("Save", Action::Save),
        ("Help", Action::Help),
    ];
    actions.into_iter().for_each(|(caption, action)| spawn_button(&mut commands, buttons, caption, action));
    commands.spawn((
        Readout,
        label("", 13.0, DIM),
        Node { margin: UiRect::left(Val::Auto), ..default() },
        ChildOf(buttons),
    ));

    let whole = Node {
        position_type: PositionType::Absolute,
        width: percent(100),
        height: percent(100),
        align_items: AlignItems::End,
        ..default()
    };
    let playhead = Node { width: px(2), ..whole.clone() };
    commands.spawn((
        Node { height: px(56), ..default() },
        ChildOf(bar),
        children![(Graph, whole), (Playhead, playhead, BackgroundColor(Color::WHITE))],
    ));
    commands
        .spawn_scene(bsn! { @FeathersSlider })
        .insert((Slider { track_click: TrackClick::Snap, ..default() }, SliderPrecision(3), ChildOf(bar)))
        .observe(|change: On<ValueChange<f32>>, mut actions: MessageWriter<Action>| {
            _ = actions.write(Action::Scrub(change.value.into()))
        });
}

fn share(track: &Track, time: f64) -> Val {
    percent(100.0 * (time - track.start()) / track.duration().max(1e-30))
}

fn degrees_per_second(track: &Track, time: f64) -> f64 {
    track.kinematics(time).angular_velocity.length().to_degrees()
}

fn draw_graph(
    session: Res<Session>,
    graph: Single<Entity, With<Graph>>,
    slider: Single<Entity, With<Slider>>,
    mut showing: Local<u32>,
    mut commands: Commands,
) {
    if std::mem::replace(&mut *showing, session.showing) == session.showing {
        return;
    }
    commands.entity(*graph).despawn_children();
    let Some(track) = &session.shown else { return };
    commands.entity(*slider).insert(SliderRange::new(
        track.start() as f32,
        (track.end() as f32).max((track.start() as f32 + 1e-3).next_up()),
    ));
    let speed = |sample: u16| {
        degrees_per_second(
            track,
            track.start() + track.duration() * (f64::from(sample) + 0.5) / f64::from(BARS * SAMPLES_PER_BAR),
        )
    };
    let bars: Vec<f64> = (0..BARS)
        .map(|bar| (0..SAMPLES_PER_BAR).map(|i| speed(bar * SAMPLES_PER_BAR + i)).fold(0.0, f64::max))
        .collect();
    let peak = bars.iter().copied().fold(1e-9, f64::max);
    for speed in bars {
        let node = Node {
            flex_grow: 1.0,
            height: percent(100.0 * speed / peak),
            min_height: px(1),
            border: UiRect::top(px(2)),
            ..default()
        };
        commands.spawn((node, BackgroundColor(ACCENT.with_alpha(0.1)), BorderColor::all(ACCENT), ChildOf(*graph)));
    }
    for key in track.source().keys.iter().filter(|_| track.source().keys.len() <= MOST_TICKS) {
        let tick = Node {
            position_type: PositionType::Absolute,
            left: share(track, track.playback_time(key.time)),
            width: px(2),
            height: px(12),
            ..default()
        };
        commands.spawn((tick, BackgroundColor(Color::srgb(0.45, 0.75, 1.0)), ChildOf(*graph)));
    }
}

fn follow_playhead(
    (session, playback): (Res<Session>, Single<&Playback, With<Player>>),
    mut playhead: Single<&mut Node, With<Playhead>>,
    mut readout: Single<&mut Text, With<Readout>>,
    slider: Single<Entity, With<Slider>>,
    mut commands: Commands,
) {
    let Some(track) = &session.shown else { return };
    let time = playback.time().clamp(track.start(), track.end());
    playhead.left = share(track, time);
    readout.set_if_neq(Text(format!(
        "angular speed {:7.1} deg/s | {time:.2} of {:.2} s",
        degrees_per_second(track, time),
        track.end()
    )));
    commands.entity(*slider).insert(SliderValue(((time * 1e3).round() / 1e3) as f32));
}
