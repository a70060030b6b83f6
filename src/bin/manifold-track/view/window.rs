//! Opens a window where there can be one. The examples share this file.

use bevy::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};

/// An app with Bevy's default plugins, or why this machine cannot show one.
pub fn windowed_app(window: WindowPlugin, assets: AssetPlugin) -> Result<App, String> {
    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        return Err("there is no display".into());
    }
    // Bevy tells of a dead display or a missing GPU only by panicking while its plugins are built.
    let (mut app, hook) = (App::new(), take_hook());
    set_hook(Box::new(|_| {}));
    let built = catch_unwind(AssertUnwindSafe(|| {
        app.add_plugins(DefaultPlugins.set(window).set(assets));
    }));
    set_hook(hook);
    built.map(|()| app).map_err(|panic| {
        let reason = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!(
            "there is no usable display or GPU ({})",
            reason.and_then(|reason| reason.lines().next()).unwrap_or("no reason given")
        )
    })
}
