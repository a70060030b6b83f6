//! A reader's memory grows with its rows, and no faster.

use crate::ccsds::aem;
use crate::common::*;
use bevy_manifold_track::format::{self, ReadSettings};

#[test]
fn memory_is_linear_in_the_rows() {
    let table = |count: u32| (0..count).map(|i| format!("{i} {i} 0 0 0 0 0 1\n")).collect::<String>();
    let row = |i: u32| format!("2020-01-01T{:02}:{:02}:{:02} 0 0 0 1\n", i / 3600, i / 60 % 60, i % 60);
    let message = |count: u32| aem(2, "ATTITUDE_TYPE = QUATERNION", &(0..count).map(row).collect::<String>());
    for write in [&table as &dyn Fn(u32) -> String, &message] {
        // Lists double as they grow, so the counts lie equally far below a power of two.
        let [few, many] = [1000, 16_000].map(write).map(|text| {
            allocation_counter::measure(|| drop(format::read(text.as_bytes(), &ReadSettings::default()).unwrap()))
                .bytes_max as f64
        });
        assert_below(many / few / 16.0, 1.2, "the growth");
    }
}
