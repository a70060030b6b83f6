//! Which of an AEM's two frames is the body.

/// Frames fixed to a spacecraft, before any number.
const SPACECRAFT: &str =
    "SC_BODY BODY ACC ACTUATOR AST CSS DSS ESA GYRO GYRO_FRAME IMU_FRAME INSTRUMENT MTA RW SA SENSOR STARTRACKER TAM";

/// Frames of the sky, of a planet or of an orbit, before any year or variant.
const OUTSIDE: &str = "ALIGN B1950 CIRS DTRF ECEF ECI ECLIPJ2000 ECLIPTIC EFG EME EMEJ2000 ENU EQW FIXED GCRF GCRS GRC \
    GTOD IAU ICRF ICRS INERTIAL ITRF ITRS J2000 LVLH M50 MARSIAU MCI MEME MOD MOON NED NSW NTW PQW QSW RIC RSW RTN SEZ \
    TDR TEME TEMEOFDATE TEMEOFEPOCH TIRS TNW TOD TOE TRUE UVW VNB VNC VVLH WGS";

/// In order of how likely it is to be the body.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum FrameKind {
    Outside,
    Unknown,
    Spacecraft,
}

impl FrameKind {
    pub fn of(frame: &str) -> Self {
        let is_among = |names: &str| {
            let mut rests = names.split(' ').filter_map(|name| frame.strip_prefix(name));
            rests.any(|rest| !rest.starts_with(char::is_alphabetic))
        };
        if is_among(SPACECRAFT) {
            Self::Spacecraft
        } else if is_among(OUTSIDE) {
            Self::Outside
        } else {
            Self::Unknown
        }
    }
}
