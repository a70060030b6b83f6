//! The versions of the track file.

use serde::Deserialize;

pub(super) const NEWEST: u64 = 2;

pub(super) fn check(version: u64) -> Result<(), String> {
    match version {
        0 => Err("there is no version 0; write `version: 1`".into()),
        1..=NEWEST => Ok(()),
        _ => Err(format!(
            "version {version} needs a newer release of bevy_manifold_track; this one reads up to version {NEWEST}"
        )),
    }
}

/// A version that this release reads. Which one does not matter, since a save works out its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "u64")]
pub(super) struct Version;

impl TryFrom<u64> for Version {
    type Error = String;
    fn try_from(version: u64) -> Result<Self, String> {
        check(version).map(|()| Self)
    }
}

/// Where a JSON file says its schema is. It is no part of the track, so any two are equal.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct SchemaLink(pub Option<String>);

impl PartialEq for SchemaLink {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
