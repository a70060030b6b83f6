//! A motion sent at 20 Hz, with 60 ms of jitter, 10% loss and a clock that gains 0.2%, and shown at 60 Hz.

use super::link::{Lerper, Link, Packet};
use bevy_manifold_track::Key;
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::stream::PoseStream;

const FRAME: f64 = 1.0 / 60.0;
const INTERVAL: f64 = 0.05;
const CLOCK_RATE: f64 = 1.002;
const EPOCH: f64 = 1.7e9;
/// Seconds that are not scored, since the stream starts from rest.
const START: f64 = 2.0;

type Pose = (DVec3, DQuat);

/// Each pair is of the position and of the rotation.
#[derive(Debug)]
pub struct Score {
    pub rms_error: [f64; 2],
    /// From second differences of the frames.
    pub peak_acceleration: [f64; 2],
}

#[derive(Debug)]
pub struct Outcome {
    pub ours: Score,
    /// At the same times.
    pub lerp: Score,
    pub truth: Score,
    /// The most seconds behind the sender.
    pub lag: f64,
}

/// `measure` is what the sender makes of the `truth`.
pub fn run(
    mut stream: PoseStream,
    truth: &dyn Fn(f64) -> Pose,
    measure: &mut dyn FnMut(Pose) -> Pose,
    seconds: f64,
    seed: u64,
) -> Outcome {
    let (mut link, mut lerper) = (Link::new(0.06, 0.1, seed), Lerper::default());
    let mut stamps = (0..).map(|count| f64::from(count) * INTERVAL).peekable();
    let mut poses = [const { Vec::new() }; 3];
    let mut lag = 0f64;
    for now in (0..).map(|frame| f64::from(frame) * FRAME).take_while(|now| now * CLOCK_RATE < seconds) {
        while let Some(stamp) = stamps.next_if(|stamp| stamp / CLOCK_RATE <= now) {
            let (position, rotation) = measure(truth(stamp));
            link.send(stamp / CLOCK_RATE, Packet { stamp, position, rotation });
        }
        for packet in link.receive(now) {
            lerper.push(packet);
            _ = stream
                .push(Key::at(EPOCH + packet.stamp).with_position(packet.position).with_rotation(packet.rotation));
        }
        stream.advance(FRAME);
        if now > START {
            let (time, pose) = (stream.time().expect("a packet has come") - EPOCH, stream.pose());
            let shown = [(pose.position, pose.rotation), lerper.pose(time).expect("a packet has come"), truth(time)];
            poses.iter_mut().zip(shown).for_each(|(poses, pose)| poses.push(pose));
            lag = lag.max(now * CLOCK_RATE - time);
        }
    }
    let [ours, lerp, truth] = poses.each_ref().map(|shown| score(shown, &poses[2]));
    Outcome { ours, lerp, truth, lag }
}

fn score(shown: &[Pose], truth: &[Pose]) -> Score {
    let step = |from: Pose, to: Pose| {
        let turn = to.1 * from.1.conjugate();
        [to.0 - from.0, (turn * 1f64.copysign(turn.w)).to_scaled_axis()]
    };
    let rms_error = [0, 1].map(|channel| {
        let squares = shown.iter().zip(truth).map(|(&one, &other)| step(one, other)[channel].length_squared());
        (squares.sum::<f64>() / shown.len() as f64).sqrt()
    });
    let peak_acceleration = [0, 1].map(|channel| {
        let bend = |three: &[Pose]| step(three[1], three[2])[channel].distance(step(three[0], three[1])[channel]);
        shown.windows(3).map(bend).max_by(f64::total_cmp).unwrap_or(f64::NAN) / (FRAME * FRAME)
    });
    Score { rms_error, peak_acceleration }
}
