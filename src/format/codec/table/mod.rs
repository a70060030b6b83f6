//! Tables: any whose header names its columns, and the fixed layouts of TUM, EuRoC and KITTI.

mod angles;
mod clock;
mod dates;
mod engines;
mod factors;
mod gather;
mod header;
mod kitti;
mod measured;
mod measures;
mod plan;
mod preamble;
mod px4;
mod read;
mod records;
mod ros;
mod subject;
mod waypoints;
mod write;

pub(crate) use kitti::read as read_kitti;
pub use kitti::read_times;
pub(crate) use preamble::kind;
pub(crate) use read::read;
pub use write::CsvWriter;
pub(crate) use write::write;
