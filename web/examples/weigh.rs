//! The least game that loads a track and plays it, for `scripts/web-size`. The features choose how much of us it has.

use bevy::prelude::*;

fn main() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), TransformPlugin));
    #[cfg(feature = "plugin")]
    {
        use bevy_manifold_track::prelude::*;

        #[cfg(feature = "importers")]
        app.add_plugins(ManifoldTrackPlugin::default());
        #[cfg(not(feature = "importers"))]
        app.add_plugins(ManifoldTrackPlugin::with_importers(PostUpdate, &[]));
        app.add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
            commands.spawn(ManifoldTrack(assets.load("hop.track.ron")));
        });
    }
    app.run();
}
