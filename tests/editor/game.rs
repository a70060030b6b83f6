//! A game with a window that is never shown, and a user who reads its text.

use bevy::camera::CameraPlugin;
use bevy::gizmos::GizmoPlugin;
use bevy::input::keyboard::{Key as LogicalKey, KeyboardInput};
use bevy::input::mouse::{MouseButtonInput, MouseScrollUnit, MouseWheel};
use bevy::input::touch::TouchPhase;
use bevy::input::{ButtonState, InputPlugin};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy::window::{PrimaryWindow, WindowEvent};
use bevy_manifold_track::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

/// The rows of the timeline, in a window of 1280 by 720.
pub const MARKERS: f32 = 656.0;
pub const KEYS: f32 = 675.0;
pub const RULER: f32 = 698.0;

/// Along X at one unit a second, for four seconds.
pub const WALK: &str = r#"// A walk.
(
    method: Linear, // straight
    keys: [
        (time: 0, position: (0, 0, 0)), // here
        (time: 2, position: (2, 0, 0)),
        (time: 4, position: (4, 0, 0)), // there
    ],
    markers: [(time: 1, name: "step")],
)
"#;

#[derive(Deref, DerefMut)]
pub struct Game {
    #[deref]
    app: App,
    folder: tempfile::TempDir,
    pub window: Entity,
    pub camera: Entity,
}

impl Game {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let assets = AssetPlugin {
            file_path: folder.path().to_string_lossy().into(),
            watch_for_changes_override: Some(false),
            ..default()
        };
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, assets, TransformPlugin, InputPlugin, WindowPlugin::default()))
            .add_plugins((bevy::mesh::MeshPlugin, CameraPlugin, GizmoPlugin))
            .add_plugins((ManifoldTrackPlugin::default(), TrackEditorPlugin::default()))
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO))
            .finish();
        let world = app.world_mut();
        let window = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world).unwrap();
        let camera = world.spawn((Camera3d::default(), Transform::from_xyz(2.0, 0.0, 10.0))).id();
        // The renderer would work these out.
        let computed = &mut world.get_mut::<Camera>(camera).unwrap().into_inner().computed;
        let lens = PerspectiveProjection { aspect_ratio: 16.0 / 9.0, ..default() };
        computed.clip_from_view = Projection::Perspective(lens).get_clip_from_view();
        computed.target_info =
            Some(bevy::camera::RenderTargetInfo { physical_size: UVec2::new(1280, 720), scale_factor: 1.0 });
        let mut game = Self { app, folder, window, camera };
        game.update();
        game
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn load(&mut self, name: &'static str, text: &str) -> Handle<Track> {
        std::fs::write(self.path(name), text).unwrap();
        let handle = self.world().resource::<AssetServer>().load(name);
        self.wait(|game| game.world().resource::<Assets<Track>>().contains(&handle));
        handle
    }

    pub fn spawn(&mut self, name: &'static str, track: &Handle<Track>, more: impl Bundle) -> Entity {
        self.world_mut().spawn((Name::new(name), ManifoldTrack(track.clone()), more)).id()
    }

    pub fn track(&self, handle: &Handle<Track>) -> &Track {
        self.world().resource::<Assets<Track>>().get(handle).unwrap()
    }

    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.world().get(entity).unwrap()
    }

    #[track_caller]
    pub fn assert_at(&self, entity: Entity, position: [f32; 3]) {
        let found = self.get::<Transform>(entity).translation;
        assert!(found.abs_diff_eq(position.into(), 2e-3), "it is at {found}, not {position:?}");
    }

    pub fn step(&mut self, seconds: f64) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(seconds))).update();
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    }

    /// Returns how many frames that took.
    #[track_caller]
    pub fn wait(&mut self, is_done: impl Fn(&Self) -> bool) -> usize {
        for frame in 0..20_000 {
            self.update();
            if is_done(self) {
                return frame;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("it never came; the screen says {:?}", self.screen());
    }

    fn send<M: Message + Clone + Into<WindowEvent>>(&mut self, message: M) {
        self.world_mut().write_message(message.clone());
        self.world_mut().write_message::<WindowEvent>(message.into());
    }

    pub fn key(&mut self, key_code: KeyCode, state: ButtonState, text: Option<&str>) {
        let (logical_key, window) = (LogicalKey::Dead(None), self.window);
        self.send(KeyboardInput { key_code, logical_key, state, text: text.map(Into::into), repeat: false, window });
    }

    /// Presses them together, within one frame.
    pub fn press(&mut self, keys: &[KeyCode]) {
        keys.iter().for_each(|&key| self.key(key, ButtonState::Pressed, None));
        keys.iter().rev().for_each(|&key| self.key(key, ButtonState::Released, None));
        self.update();
        self.update();
    }

    pub fn point(&mut self, at: Vec2) {
        self.send(CursorMoved { window: self.window, position: at, delta: None });
    }

    pub fn drag(&mut self, from: Vec2, to: Vec2) {
        for (at, state) in [(from, ButtonState::Pressed), (to, ButtonState::Released)] {
            if state == ButtonState::Pressed || from != to {
                self.point(at);
            }
            self.send(MouseButtonInput { button: MouseButton::Left, state, window: self.window });
        }
        self.update();
        self.update();
    }

    pub fn click(&mut self, at: Vec2) {
        self.drag(at, at);
    }

    pub fn wheel(&mut self, at: Vec2, lines: f32) {
        self.point(at);
        self.send(MouseWheel {
            unit: MouseScrollUnit::Line,
            x: 0.0,
            y: lines,
            window: self.window,
            phase: TouchPhase::Moved,
        });
        self.update();
    }

    fn texts(&self) -> Vec<(String, Vec2)> {
        let pixels = |value: Val| if let Val::Px(pixels) = value { pixels } else { 0.0 };
        let Some(mut texts) = self.world().try_query::<(&Text, &Node)>() else { return Vec::new() };
        texts
            .iter(self.world())
            .map(|(text, node)| (text.0.clone(), Vec2::new(pixels(node.left), pixels(node.top)) + 6.0))
            .collect()
    }

    /// All the text that shows, from the top down.
    pub fn screen(&self) -> String {
        let mut texts = self.texts();
        texts.sort_by(|one, other| one.1.y.total_cmp(&other.1.y));
        texts.into_iter().map(|(text, _)| text).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// A point on the topmost such text.
    #[track_caller]
    pub fn find(&self, words: &str) -> Vec2 {
        let found = self
            .texts()
            .into_iter()
            .filter(|(text, _)| text == words)
            .min_by(|one, other| one.1.y.total_cmp(&other.1.y));
        found.unwrap_or_else(|| panic!("{words:?} is not in {:?}", self.screen())).1
    }

    /// Clicks beside a label of the inspector.
    pub fn click_field(&mut self, label: &str) {
        self.click(self.find(label) + Vec2::X * 85.0);
    }

    pub fn fill_in(&mut self, label: &str, text: &str) {
        self.click_field(label);
        // Each letter comes from the key that would otherwise record the view.
        text.chars().for_each(|letter| self.key(KeyCode::KeyK, ButtonState::Pressed, Some(&letter.to_string())));
        self.key(KeyCode::KeyK, ButtonState::Released, None);
        self.press(&[KeyCode::Enter]);
    }

    /// Where a point that is drawn shows.
    pub fn pixel(&self, point: Vec3) -> Vec2 {
        self.get::<Camera>(self.camera).world_to_viewport(self.get(self.camera), point).unwrap()
    }
}

/// The pixel of a time on a timeline of four seconds.
pub fn at_second(seconds: f32, row: f32) -> Vec2 {
    Vec2::new(16.0 + 312.0 * seconds, row)
}
