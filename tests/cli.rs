//! The `manifold-track` program, as a user calls it.

mod common;

use common::*;
use std::path::Path;
use std::process::{Command, Stdio};

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_manifold-track"));
    command.current_dir(folder).args(arguments.split(' ')).env_remove("DISPLAY");
    command
}

/// The exit status, standard output and standard error.
fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = command(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let line = "(keys: [(time: 0, position: (0, 0, 0), velocity: (2, 0, 0)), (time: 1, position: (2, 0, 0))], markers: [(time: 1, name: \"<a&b>\")])";
    std::fs::write(folder.path().join("line.track.ron"), line).unwrap();
    std::fs::write(folder.path().join("bad.track.ron"), "(keys: [\n(tme: 0)])").unwrap();
    std::fs::copy(in_project("tests/reference/smooth3.track.ron"), folder.path().join("smooth3.track.ron")).unwrap();
    folder
}

#[test]
fn sample_prints_the_reference_at_given_times() {
    let (folder, rows) = (folder(), expected("smooth3"));
    std::fs::write(folder.path().join("times"), rows.iter().map(|row| format!("{}\r\n", row[0])).collect::<String>())
        .unwrap();
    for (flag, bound) in [("", 1e-9), (" --baked", 2e-4)] {
        let (status, output, _) = run(folder.path(), &format!("sample smooth3.track.ron --times times{flag}"));
        assert!(status == 0 && output.starts_with("time,x,y,z,qx,qy,qz,qw\n") && numbers(&output).len() == rows.len());
        for (found, row) in numbers(&output).iter().zip(&rows) {
            (0..8).for_each(|i| assert_below(found[i].abs() - row[i].abs(), bound, (flag, row[0])));
        }
    }
}

#[test]
fn sample_takes_a_rate_a_method_and_derivatives() {
    let (status, output, errors) = run(folder().path(), "sample line.track.ron --rate 2 --method Linear --derivatives");
    let header = "time,x,y,z,qx,qy,qz,qw,vx,vy,vz,wx,wy,wz,ax,ay,az,dwx,dwy,dwz";
    assert_eq!((status, output.lines().next(), output.lines().count()), (0, Some(header), 4));
    assert_eq!(output.lines().nth(2), Some("0.5,1,0,0,0,0,0,1,2,0,0,0,0,0,0,0,0,0,0,0"));
    assert_mentions(errors, &["warning", "dropped"]);
}

#[test]
fn check_reports_every_file_and_fails_if_one_is_bad() {
    let (status, output, errors) = run(folder().path(), "check bad.track.ron missing line.track.ron");
    assert_eq!(status, 1);
    assert_mentions(output, &["line.track.ron", "C2", "length 2 units", "peak speed 2 units/s", "energy"]);
    assert_mentions(errors, &["bad.track.ron: line 2", "did you mean `time`", "missing: cannot read"]);
}

#[test]
fn a_bad_call_exits_with_2() {
    let folder = folder();
    for call in [
        "sample",
        "sample line.track.ron --rate 0",
        "sample line.track.ron --method Smooth(0)",
        "convert line.track.ron out.docx",
        "shuffle",
    ] {
        let (status, output, errors) = run(folder.path(), call);
        assert_eq!((status, output.as_str(), errors.is_empty()), (2, "", false), "{call}");
    }
}

/// Whether the program gets past its arguments. The folder is empty, so it then fails at once for bad input.
fn is_accepted(folder: &Path, call: &str) -> bool {
    let (status, _, errors) = run(folder, call);
    let lacks_viewer = !cfg!(feature = "viewer") && errors.contains("this build has no viewer");
    matches!(status, 0 | 1) || lacks_viewer
}

#[test]
fn every_released_subcommand_flag_and_value_is_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let calls = std::fs::read_to_string(in_project("tests/frozen/0.1.0/calls.txt")).unwrap();
    assert!(calls.lines().count() > 200);
    let refused: Vec<&str> = calls.lines().filter(|call| !is_accepted(folder.path(), call)).collect();
    assert!(refused.is_empty(), "{refused:#?}");
    for call in ["show in.csv", "check in.csv --loudly", "plot in.csv -x out.svg", "view in.csv --world x-up"] {
        assert!(!is_accepted(folder.path(), call), "{call}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = folder();
    let mut child = command(folder.path(), "sample line.track.ron --rate 1e9")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn convert_writes_every_format_and_a_failure_spares_the_output() {
    let folder = folder();
    let samples = |name: &str| numbers(&run(folder.path(), &format!("sample {name} --rate 10")).1);
    let original = samples("smooth3.track.ron");
    for name in ["a.track.ron", "a.track.json", "a.csv", "a.tum", "a.gltf", "a.glb"] {
        assert_eq!(run(folder.path(), &format!("convert smooth3.track.ron {name}")).0, 0);
        let converted = samples(name);
        assert_eq!(converted.len(), original.len());
        converted.concat().iter().zip(original.concat()).for_each(|(a, b)| assert_below(a.abs() - b.abs(), 1e-4, name));
    }
    let files =
        || (std::fs::read(folder.path().join("a.csv")).unwrap(), std::fs::read_dir(folder.path()).unwrap().count());
    let before = files();
    for call in ["convert bad.track.ron a.csv", "convert line.track.ron a.csv --rate 1e9"] {
        assert!(run(folder.path(), call).0 == 1 && files() == before, "{call}");
    }
    assert_mentions(run(folder.path(), "convert line.track.ron b.csv").2, &["warning", "markers"]);
    assert_mentions(
        run(folder.path(), "convert a.csv small.track.ron --max-angle 1 --max-distance 0.05").2,
        &["reduced"],
    );
    assert!(std::fs::read(folder.path().join("small.track.ron")).unwrap().len() < before.0.len() / 4);
}

#[test]
fn plot_draws_labelled_pictures_and_keeps_names_as_text() {
    let folder = folder();
    std::fs::copy(folder.path().join("smooth3.track.ron"), folder.path().join("<b>&.track.ron")).unwrap();
    assert_eq!(
        run(folder.path(), "plot <b>&.track.ron -o a.svg --compare Linear,Smooth(2),MinTorque(inertia:(1,2,3))").0,
        0
    );
    let svg = std::fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert_mentions(
        &svg,
        &["&lt;b&gt;&amp;.track.ron", "Smooth(2)", "MinTorque", "time (s)", "angular speed (rad/s)", "<circle"],
    );
    assert!(!svg.contains("<b>") && !svg.contains("NaN"));
    std::fs::write(folder.path().join("one.track.ron"), "(keys: [(time: 1e9, rotation: Euler())])").unwrap();
    for name in ["line", "one"] {
        assert_eq!(run(folder.path(), &format!("plot {name}.track.ron -o a.png")).0, 0);
        assert!(colours_in(&folder.path().join("a.png")) > 20);
    }
}

#[test]
fn view_without_a_display_points_to_plot() {
    if cfg!(target_os = "linux") {
        let (status, _, errors) = run(folder().path(), "view line.track.ron");
        assert!(status != 0 && errors.contains("manifold-track plot"), "{errors}");
    }
}

#[test]
fn every_command_takes_a_table_of_waypoints() {
    let folder = folder();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    std::fs::write(folder.path().join("way.csv"), "x,y,z,wait\n0,0,0,\n12,0,0,2\n13,1,9,\n").unwrap();
    let succeed = |call: &str| {
        let (status, output, errors) = run(folder.path(), call);
        assert_eq!(status, 0, "{call}: {errors}");
        output
    };
    assert_mentions(run(folder.path(), "check way.csv").2, &["--speed"]);
    assert_mentions(succeed("check way.csv --speed 3 --closed"), &["3 waypoints", "closed loop", "Taut"]);
    let samples = succeed("sample way.csv --speed 3 --closed");
    assert!(numbers(&samples).iter().filter(|row| (row[1] - 12.0).hypot(row[3]) < 1e-9).count() >= 120);
    succeed("convert way.csv way.track.ron --speed 3 --closed");
    assert!(!read("way.track.ron").contains("time"));
    assert_eq!(succeed("sample way.track.ron"), samples);
    succeed("convert way.csv rows.csv --speed 3 --closed");
    assert_eq!(read("rows.csv"), samples);
    succeed("plot way.track.ron -o way.svg --compare Linear,Taut");
    assert_mentions(read("way.svg"), &["Linear", "Taut"]);
    let (status, _, errors) = run(folder.path(), "convert way.track.ron few.track.ron --max-distance 0.1");
    assert_eq!(status, 1);
    assert_mentions(errors, &["waypoints"]);
}

/// A unit circle at 1 rad/s.
fn circle() -> String {
    let row = |time: f64| format!("{time},{},{},0\n", time.cos(), time.sin());
    "time,x,y,z\n".to_owned() + &times(0.0, 6.0, 60).map(row).collect::<String>()
}

#[test]
fn a_recording_is_audited_against_limits_given_as_flags() {
    let folder = folder();
    std::fs::write(folder.path().join("log.csv"), circle()).unwrap();
    assert_eq!(run(folder.path(), "check log.csv --strict --max-speed 1.1 --max-acceleration 2").0, 0);
    let (status, output, _) = run(folder.path(), "check log.csv --max-speed 0.5 --max-acceleration 2");
    assert!(status == 0 && !output.contains("`acceleration`"), "{output}");
    assert_mentions(output, &["`speed` of 0.5", "by 100."]);
    let (status, output, errors) = run(folder.path(), "check log.csv line.track.ron --strict --max-speed 1.5");
    assert!(status == 1 && output.contains("33.3%") && !errors.contains("log.csv"), "{errors}");
    assert_mentions(errors, &["line.track.ron", "--strict"]);
    assert_mentions(run(folder.path(), "check log.csv --max-torque 1").2, &["--inertia"]);
    for flags in ["--max-jerk 0", "--max-angular-speed nan", "--inertia 1,2", "--inertia 1,2,0"] {
        assert_eq!(run(folder.path(), &format!("check log.csv {flags}")).0, 2, "{flags}");
    }
}

#[test]
fn plot_draws_each_limit_on_its_graph() {
    let folder = folder();
    let svg = |flags: &str| {
        assert_eq!(run(folder.path(), &format!("plot smooth3.track.ron -o a.svg{flags}")).0, 0);
        std::fs::read_to_string(folder.path().join("a.svg")).unwrap()
    };
    let red = "#AA1428";
    assert!(["limit", "jerk", "torque", red].iter().all(|word| !svg("").contains(word)));
    assert_mentions(
        svg(" --max-jerk 6 --max-angular-speed 90 --max-torque 2 --inertia 1,2,3"),
        &["jerk (units/s³), limit 6", "limit 1.5708 (90 degrees/s)", "torque, limit 2", red],
    );
}

/// 12 units at 3 and 2 take 12 / 3 + 3 / 2 s.
#[test]
fn fastest_times_any_path() {
    let folder = folder();
    for (name, text) in [
        ("way.csv", "x,y,z\n0,0,0\n12,0,0\n"),
        ("bare.txt", "0 0 0\n12 0 0\n"),
        ("log.csv", "t,x,y,z\n0,0,0,0\n1,12,0,0\n"),
        ("log.tum", "0 0 0 0 0 0 0 1\n1 12 0 0 0 0 0 1\n"),
        ("way.track.ron", "(speed: 1, keys: [(position: (0, 0, 0)), (position: (12, 0, 0))])"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
        let call = format!("convert {name} out.csv --fastest --max-speed 3 --max-acceleration 2");
        let (status, _, errors) = run(folder.path(), &call);
        assert_eq!((status, &*errors), (0, ""), "{name}");
        let rows = numbers(&std::fs::read_to_string(folder.path().join("out.csv")).unwrap());
        assert!(rows.len() > 300 && (rows[rows.len() - 1][0] / 5.5 - 1.0).abs() < 0.01, "{name}");
    }
    assert_mentions(run(folder.path(), "check way.csv --fastest").2, &["--max-speed"]);
    assert_mentions(run(folder.path(), "check way.csv --fastest --speed 1").2, &["both set the speed"]);
    assert_mentions(run(folder.path(), "check way.csv --fastest --max-speed 1 --end 1").2, &["--end"]);
}
