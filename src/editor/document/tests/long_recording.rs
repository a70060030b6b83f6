//! A step that passed over all the keys once for each key would keep this from ending.

use super::Subject::{Key, Track};
use super::{field, open, saved};
use crate::{Method, TrackSource};

#[test]
fn a_recording_of_100_000_keys_on_one_line_is_edited_and_saved() {
    const COUNT: usize = 100_000;
    let key = |index: usize| crate::Key::at(index as f64 / 100.0).with_position([index as f64, 0.0, 0.0]);
    let text = serde_json::to_string(&TrackSource::new(Method::Linear, (0..COUNT).map(key))).unwrap();
    let (_folder, document) = open("a.track.json", Some(&format!("// mine\n{text}")));
    let mut edited = document.clone();
    assert!(std::ptr::eq(edited.source(), document.source()));
    for index in 0..COUNT {
        assert_eq!(field(&edited, Key(index), "x").text, index.to_string());
        assert_eq!(edited.key_time_at(index), Some(index as f64 / 100.0));
        assert_eq!(edited.fields(Track).len(), 5);
    }
    edited.edit(false, |source, _| source.keys.iter_mut().step_by(4).for_each(|key| key.stop = true)).unwrap();
    let written = saved(&mut edited);
    assert_eq!(written.matches(",\"stop\":true").count(), COUNT / 4);
    assert!(written.replace(",\"stop\":true", "") == format!("// mine\n{text}"));
}
