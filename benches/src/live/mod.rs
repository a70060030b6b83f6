//! Live tracks beside lerp and slerp of the same packets: how near the truth they stay, and what they cost.

mod accuracy;
mod cost;
#[path = "../../../examples/live/link.rs"]
mod link;
#[path = "../../../tests/streams/trial.rs"]
mod trial;

pub fn run() {
    accuracy::run();
    println!();
    cost::run();
}
