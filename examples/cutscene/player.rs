//! The game's own controller, which knows nothing of tracks.

use bevy::prelude::*;

/// Units, and radians, per second.
const WALK: f32 = 3.0;
const TURN: f32 = 1.8;
const FOV_DEGREES: f32 = 60.0;

#[derive(Component)]
pub struct Player;

/// The camera behind the player, and how the controller is moving it.
#[derive(Component, Default)]
pub struct PlayerCamera {
    pub velocity: Vec3,
    pub angular_velocity: Vec3,
}

pub fn spawn(mut commands: Commands) {
    commands.spawn((Name::new("player"), Player, Transform::from_xyz(0.0, 0.0, 12.0)));
    commands.spawn((Name::new("camera"), PlayerCamera::default(), Transform::default(), Projection::default()));
}

/// W and S walk, and A and D turn. It sets the lens too, so that the cutscene has one to fade back to.
pub fn control(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    mut player: Single<&mut Transform, With<Player>>,
    camera: Single<(&mut PlayerCamera, &mut Transform, &mut Projection), Without<Player>>,
) {
    let axis = |more: KeyCode, less: KeyCode| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let turn = TURN * axis(KeyCode::KeyA, KeyCode::KeyD);
    player.rotate_y(turn * time.delta_secs());
    let walk = player.forward() * WALK * axis(KeyCode::KeyW, KeyCode::KeyS);
    player.translation += walk * time.delta_secs();

    let (mut rates, mut view, mut projection) = camera.into_inner();
    *view = **player * Transform::from_xyz(0.0, 2.8, 5.0).looking_at(Vec3::new(0.0, 1.4, -2.0), Vec3::Y);
    rates.angular_velocity = Vec3::Y * turn;
    rates.velocity = walk + rates.angular_velocity.cross(view.translation - player.translation);
    if let Projection::Perspective(lens) = &mut *projection {
        lens.fov = FOV_DEGREES.to_radians();
    }
}
