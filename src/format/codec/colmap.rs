//! COLMAP's `images.txt`: for each image a line with its world-to-camera pose, and a line of points.

use crate::format::common::photos::Photos;
use crate::format::common::shortfall::shortfall;
use crate::format::common::text::{lines, quoted};
use crate::format::common::units::Convention;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::{Key, TrackError};
use glam::{DQuat, DVec3};

const FIELDS: &str = "IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME";

/// How the model's other files begin.
const OTHER_FILES: [&str; 4] =
    ["# Camera list with one line", "# 3D point list with one line", "# Frame list with one line", "# Rig calib list"];

struct Image<'a> {
    name: &'a str,
    /// Camera to world.
    pose: Key,
}

impl<'a> Image<'a> {
    fn parse(line: &'a str) -> Result<Self, String> {
        let malformed = || format!("{} is not {FIELDS}; the file may be cut off or damaged", quoted(line));
        let mut numbers = [0.0; 9];
        let mut name = line;
        for number in &mut numbers {
            let (field, rest) = name.split_once(char::is_whitespace).ok_or_else(malformed)?;
            *number = parse_number(field).ok_or_else(malformed)?;
            name = rest.trim_start();
        }
        let [image_id, qw, qx, qy, qz, tx, ty, tz, camera_id] = numbers;
        // A name may hold spaces, but several numbers are the rest of some other row.
        let is_name = !(name.contains(char::is_whitespace) && count_numbers(name).is_some());
        if image_id.fract() != 0.0 || camera_id.fract() != 0.0 || !is_name {
            return Err(malformed());
        }
        let to_camera = DQuat::from_xyzw(qx, qy, qz, qw);
        if !(0.9..1.1).contains(&to_camera.length()) {
            return Err(format!("the quaternion's length is {:.3}, far from 1; correct it", to_camera.length()));
        }
        let to_world = to_camera.normalize().conjugate();
        let position = to_world * -DVec3::new(tx, ty, tz);
        Ok(Self { name, pose: Key::default().with_position(position).with_rotation(to_world) })
    }
}

/// Some builds write the decimal commas of their locale.
fn parse_number(field: &str) -> Option<f64> {
    field.parse().or_else(|_| field.replace(',', ".").parse()).ok().filter(|number: &f64| number.is_finite())
}

/// How many numbers the line holds, if it holds nothing else. It may be long, so they are not parsed.
fn count_numbers(line: &str) -> Option<usize> {
    let is_numeric = line.bytes().all(|byte| byte.is_ascii_digit() || b" \t.,-+eE".contains(&byte));
    is_numeric.then(|| line.split_ascii_whitespace().count())
}

fn is_points(line: &str) -> bool {
    count_numbers(line).is_some_and(|count| count.is_multiple_of(3))
}

fn is_other_file(text: &str) -> bool {
    OTHER_FILES.iter().any(|start| text.trim_start().starts_with(start))
}

/// Whether a file's first lines are COLMAP's.
pub(crate) fn begins(head: &str) -> bool {
    let comments = || lines(head).map(|(_, line)| line).take_while(|line| line.starts_with('#'));
    // A table would accept this header, and give the inverse poses.
    let is_header = |(_, line): (usize, &str)| line.starts_with('#') && line.contains(FIELDS);
    if is_other_file(head) || lines(head).any(is_header) {
        return true;
    }
    // Another comment may be the header of a table with like columns.
    let names_columns = comments().map(str::to_lowercase).any(|line| line.contains("qw") && !line.contains("image_id"));
    !names_columns && lines(head).nth(comments().count()).is_some_and(|(_, line)| Image::parse(line).is_ok())
}

pub(crate) fn read(text: &str, settings: &ReadSettings) -> Result<Import, TrackError> {
    if is_other_file(text) {
        return Err(TrackError::new("this file of a COLMAP model does not list its images; read its images.txt"));
    }
    let mut photos = Photos::default();
    let mut declared: Option<usize> = None;
    // Editors drop the empty lines of images that have no points, so lines cannot be counted off in pairs.
    let mut follows_image = false;
    for (number, line) in lines(text) {
        if let Some(count) = line.strip_prefix("# Number of images:") {
            declared = count.split(',').next().and_then(|count| count.trim().parse().ok());
        } else if follows_image && is_points(line) {
            follows_image = false;
        } else if !line.starts_with('#') {
            let image = Image::parse(line).map_err(|cause| TrackError::at_line(number, cause))?;
            photos.push(image.name, image.pose)?;
            follows_image = true;
        }
    }
    let found = photos.count();
    let mut import = photos.finish(Format::Colmap, settings)?;
    if let Some(declared) = declared.filter(|&declared| declared > found) {
        import.warnings.push(shortfall(text, format!("the header counts {declared} images, but there are {found}"))?);
    }
    Convention { world: WorldAxes::YDown, body: BodyAxes::Optical, length_unit: 1.0 }
        .convert(&mut import.source, settings);
    Ok(import)
}
