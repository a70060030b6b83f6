//! The text on screen, and the buttons.

use super::actions::{Action, perform};
use super::keyboard::HELP;
use super::session::{Player, Session};
use super::stage::Framing;
use crate::figure::figure;
use bevy::feathers::controls::FeathersButton;
use bevy::feathers::theme::{ThemedText, UiTheme};
use bevy::feathers::{FeathersPlugins, dark_theme::create_dark_theme};
use bevy::input_focus::tab_navigation::TabIndex;
use bevy::prelude::*;
use bevy::ui_widgets::Activate;
use bevy_manifold_track::prelude::*;

pub const PANEL: Color = Color::srgba(0.11, 0.12, 0.15, 0.93);
pub const DIM: Color = Color::srgb(0.62, 0.66, 0.74);
pub const ACCENT: Color = Color::srgb(1.0, 0.76, 0.28);

/// Something that is shown or says something, by the state of the session.
#[derive(Component, Clone, Copy, PartialEq)]
enum Panel {
    Title,
    Summary,
    Notice,
    Problem,
    Help,
    CloseDialog,
}

pub fn plugin(app: &mut App) {
    app.add_plugins(FeathersPlugins)
        .insert_resource(UiTheme(create_dark_theme()))
        .add_systems(Startup, spawn)
        .add_systems(Update, (update_panels, update_title).after(perform))
        .add_observer(|click: On<Activate>, buttons: Query<&Action>, mut actions: MessageWriter<Action>| {
            actions.write_batch(buttons.get(click.entity).ok().copied());
        })
        // A widget with the focus would take Space and the arrows for itself as well.
        .add_observer(|added: On<Add, TabIndex>, mut commands: Commands| {
            _ = commands.entity(added.entity).remove::<TabIndex>()
        });
}

pub fn label(text: impl Into<String>, size: f32, color: Color) -> impl Bundle {
    (Text::new(text), TextFont::from_font_size(size), TextColor(color), Pickable::IGNORE)
}

pub fn spawn_button(commands: &mut Commands, parent: Entity, caption: &str, action: Action) {
    let caption = caption.to_string();
    commands
        .spawn_scene(bsn! { @FeathersButton { @caption: bsn! { Text(caption) ThemedText } } })
        .insert((action, ChildOf(parent)));
}

fn spawn(mut commands: Commands) {
    let column = |gap: f32| Node { flex_direction: FlexDirection::Column, row_gap: px(gap), ..default() };
    let card = |node: Node| Node { padding: UiRect::all(px(12)), border_radius: BorderRadius::all(px(8)), ..node };
    let corner = Node {
        position_type: PositionType::Absolute,
        left: px(16),
        top: px(12),
        align_items: AlignItems::Start,
        ..column(5.0)
    };
    let corner = commands
        .spawn((
            corner,
            Pickable::IGNORE,
            children![(Panel::Title, label("", 19.0, Color::WHITE)), (Panel::Summary, label("", 13.0, DIM))],
        ))
        .id();
    let help = commands
        .spawn((
            Panel::Help,
            card(Node { margin: UiRect::top(px(6)), ..column(4.0) }),
            BackgroundColor(PANEL),
            ChildOf(corner),
        ))
        .id();
    for (keys, meaning) in HELP {
        commands.spawn((
            Node::default(),
            ChildOf(help),
            children![label(format!("{keys:12}"), 12.0, ACCENT), label(meaning, 12.0, DIM)],
        ));
    }

    let messages = Node {
        position_type: PositionType::Absolute,
        right: px(16),
        top: px(12),
        width: percent(48),
        align_items: AlignItems::End,
        ..column(8.0)
    };
    let messages = commands.spawn((messages, Pickable::IGNORE)).id();
    for (panel, color) in [(Panel::Problem, Color::srgb(0.5, 0.1, 0.12)), (Panel::Notice, PANEL)] {
        commands.spawn((
            panel,
            card(default()),
            BackgroundColor(color),
            ChildOf(messages),
            children![(panel, label("", 14.0, Color::WHITE))],
        ));
    }

    let veil = Node {
        position_type: PositionType::Absolute,
        width: percent(100),
        height: percent(100),
        justify_content: JustifyContent::Center,
        align_items: AlignItems::Center,
        ..default()
    };
    let veil =
        commands.spawn((Panel::CloseDialog, veil, GlobalZIndex(1), BackgroundColor(Color::BLACK.with_alpha(0.6)))).id();
    let question = children![label("Save your edits before closing?", 17.0, Color::WHITE)];
    let dialog = commands
        .spawn((
            Node { padding: UiRect::all(px(24)), ..card(column(18.0)) },
            BackgroundColor(PANEL.with_alpha(1.0)),
            ChildOf(veil),
            question,
        ))
        .id();
    let answers = commands.spawn((Node { column_gap: px(8), ..default() }, ChildOf(dialog))).id();
    for (caption, action) in [
        ("Save (Enter)", Action::SaveAndClose),
        ("Don't save (N)", Action::DiscardAndClose),
        ("Cancel (Esc)", Action::Cancel),
    ] {
        spawn_button(&mut commands, answers, caption, action);
    }
}

fn name(session: &Session) -> String {
    let name = session.document.path().file_name().unwrap_or_default().to_string_lossy();
    format!("{name}{}", if session.document.has_unsaved_edits() { " *" } else { "" })
}

fn selection(session: &Session) -> String {
    let key = session.selected.and_then(|index| Some((index, session.document.timed_keys().get(index)?)));
    key.map(|(index, key)| format!(" | keys[{index}] at {} s", figure(key.time))).unwrap_or_default()
}

fn summary(session: &Session, framing: &Framing) -> String {
    let Some(track) = &session.shown else {
        let so_far = if session.document.source().keys.is_empty() { "No keys yet" } else { "One waypoint so far" };
        return format!("{so_far}: fly somewhere, and press K.");
    };
    let trial = if session.method.is_some() { " (on trial)" } else { "" };
    let (method, keys) = (track.source().method, track.source().keys.len());
    format!("{method}{trial} | {keys} keys | grid {}{}", figure(framing.grid_step()), selection(session))
}

type Label = (&'static mut Text, &'static mut TextColor);

fn update_panels(
    (session, framing): (Res<Session>, Res<Framing>),
    mut panels: Query<(&Panel, &mut Node, Option<Label>)>,
) {
    let warning = session.shown.as_ref().and_then(|track| track.warnings().first());
    let (notice, is_fine) = match &session.notice {
        Ok(notice) => (warning.filter(|_| notice.is_empty()).unwrap_or(notice), !notice.is_empty()),
        Err(refusal) => (refusal, false),
    };
    for (&panel, mut node, text) in &mut panels {
        let words = match panel {
            Panel::Title => Some(name(&session)),
            Panel::Summary => Some(summary(&session, &framing)),
            Panel::Notice => Some(notice.clone()).filter(|notice| !notice.is_empty()),
            Panel::Problem => session.document.problem().map(String::from),
            Panel::Help => session.shows_help.then(String::new),
            Panel::CloseDialog => session.asks_to_close.then(String::new),
        };
        node.reborrow().map_unchanged(|node| &mut node.display).set_if_neq(if words.is_some() {
            Display::Flex
        } else {
            Display::None
        });
        if let Some((mut text, mut color)) = text {
            text.set_if_neq(Text(words.unwrap_or_default()));
            if panel == Panel::Notice {
                color.set_if_neq(TextColor(if is_fine { Color::WHITE } else { ACCENT }));
            }
        }
    }
}

fn update_title(session: Res<Session>, playback: Single<&Playback, With<Player>>, window: Single<&mut Window>) {
    let state = match (session.asks_to_close, session.document.problem(), playback.is_paused()) {
        (true, ..) => " | closing".into(),
        (_, Some(_), _) => " | error".into(),
        (.., true) => format!(" | paused at {:.2} s", playback.time()),
        _ => String::new(),
    };
    let title =
        format!("{}{}{state} | manifold-track", name(&session), selection(&session)).replace(char::is_control, " ");
    window.into_inner().map_unchanged(|window| &mut window.title).set_if_neq(title);
}
