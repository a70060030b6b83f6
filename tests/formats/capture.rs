//! Motion capture and solved cameras: Motive, Vicon, COLMAP, NeRF, nerfstudio and `.chan`.

use crate::common::*;
use crate::{from_z_up, read, read_with, settings};
use approx::assert_abs_diff_eq;
use bevy_manifold_track::Track;
use bevy_manifold_track::format::{self, Companions, Format, ReadSettings, RotationOrder, WorldAxes};
use bevy_manifold_track::glam::{DMat4, DQuat, DVec3, EulerRot};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

const MOTIVE: &str = include_str!("../imports/motive.csv");
const VICON: &str = include_str!("../imports/vicon_helical.csv");
const COLMAP: &str = include_str!("../imports/colmap_images.txt");
const NERF: &str = include_str!("../imports/transforms.json");
const SCALED: &str = include_str!("../imports/ns_scaled.json");
const CHAN: &str = include_str!("../imports/camera.chan");

/// Two bodies with markers and errors between them. The second comes late, and the first is lost for a frame.
const TAKE: &str = "\
Format Version,1.25,Take Name,t,Take Notes,,Export Frame Rate,10.000000,Total Exported Frames,4,Rotation Type,Quaternion,Length Units,Centimeters

,Type,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body Marker,Rigid Body Marker,Rigid Body Marker,Rigid Body,Rigid Body,Rigid Body
,Name,wand,wand,wand,wand,wand,wand,wand,wand,wand:1,wand:1,wand:1,cart,cart,cart
,ID,1,1,1,1,1,1,1,1,2,2,2,3,3,3
,Parent,,,,,,,,,,,,,,
,,Rotation,Rotation,Rotation,Rotation,Position,Position,Position,Mean Marker Error,Position,Position,Position,Position,Position,Position
Frame,Time (Seconds),X,Y,Z,W,X,Y,Z,,X,Y,Z,X,Y,Z
10,1.0,0,0.6,0,0.8,100,0,0,0.1,9,9,9,,,
11,1.1,,,,,,,,,9,9,9,,,
12,1.2,0,0.6,0,0.8,120.5,0,0,0.1,9,9,9,0,50,0
13,1.3,0,0.6,0,0.8,130,0,0,0.1,9,9,9,0,60,0
";

/// Sections at two rates, and a segment with velocities.
const NEXUS: &str = "\
Devices
1000
,,Plate - Force,,
Frame,Sub Frame,Fx,Fy,Fz
,,N,N,N
1,0,1,2,3

Segments
59.94
,,Subject:Head,,,,,,,,,Subject:Foot,,,,,,
Frame,Sub Frame,RX,RY,RZ,TX,TY,TZ,TX',TY',TZ',RX,RY,RZ,TX,TY,TZ
,,deg,deg,deg,mm,mm,mm,mm/s,mm/s,mm/s,deg,deg,deg,mm,mm,mm
5,0,30,40,0,1000,2000,3000,7,7,7,0,0,0,1,2,3
6,0,30,40,0,1000.5,2000,3000,7,7,7

Trajectories
59.94
,,Subject:Toe,,
Frame,Sub Frame,X,Y,Z
,,mm,mm,mm
5,0,1,2,3
";

pub const SAMPLES: [&str; 8] = [MOTIVE, TAKE, VICON, NEXUS, COLMAP, NERF, SCALED, CHAN];

const FACING_DOWN: DQuat = DQuat::from_xyzw(-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2);

#[track_caller]
fn assert_pose(track: &Track, time: f64, position: impl Into<DVec3>, rotation: DQuat) {
    let pose = track.exact(time);
    assert_below(pose.position.distance(position.into()), 1e-6, ("position", time, pose));
    assert_below(angle(pose.rotation, rotation), 3e-6, ("rotation", time, pose));
}

/// At one frame a second.
#[track_caller]
fn read_frames(text: impl AsRef<[u8]>) -> Track {
    read_with(text, |s| s.frame_rate = Some(1.0)).unwrap()
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, words: &[&str]) {
    assert_mentions(read_with(text, |s| s.frame_rate = Some(1.0)).unwrap_err(), words);
}

fn all(bytes: impl AsRef<[u8]>, settings: &ReadSettings) -> Vec<format::Import> {
    format::read_all(bytes.as_ref(), &Companions::new(), settings).unwrap()
}

fn names(text: &str) -> Vec<String> {
    all(text, &ReadSettings::default()).into_iter().map(|import| import.name).collect()
}

#[test]
fn each_is_detected_by_its_content() {
    use Format::*;
    let detected = SAMPLES.map(|text| Format::detect(text.as_bytes()));
    assert_eq!(detected, [Motive, Motive, Vicon, Vicon, Colmap, Nerf, Nerfstudio, Chan]);
}

#[test]
fn like_tables_stay_tables() {
    for (text, format) in [
        ("1 0 0 5 0 0 0 1\n2 1 0 5 0 0.6 0 0.8\n", Format::Tum),
        ("1 0 0 5 0 0 0 1\n2 1 0 5 0 0 0 27\n", Format::Tum),
        ("1 0 0 1 0 1 0 0 0 0 1 0\n1 0 0 2 0 1 0 0 0 0 1 0\n", Format::Kitti),
        ("# frame x y z yaw pitch roll\n1 0 0 5 0 0 0\n2 1 0 5 0 10 0\n", Format::Csv),
        ("0 0 0 0 0 0 1\n0 0 1 0 0 0 1\n", Format::Csv),
        ("# t qw qx qy qz x y z id label\n1 1 0 0 0 1 2 3 1 walk\n", Format::Csv),
        ("Format Version,2\nt,x,y,z\n0,1,2,3\n", Format::Csv),
        ("Frame,Sub Frame,RX,RY,RZ,RW,TX,TY,TZ\n1,0,0,0,0,1,1,2,3\n", Format::Csv),
    ] {
        assert_eq!(Format::detect(text.as_bytes()), format, "{text}");
    }
}

#[test]
fn motive_is_y_up_in_its_stated_unit() {
    let track = read(MOTIVE);
    assert_pose(&track, 0.0, [1.0, 0.0, 0.0], DQuat::IDENTITY);
    assert_pose(&track, 0.008333, [1.001, 0.0, 0.0], DQuat::IDENTITY);
    assert_eq!(track.end(), 0.008333);
    assert!(track.warnings().is_empty());
    // Older versions label no rows.
    let old = MOTIVE.replace(",Type,R", ",,R").replace(",Name,b", ",,b").replace("Time (Seconds)", "Time");
    assert_same_motion(&read(old), &track, 0.0);
    let furlongs = MOTIVE.replace("Millimeters", "Furlongs");
    assert_refused(&furlongs, &["line 1", "Furlongs", "--length-unit"]);
    assert_pose(&read_with(furlongs, |s| s.length_unit = Some(2.0)).unwrap(), 0.0, [2e3, 0.0, 0.0], DQuat::IDENTITY);
}

#[test]
fn motives_angles_turn_about_the_bodys_axes() {
    let [x, y, z] = [10f64, 20.0, 30.0].map(f64::to_radians);
    for (order, rotation) in [
        ("XYZ", DQuat::from_euler(EulerRot::XYZ, x, y, z)),
        ("XZY", DQuat::from_euler(EulerRot::XZY, x, z, y)),
        ("YXZ", DQuat::from_euler(EulerRot::YXZ, y, x, z)),
        ("YZX", DQuat::from_euler(EulerRot::YZX, y, z, x)),
        ("ZXY", DQuat::from_euler(EulerRot::ZXY, z, x, y)),
        ("ZYX", DQuat::from_euler(EulerRot::ZYX, z, y, x)),
    ] {
        let text = MOTIVE.replace("Quaternion", order).replace(",W,", ",,").replace(",0,0,0,1,", ",10,20,30,,");
        assert_pose(&read(text), 0.0, [1.0, 0.0, 0.0], rotation);
    }
}

#[test]
fn a_takes_bodies_share_one_clock() {
    assert_eq!(names(TAKE), ["wand", "cart"]);
    assert_refused(TAKE, &["2 tracks", "--track", "`cart`"]);
    let choose = |name: &str, start: Option<f64>| {
        let change = |s: &mut ReadSettings| {
            s.track = Some(name.into());
            s.start = start;
        };
        read_with(TAKE, change).unwrap()
    };
    let wand = choose("wand", None);
    assert_eq!(wand.source().keys.len(), 3);
    assert_pose(&wand, 0.2, [1.205, 0.0, 0.0], DQuat::from_xyzw(0.0, 0.6, 0.0, 0.8));
    let cart = choose("2", None);
    assert_eq!(cart.source().keys[0].time, 0.2);
    assert_eq!(cart.start(), wand.start());
    assert_pose(&cart, 0.3, [0.0, 0.6, 0.0], DQuat::IDENTITY);
    assert_eq!(cart.source().epoch, wand.source().epoch);
    assert_pose(&choose("cart", Some(0.25)), 0.0, [0.0, 0.6, 0.0], DQuat::IDENTITY);
}

#[test]
fn odd_bodies_are_named() {
    assert_eq!(names(&TAKE.replace("cart", "wand")), ["wand", "wand (2)"]);
    let unseen = read(TAKE.replace("0,50,0", ",,").replace("0,60,0", "NaN,NaN,NaN"));
    assert_mentions(&unseen.warnings()[0], &["`cart` is never seen"]);
    let zeros = TAKE.replace("1.1,,,,,,,", "1.1,0.000,0.000,0.000,0.000,0,0,0");
    assert_eq!(all(zeros, &ReadSettings::default())[0].source.keys.len(), 3);
    assert_refused(MOTIVE.replace("Rigid Body", "Marker"), &["line 3", "Rigid Bodies"]);
}

#[test]
fn a_damaged_take_is_reported() {
    assert_refused(TAKE.strip_suffix(",0\n").unwrap(), &["line 12", "`cart`", "empty"]);
    assert_refused(TAKE.replace("120.5", "120,5"), &["line 11", "17 cells"]);
    assert_refused(TAKE.replace("0.8,130", "8,130"), &["line 12", "quaternion"]);
    assert_refused(&TAKE[..300], &["cut off"]);
    assert_refused(&TAKE[..TAKE.find(".5,0,0").unwrap()], &["4 frames", "last line is cut off"]);
    let short = all(&TAKE[..TAKE.find("13,1.3").unwrap()], &ReadSettings::default());
    assert_mentions(&short[0].warnings[0], &["4 frames", "cut off"]);
}

#[test]
fn a_spreadsheet_may_save_a_take_again() {
    let each_line = |text: &str, change: fn(&str) -> String| text.lines().map(change).collect::<Vec<_>>().join("\r\n");
    let sources = |bytes: &[u8]| -> Vec<_> {
        all(bytes, &ReadSettings::default()).into_iter().map(|import| (import.name, import.source)).collect()
    };
    for text in [MOTIVE, TAKE, VICON, NEXUS] {
        let padded = each_line(text, |line| format!("{line}{}", ",".repeat(20 - line.matches(',').count())));
        let quoted = each_line(text, |line| format!("\"{}\"", line.replace(',', "\",\"")));
        let tabs = format!("\u{feff}{}", padded.replace(',', "\t"));
        let saved: [Vec<u8>; 7] = [
            padded.replace(',', ";").replace('.', ",").into(),
            format!("sep=;\nA title\n{}", text.replace(',', ";")).into(),
            each_line(text, |line| line.trim_end_matches(',').into()).into(),
            each_line(text, |line| format!(",{line}")).into(),
            quoted.replace('.', ",").into(),
            tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            padded.into(),
        ];
        for bytes in saved {
            assert_eq!(sources(&bytes), sources(text.as_bytes()), "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn vicon_is_z_up_and_helical_with_a_warning() {
    let track = read(VICON);
    assert_pose(&track, 0.01, [1.001, 0.0, 0.0], DQuat::from_xyzw(-0.703574, 0.070593, 0.070593, 0.703574));
    assert_eq!(track.end(), 0.01);
    assert_mentions(&track.warnings()[0], &["helical", "Euler", "--rotation-order"]);
    assert_eq!(names(VICON), ["b"]);
    assert_refused(VICON.replace("rad", "gon"), &["line 5", "`gon`", "--angle-unit"]);
}

#[test]
fn vicons_rotations_come_in_three_kinds() {
    let text = VICON.replace("1,0,0,0,0.1", "1,0,0.3,0.4,1.2");
    let check = |track: Track, rotation: DQuat| {
        let (position, rotation) = from_z_up(DVec3::X, rotation);
        assert_pose(&track, 0.0, position, rotation);
        assert!(track.warnings().is_empty(), "{:?}", track.warnings());
    };
    let with = |order| read_with(&text, |s| s.rotation_order = Some(order)).unwrap();
    let euler = DQuat::from_euler(EulerRot::XYZ, 0.3, 0.4, 1.2);
    check(with(RotationOrder::Helical), DQuat::from_axis_angle(DVec3::new(3.0, 4.0, 12.0) / 13.0, 1.3));
    check(with(RotationOrder::Xyz), euler);
    check(read(text.replace("Angle", "Angle (Euler XYZ)")), euler);
    let quaternion = "Objects\n100\n,,Global Angle (Quaternion) b:b\nFrame,Sub Frame,RX,RY,RZ,RW,TX,TY,TZ\n\
        ,,,,,,mm,mm,mm\n1,0,0.6,0,0,0.8,1000,0,0\n";
    check(read(quaternion), DQuat::from_xyzw(0.6, 0.0, 0.0, 0.8));
}

#[test]
fn nexus_segments_are_found_among_other_sections() {
    assert_eq!(names(NEXUS), ["Subject:Head", "Subject:Foot"]);
    let head = read_with(NEXUS, |s| s.track = Some("Subject:Head".into())).unwrap();
    let turn = DQuat::from_axis_angle(DVec3::new(0.6, 0.8, 0.0), 50f64.to_radians());
    let (position, rotation) = from_z_up(DVec3::new(1.0005, 2.0, 3.0), turn);
    assert_abs_diff_eq!(head.end(), 1.0 / 59.94, epsilon = 1e-12);
    assert_pose(&head, head.end(), position, rotation);
    assert_refused(NEXUS.replace("Segments", "Joints"), &["`Objects` or `Segments`"]);
}

#[test]
fn colmaps_poses_are_inverted_with_or_without_its_header() {
    let bare = &COLMAP[COLMAP.find("1 1 0").unwrap()..];
    let with_points = bare.replace("png\n\n", "png\n1.5 2 -1 1e2 4 7 5 6 -1 7 8 9\n");
    for text in [COLMAP, bare, &bare.replace("\n\n", "\r\n"), &with_points, &bare.replace(".png", " copy.png")] {
        assert_mentions(read_with(text, |_| {}).unwrap_err(), &["no times", "--frame-rate"]);
        let track = read_frames(text);
        assert_pose(&track, 0.0, [1.0, 0.0, 0.0], DQuat::IDENTITY);
        assert_pose(&track, 1.0, [2.0, 0.0, 0.0], DQuat::from_rotation_y(PI / 2.0));
        assert!(track.warnings().is_empty());
    }
    assert_refused(&COLMAP[..COLMAP.find(" 1 b.png").unwrap()], &["line 7", "cut off"]);
    assert_mentions(&read_frames(&COLMAP[..COLMAP.find("2 0.7").unwrap()]).warnings()[0], &["2 images", "cut off"]);
    assert_refused(format!("My model\n{COLMAP}"), &["line 1", "IMAGE_ID"]);
    assert_refused("# 3D point list with one line of data per point:\n1 0 0 0 9 9 9 0.5\n", &["images.txt"]);
}

#[test]
fn colmaps_images_play_in_the_order_of_their_names() {
    let mut rng = fastrand::Rng::with_seed(3);
    let poses = random_poses(&mut rng, 12, 40.0, 1.0);
    let optical = DMat4::from_rotation_x(PI);
    let line = |(i, &(_, position, rotation)): (usize, &(f64, DVec3, DQuat))| {
        let to_camera = (DMat4::from_rotation_translation(rotation, position) * optical).inverse();
        let (_, q, t) = to_camera.to_scale_rotation_translation();
        format!("{} {} {} {} {} {} {} {} 1 cam2/f{i}.jp2\n\n", 50 - i, q.w, q.x, q.y, q.z, t.x, t.y, t.z)
    };
    let mut lines: Vec<String> = poses.iter().enumerate().map(line).collect();
    rng.shuffle(&mut lines);
    let change = |s: &mut ReadSettings| {
        s.frame_rate = Some(4.0);
        s.world = Some(WorldAxes::YUp);
    };
    let track = read_with(lines.concat(), change).unwrap();
    for (i, &(_, position, rotation)) in poses.iter().enumerate() {
        assert_pose(&track, i as f64 / 4.0, position, rotation);
    }
    assert!(!track.warnings().concat().contains("numbered"));
    lines.retain(|line| !line.contains("f5."));
    assert_mentions(&read_frames(lines.concat()).warnings()[0], &["f6.jp2` follows `cam2/f4", "evenly"]);
}

#[test]
fn nerf_frames_are_sorted_and_need_a_rate() {
    assert_mentions(read_with(NERF, |_| {}).unwrap_err(), &["no times", "--frame-rate"]);
    let track = read_frames(NERF);
    for x in [0.0, 1.0, 2.0] {
        assert_pose(&track, x, [x, 0.0, 0.0], FACING_DOWN);
    }
    assert_eq!(track.value("fov", 0.0), None);
    assert_pose(&read_frames(NERF.replace("r_0", "r_10")), 2.0, DVec3::ZERO, FACING_DOWN);
    assert_refused(&NERF[..150], &["line 1", "EOF"]);
}

#[test]
fn nerfs_field_of_view_is_vertical() {
    let with = |lens: &str| NERF.replace("\"camera_angle_x\": 0.69", lens);
    let half_as_high = 2.0 * 0.5f64.atan().to_degrees();
    for (lens, fov) in [
        (r#""camera_angle_x": 1, "camera_angle_y": 0.5"#, 0.5f64.to_degrees()),
        (r#""fl_x": 7, "fl_y": 400, "w": 800, "h": 800.0"#, 90.0),
        (r#""camera_angle_x": 1.5707963267948966, "w": 800, "h": 400"#, half_as_high),
    ] {
        assert_abs_diff_eq!(read_frames(with(lens)).value("fov", 1.0).unwrap(), fov, epsilon = 1e-9);
    }
    let zoom = read_frames(with(r#""fl_y": 400, "h": 800"#).replace("\"r_1\"", "\"r_1\", \"fl_y\": 800"));
    assert_abs_diff_eq!(zoom.value("fov", 1.0).unwrap(), half_as_high, epsilon = 1e-9);
    let fisheye = with(r#""camera_model": "OPENCV_FISHEYE", "fl_y": 400, "h": 800"#);
    assert_eq!(read_frames(fisheye).value("fov", 1.0), None);
}

#[test]
fn a_camera_paths_scale_is_dropped_with_a_warning() {
    let track = read(SCALED);
    for x in [0.0, 1.0, 2.0] {
        assert_pose(&track, x / 24.0, [x, 0.0, 0.0], FACING_DOWN);
    }
    assert_abs_diff_eq!(track.value("fov", 0.05).unwrap(), 40.0, epsilon = 1e-9);
    assert!(!track.channels().scale);
    assert_mentions(&track.warnings()[0], &["camera_path[0]", "scale", "0.5", "2 more"]);
}

#[test]
fn a_camera_paths_matrix_may_be_nested() {
    let path = |matrix: &str| format!(r#"{{"fps": 1, "camera_path": [{{"camera_to_world": {matrix}}}]}}"#);
    let (position, rotation) = from_z_up(DVec3::new(1.0, 2.0, 3.0), DQuat::from_rotation_z(PI / 2.0));
    for matrix in [
        "[[0,-1,0,1], [1,0,0,2], [0,0,1,3], [0,0,0,1]]",
        "[[0,-3,0,1], [2,0,0,2], [0,0,4,3]]",
        "[0,-1,0,1, 1,0,0,2, 0,0,1,3]",
    ] {
        assert_pose(&read(path(matrix)), 0.0, position, rotation);
    }
    assert_refused(path("[0,1,0,0, -1,0,0,0, 0,0,1,0, 1,2,3,1]"), &["camera_path[0]", "row by row"]);
    assert_refused(path("[-1,0,0,0, 0,1,0,0, 0,0,1,0]"), &["camera_path[0]", "mirrors"]);
    assert_refused(path("[0,0,0,0, 0,1,0,0, 0,0,1,0]"), &["flattens"]);
    assert_refused(path("[[1,0,0], [0,1,0], [0,0,1], [1,2,3]]"), &["rows of 4"]);
}

#[test]
fn a_chan_needs_a_rate_and_says_what_it_assumed() {
    assert_mentions(read_with(CHAN, |_| {}).unwrap_err(), &[".chan", "--frame-rate"]);
    let track = read_with(CHAN, |s| s.frame_rate = Some(25.0)).unwrap();
    assert_pose(&track, 0.04, [1.0, 0.0, 5.0], DQuat::from_xyzw(0.0, 0.087156, 0.0, 0.996195));
    assert_abs_diff_eq!(track.value("fov", 0.04).unwrap(), 27.0, epsilon = 1e-9);
    assert_mentions(&track.warnings()[0], &["ZXY", "Blender", "--rotation-order"]);
    assert_refused(format!("{CHAN}3\t1\t0\t5\t0\t10\t0"), &["line 3", "cut off"]);
    assert_refused(format!("{CHAN}3\t1\t0"), &["line 3", "7 or 8"]);
}

#[test]
fn a_chans_angles_turn_about_the_worlds_axes() {
    let object = "1001 1 2 3 10 20 30\n1002 1 2 3 10 20 31\n";
    let [x, y, z] = [10f64, 20.0, 30.0].map(f64::to_radians);
    assert_pose(&read_frames(object), 0.0, [1.0, 2.0, 3.0], DQuat::from_euler(EulerRot::YXZ, y, x, z));
    let change = |s: &mut ReadSettings| {
        s.frame_rate = Some(1.0);
        s.rotation_order = Some(RotationOrder::Xyz);
    };
    let blenders = all(object, &settings(change)).remove(0).build().unwrap();
    assert_pose(&blenders, 0.0, [1.0, 2.0, 3.0], DQuat::from_euler(EulerRot::ZYX, z, y, x));
    assert!(blenders.warnings().is_empty());
    assert_eq!(blenders.value("fov", 0.0), None);
}
