//! The two ways that `ozz-animation-rs` can move a single object. Both blend linearly between keys.

mod archive;

use crate::keys::Row;
use bevy::math::{Quat, Vec3};
use bevy_manifold_track::Pose;
use ozz_animation_rs::{Animation, Archive, SamplingContext, SamplingJobRef, SoaTransform, Track, TrackSamplingJobRef};
use std::io::Cursor;
use std::sync::Arc;

/// What one object needs to play. Clones share the keys.
pub trait Sampler: Clone + Send + Sync + 'static {
    const NAME: &'static str;

    /// Panics unless it reproduces the rows, which start at time zero.
    fn new(rows: &[Row]) -> Self;

    /// The position and rotation at a share of the duration.
    fn sample(&mut self, ratio: f32) -> Pose;
}

/// A compressed `Animation` of one joint, with its own `SamplingContext`.
#[derive(Clone)]
pub struct Joint {
    animation: Arc<Animation>,
    context: SamplingContext,
}

impl Sampler for Joint {
    const NAME: &'static str = "ozz `Animation`";

    fn new(rows: &[Row]) -> Self {
        let animation = Animation::from_archive(&mut open(archive::animation(rows))).expect("ozz reads the file");
        let joint = Self { context: SamplingContext::new(animation.num_tracks()), animation: Arc::new(animation) };
        // Positions have 11 significant bits, and each of three quaternion components 15.
        assert_reproduces(joint.clone(), rows, 2f32.powi(-11), 2f32.powi(-13));
        joint
    }

    #[inline]
    fn sample(&mut self, ratio: f32) -> Pose {
        let mut output = [SoaTransform::IDENTITY];
        let mut job = SamplingJobRef::default();
        job.set_animation(&self.animation);
        job.set_context(&mut self.context);
        job.set_output(&mut output);
        job.set_ratio(ratio);
        job.run().expect("the job is complete");
        pose(output[0].translation.vec3(0), output[0].rotation.quat(0))
    }
}

/// An uncompressed `Track` each for position and rotation, as for root motion. They need no context.
#[derive(Clone)]
pub struct Motion(Arc<MotionTracks>);

struct MotionTracks {
    position: Track<ozz_glam::Vec3>,
    rotation: Track<ozz_glam::Quat>,
}

impl Sampler for Motion {
    const NAME: &'static str = "ozz `Track`s";

    fn new(rows: &[Row]) -> Self {
        let motion = Self(Arc::new(MotionTracks {
            position: Track::from_archive(&mut open(archive::position_track(rows))).expect("ozz reads the file"),
            rotation: Track::from_archive(&mut open(archive::rotation_track(rows))).expect("ozz reads the file"),
        }));
        assert_reproduces(motion.clone(), rows, 1e-6, 1e-6);
        motion
    }

    #[inline]
    fn sample(&mut self, ratio: f32) -> Pose {
        let mut position = TrackSamplingJobRef::<ozz_glam::Vec3>::default();
        position.set_track(&self.0.position);
        position.set_ratio(ratio);
        position.run().expect("the job is complete");
        let mut rotation = TrackSamplingJobRef::<ozz_glam::Quat>::default();
        rotation.set_track(&self.0.rotation);
        rotation.set_ratio(ratio);
        rotation.run().expect("the job is complete");
        pose(position.result(), rotation.result())
    }
}

fn open(file: Vec<u8>) -> Archive<Cursor<Vec<u8>>> {
    Archive::from_vec(file).expect("the file is not empty")
}

#[inline]
fn pose(position: ozz_glam::Vec3, rotation: ozz_glam::Quat) -> Pose {
    Pose {
        position: Vec3::from_array(position.to_array()),
        rotation: Quat::from_array(rotation.to_array()),
        scale: Vec3::ONE,
    }
}

/// Checks every key, for two laps. `position_share` is of the key's distance from zero.
fn assert_reproduces<S: Sampler>(mut sampler: S, rows: &[Row], position_share: f32, quaternion_distance: f32) {
    for row in rows.iter().chain(rows) {
        let found = sampler.sample((row.time / archive::duration(rows)) as f32);
        let (position, rotation) = (row.position.as_vec3(), row.rotation.as_quat());
        let is_placed = found.position.distance(position) <= position_share * position.length().max(1.0);
        let is_turned = [rotation, -rotation].iter().any(|&key| (found.rotation - key).length() <= quaternion_distance);
        assert!(is_placed && is_turned, "{} gives {found:?} for the key at {} s", S::NAME, row.time);
    }
}
