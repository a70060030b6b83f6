//! Sorts keys by time, and merges those that repeat each other.

use super::admit::{LARGEST_NUMBER, SHORTEST_INTERVAL};
use super::key::Node;
use crate::space::Manifold;
use crate::spline::error::SplineError;

pub(super) fn in_order<M: Manifold>(space: &M, mut nodes: Vec<Node>) -> Result<Vec<Node>, SplineError> {
    if nodes.windows(2).all(|pair| pair[0].time < pair[1].time) {
        return Ok(nodes);
    }
    nodes.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.cut.cmp(&b.cut)));
    let mut merged: Vec<Node> = Vec::with_capacity(nodes.len());
    for node in nodes {
        match merged.last_mut() {
            Some(last) if last.time == node.time && last.cut == node.cut => {
                let cause = "two different values at one time; move one, or give only the later one `cut: true`";
                merge(space, last, node, cause)?;
            }
            _ => merged.push(node),
        }
    }
    Ok(merged)
}

fn merge<M: Manifold>(space: &M, kept: &mut Node, repeat: Node, cause: &str) -> Result<(), SplineError> {
    fn agree<T: PartialEq>(kept: &mut Option<T>, repeat: Option<T>) -> bool {
        let agreed = kept.is_none() || repeat.is_none() || *kept == repeat;
        *kept = kept.take().or(repeat);
        agreed
    }
    let keys = [kept.index, repeat.index];
    let apart = space.log(&kept.point, &repeat.point, None).map_or(f64::INFINITY, |tangent| tangent.norm());
    if apart > 1e-9 * kept.point.norm().max(1.0) {
        return Err(SplineError::at(keys, cause));
    }
    let mut agreed = agree(&mut kept.velocity_in, repeat.velocity_in);
    for (j, derivative) in repeat.derivatives.into_iter().enumerate() {
        agreed &= agree(kept.derivative_mut(j + 1), derivative);
    }
    kept.method = kept.method.or(repeat.method);
    kept.route = kept.route.take().or(repeat.route);
    kept.stop |= repeat.stop;
    kept.cut |= repeat.cut;
    kept.gap |= repeat.gap;
    if !agreed || kept.stops_while_moving() {
        return Err(SplineError::at(keys, "the same key has two different rates; for a corner use `velocity_in`"));
    }
    Ok(())
}

/// Folds a last key that repeats the first into it.
pub(super) fn close<M: Manifold>(space: &M, nodes: &mut Vec<Node>, period: f64) -> Result<(), SplineError> {
    if !(SHORTEST_INTERVAL..=LARGEST_NUMBER).contains(&period) {
        return Err(SplineError::new(format!("the period is {period}; it must be a positive number of seconds")));
    }
    let end = nodes[0].time + period;
    let rounding = 4.0 * f64::EPSILON * end.abs().max(period);
    for node in nodes.iter_mut().skip(1).rev().take_while(|node| node.time >= end - rounding) {
        if node.time > end + rounding {
            let cause = format!("it lies beyond the loop, which ends at {end}; lengthen `period`");
            return Err(SplineError::at([node.index], cause));
        }
        node.time = end;
    }
    let first_is_cut = nodes[0].cut;
    let count = nodes.len();
    if let Some(last) = nodes.pop_if(|last| count > 1 && last.time == end && (last.cut || !first_is_cut)) {
        let cause = "a key one period after the first must repeat it; lengthen `period`, or give the first `cut: true`";
        nodes[0].route = None;
        merge(space, &mut nodes[0], last, cause)?;
    }
    Ok(())
}
