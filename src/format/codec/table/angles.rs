//! What can only be judged from a whole table: the unit of its angles, and whether its rates are true.

use super::header::{Header, Role};
use crate::format::settings::setting;
use crate::format::{AngleUnit, WorldAxes};
use crate::space::quaternion::turn_between;
use crate::{Key, Rotation, TrackError};
use glam::{DQuat, DVec3, EulerRot};
use std::f64::consts::{PI, TAU};

/// Fewer rows than this were typed, and their rates are meant as they stand.
const FEWEST_RECORDED: usize = 20;

/// How far two rows are apart, and how far their rates say.
type Step = fn(&Key, &Key) -> Option<(DVec3, DVec3)>;

fn written(key: &Key) -> Option<DVec3> {
    match key.rotation? {
        Rotation::Euler { yaw, pitch, roll } => Some(DVec3::new(yaw.0, pitch.0, roll.0)),
        _ => None,
    }
}

/// Turns Euler angles, which hold the numbers as written, into quaternions.
pub(super) fn resolve_euler(
    keys: &mut [Key],
    unit: Option<AngleUnit>,
    world: WorldAxes,
    warnings: &mut Vec<String>,
) -> Result<(), TrackError> {
    let angles = || keys.iter().filter_map(written);
    let steps = angles().zip(std::iter::once(DVec3::ZERO).chain(angles())).map(|(now, before)| now - before);
    let must_be_degrees = angles().any(|angles| angles.y.abs() > PI + 0.01) || { steps }
        .any(|step| step.abs().max_element() > TAU + 0.01);
    let unit = match unit {
        Some(unit) => unit,
        None if angles().all(|angles| angles == DVec3::ZERO) => AngleUnit::Radians,
        None if must_be_degrees => {
            warnings.push(format!(
                "by their size the angles were read as degrees; {} overrides that",
                setting("angle_unit")
            ));
            AngleUnit::Degrees
        }
        None => {
            let cure = format!("name a column `yaw [deg]` or `yaw [rad]`, or set {}", setting("angle_unit"));
            return Err(TrackError::new(format!("nothing says whether the angles are in degrees or radians; {cure}")));
        }
    };
    for key in keys {
        if let Some(angles) =
            written(key).map(|angles| if unit == AngleUnit::Degrees { angles.map(f64::to_radians) } else { angles })
        {
            key.rotation = Some(in_file_axes(angles, world).into());
        }
    }
    Ok(())
}

/// `angles` are yaw, pitch and roll, in radians.
fn in_file_axes(angles: DVec3, world: WorldAxes) -> DQuat {
    let [yaw, pitch, roll] = angles.to_array();
    match world {
        WorldAxes::YUp | WorldAxes::YDown | WorldAxes::Unity => DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll),
        WorldAxes::ZUp | WorldAxes::ZDown => DQuat::from_euler(EulerRot::ZYX, yaw, pitch, roll),
        // Its pitch and roll turn the other way from its quaternions.
        WorldAxes::Unreal => DQuat::from_euler(EulerRot::ZYX, yaw, -pitch, -roll),
    }
}

/// A warning if the field of view has no unit, and is small enough for radians.
pub(super) fn doubt_fov(header: &Header, keys: &[Key]) -> Option<String> {
    header.members(Role::Fov).find(|&(column, _)| header.columns[column].unit.is_empty())?;
    let widest = keys.iter().filter_map(|key| key.values.get("fov").copied()).reduce(f64::max)?;
    (widest < PI).then(|| "`fov` was read as degrees, but is small; name it `fov [rad]` or `fov [deg]`".into())
}

/// Drops rates that do not describe the rows, as a sensor's own frame or another unit would not.
pub(super) fn drop_false_rates(keys: &mut [Key], warnings: &mut Vec<String>) {
    let moved =
        |a: &Key, b: &Key| Some((b.position? - a.position?, (a.velocity? + b.velocity?) * (b.time - a.time) / 2.0));
    let turned = |a: &Key, b: &Key| {
        let implied = (a.angular_velocity?.radians() + b.angular_velocity?.radians()) * (b.time - a.time) / 2.0;
        let [from, to] = [a, b].map(|key| key.rotation?.resolve(DQuat::IDENTITY, None).ok());
        Some((turn_between(from?, to?, Some(implied)), implied))
    };
    let is_false = |step: Step| {
        let verdicts = keys
            .windows(2)
            .filter_map(|pair| step(&pair[0], &pair[1]))
            .map(|(found, implied)| found.distance(implied) > 0.3 * found.length() + 1e-9);
        let (count, wrong) =
            verdicts.fold((0, 0), |(count, wrong), is_wrong| (count + 1, wrong + usize::from(is_wrong)));
        count >= FEWEST_RECORDED && 2 * wrong > count
    };
    let (linear, angular) = (is_false(moved), is_false(turned));
    for (name, _) in [("velocity", linear), ("angular velocity", angular)].into_iter().filter(|&(_, is_false)| is_false)
    {
        warnings.push(format!(
            "the {name} columns do not match the rows in this frame and unit, so they were not used; {} overrides that",
            setting("velocities")
        ));
    }
    for key in keys {
        if linear {
            key.velocity = None;
            key.velocity_in = None;
            key.acceleration = None;
        }
        if angular {
            key.angular_velocity = None;
            key.angular_acceleration = None;
        }
    }
}
