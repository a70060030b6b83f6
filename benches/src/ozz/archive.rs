//! Writes keys as ozz's files, since `ozz-animation-rs` can read those but has no builder.

use crate::keys::Row;
use bevy::math::{DQuat, DVec3};
use half::f16;
use std::f64::consts::FRAC_1_SQRT_2;

/// ozz samples joints in fours. The object is the first, and the rest are padding with two keys each.
const LANES: usize = 4;

/// A compressed vector or rotation.
type Packed = [u16; 3];

/// The bytes of a little-endian file.
struct File(Vec<u8>);

impl File {
    fn new(tag: &str, version: u32) -> Self {
        const LITTLE_ENDIAN: u8 = 1;
        Self([&[LITTLE_ENDIAN], tag.as_bytes(), &[0], &version.to_le_bytes()].concat())
    }

    fn counts(&mut self, counts: &[usize]) {
        self.0.extend(counts.iter().flat_map(|&count| (count as u32).to_le_bytes()));
    }

    fn floats(&mut self, floats: impl IntoIterator<Item = f64>) {
        self.0.extend(floats.into_iter().flat_map(|float| (float as f32).to_le_bytes()));
    }

    fn shorts(&mut self, shorts: impl IntoIterator<Item = u16>) {
        self.0.extend(shorts.into_iter().flat_map(u16::to_le_bytes));
    }

    fn stream(&mut self, keys: &[StreamKey], row_count: usize) {
        if row_count <= usize::from(u8::MAX) {
            self.0.extend(keys.iter().map(|key| key.row as u8));
        } else {
            self.shorts(keys.iter().map(|key| u16::try_from(key.row).expect("ozz counts times in 16 bits")));
        }
        self.shorts(keys.iter().map(|key| key.previous as u16));
        // The interval of the seek index. There is none, which costs nothing while time moves on.
        self.floats([1.0]);
        self.shorts(keys.iter().flat_map(|key| key.value));
    }
}

/// A key in the one list that all lanes of a channel share.
struct StreamKey {
    /// The row that has its time.
    row: usize,
    /// How far back in the list its lane's previous key is.
    previous: usize,
    value: Packed,
}

/// The keys in the order that playback needs them: each lane's first, each lane's second, then the rest.
fn stream(values: &[Packed], second_row: usize, last_row: usize, padding: Packed) -> Vec<StreamKey> {
    let mut keys = vec![StreamKey { row: 0, previous: 0, value: values[0] }];
    keys.extend((1..LANES).map(|_| StreamKey { row: 0, previous: 0, value: padding }));
    keys.push(StreamKey { row: second_row, previous: LANES, value: values[1] });
    keys.extend((1..LANES).map(|_| StreamKey { row: last_row, previous: LANES, value: padding }));
    for (row, &value) in values.iter().enumerate().skip(2) {
        keys.push(StreamKey { row, previous: if row == 2 { LANES } else { 1 }, value });
    }
    keys
}

fn pack_vector(vector: DVec3) -> Packed {
    vector.to_array().map(|x| f16::from_f64(x).to_bits())
}

/// From the lowest bit: which component is largest, its sign, and the other three in 15 bits each.
fn pack_rotation(rotation: DQuat) -> Packed {
    let parts = rotation.to_array();
    let largest = (0..4).max_by(|&a, &b| parts[a].abs().total_cmp(&parts[b].abs())).expect("there are four");
    let mut bits = largest as u64 | (u64::from(parts[largest] < 0.0) << 2);
    for (place, part) in (0..4).filter(|&part| part != largest).enumerate() {
        let share = 0.5 + parts[part] * FRAC_1_SQRT_2;
        bits |= ((share * 32767.0).round() as u64) << (3 + 15 * place);
    }
    [0, 16, 32].map(|shift| (bits >> shift) as u16)
}

/// ozz blends components as they are, so neighbours must have the signs that take the short way.
fn rotations(rows: &[Row]) -> impl Iterator<Item = DQuat> {
    rows.iter().scan(DQuat::IDENTITY, |last, row| {
        *last = if last.dot(row.rotation) < 0.0 { -row.rotation } else { row.rotation };
        Some(*last)
    })
}

pub fn duration(rows: &[Row]) -> f64 {
    rows[rows.len() - 1].time
}

fn ratios(rows: &[Row]) -> impl Iterator<Item = f64> {
    rows.iter().map(move |row| row.time / duration(rows))
}

/// An `Animation` of one joint. The rows start at time zero.
pub fn animation(rows: &[Row]) -> Vec<u8> {
    let last = rows.len() - 1;
    let positions: Vec<Packed> = rows.iter().map(|row| pack_vector(row.position)).collect();
    let rotations: Vec<Packed> = rotations(rows).map(pack_rotation).collect();
    let unscaled = pack_vector(DVec3::ONE);
    let streams = [
        stream(&positions, 1, last, pack_vector(DVec3::ZERO)),
        stream(&rotations, 1, last, pack_rotation(DQuat::IDENTITY)),
        stream(&[unscaled; 2], last, last, unscaled),
    ];
    let (joints, name_length, seek_index_sizes) = (1, 0, [0; 6]);
    let mut file = File::new("ozz-animation", 7);
    file.floats([duration(rows)]);
    file.counts(&[joints, name_length, rows.len()]);
    file.counts(&streams.each_ref().map(Vec::len));
    file.counts(&seek_index_sizes);
    file.floats(ratios(rows));
    for keys in &streams {
        file.stream(keys, rows.len());
    }
    file.0
}

pub fn position_track(rows: &[Row]) -> Vec<u8> {
    track("ozz-float3_track", rows, rows.iter().flat_map(|row| row.position.to_array()))
}

pub fn rotation_track(rows: &[Row]) -> Vec<u8> {
    track("ozz-quat_track", rows, rotations(rows).flat_map(|rotation| rotation.to_array()))
}

fn track(tag: &str, rows: &[Row], values: impl Iterator<Item = f64>) -> Vec<u8> {
    let name_length = 0;
    let no_key_steps = vec![0; rows.len().div_ceil(8)];
    let mut file = File::new(tag, 1);
    file.counts(&[rows.len(), name_length]);
    file.floats(ratios(rows));
    file.floats(values);
    file.0.extend(no_key_steps);
    file.0
}
