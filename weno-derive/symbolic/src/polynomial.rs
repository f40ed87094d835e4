//! Exact polynomials in the cell coordinate ξ, which runs over [−1/2, 1/2].

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::{Rational, integer};

/// Coefficients of 1, ξ, ξ², …
#[derive(Clone, Debug)]
pub(crate) struct Polynomial(pub Vec<Rational>);

impl Polynomial {
    /// For each of `cells` cells, the polynomial with mean 1 there and mean 0 on the
    /// others. The cell numbered `centre` is the one around ξ = 0.
    ///
    /// Each is the derivative of the interpolant of a step through the cell faces.
    pub fn cell_basis(cells: usize, centre: usize) -> Vec<Self> {
        // In X = 2ξ the faces are odd integers, so the products need no fractions.
        let faces: Vec<i64> =
            (0..=cells as i64).map(|face| 2 * (face - centre as i64) - 1).collect();
        let mut step = vec![Rational::zero(); cells + 1];
        let mut basis = Vec::with_capacity(cells);
        for &face in faces[1..].iter().rev() {
            let mut numerator = vec![BigInt::one()];
            let mut denominator = BigInt::one();
            for &other in faces.iter().filter(|&&other| other != face) {
                numerator.insert(0, BigInt::zero());
                for power in 0..numerator.len() - 1 {
                    let carried = &numerator[power + 1] * other;
                    numerator[power] -= carried;
                }
                denominator *= face - other;
            }
            for (power, term) in numerator.into_iter().enumerate() {
                step[power] += Rational::new(term << power, denominator.clone());
            }
            basis.push(Self(step.clone()).derivative(1));
        }
        basis.reverse();
        basis
    }

    pub fn derivative(&self, order: usize) -> Self {
        let falling =
            |power: usize| (power + 1 - order..=power).map(BigInt::from).product::<BigInt>();
        Self(
            self.0
                .iter()
                .enumerate()
                .skip(order)
                .map(|(power, term)| term * falling(power))
                .collect(),
        )
    }

    pub fn at(&self, xi: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::zero(), |sum, term| sum * xi + term)
    }

    pub fn at_right_face(&self) -> Rational {
        self.at(&(integer(1) / integer(2)))
    }

    pub fn monomial(power: usize) -> Self {
        Self((0..=power).map(|index| integer(u8::from(index == power))).collect())
    }

    /// The integral of `self · other` over the cell.
    pub fn inner_product(&self, other: &Self) -> Rational {
        let mut sum = Rational::zero();
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (j, b) in other.0.iter().enumerate() {
                if (i + j) % 2 == 0 && !b.is_zero() {
                    sum += a * b / (BigInt::from(i + j + 1) << (i + j));
                }
            }
        }
        sum
    }
}

/// A sum of `weight · ∫ p⁽ᵐ⁾ p⁽ⁿ⁾`, as its matrix on the monomials.
pub(crate) struct QuadraticForm(Vec<Vec<Rational>>);

impl QuadraticForm {
    /// `terms` holds (m, n, weight), and p has `size` coefficients.
    pub fn new(size: usize, terms: &[(usize, usize, Rational)]) -> Self {
        let derivative = |power, order| Polynomial::monomial(power).derivative(order);
        let entry = |i, j| -> Rational {
            let product = |m, n| derivative(i, m).inner_product(&derivative(j, n));
            let term = |(m, n, weight): &(usize, usize, Rational)| {
                let both = if m == n {
                    product(*m, *n)
                } else {
                    (product(*m, *n) + product(*n, *m)) / integer(2)
                };
                both * weight
            };
            terms.iter().map(term).sum()
        };
        Self((0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect())
    }

    /// The matrix of the form on the span of `basis`.
    pub fn matrix(&self, basis: &[Polynomial]) -> Vec<Vec<Rational>> {
        let row = |polynomial: &Polynomial| {
            let image: Vec<_> = self.0.iter().map(|row| dot(row, &polynomial.0)).collect();
            basis.iter().map(|other| dot(&image, &other.0)).collect()
        };
        basis.iter().map(row).collect()
    }
}

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}
