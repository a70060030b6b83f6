//! The real windows, driven by real input. They need an X display and `xdotool`, so `.ci/run` runs them
//! under a virtual one. Screenshots are left in `target/tmp`.

mod common;

use common::*;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::Duration;

fn fresh_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// A program that is killed if its test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _already_gone = self.0.kill();
    }
}

#[track_caller]
fn until(what: &str, mut has_happened: impl FnMut() -> bool) {
    for _ in 0..600 {
        if has_happened() {
            return;
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    panic!("{what} never came; the title is {:?}", xdotool("search --name manifold-track getwindowname"));
}

fn xdotool(arguments: &str) -> String {
    String::from_utf8(Command::new("xdotool").args(arguments.split(' ')).output().expect("xdotool is installed").stdout)
        .unwrap()
}

#[track_caller]
fn await_title(part: &str) {
    until(part, || xdotool("search --name manifold-track getwindowname").contains(part));
}

#[track_caller]
fn focus(title: &str) {
    until("the focus", || {
        xdotool(&format!("search --onlyvisible --name {title} windowmove 0 0 windowfocus"));
        xdotool("getwindowfocus -f getwindowname").contains(title)
    });
}

/// Presses F12 and waits for the file, so frames have surely passed since the input before.
#[track_caller]
fn screenshot(folder: &Path) -> PathBuf {
    let path =
        (1..).map(|number| folder.join(format!("manifold-track-{number}.png"))).find(|path| !path.exists()).unwrap();
    xdotool("key F12");
    until("a screenshot", || std::fs::read(&path).is_ok_and(|bytes| bytes.ends_with(b"IEND\xae\x42\x60\x82")));
    path
}

#[test]
#[ignore = "needs an X display"]
fn the_viewer_scrubs_edits_reloads_and_saves() {
    let folder = fresh_folder("viewer");
    let (path, written) = (
        folder.join("satellite.track.ron"),
        std::fs::read_to_string(in_project("assets/satellite.track.ron")).unwrap(),
    );
    std::fs::write(&path, &written).unwrap();
    let mut viewer = Running(
        Command::new(env!("CARGO_BIN_EXE_manifold-track"))
            .current_dir(&folder)
            .args(["view", "satellite.track.ron"])
            .spawn()
            .unwrap(),
    );
    await_title("satellite.track.ron");
    focus("manifold-track");
    until("a picture", || colours_in(&screenshot(&folder)) > 300);
    let mouse = |steps: &[&str]| steps.iter().for_each(|step| drop((xdotool(step), screenshot(&folder))));

    // The slider spans 16 to 1264 pixels.
    mouse(&["mousemove 328 698", "mousedown 1", "mousemove 952 698", "mouseup 1"]);
    await_title("paused at 9.00 s");
    mouse(&["mousemove 876 370", "click 1"]);
    await_title("keys[1] at 2 s");
    // Up the gizmo's Y arrow.
    mouse(&["mousemove 884 317", "mousedown 1", "mousemove 890 277", "mouseup 1"]);
    xdotool("key period period period ctrl+z ctrl+y comma");
    await_title("satellite.track.ron * | keys[1] at 2.2 s");
    xdotool("key shift+Right shift+Right shift+Right");
    await_title("paused at 5.20 s");
    std::fs::copy(screenshot(&folder), folder.join("edited.png")).unwrap();
    xdotool("key ctrl+q");
    await_title("closing");
    screenshot(&folder);
    xdotool("key Escape ctrl+s");
    await_title("satellite.track.ron | keys[1] at 2.2 s");

    let saved = std::fs::read_to_string(&path).unwrap();
    assert_eq!(saved.lines().zip(written.lines()).filter(|(new, old)| new != old).count(), 1, "{saved}");
    let key = track(&saved).source().keys[1].clone();
    let position = key.position.unwrap();
    assert!(key.time == 2.2 && position.y > 0.8 && (position.x, position.z) == (4.0, 2.0), "{key:?}");

    std::fs::write(&path, saved.replace("period", "peroid")).unwrap();
    await_title("error");
    assert!(colours_in(&screenshot(&folder)) > 300);
    xdotool("key ctrl+q");
    until("the end", || viewer.0.try_wait().unwrap().is_some_and(|status| status.success()));
}

fn example(name: &str) -> Command {
    Command::new(Path::new(env!("CARGO_BIN_EXE_manifold-track")).with_file_name("examples").join(name))
}

#[test]
#[ignore = "needs an X display"]
fn the_cutscene_is_edited_from_inside_its_game() {
    let folder = fresh_folder("editor");
    let tracks = folder.join("cutscene");
    std::fs::create_dir(&tracks).unwrap();
    for file in std::fs::read_dir(in_project("assets/cutscene")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), tracks.join(file.file_name())).unwrap();
    }
    let _game = Running(example("cutscene").current_dir(&folder).arg(".").spawn().unwrap());
    focus("Cutscene");
    // The game reads Enter only in a frame that F9 has no part in.
    xdotool("key Return sleep 4 key F9 sleep 3");
    until("a picture", || colours_in(&screenshot(&folder)) > 300);
    let steps = |steps: &[&str]| steps.iter().for_each(|step| drop((xdotool(step), screenshot(&folder))));
    let keep = |name: &str| _ = std::fs::copy(screenshot(&folder), folder.join(name)).unwrap();
    let saved = |name: &str, part: &str| {
        let read = || std::fs::read_to_string(tracks.join(name)).unwrap();
        xdotool("key ctrl+s");
        until(part, || read().contains(part));
        assert!(read().starts_with("//"), "{}", read());
        track(&read())
    };

    // The list's first row is the camera's first shot, whose four seconds span 16 to 1264 pixels.
    steps(&["mousemove 150 86 click 1", "key f mousemove 640 675 mousedown 1 mousemove 796 675 mouseup 1"]);
    // The inspector's third row is y.
    xdotool("mousemove 1150 105 click 1 type 6.25");
    xdotool("key Return mousemove 328 656 mousedown 1 mousemove 172 656 mouseup 1 mousemove 796 675 click 1");
    keep("key.png");
    let wide = saved("wide.track.ron", "6.25");
    assert_eq!((wide.source().keys[1].time, wide.source().keys[1].position.unwrap().y), (2.5, 6.25));
    assert_eq!(wide.markers()[0].time, 0.5);

    steps(&["mousemove 150 106 click 1"]);
    xdotool("key c mousemove 952 698 click 1");
    keep("through.png");
    steps(&["mousemove 150 166 click 1"]);
    xdotool("key c f mousemove 1150 55 click 1 type Natural");
    xdotool("key Return g mousemove 700 698 click 1 click 4 click 4");
    keep("track.png");
    assert_eq!(saved("drone.track.ron", "Natural").source().keys.len(), 6);

    steps(&["key n k keydown w", "keyup w key k ctrl+s"]);
    assert_eq!(track(&std::fs::read_to_string(folder.join("new.track.ron")).unwrap()).source().keys.len(), 2);
}

fn assert_example_draws(name: &str, track: Option<PathBuf>) {
    let folder = fresh_folder(&format!("{name}{}", if track.is_some() { "-recording" } else { "" }));
    let mut command = example(name);
    command.args(track).env("MANIFOLD_TRACK_CAPTURE", format!("{},1,0.06", folder.display()));
    let mut example = Running(command.spawn().expect("`cargo test --all-features` has built the examples"));
    until(name, || example.0.try_wait().unwrap().inspect(|status| assert!(status.success(), "{name}")).is_some());
    assert!(colours_in(&folder.join("0000.png")) > 300, "{name} is blank");
}

#[test]
#[ignore = "needs an X display"]
fn every_example_starts_and_draws() {
    let names = std::fs::read_dir(in_project("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned());
    for name in names.filter(|name| name != "common") {
        assert_example_draws(&name, None);
    }
}

#[test]
#[ignore = "needs an X display and MANIFOLD_TRACK_DATA"]
fn the_satellite_draws_a_recording() {
    assert_example_draws("satellite", Some(recording("tum/freiburg1_xyz-groundtruth.txt")));
}

#[test]
#[ignore = "needs the examples built"]
fn without_a_display_the_cutscene_plays_once_and_hands_back() {
    let output = example("cutscene").env_remove("DISPLAY").output().expect("the examples are built");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap().replace(' ', "");
    assert_eq!(printed.matches("subtitle").count(), 4, "{printed}");
    // It starts at 0.875 s. These are keys of the three shots and the actors, and then the player's own view.
    for (time, parts) in [
        ("time2.875", ["camera[6.000,4.500,10.500]", "fov47.5"]),
        ("time5.750", ["drone[-0.70,1.50,-4.20]", "camera[-3.06"]),
        ("time12.875", ["camera[1.500,3.500,-1.000]", "courier[0.30,0.00,-11.00]"]),
    ] {
        let line = printed.lines().find(|line| line.starts_with(time)).unwrap_or_default();
        assert_mentions(line, &parts);
    }
    assert_mentions(printed.lines().last().unwrap(), &["camera[0.000,2.800,", "fov60.0"]);
}
