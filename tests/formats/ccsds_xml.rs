//! CCSDS messages in XML give the tracks that their keyword forms give.

use crate::ccsds::aem;
use crate::common::*;
use crate::ephemerides::case;
use crate::{read, read_with, settings};
use bevy_manifold_track::format::{self, Companions};

pub const STATE: &str = "X Y Z X_DOT Y_DOT Z_DOT";

/// A message of one segment. A row's elements, with any attributes after a comma, are written last to first.
pub fn to_xml(keywords: &str, names: &str) -> String {
    let root = if keywords.contains("AEM_VERS") { "aem" } else { "oem" };
    let version = keywords.lines().next().unwrap().split_once("= ").unwrap().1;
    let (metadata, data) = keywords.split_once("META_START").unwrap().1.split_once("META_STOP").unwrap();
    let element =
        |tag: &str, text: &str| format!("<{}>{text}</{}>\n", tag.replace(',', " "), tag.split(',').next().unwrap());
    let entries = metadata.lines().filter_map(|line| line.split_once(" = "));
    let metadata: String = entries.map(|(key, value)| element(key, value)).collect();
    let row = |line: &str| {
        let tags = ["EPOCH"].into_iter().chain(names.split(' '));
        let mut fields: Vec<String> = tags.zip(line.split(' ')).map(|(tag, word)| element(tag, word)).collect();
        fields.reverse();
        let fields = fields.concat();
        if root == "oem" { element("stateVector", &fields) } else { element("attitudeState", &element("any", &fields)) }
    };
    let rows: String = data.lines().filter(|line| line.contains(':')).map(row).collect();
    let segment = element("metadata", &metadata) + &element("data", &(element("COMMENT", "a &amp; b") + &rows));
    format!("<{root} version=\"{version}\">\n<header/>\n{}</{root}>", element("body", &element("segment", &segment)))
}

#[test]
fn xml_gives_the_same_keys_as_keywords() {
    let nutation = "SPIN_ALPHA SPIN_DELTA SPIN_ANGLE SPIN_ANGLE_VEL NUTATION NUTATION_PER,units='s' NUTATION_PHASE";
    let files = ["sparse.oem", "burn.oem", "gap.oem", "met.oem", "zero_velocity.oem"].map(|name| (name, STATE));
    for (name, names) in
        files.into_iter().chain([("body_named_own.aem", "Q1 Q2 Q3 QC"), ("nutation_10s.aem", nutation)])
    {
        let plain = to_xml(&case(name), names);
        let qualified =
            plain.replace('<', "<n:").replace("<n:/", "</n:").replacen(' ', " xmlns:n='urn:ccsds:schema:ndmxml' ", 1);
        let decorated = format!(
            "\u{feff}\n<?xml version='1.0'?>\r\n<!-- a note -->\r\n<ndm xmlns='urn:ccsds'><opm/>{}</ndm>",
            plain.replace("<EPOCH>", "<EPOCH>\n  <!-- when -->")
        );
        for xml in [plain, qualified, decorated] {
            assert_eq!(read(&xml).source(), read(case(name)).source(), "{xml}");
        }
    }
}

#[test]
fn every_kind_of_attitude_row_is_read_by_name() {
    let euler = "rotation1,angle='Z_ANGLE' rotation2,angle='X_ANGLE' rotation3,angle='Y_ANGLE',units='deg'";
    let first = "ATTITUDE_DIR = B2A\nQUATERNION_TYPE = FIRST\nRATE_FRAME = REF_FRAME_B\nATTITUDE_TYPE = QUATERNION";
    let kinds = [
        (1, format!("{first}/DERIVATIVE"), "QC Q1 Q2 Q3 QC_DOT Q1_DOT Q2_DOT Q3_DOT,units='1/s'"),
        (
            1,
            format!("{first}/RATE"),
            "QC Q1 Q2 Q3 rotation3,rate='X_RATE' rotation1,rate='Y_RATE' rotation2,rate='Z_RATE'",
        ),
        (1, "ATTITUDE_DIR = A2B\nATTITUDE_TYPE = EULER_ANGLE\nEULER_ROT_SEQ = 312".into(), euler),
        (2, "ATTITUDE_TYPE = QUATERNION/ANGVEL\nANGVEL_FRAME = J2000".into(), "Q1 Q2 Q3 QC ANGVEL_X ANGVEL_Y ANGVEL_Z"),
        (
            2,
            "ATTITUDE_TYPE = EULER_ANGLE/DERIVATIVE\nEULER_ROT_SEQ = ZXZ".into(),
            "ANGLE_1 ANGLE_2 ANGLE_3 ANGLE_1_DOT ANGLE_2_DOT ANGLE_3_DOT",
        ),
        (
            2,
            "ATTITUDE_TYPE = SPIN/NUTATION_MOM".into(),
            "SPIN_ALPHA SPIN_DELTA SPIN_ANGLE SPIN_ANGLE_VEL MOMENTUM_ALPHA MOMENTUM_DELTA NUTATION_VEL",
        ),
    ];
    for (version, metadata, names) in kinds {
        let numbers =
            ["0.1", "0.3", "0.5", "0.8", "0.01", "0.02", "0.03", "0.04"][..names.split(' ').count()].join(" ");
        let keywords = aem(version, &metadata, &format!("2020-001T00:00:00 {numbers}\n2020-001T00:00:05 -{numbers}"));
        let wrapper = if metadata.ends_with("/RATE") { "rotationRates>" } else { "any>" };
        let xml = to_xml(&keywords, names).replace("any>", wrapper);
        assert_eq!(read(&xml).source(), read(&keywords).source(), "{xml}");
    }
}

#[test]
fn xml_units_are_applied_or_refused() {
    let text = case("met.oem");
    let metres = "X,units='m' Y,units='m' Z,units='m' X_DOT,units='m/s' Y_DOT,units='m/s' Z_DOT,units='m/s'";
    assert_same_motion(&read(to_xml(&text, metres)), &read_with(&text, |s| s.length_unit = Some(1.0)).unwrap(), 1e-8);
    let error = read_with(to_xml(&text, &metres.replace("'m/s'", "'m'")), |_| {}).unwrap_err();
    assert_mentions(error, &["line 12", "X_DOT", "km/s"]);
}

#[test]
fn an_ndm_pairs_one_objects_messages_and_names_the_others() {
    let orbit = to_xml(&case("zero_velocity.oem"), STATE);
    let attitude = to_xml(&case("body_named_own.aem"), "Q1 Q2 Q3 QC");
    let pose = read(format!("<ndm>{orbit}{attitude}</ndm>")).exact(5.0);
    assert_eq!((pose.position, pose.rotation), (read(&orbit).exact(5.0).position, read(&attitude).exact(5.0).rotation));

    let fleet = format!("<ndm>{orbit}{attitude}{}</ndm>", orbit.replace(">SAT<", ">Other<"));
    let all = format::read_all(fleet.as_bytes(), &Companions::new(), &settings(|_| {})).unwrap();
    assert_eq!(all.iter().map(|import| &import.name).collect::<Vec<_>>(), ["SAT/oem", "SAT/aem", "Other/oem"]);
    assert_eq!(read_with(&fleet, |s| s.track = Some("SAT".into())).unwrap().exact(5.0), pose);
}

#[test]
fn bad_xml_is_refused_with_its_cause() {
    let xml = to_xml(&case("met.oem"), STATE);
    let refusals = [
        (xml[..xml.len() / 2].to_string(), "cut short"),
        (format!("<!DOCTYPE oem [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]>{}", xml.replace("SAT", "&b;")), "DOCTYPE"),
        (xml.replace("Y_DOT", "Y_RATE"), "no Y_DOT"),
        (xml.replace("Y_DOT", "X_DOT"), "more than one X_DOT"),
        (xml.replace("7000.000000000", "7000 1"), "finite number"),
        (xml.replace("stateVector", "state"), "out of place"),
        ("<gpx/>".into(), "`gpx`"),
        (format!("<oem>{}{}</oem>", "<a>".repeat(50_000), "</a>".repeat(50_000)), "segment"),
    ];
    for (text, cause) in refusals {
        assert_mentions(read_with(text, |_| {}).unwrap_err(), &[cause]);
    }
}
