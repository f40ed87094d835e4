//! The colours that pictures are made of.

pub(super) type Rgb = [u8; 3];

pub(super) const WHITE: Rgb = [255; 3];
pub(super) const BLACK: Rgb = [0; 3];
pub(super) const GRID: Rgb = [228; 3];
pub(super) const MISSING: Rgb = [200; 3];

/// The colour-blind-safe Okabe-Ito set, without its yellow, which is faint on white.
pub(super) const SERIES: [Rgb; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    BLACK,
];

/// The colour at fraction `t` of the way from `from` to `to`.
pub(super) fn mix(from: Rgb, to: Rgb, t: f64) -> Rgb {
    std::array::from_fn(|c| (f64::from(from[c]) * (1.0 - t) + f64::from(to[c]) * t + 0.5) as u8)
}
