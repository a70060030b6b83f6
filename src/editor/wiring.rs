//! The plugin: opening, a frame of editing, and closing.

use super::actions::{Performer, picking};
use super::document::Document;
use super::scene::camera::{self, Borrowed};
use super::scene::drawing::{self, Overlay, Sketch};
use super::scene::flying;
use super::session::{Desk, Paper, Session};
use super::status::TrackEditor;
use super::ui::{self, Ui};
use crate::format::ReadSettings;
use crate::plugin::lending;
use crate::{FloatingOrigin, ManifoldTrack, ManifoldTrackSystems, Method, TrackError};
use bevy::asset::AssetTrackingSystems;
use bevy::camera::CameraUpdateSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::ecs::message::MessageCursor;
use bevy::input::InputSystems;
use bevy::prelude::*;
use bevy::transform::systems::{propagate_parent_transforms, sync_simple_transforms};
use bevy::window::{CursorGrabMode, CursorOptions, ExitSystems, PrimaryWindow, WindowEvent};
use std::path::{Path, PathBuf};

/// Edits tracks inside the game, against its own level. F9 opens and closes it.
///
/// Add it after `DefaultPlugins`, beside [`ManifoldTrackPlugin`](crate::ManifoldTrackPlugin). While it is closed it has no
/// entities and reads only its key. Closing gives the game its camera, cursor and playback back as they were.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// # fn walk() {}
/// App::new()
///     .add_plugins((DefaultPlugins, ManifoldTrackPlugin::default(), TrackEditorPlugin::default()))
///     .add_systems(Update, walk.run_if(not(track_editor_is_open)))
///     .run();
/// ```
#[derive(Clone)]
pub struct TrackEditorPlugin {
    key: KeyCode,
    /// With the method to try on it.
    file: Option<(Document, Option<Method>)>,
}

impl Default for TrackEditorPlugin {
    fn default() -> Self {
        Self::with_key(KeyCode::F9)
    }
}

impl TrackEditorPlugin {
    /// This key opens and closes it.
    pub fn with_key(key: KeyCode) -> Self {
        Self { key, file: None }
    }

    /// An editor of one file, which has the window to itself: it is always open, and closing it ends the app.
    ///
    /// The app needs a 3D camera, and a `WindowPlugin` that does not `close_when_requested`, so that it can ask about
    /// unsaved edits. A track file need not exist yet, and one that is broken opens with its error shown.
    ///
    /// # Errors
    /// If there is no such file, and its name is not that of a track file.
    pub fn for_file(path: impl AsRef<Path>, settings: &ReadSettings) -> Result<Self, TrackError> {
        let document = Document::open(path.as_ref(), settings.clone()).map_err(TrackError::new)?;
        Ok(Self { file: Some((document, settings.method)), ..default() })
    }
}

impl Plugin for TrackEditorPlugin {
    fn build(&self, app: &mut App) {
        let (key, is_alone) = (self.key, self.file.is_some());
        let toggle = move |keys: Res<ButtonInput<KeyCode>>| !is_alone && keys.just_pressed(key);
        let is_open = |session: Res<Session>| session.is_open;
        let is_awake = |editor: Res<TrackEditor>, session: Res<Session>| {
            editor.is_open || session.is_open || session.desk.unsaved().next().is_some()
        };
        // At -1 the lines lie on the near plane, and rounding clips parts of them.
        let overlay = GizmoConfig { depth_bias: -0.98, line: GizmoLineConfig { width: 3.5, ..default() }, ..default() };
        let desk = Desk { folder: asset_folder(app), ..default() };
        app.insert_resource(Session::new(desk, is_alone))
            .insert_resource(TrackEditor { is_open: is_alone, entity: None })
            .init_resource::<Borrowed>()
            .init_resource::<Sketch>()
            .insert_gizmo_config(Overlay, overlay)
            .add_systems(First, camera::give_back.run_if(is_open))
            .add_systems(
                PreUpdate,
                ((|mut editor: ResMut<TrackEditor>| editor.is_open ^= true).run_if(toggle), run.run_if(is_awake))
                    .chain()
                    .after(InputSystems)
                    .after(AssetTrackingSystems),
            )
            .add_systems(
                PostUpdate,
                (
                    camera::set_lens
                        .after(ManifoldTrackSystems)
                        .before(CameraUpdateSystems)
                        .before(VisibilitySystems::VisibilityPropagate),
                    camera::set_place
                        .in_set(TransformSystems::Propagate)
                        .after(propagate_parent_transforms)
                        .after(sync_simple_transforms),
                    drawing::draw.after(TransformSystems::Propagate),
                )
                    .run_if(is_open),
            )
            .add_systems(Last, rescue.after(ExitSystems).run_if(on_message::<AppExit>));
        if is_alone {
            app.add_systems(Update, drawing::draw_grid);
        }
    }

    fn finish(&self, app: &mut App) {
        let Some((document, trial)) = self.file.clone() else { return };
        app.world_mut().resource_scope(|world, mut session: Mut<Session>| {
            let handle = session.desk.add(world, document, trial);
            let entity = picking::spawn_player(world, handle);
            world.resource_mut::<TrackEditor>().pick(entity);
        });
    }
}

#[cfg(not(target_family = "wasm"))]
fn asset_folder(app: &App) -> Option<PathBuf> {
    let assets = app.get_added_plugins::<AssetPlugin>().into_iter().next()?;
    Some(bevy::asset::io::file::FileAssetReader::get_base_path().join(&assets.file_path))
        .filter(|folder| folder.is_dir())
}

#[cfg(target_family = "wasm")]
fn asset_folder(_: &App) -> Option<PathBuf> {
    None
}

#[derive(Default)]
struct Memory {
    ui: Ui,
    performer: Performer,
    events: MessageCursor<WindowEvent>,
    /// The game's own.
    cursor: Option<CursorOptions>,
}

fn run(world: &mut World, mut memory: Local<Memory>) {
    world.resource_scope(|world, mut session: Mut<Session>| {
        let session = &mut *session;
        if world.resource::<TrackEditor>().is_open {
            if !session.is_open {
                open(world, session, &mut memory);
            }
            edit(world, session, &mut memory);
        }
        if session.is_open && !world.resource::<TrackEditor>().is_open {
            close(world, session, &mut memory);
        }
        session.desk.show(world);
    });
}

fn window(world: &mut World) -> Option<(Mut<'_, Window>, Mut<'_, CursorOptions>)> {
    world.query_filtered::<(&mut Window, &mut CursorOptions), With<PrimaryWindow>>().single_mut(world).ok()
}

fn open(world: &mut World, session: &mut Session, memory: &mut Memory) {
    session.is_open = true;
    memory.events.clear(world.resource());
    memory.cursor = window(world).map(|(_, cursor)| cursor.clone());
    let camera = camera::find(world);
    if let Some(place) = camera.and_then(|camera| world.get::<GlobalTransform>(camera)) {
        session.eye.go_to(place, world.resource::<FloatingOrigin>());
    }
    session.cast.refresh(world);
    let candidates = [world.resource::<TrackEditor>().entity, camera, session.cast.entities().first().copied()];
    if let Some(entity) = candidates.into_iter().flatten().find(|&entity| world.get::<ManifoldTrack>(entity).is_some())
    {
        picking::pick(world, session, entity, None);
        lending::set_paused(world, entity, !session.is_alone);
    }
    world.resource_mut::<TrackEditor>().entity = session.entity;
    if session.is_alone {
        flying::frame(world, session);
    }
}

fn edit(world: &mut World, session: &mut Session, Memory { ui, performer, events, .. }: &mut Memory) {
    world.resource_mut::<Borrowed>().camera = camera::find(world);
    if let Some(entity) = world.resource::<TrackEditor>().entity.filter(|&entity| Some(entity) != session.entity) {
        picking::pick(world, session, entity, None);
    }
    session.desk.show(world);
    session.cast.refresh(world);
    picking::follow(world, session);
    session.paper_mut().into_iter().for_each(Paper::watch_file);
    performer.catch_up(world, session);
    let events = events.read(world.resource()).cloned().collect();
    ui::read(ui, performer, world, session, events);
    picking::show_path(world, session);
    world.resource_mut::<TrackEditor>().map_unchanged(|editor| &mut editor.entity).set_if_neq(session.entity);

    // The first track to load is framed, but not one that the user is flying to record.
    let has_track = session.is_alone && session.track().is_some();
    if has_track && !std::mem::replace(&mut session.has_framed_track, true) && session.desk.unsaved().next().is_none() {
        flying::frame(world, session);
    }
    let is_flying =
        !(ui.is_typing() || session.asks_to_close || (session.is_through_camera && session.track().is_some()));
    if is_flying {
        flying::fly(world, &mut session.eye);
    }
    let title = session.is_alone.then(|| ui::title(world, session));
    let Some((mut window, mut cursor)) = window(world) else { return };
    let is_looking = is_flying && window.focused && (session.eye.is_dragged || session.eye.is_held);
    let grab_mode = if is_looking { CursorGrabMode::Locked } else { CursorGrabMode::None };
    if (cursor.grab_mode, cursor.visible) != (grab_mode, !is_looking) {
        (cursor.grab_mode, cursor.visible) = (grab_mode, !is_looking);
    }
    if let Some(title) = title {
        window.reborrow().map_unchanged(|window| &mut window.title).set_if_neq(title);
    }
    let (size, pointer) = (window.size(), window.cursor_position());
    ui::paint(ui, world, session, size, pointer);
}

fn close(world: &mut World, session: &mut Session, memory: &mut Memory) {
    memory.performer.finish(world, session);
    memory.ui.close(world);
    if let Some((before, (_, mut cursor))) = memory.cursor.take().zip(window(world)) {
        *cursor = before;
    }
    session.loans.give_back(world);
    session.desk.tidy(world);
    (session.is_open, session.entity, session.asset, session.eye) = (false, None, None, default());
    session
        .desk
        .unsaved()
        .for_each(|paper| warn!("{} has edits that are not saved", paper.name().trim_end_matches(" *")));
}

/// A game ends without asking, so unsaved edits go to new files beside their own.
fn rescue(mut session: ResMut<Session>) {
    if session.is_alone {
        return;
    }
    for (_, mut paper) in session.desk.papers.drain() {
        paper.finish();
        if paper.has_work_to_lose() && paper.document.track().is_some() {
            let (Ok(outcome) | Err(outcome)) = paper.document.save_copy();
            warn!("The game ended with unsaved edits. {outcome}");
        }
    }
}
