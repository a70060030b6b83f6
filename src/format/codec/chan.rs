//! The `.chan` files of Nuke and Blender: frame, position, three angles and, for a camera, the field of view.

use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::{lines, quoted};
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{AngleUnit, BodyAxes, Format, Import, ReadSettings, RotationOrder, WorldAxes};
use crate::{Key, TrackError};
use glam::DVec3;

/// How many rows decide whether a file is one.
const SAMPLED_ROWS: usize = 50;

/// No table accepts a quaternion this long.
const NO_QUATERNION: f64 = 2.0;

struct Row {
    frame: f64,
    position: DVec3,
    angles: DVec3,
    /// Vertical, in degrees.
    fov: Option<f64>,
}

impl Row {
    fn parse(line: &str) -> Result<Self, String> {
        let number = |cell: &str| {
            let number = cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| format!("{} is not a finite number; correct it, or remove the row", quoted(cell)))
        };
        let numbers = line.split_whitespace().take(9).map(number).collect::<Result<Vec<f64>, String>>()?;
        if !(7..=8).contains(&numbers.len()) {
            return Err("a row needs 7 or 8 numbers: frame, position, three angles and perhaps a field of view".into());
        }
        let fov = numbers.get(7).copied();
        if let Some(fov) = fov.filter(|&fov| fov <= 0.0 || fov >= 180.0) {
            return Err(format!("the field of view is {fov}; it must lie between 0 and 180 degrees"));
        }
        let position = DVec3::from_slice(&numbers[1..4]);
        Ok(Self { frame: numbers[0], position, angles: DVec3::from_slice(&numbers[4..7]), fov })
    }
}

/// Whether a file's first lines can only be a `.chan`. One with a comment may have a header, so it is a table.
pub(crate) fn begins(head: &str) -> bool {
    // A damaged row is left for the reader to report.
    let mut rows: Vec<Row> = lines(head).take(SAMPLED_ROWS).map_while(|(_, line)| Row::parse(line).ok()).collect();
    let has_fov = rows.first().is_some_and(|row| row.fov.is_some());
    rows.retain(|row| row.fov.is_some() == has_fov);
    let is_camera = |row: &Row| row.fov.is_some_and(|fov| row.angles.extend(fov).length() >= NO_QUATERNION);
    let is_object = |pair: &[Row]| !has_fov && pair[1].frame == pair[0].frame + 1.0;
    let has_frames = !rows.is_empty() && rows.iter().all(|row| row.frame.fract() == 0.0 && row.frame.abs() < 1e8);
    has_frames && (rows.iter().all(is_camera) || (rows.len() > 1 && rows.windows(2).all(is_object)))
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Import, TrackError> {
    let rate = settings.frame_rate.ok_or_else(|| {
        TrackError::new(format!("a .chan file counts frames, and does not say how fast; set {}", setting("frame_rate")))
    })?;
    let order = settings.rotation_order.unwrap_or(RotationOrder::Zxy);
    let in_radians = settings.angle_unit == Some(AngleUnit::Radians);
    let mut recording = Recording::new(settings.range());
    let mut is_camera = None;
    for (number, line) in lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let row = Row::parse(line).map_err(|cause| TrackError::at_line(number, cause))?;
        if *is_camera.get_or_insert(row.fov.is_some()) != row.fov.is_some() {
            return Err(TrackError::at_line(number, "it has not as many numbers as the first row; is it cut off?"));
        }
        let stamp = Stamp::from_seconds(row.frame / rate)
            .ok_or_else(|| TrackError::at_line(number, "the frame's time is out of range"))?;
        let radians = if in_radians { row.angles } else { row.angles.map(f64::to_radians) };
        let mut key = Key::default().with_position(row.position).with_rotation(order.about_world_axes(radians));
        if let Some(fov) = row.fov {
            key = key.with_value("fov", fov);
        }
        recording.push(number, stamp, key)?;
    }
    let (mut import, _) = recording.finish(Format::Chan)?;
    if settings.rotation_order.is_none() {
        import.warnings.push(format!(
            "a .chan file does not give the order of its angles, so Nuke's ZXY was assumed; set {} to zxy, or for Blender's to xyz",
            setting("rotation_order")
        ));
    }
    Convention { world: WorldAxes::YUp, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut import.source, settings);
    Ok(import)
}
