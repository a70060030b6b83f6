//! PX4's topics, as `ulog2csv` writes them: a file each, with the fields' own names.

use super::header::{Column, Header, Role};
use super::subject::{Dialect, Subject};
use crate::format::settings::setting;

/// Fields that other programs are unlikely to have.
const OWN_FIELDS: [&str; 10] = [
    "timestamp_sample",
    "ref_timestamp",
    "xy_valid",
    "z_valid",
    "rollspeed",
    "delta_q_reset[0]",
    "q_d[0]",
    "pose_frame",
    "jerk[0]",
    "thrust[0]",
];

/// A field's meaning and unit. Rates of turn are in the body's frame.
pub(super) fn field(name: &str, place: usize) -> Column {
    let mut column = Column::new(&name.replace("q_d", "q"), place);
    if let Some(axis) = ["rollspeed", "pitchspeed", "yawspeed"].iter().position(|rate| *rate == name) {
        column.meaning = Some((Role::AngularVelocity, axis));
    }
    if column.unit.is_empty() && matches!(column.meaning, Some((Role::Euler, _))) {
        column.unit = "rad".into();
    }
    column
}

/// `None` unless the header is PX4's.
pub(super) fn subject(header: &Header) -> Option<Subject> {
    let has = |name: &str| header.columns.iter().any(|column| column.is_named(name));
    let is_proven = OWN_FIELDS.into_iter().any(has);
    if !has("timestamp") || !(is_proven || has("q[0]")) {
        return None;
    }
    let columns = header.columns.iter().map(|column| match &*column.name.to_lowercase() {
        "timestamp" => Column { unit: "us".into(), ..column.clone() },
        name => field(name, column.place),
    });
    let mut subject = Subject::new(Header { columns: columns.collect(), separator: header.separator }, Dialect::Px4);
    // A setpoint has a rate of yaw alone.
    if subject.header.members(Role::AngularVelocity).count() < 3 {
        subject.header.forget(Role::AngularVelocity);
    }
    subject.warning = (!is_proven).then(|| {
        let [time, order, world, body] = ["time_unit", "quaternion_order", "world", "body"].map(setting);
        format!("by its names the table was read as PX4's; {time}, {order}, {world} and {body} override that")
    });
    Some(subject)
}
