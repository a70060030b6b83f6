//! Taking the camera, playing the shots, skipping them, and handing the camera back.

use crate::player::PlayerCamera;
use bevy::input::common_conditions::input_just_pressed;
use bevy::prelude::*;
use bevy::time::common_conditions::once_after_delay;
use bevy_manifold_track::prelude::*;
use std::time::Duration;

#[derive(Component, Clone, Copy)]
pub enum Actor {
    Courier,
    Drone,
}

/// The camera's tracks. Holding them keeps them loaded between showings.
#[derive(Resource)]
pub struct Shots(pub [Handle<Track>; 3]);

pub fn plugin(app: &mut App) {
    let is_due = once_after_delay(Duration::from_secs(1)).or_eager(input_just_pressed(KeyCode::Enter));
    app.add_systems(Startup, prepare)
        .add_systems(
            Update,
            (start.run_if(is_due), skip.run_if(input_just_pressed(KeyCode::Space))).run_if(not(track_editor_is_open)),
        )
        .add_observer(hand_back);
}

/// The controller runs during the fade out too, which is how the camera has somewhere to go.
pub fn player_has_control(filming: Query<(), (With<TrackSequence>, Without<FadeOut>)>) -> bool {
    filming.is_empty()
}

fn prepare(mut commands: Commands, assets: Res<AssetServer>) {
    let load = |name: &str| assets.load(format!("cutscene/{name}.track.ron"));
    commands.insert_resource(Shots(["wide", "close", "gate"].map(load)));
    let clock = commands.spawn((Name::new("clock"), SharedClock::default().paused())).id();
    for (name, actor) in [("courier", Actor::Courier), ("drone", Actor::Drone)] {
        commands.spawn((Name::new(name), actor, ManifoldTrack(load(name)), PlayOnClock::new(clock)));
    }
}

pub fn start(
    camera: Single<(Entity, &PlayerCamera), Without<TrackSequence>>,
    clock: Single<(Entity, &mut SharedClock)>,
    shots: Res<Shots>,
    mut commands: Commands,
) {
    let ((camera, rates), (clock, mut time)) = (*camera, clock.into_inner());
    time.seek(0.0);
    time.resume();
    let [wide, close, gate] = shots.0.clone();
    commands.entity(camera).insert((
        TrackSequence::new(wide).then(close).then_fade(gate, 1.5),
        PlayOnClock::new(clock),
        Crossfade::from_here(2.0).with_velocity(rates.velocity, rates.angular_velocity),
    ));
}

/// This takes the clock to the end of the last shot, so the actors end up where they would have.
fn skip(mut sequence: Single<&mut TrackSequence>) {
    sequence.skip();
}

fn hand_back(finished: On<SequenceFinished>, mut commands: Commands) {
    commands.entity(finished.entity).insert(FadeOut::new(2.0));
}
