//! NeRF's `transforms.json`, as the original data sets, Instant NGP and nerfstudio write it.

use crate::TrackError;
use crate::format::common::matrix::Matrix;
use crate::format::common::misspelling::json_error;
use crate::format::common::photos::Photos;
use crate::format::common::units::Convention;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::track::Repeated;
use serde::Deserialize;

#[derive(Deserialize)]
struct Transforms {
    frames: Vec<Frame>,
    camera_model: Option<String>,
}

#[derive(Deserialize)]
struct Frame {
    #[serde(default)]
    file_path: String,
    transform_matrix: Matrix,
}

/// The file's, or one frame's own. Angles are in radians, and lengths in pixels.
#[derive(Deserialize)]
struct Lens {
    camera_angle_x: Option<f64>,
    camera_angle_y: Option<f64>,
    fl_x: Option<f64>,
    fl_y: Option<f64>,
    w: Option<f64>,
    h: Option<f64>,
}

#[derive(Deserialize)]
struct Lenses {
    frames: Vec<Lens>,
}

impl Lens {
    /// In degrees. What this lens does not say comes from the `shared` one.
    fn vertical_fov(&self, shared: &Self) -> Option<f64> {
        let width = self.w.or(shared.w);
        let height = self.h.or(shared.h);
        let radians = |lens: &Self| {
            let from_angle = || Some(width? / 2.0 / (lens.camera_angle_x? / 2.0).tan());
            let focal_length = lens.fl_y.or(lens.fl_x).or_else(from_angle);
            lens.camera_angle_y.or_else(|| Some(2.0 * (height? / 2.0 / focal_length?).atan()))
        };
        radians(self).or_else(|| radians(shared)).map(f64::to_degrees).filter(|fov| *fov > 0.0 && *fov < 180.0)
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, TrackError> {
    serde_json::from_str(text).map_err(|error| json_error(&error))
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Import, TrackError> {
    let file: Transforms = parse(text)?;
    // Read apart, since `serde(flatten)` would hold every unknown field in memory.
    let shared: Lens = parse(text)?;
    let lenses: Lenses = parse(text)?;
    let model = file.camera_model.as_deref().unwrap_or_default();
    let is_pinhole = !["FISHEYE", "EQUIRECTANGULAR", "ORTHO"].iter().any(|other| model.contains(other));
    let mut photos = Photos::default();
    let mut scaled = Repeated::default();
    for (index, (frame, lens)) in file.frames.iter().zip(lenses.frames).enumerate() {
        let place = || format!("frames[{index}]");
        let pose = frame.transform_matrix.pose(place, &mut scaled);
        let mut key = pose.map_err(|cause| TrackError::new(cause).within(place()))?;
        if is_pinhole && let Some(fov) = lens.vertical_fov(&shared) {
            key = key.with_value("fov", fov);
        }
        photos.push(&frame.file_path, key)?;
    }
    let mut import = photos.finish(Format::Nerf, settings)?;
    scaled.report(&mut import.warnings);
    Convention { world: WorldAxes::ZUp, body: BodyAxes::Bevy, length_unit: 1.0 }.convert(&mut import.source, settings);
    Ok(import)
}
