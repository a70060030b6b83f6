//! Rotations in any number of dimensions.

use super::coordinates::Coordinates;
use super::manifold::Manifold;
use super::real::Real;
use super::vector::Vector;
use nalgebra::{Complex, DMatrix};
use std::f64::consts::TAU;
use std::marker::PhantomData;

/// How far a given matrix may be from orthogonal, entry by entry. It is then made exact.
const ROUNDING: f64 = 0.01;

/// The rotation group SO(n), on square `nalgebra` matrices of type `M`, for n from 2 up.
///
/// A tangent is the skew-symmetric matrix `R' Rᵀ`: the angular velocity in the parent's frame, in
/// radians. For n = 3, [`So3`](super::So3) gives the same curves many times faster.
#[derive(Clone, Copy, Debug)]
pub struct SoN<M = DMatrix<f64>>(PhantomData<M>);

impl<M> SoN<M> {
    /// The rotations of type `M`.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<M> Default for SoN<M> {
    fn default() -> Self {
        Self::new()
    }
}

// Matrices are stored column by column.

fn product<S: Real>(a: &Vector<S>, b: &Vector<S>) -> Vector<S> {
    let n = a.len().isqrt();
    Vector::from_fn(n * n, |i| (0..n).fold(S::from(0.0), |sum, k| sum + a[k * n + i % n] * b[i / n * n + k]))
}

fn transposed<S: Real>(a: &Vector<S>) -> Vector<S> {
    let n = a.len().isqrt();
    Vector::from_fn(n * n, |i| a[i % n * n + i / n])
}

fn identity(n: usize) -> Vector {
    Vector::from_fn(n * n, |i| f64::from(i % n == i / n))
}

fn skew_part<S: Real>(a: &Vector<S>) -> Vector<S> {
    &(a - &transposed(a)) * S::from(0.5)
}

fn matrix(a: &Vector) -> DMatrix<f64> {
    DMatrix::from_coordinates(a)
}

/// By scaling and squaring, which needs only arithmetic and so carries derivatives.
fn exponential<S: Real>(skew: &Vector<S>) -> Vector<S> {
    let squarings = (2.0 * skew.value().norm()).log2().ceil().clamp(0.0, 80.0) as i32;
    let small = skew * S::from(0.5f64.powi(squarings));
    let one = identity(skew.len().isqrt()).lift();
    let mut series = one.clone();
    for k in (1..13 + S::TERMS).rev() {
        series = &one + &(&product(&small, &series) * S::from(1.0 / k as f64));
    }
    (0..squarings).fold(series, |power, _| product(&power, &power))
}

/// A log in its eigenvectors: `vectors · diag(i angles) · vectors†`.
struct Planes {
    vectors: DMatrix<Complex<f64>>,
    angles: Vec<f64>,
}

impl Planes {
    fn of(rotation: &Vector, hint: Option<&Vector>) -> Option<Self> {
        let n = rotation.len().isqrt();
        let complex = |a: &Vector| matrix(a).map(Complex::from);
        // A faint hint of no special kind settles a half turn when nothing else does.
        let faint = skew_part(&Vector::from_fn(n * n, |i| -1e-3 * (2.0 + i as f64).sqrt()));
        let hint = complex(&hint.map_or(faint.clone(), |hint| hint + &faint)) * -Complex::i();
        let rotation = complex(rotation);
        let one = complex(&identity(n));
        // The Cayley transform is Hermitian, so its eigenvectors are sure to be found. It is taken about
        // the point of the circle that is furthest from any eigenvalue.
        let turned = (0..=n).map(|k| &rotation * Complex::cis(TAU * k as f64 / (n + 1) as f64));
        let clearances = turned.map(|turned| ((&one + &turned).determinant().norm(), turned));
        let (_, turned) = clearances.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        let cayley = (&one - &turned) * (&one + &turned).try_inverse()? * Complex::i();
        // Where angles coincide, the hint chooses the planes.
        let hermitian = (cayley + &hint * Complex::from(1e-10 / hint.norm().max(1e-30))).hermitian_part();
        let vectors = hermitian.try_symmetric_eigen(f64::EPSILON, 10_000)?.eigenvectors;
        let angle = |k: usize| {
            let seen = |a: &DMatrix<Complex<f64>>| vectors.column(k).dotc(&(a * vectors.column(k)));
            let angle = seen(&rotation).arg();
            let wanted = seen(&hint).re;
            // The faint hint must not outvote a turn that is clearly under half.
            let wanted = if wanted.abs() < 0.1 { 1e-9f64.copysign(wanted) } else { wanted };
            angle + TAU * ((wanted - angle) / TAU).round()
        };
        Some(Self { angles: (0..n).map(angle).collect(), vectors })
    }

    fn in_coordinates(&self, in_planes: DMatrix<Complex<f64>>) -> Vector {
        skew_part(&(&self.vectors * in_planes * self.vectors.adjoint()).iter().map(|entry| entry.re).collect())
    }

    fn log(&self) -> Vector {
        let n = self.angles.len();
        self.in_coordinates(DMatrix::from_fn(n, n, |j, k| Complex::new(0.0, if j == k { self.angles[j] } else { 0.0 })))
    }

    /// How the log moves as its rotation turns in the plane of two axes.
    fn response(&self, first: usize, second: usize) -> Vector {
        let n = self.angles.len();
        let v = &self.vectors;
        self.in_coordinates(DMatrix::from_fn(n, n, |j, k| {
            let half = (self.angles[j] - self.angles[k]) / 2.0;
            // Whole turns apart, exp has no inverse, and that part is left alone.
            let gain = if half.sin().abs() > 1e-7 { half / half.sin() } else { f64::from(half.abs() < 1.0) };
            (v[(first, j)].conj() * v[(second, k)] - v[(second, j)].conj() * v[(first, k)])
                * Complex::from_polar(gain, -half)
        }))
    }
}

/// How a log moves with one entry of a small turn.
struct Response {
    entry: usize,
    change: Vector,
}

impl<M: Coordinates> Manifold for SoN<M> {
    type Point = M;
    type Tangent = M;

    fn exp<S: Real>(&self, point: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        product(&exponential(tangent), point)
    }

    fn log<S: Real>(&self, from: &Vector<S>, to: &Vector<S>, hint: Option<&Vector>) -> Option<Vector<S>> {
        let n = from.len().isqrt();
        let turn = product(to, &transposed(from));
        let planes = Planes::of(&turn.value(), hint)?;
        let mut responses = Vec::new();
        for second in 0..n {
            for first in 0..second {
                responses.push(Response { entry: second * n + first, change: planes.response(first, second) });
            }
        }
        // Newton's method: one step polishes the value, and each further one settles a derivative.
        let mut log: Vector<S> = planes.log().lift();
        for _ in 0..S::TERMS {
            let miss = skew_part(&product(&turn, &exponential(&-&log)));
            for response in &responses {
                log = &log + &response.change.times(miss[response.entry]);
            }
        }
        Some(log)
    }

    fn transport<S: Real>(&self, _: &Vector<S>, along: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        let half_way = exponential(&(along * S::from(0.5)));
        product(&product(&half_way, tangent), &transposed(&half_way))
    }

    fn curvature(&self) -> Option<f64> {
        None
    }

    /// Geodesics meet again when the two largest angles add up to a whole turn.
    fn bend(&self, tangent: &Vector) -> f64 {
        let squares = matrix(&product(tangent, &transposed(tangent))).try_symmetric_eigen(f64::EPSILON, 10_000);
        let mut squares: Vec<f64> =
            squares.map_or(vec![f64::INFINITY], |eigen| eigen.eigenvalues.iter().copied().collect());
        squares.sort_by(|a, b| b.total_cmp(a));
        squares.iter().step_by(2).take(2).map(|square| square.max(0.0).sqrt() / 2.0).sum()
    }

    fn carry<S: Real>(&self, _: &Vector<S>, _: &Vector<S>, tangent: &Vector<S>) -> Vector<S> {
        tangent.clone()
    }

    fn admit(&self, point: Vector) -> Result<Vector, String> {
        let n = point.len().isqrt();
        if n < 2 || n * n != point.len() {
            return Err("a rotation must be a square matrix of at least 2 by 2".into());
        }
        let error = |point: &Vector| &product(&transposed(point), point) - &identity(n);
        let worst = error(&point).iter().fold(0f64, |worst, entry| worst.max(entry.abs()));
        if worst > ROUNDING {
            return Err(format!(
                "the matrix is not a rotation: RᵀR is {worst:.3} from the identity; remove any scale or shear"
            ));
        } else if matrix(&point).determinant() < 0.0 {
            return Err("the matrix is not a rotation but a reflection; negate one column".into());
        }
        Ok((0..5).fold(point, |point, _| &point - &(&product(&point, &error(&point)) * 0.5)))
    }

    fn project(&self, _: &Vector, tangent: Vector) -> Vector {
        skew_part(&tangent)
    }
}
