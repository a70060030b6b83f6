//! The browser's side of `scripts/check-web`.

#[path = "../../tests/web/scene.rs"]
mod scene;

use bevy_manifold_track::{Key, Method, Track, file};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// `check.html` defines both.
    fn pass(report: &str);
    fn fail(reason: &str);
}

fn main() {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));

    // There is no disk, which must be an error and no panic.
    let track = Track::from_keys(Method::Linear, [Key::at(0.0).with_position([1.0, 2.0, 3.0])]).unwrap();
    assert!(file::save("a.track.ron", &track, &Default::default()).is_err());
    assert!(file::load("a.track.ron", &Default::default()).is_err());

    scene::app(".", pass).run();
}
