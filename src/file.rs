//! Tracks on disk, without Bevy's asset server.

use crate::format::{self, Companions, Format, Import, Input, MAX_BYTES, McapStream, ReadSettings, WriteSettings};
use crate::{Track, TrackError};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

/// How many bytes of a streamed file are read at a time.
const PIECE: u64 = 1 << 16;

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
/// An MCAP recording is streamed, and may be of any size.
///
/// # Errors
/// As [`load`].
pub fn read_all(path: impl AsRef<Path>, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let path = path.as_ref();
    let within = |error: TrackError| error.within(path.display());
    // It is opened once, since it may be a pipe.
    let file = File::open(path).map_err(unreadable).map_err(within)?;
    let mut head = Vec::new();
    (&file).take(format::OPENING as u64).read_to_end(&mut head).map_err(unreadable).map_err(within)?;
    if format::is_streamed(&head, settings) {
        return stream_mcap(&file, head, settings).map_err(within);
    }
    let bytes = read_rest(&file, head).map_err(within)?;
    let input = Input::new(&bytes, settings).map_err(within)?;
    let mut companions = Companions::new();
    for name in input.companions(&path.file_name().unwrap_or_default().to_string_lossy()) {
        let beside = path.with_file_name(&name);
        if settings.companion.is_some() || beside.is_file() {
            companions.insert(name, read_bytes(&beside)?);
        }
    }
    input.read_all(&companions).map_err(within)
}

/// A file's bytes, unless there are too many.
///
/// # Errors
/// If it cannot be read, or is over [`MAX_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, TrackError> {
    let bytes = File::open(path).map_err(unreadable).and_then(|file| read_rest(&file, Vec::new()));
    bytes.map_err(|error| error.within(path.display()))
}

/// Adds to the bytes that have been read already.
fn read_rest(file: &File, mut bytes: Vec<u8>) -> Result<Vec<u8>, TrackError> {
    if file.metadata().map_err(unreadable)?.len() > MAX_BYTES as u64 {
        return Err(format::too_large());
    }
    file.take((MAX_BYTES + 1 - bytes.len()) as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > MAX_BYTES { Err(format::too_large()) } else { Ok(bytes) }
}

/// `piece` is what has been read already.
fn stream_mcap(file: &File, mut piece: Vec<u8>, settings: &ReadSettings) -> Result<Vec<Import>, TrackError> {
    let mut stream = McapStream::new(settings)?;
    while !piece.is_empty() {
        stream.push(&piece)?;
        piece.clear();
        file.take(PIECE).read_to_end(&mut piece).map_err(unreadable)?;
    }
    stream.finish()
}

fn unreadable(error: io::Error) -> TrackError {
    TrackError::new(format!("cannot read it: {error}"))
}

/// Writes a track in the format of the path's extension, and returns warnings of what that cannot hold.
///
/// # Errors
/// If the extension is unknown, or writing fails. An existing file is then untouched.
pub fn save(path: impl AsRef<Path>, track: &Track, settings: &WriteSettings) -> Result<Vec<String>, TrackError> {
    let path = path.as_ref();
    let format = Format::from_file_name(&path.to_string_lossy())
        .ok_or_else(|| TrackError::new(format!("the name must end in {}", format::known_endings())));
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
    replace(path, bytes).map_err(|error| TrackError::new(format!("cannot write it: {error}")).within(path.display()))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link keeps pointing at the file, and the file keeps its permissions.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = target.metadata().ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file() || existing.permissions().readonly()) {
        return Err(io::Error::other("it is read-only, or not a file"));
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    // Opened here, since `tempfile` would make a new file private to its owner.
    let mut draft = tempfile::Builder::new()
        .prefix(".manifold-track-")
        .suffix(".tmp")
        .make_in(folder, |draft| File::create_new(draft))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::write_atomically;
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::path::Path;

    fn mode(path: &Path) -> u32 {
        path.metadata().unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn a_new_file_has_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, atomic] = ["plain", "atomic"].map(|name| folder.path().join(name));
        fs::write(&plain, "a").unwrap();
        write_atomically(&atomic, b"a").unwrap();
        assert_eq!(mode(&atomic), mode(&plain));
    }

    #[test]
    fn a_link_and_its_files_permissions_survive() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o660)).unwrap();
        symlink(&file, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(mode(&file), 0o660);
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
