//! nerfstudio camera paths. Their keyframes have two dialects, so the rendered frames are read.

use super::recording::{Recording, matrix_pose};
use super::settings::{Convention, setting};
use super::stamp::Stamp;
use super::track_file::json_error;
use super::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::TrackError;
use serde::Deserialize;

#[derive(Deserialize)]
struct CameraPath {
    camera_path: Vec<Frame>,
    seconds: Option<f64>,
    fps: Option<f64>,
    is_cycle: Option<bool>,
}

#[derive(Deserialize)]
struct Frame {
    camera_to_world: [f64; 16],
    fov: Option<f64>,
}

pub(super) fn read(text: &str, settings: &ReadSettings) -> Result<Import, TrackError> {
    let path: CameraPath = serde_json::from_str(text).map_err(|error| json_error(&error))?;
    let count = path.camera_path.len() as f64;
    let seconds = settings.frame_rate.map(|rate| count / rate).or(path.seconds).or(path.fps.map(|rate| count / rate));
    let seconds = seconds
        .filter(|seconds| (0.0..1e15).contains(seconds) && (*seconds > 1e-8 * count || count == 0.0))
        .ok_or_else(|| {
            TrackError::new(format!("the path has no positive `seconds` or `fps`; set {}", setting("frame_rate")))
        })?;
    let mut recording = Recording::new(settings.range());
    for (index, frame) in path.camera_path.iter().enumerate() {
        let key = matrix_pose(&frame.camera_to_world)
            .map_err(|cause| TrackError::new(cause).within(format!("camera_path[{index}]")))?;
        let key = frame.fov.into_iter().fold(key, |key, fov| key.with_value("fov", fov));
        recording.push(index, Stamp::default().plus(index as f64 * seconds / count), key)?;
    }
    let (mut import, _) = recording.finish(Format::Nerfstudio)?;
    let is_whole = import.source.keys.len() == path.camera_path.len();
    import.source.period = (path.is_cycle == Some(true) && is_whole).then_some(seconds);
    settings.convert(&mut import.source, Convention(WorldAxes::ZUp, BodyAxes::Bevy, 1.0));
    Ok(import)
}
