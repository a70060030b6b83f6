//! Each method's angular energy as a multiple of `Natural`'s: the median over 41 tracks of 8 keys.

use crate::fitting::scipy;
use crate::keys::{self, Row};
use crate::timing::{header, median};
use bevy::math::DVec3;
use bevy_manifold_track::prelude::*;

/// The energy of each track, if it can fit them all.
type Contender<'a> = dyn Fn(&[Vec<Row>]) -> Option<Vec<f64>> + 'a;

pub fn run() {
    header(&["angular energy", "keys 10-30° apart", "30-90°", "90-170°"]);
    let sets = [(10.0, 30.0), (30.0, 90.0), (90.0, 170.0)]
        .map(|degrees| (0..41).map(|seed| keys::walk(seed, 8, degrees)).collect::<Vec<_>>());
    let energy =
        |method: Method, rows: &[Row]| Some(Track::new(keys::source(method, rows)).ok()?.measures().angular.energy);
    let row = |name: &str, energies: &Contender| {
        let cells = sets.each_ref().map(|set| {
            let ratios =
                energies(set)?.into_iter().zip(set).map(|(found, rows)| Some(found / energy(Method::Natural, rows)?));
            Some(format!("{:.3}", median(ratios.collect::<Option<_>>()?)))
        });
        println!("| {name} | {} |", cells.map(|cell| cell.unwrap_or("-".into())).join(" | "));
    };
    let torque = Method::MinTorque { inertia: DVec3::new(1.0, 2.0, 2.8) };
    for method in [
        Method::NearGeodesic,
        Method::Taut,
        torque,
        Method::Bezier,
        Method::MinJerk,
        Method::Smooth(1),
        Method::Smooth(2),
        Method::Smooth(3),
    ] {
        row(&format!("`{method}`"), &|set| set.iter().map(|rows| energy(method, rows)).collect());
    }
    row("SciPy's `RotationSpline`", &|set| scipy("energy", set));
}
