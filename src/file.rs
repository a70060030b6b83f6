//! Tracks on disk, without Bevy's asset server.

use crate::format::{self, Companions, Format, Import, MAX_BYTES, ReadSettings, WriteSettings};
use crate::{Track, TrackError};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

/// Reads and fits the one track of a file in any format, or the one that `settings.track` names.
///
/// # Errors
/// If the file cannot be read or is no track. The error names the file.
pub fn load(path: impl AsRef<Path>, settings: &ReadSettings) -> Result<Track, TrackError> {
    read(&path, settings)?.build().map_err(|error| error.within(path.as_ref().display()))
}

/// As [`load`], without fitting the track.
///
/// # Errors
/// As [`load`].
pub fn read(path: impl AsRef<Path>, settings: &ReadSettings) -> Result<Import, TrackError> {
    Import::only(read_all(&path, settings)?).map_err(|error| error.within(path.as_ref().display()))
}

/// Reads every track of a file, with its companions, which are looked for relative to its folder.
///
/// # Errors
/// As [`load`].
pub fn read_all(path: impl AsRef<Path>, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let path = path.as_ref();
    let bytes = read_bytes(path)?;
    let mut companions = Companions::new();
    for name in format::companions(&path.file_name().unwrap_or_default().to_string_lossy(), &bytes, settings) {
        let beside = path.with_file_name(&name);
        if settings.companion.is_some() || beside.is_file() {
            companions.insert(name, read_bytes(&beside)?);
        }
    }
    format::read_all(&bytes, &companions, settings).map_err(|error| error.within(path.display()))
}

/// A file's bytes, unless there are too many.
///
/// # Errors
/// If it cannot be read, or is over [`MAX_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, TrackError> {
    let fail = |error: std::io::Error| TrackError::new(format!("cannot read it: {error}")).within(path.display());
    let file = File::open(path).map_err(fail)?;
    let mut bytes = Vec::new();
    let is_too_large = file.metadata().map_err(fail)?.len() > MAX_BYTES as u64
        || file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(fail)? > MAX_BYTES;
    if is_too_large { Err(format::too_large().within(path.display())) } else { Ok(bytes) }
}

/// Writes a track in the format of the path's extension, and returns warnings of what that cannot hold.
///
/// # Errors
/// If the extension is unknown, or writing fails. An existing file is then untouched.
pub fn save(path: impl AsRef<Path>, track: &Track, settings: &WriteSettings) -> Result<Vec<String>, TrackError> {
    let path = path.as_ref();
    let format = Format::from_file_name(&path.to_string_lossy()).ok_or_else(|| {
        TrackError::new("the name must end in .track.ron, .track.json, .csv, .tum, .txt, .gltf or .glb")
    });
    let export = format
        .and_then(|format| format::write(track, format, settings))
        .map_err(|error| error.within(path.display()))?;
    write_atomically(path, &export.bytes).map(|()| export.warnings)
}

/// Writes a file whole or not at all, so that neither a crash nor a hot reload sees half of it.
///
/// # Errors
/// If writing fails. An existing file is then untouched.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), TrackError> {
    static WRITES: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
    // A link keeps pointing at the file, and the file keeps its permissions.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = target.metadata().ok();
    let count = WRITES.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    let draft = target.with_file_name(format!(".manifold-track-{}-{count}.tmp", std::process::id()));
    let write = || {
        if existing.as_ref().is_some_and(|existing| !existing.is_file() || existing.permissions().readonly()) {
            return Err(std::io::Error::other("it is read-only, or not a file"));
        }
        let mut file = File::create(&draft)?;
        file.write_all(bytes)?;
        existing.as_ref().map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
        file.sync_all()?;
        std::fs::rename(&draft, &target)
    };
    write().map_err(|error| {
        // There may be no draft, and the first error is the one to tell.
        let _ = std::fs::remove_file(&draft);
        TrackError::new(format!("cannot write it: {error}")).within(path.display())
    })
}
