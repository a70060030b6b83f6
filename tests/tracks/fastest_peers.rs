//! `pace: Fastest`, against the durations that `tests/reference/toppra_durations.py` had from toppra.

use crate::common::*;

/// toppra's grid makes it a little slow, and its polyhedron a little fast.
const PEER_ERROR: f64 = 0.002;

#[test]
fn it_is_within_a_hundredth_of_toppras_least_time() {
    let text = std::fs::read_to_string(in_project("tests/reference/toppra.txt")).unwrap();
    let cases: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(cases.len() > 10);
    for case in cases {
        let [name, least, ron] = case.split(" | ").collect::<Vec<_>>()[..] else { panic!("{case}") };
        let ratio = track(ron).duration() / least.parse::<f64>().unwrap();
        println!("{name}: {ratio:.4}");
        assert!((1.0 - PEER_ERROR..1.01).contains(&ratio), "{name} takes {ratio} times toppra's {least} s");
    }
}
