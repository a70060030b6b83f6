//! What the windowed examples share. None of it is needed to use the library.
#![allow(dead_code, reason = "each example uses only some of it")]

mod capture;
pub mod planet;
#[path = "../../src/bin/manifold-track/view/window.rs"]
mod window;

use bevy::prelude::*;
use std::path::Path;

pub const ASSETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets");
pub const GOLD: Color = Color::srgb(1.0, 0.76, 0.28);
pub const ICE: Color = Color::srgb(0.45, 0.75, 1.0);
const NIGHT: Color = Color::srgb(0.02, 0.025, 0.045);

pub fn assets_in(folder: &Path) -> AssetPlugin {
    AssetPlugin { file_path: folder.to_string_lossy().into(), ..default() }
}

/// An app with a window, or why there can be none.
pub fn try_window(title: &str, assets: &Path) -> Result<App, String> {
    let window = WindowPlugin { primary_window: Some(Window { title: title.into(), ..default() }), ..default() };
    let mut app = window::windowed_app(window, assets_in(assets))?;
    app.insert_resource(ClearColor(NIGHT)).add_plugins(capture::plugin);
    Ok(app)
}

/// An app with a window. Without one the program says why and ends.
pub fn window(title: &str) -> App {
    try_window(title, Path::new(ASSETS)).unwrap_or_else(|reason| {
        eprintln!("This example needs a window, and {reason}.");
        std::process::exit(1)
    })
}

/// An app that fills a browser's page, and fetches its assets from `assets` beside it.
pub fn web_page(title: &str) -> App {
    let window = Window { title: title.into(), fit_canvas_to_parent: true, ..default() };
    // Some hosts answer for a missing `.meta` file with a page of their own, which would fail the load.
    let assets = AssetPlugin { meta_check: bevy::asset::AssetMetaCheck::Never, ..default() };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }).set(assets));
    app.insert_resource(ClearColor(NIGHT));
    app
}

/// A line of text, `row` lines from the top left.
pub fn caption(row: u8, text: &str, color: Color) -> impl Bundle + use<> {
    let place = Node {
        position_type: PositionType::Absolute,
        left: px(24),
        top: px(20.0 + 30.0 * f32::from(row)),
        ..default()
    };
    (Text::new(text), TextFont::from_font_size(22.0), TextColor(color), place)
}

/// Spawns plain shapes.
#[derive(bevy::ecs::system::SystemParam)]
pub struct Shapes<'w> {
    pub meshes: ResMut<'w, Assets<Mesh>>,
    pub materials: ResMut<'w, Assets<StandardMaterial>>,
}

impl Shapes<'_> {
    pub fn solid(
        &mut self,
        mesh: impl Into<Mesh>,
        material: impl Into<StandardMaterial>,
        place: Transform,
    ) -> (Mesh3d, MeshMaterial3d<StandardMaterial>, Transform) {
        (Mesh3d(self.meshes.add(mesh)), MeshMaterial3d(self.materials.add(material)), place)
    }
}
