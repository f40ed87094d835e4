//! Round values along an axis, and how numbers are written.

use super::scale::Scale;
use super::text::{self, TICK_SIZE};

/// A mark on an axis; minor marks have an empty label.
#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub fraction: f64,
    pub label: String,
}

/// A spacing of `digit` (1, 2 or 5) times a power of ten.
///
/// Its multiples are kept as integers, so labels are exact at any magnitude.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    digit: i64,
    exponent: i32,
}

impl Step {
    /// The finest round step that cuts a linear scale into at most `intervals` parts.
    pub fn dividing(scale: Scale, intervals: usize) -> Self {
        let least = scale.half_span() / intervals.max(2) as f64 * 2.0;
        let exponent = least.log10().floor() as i32;
        [1, 2, 5]
            .map(|digit| Self { digit, exponent })
            .into_iter()
            .find(|step| step.times(1) >= least * (1.0 - 1e-9))
            .unwrap_or(Self { digit: 1, exponent: exponent + 1 })
    }

    pub fn times(&self, multiple: i64) -> f64 {
        // Parsing rounds correctly where a product with a power of ten would not.
        let decimal = format!("{}e{}", multiple * self.digit, self.exponent);
        decimal.parse().unwrap_or(f64::NAN)
    }
}

pub(super) fn label_width(ticks: &[Tick]) -> f64 {
    let widths = ticks.iter().map(|tick| text::width(&tick.label, TICK_SIZE));
    widths.fold(0.0, f64::max)
}

/// Ticks for an axis `length` pixels long whose labels are stacked.
pub(super) fn vertical(scale: Scale, length: f64) -> Vec<Tick> {
    ticks(scale, ((length / 42.0) as usize).clamp(3, 10))
}

/// Ticks for an axis `length` pixels long whose labels sit side by side.
pub(super) fn horizontal(scale: Scale, length: f64) -> Vec<Tick> {
    let most = ((length / 55.0) as usize).clamp(3, 10);
    (2..=most)
        .rev()
        .map(|intervals| ticks(scale, intervals))
        .find(|ticks| fit_side_by_side(ticks, length))
        .unwrap_or_else(|| ticks(scale, 2).into_iter().take(1).collect())
}

pub(super) fn fit_side_by_side(ticks: &[Tick], length: f64) -> bool {
    let needed = label_width(ticks) + 12.0;
    let labelled = ticks.iter().filter(|tick| !tick.label.is_empty());
    labelled.is_sorted_by(|a, b| (b.fraction - a.fraction) * length >= needed)
}

/// Increasing ticks whose labels cut the scale into about `intervals` parts or fewer.
pub(super) fn ticks(scale: Scale, intervals: usize) -> Vec<Tick> {
    let decades = scale.high - scale.low;
    let mut ticks = if !scale.log {
        let step = Step::dividing(scale, intervals);
        multiples(step, scale, scale)
    } else if decades < 1.0 {
        let [low, high] = [scale.low, scale.high].map(|end| 10_f64.powf(end).min(f64::MAX));
        let values = Scale::linear(low, high);
        multiples(Step::dividing(values, intervals.min(7)), values, scale)
    } else {
        powers_of_ten(scale, intervals)
    };
    ticks.retain(|tick| (-1e-6..=1.0 + 1e-6).contains(&tick.fraction));
    for tick in &mut ticks {
        tick.fraction = tick.fraction.clamp(0.0, 1.0);
    }
    ticks
}

/// The multiples of `step` that cover `values`, placed along `scale`.
pub(super) fn multiples(step: Step, values: Scale, scale: Scale) -> Vec<Tick> {
    let first = (values.low / step.times(1)).floor() as i64;
    let last = (values.high / step.times(1)).ceil() as i64;
    let magnitude = values.low.abs().max(values.high.abs());
    // Large numbers that differ only in their last digits are shorter written in full.
    let plain = (1e-3..1e6).contains(&magnitude) || (magnitude >= 1.0 && step.exponent <= 3);
    let write = if plain { positional } else { scientific };
    (first..=last)
        .map(|multiple| Tick {
            fraction: scale.fraction(step.times(multiple)),
            label: write(multiple * step.digit, step.exponent),
        })
        .collect()
}

fn powers_of_ten(scale: Scale, intervals: usize) -> Vec<Tick> {
    let decades = scale.high - scale.low;
    let stride = Step::dividing(scale, intervals).times(1).max(1.0) as i32;
    let plain = scale.low > -3.0 && scale.high < 5.0;
    let write = if plain { positional } else { scientific };
    let labelled_digits: &[i64] = match decades {
        ..2.3 if intervals >= 4 => &[1, 2, 5],
        ..2.0 => &[1, 3],
        _ => &[1],
    };
    let last_digit = if stride == 1 { 9 } else { 1 };
    let mut ticks = Vec::new();
    for exponent in scale.low.floor() as i32..=scale.high.ceil() as i32 {
        for digit in 1..=last_digit {
            let labelled = exponent % stride == 0 && labelled_digits.contains(&digit);
            if labelled || stride <= 5 {
                let position = f64::from(exponent) + (digit as f64).log10();
                let label = labelled.then(|| write(digit, exponent));
                ticks.push(Tick {
                    fraction: (position - scale.low) / decades,
                    label: label.unwrap_or_default(),
                });
            }
        }
    }
    ticks
}

fn sign(integer: i64) -> &'static str {
    if integer < 0 { "−" } else { "" }
}

/// `integer` times ten to the `exponent`, written in full.
fn positional(integer: i64, exponent: i32) -> String {
    let (sign, digits) = (sign(integer), integer.unsigned_abs());
    let places = exponent.unsigned_abs() as usize;
    if exponent < 0 {
        let padded = format!("{digits:0width$}", width = places + 1);
        let (whole, decimals) = padded.split_at(padded.len() - places);
        format!("{sign}{whole}.{decimals}")
    } else if integer == 0 {
        "0".into()
    } else {
        format!("{sign}{digits}{}", "0".repeat(places))
    }
}

/// `integer` times ten to the `exponent`, written like 2.5×10⁻⁹.
fn scientific(integer: i64, exponent: i32) -> String {
    const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    if integer == 0 {
        return "0".into();
    }
    let (sign, digits) = (sign(integer), integer.unsigned_abs().to_string());
    let (first, rest) = digits.split_at(1);
    let power: String = (exponent + rest.len() as i32)
        .to_string()
        .chars()
        .map(|c| c.to_digit(10).map_or('⁻', |digit| SUPERSCRIPTS[digit as usize]))
        .collect();
    match (first, rest.trim_end_matches('0')) {
        ("1", "") => format!("{sign}10{power}"),
        (_, "") => format!("{sign}{first}×10{power}"),
        (_, decimals) => format!("{sign}{first}.{decimals}×10{power}"),
    }
}

/// A value to three significant digits, or to the nearest whole number in the thousands.
pub(super) fn write_value(value: f64) -> String {
    if (1e3..1e7).contains(&value.abs()) {
        return positional(value.round() as i64, 0);
    }
    let rounded = format!("{value:.2e}").replace('.', "");
    let parts = rounded.split_once('e').and_then(|(digits, exponent)| {
        Some((digits.parse::<i64>().ok()?, exponent.parse::<i32>().ok()? - 2))
    });
    let Some((mut integer, mut exponent)) = parts else {
        return value.to_string().replace("inf", "∞").replace('-', "−");
    };
    while exponent < 0 && integer % 10 == 0 {
        (integer, exponent) = (integer / 10, exponent + 1);
    }
    if (1e-3..1e3).contains(&value.abs()) {
        positional(integer, exponent)
    } else {
        scientific(integer, exponent)
    }
}
