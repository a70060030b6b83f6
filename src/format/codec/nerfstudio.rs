//! nerfstudio camera paths. Their keyframes have two dialects, so the rendered frames are read.

use crate::TrackError;
use crate::format::common::matrix::Matrix;
use crate::format::common::misspelling::json_error;
use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::track::Repeated;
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
    camera_to_world: Matrix,
    fov: Option<f64>,
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Import, TrackError> {
    let path: CameraPath = serde_json::from_str(text).map_err(|error| json_error(&error))?;
    let count = path.camera_path.len() as f64;
    let seconds = settings.frame_rate.map(|rate| count / rate).or(path.seconds).or(path.fps.map(|rate| count / rate));
    let seconds = seconds
        .filter(|seconds| (0.0..1e15).contains(seconds) && (*seconds > 1e-8 * count || count == 0.0))
        .ok_or_else(|| {
            TrackError::new(format!("the path has no positive `seconds` or `fps`; set {}", setting("frame_rate")))
        })?;
    let mut recording = Recording::new(settings.range());
    let mut scaled = Repeated::default();
    for (index, frame) in path.camera_path.iter().enumerate() {
        let place = || format!("camera_path[{index}]");
        let pose = frame.camera_to_world.pose(place, &mut scaled);
        let mut key = pose.map_err(|cause| TrackError::new(cause).within(place()))?;
        if let Some(fov) = frame.fov {
            key = key.with_value("fov", fov);
        }
        recording.push(index, Stamp::default().plus(index as f64 * seconds / count), key)?;
    }
    let (mut import, _) = recording.finish(Format::Nerfstudio)?;
    scaled.report(&mut import.warnings);
    let is_whole = import.source.keys.len() == path.camera_path.len();
    import.source.period = (path.is_cycle == Some(true) && is_whole).then_some(seconds);
    Convention { world: WorldAxes::ZUp, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut import.source, settings);
    Ok(import)
}
