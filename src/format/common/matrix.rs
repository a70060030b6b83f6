//! A camera's matrix in JSON: flat or a list of rows, with or without its last row, and perhaps scaled.

use super::recording::matrix_pose;
use crate::Key;
use crate::track::Repeated;
use glam::DVec3;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use std::fmt;

const SHAPE: &str = "a matrix of 3 or 4 rows of 4 numbers";

/// Row by row. A last row that the file leaves out holds zeros.
#[derive(Default)]
pub(crate) struct Matrix {
    numbers: [f64; 16],
    count: usize,
}

impl Matrix {
    /// Its position and rotation. A scale is left out, and noted in `scaled` under the matrix's `place`.
    pub fn pose(&self, place: impl Fn() -> String, scaled: &mut Repeated) -> Result<Key, String> {
        if self.numbers[12..15].iter().any(|number| number.abs() > 1e-3) {
            return Err("the matrix's last row is not 0, 0, 0, 1; write it row by row, not column by column".into());
        }
        if let Ok(pose) = matrix_pose(&self.numbers) {
            return Ok(pose);
        }
        let mut numbers = self.numbers;
        let scale = [0, 1, 2].map(|j| DVec3::new(numbers[j], numbers[4 + j], numbers[8 + j]).length());
        for row in numbers.chunks_mut(4) {
            row.iter_mut().zip(scale).for_each(|(number, length)| *number /= length);
        }
        let pose = matrix_pose(&numbers).map_err(|_| "the matrix mirrors, shears or flattens; make it a rotation")?;
        let [x, y, z] = scale;
        scaled.note(|| format!("{}: the matrix's scale of {x:.4}, {y:.4}, {z:.4} was dropped", place()));
        Ok(pose)
    }
}

impl<'de> Deserialize<'de> for Matrix {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut matrix = Self::default();
        Part { matrix: &mut matrix, depth: 0 }.deserialize(deserializer)?;
        match matrix.count {
            12 | 16 => Ok(matrix),
            count => Err(de::Error::invalid_length(count, &SHAPE)),
        }
    }
}

/// The whole matrix, a row or a number, which adds itself to the matrix.
struct Part<'a> {
    matrix: &'a mut Matrix,
    /// How many lists it lies in.
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Part<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(SHAPE)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<(), E> {
        let count = self.matrix.count;
        *self.matrix.numbers.get_mut(count).ok_or_else(|| E::invalid_length(count + 1, &SHAPE))? = number;
        self.matrix.count += 1;
        Ok(())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let before = self.matrix.count;
        while list.next_element_seed(Part { matrix: &mut *self.matrix, depth: self.depth + 1 })?.is_some() {}
        let length = self.matrix.count - before;
        if self.depth > 0 && length != 4 { Err(de::Error::invalid_length(length, &SHAPE)) } else { Ok(()) }
    }
}
