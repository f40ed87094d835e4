//! What the test binaries share.

use weno_core::{Real, Scheme};

/// Smooth stretches and kinks, in numbers that `f32` holds exactly.
pub fn bumpy(len: usize) -> Vec<f64> {
    (0..len)
        .map(|node| node as f64)
        .map(|x| (((0.37 * x).sin() + (0.11 * x + 1.0).cos().abs()) * 4096.0).round() / 4096.0)
        .collect()
}

pub fn sides<T: Real>(scheme: Scheme, values: &[T], h: f64) -> Vec<f64> {
    let len = values.len() - 2 * scheme.ghosts();
    let (mut minus, mut plus) = (values[..len].to_vec(), values[..len].to_vec());
    scheme.derivatives(values, h, &mut minus, &mut plus).unwrap();
    minus.into_iter().zip(plus).flat_map(|(minus, plus)| [minus.into(), plus.into()]).collect()
}

pub fn single(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| value as f32).collect()
}

/// The largest difference, or NaN if there is one.
pub fn distance(a: impl IntoIterator<Item = f64>, b: impl IntoIterator<Item = f64>) -> f64 {
    a.into_iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[track_caller]
pub fn assert_below(value: f64, limit: f64) {
    assert!(value < limit, "{value:e} is not below {limit:e}");
}
