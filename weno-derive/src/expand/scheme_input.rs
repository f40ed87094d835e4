//! Checks `#[weno(…)]`.

use weno_symbolic::Coefficients;
use weno_symbolic::formula::suggest;
use weno_symbolic::kernel::{Design, Indicator, Weighting};

use super::attribute::Attribute;

pub const KEYS: &[&str] = &["order", "indicator", "weights", "epsilon", "power", "crate"];

/// The published tables that the derivation is tested against end here.
const MAX_ORDER: usize = 17;

pub struct Checked {
    pub design: Design,
    pub epsilon: f64,
    /// The choices in words, for the generated documentation.
    pub summary: String,
}

pub fn validate(attribute: &mut Attribute) -> Option<Checked> {
    let order = order(attribute);
    let indicator = attribute.text("indicator");
    let (weights_name, weighting) = weighting(attribute);
    let positive = |value: f64| value > 0.0 && value.is_finite();
    let epsilon =
        attribute.number("epsilon", "a positive number, such as 1e-6", positive).unwrap_or(1e-6);
    let power = attribute
        .number("power", "a number from 1 to 32, such as 2", |power| (1.0..=32.0).contains(&power));
    let power = power.unwrap_or(2.0);

    let order = order?;
    let indicator_text = indicator.as_ref().map_or("arc-length".into(), syn::LitStr::value);
    let parsed = Indicator::parse(&indicator_text, order);
    if let (Err(error), Some(literal)) = (&parsed, &indicator) {
        attribute.reject_formula(literal, error);
    }
    Some(Checked {
        design: Design {
            coefficients: Coefficients::new(order).ok()?,
            indicator: parsed.ok()?,
            weighting,
            power,
        },
        epsilon,
        summary: format!(
            "Order {order}, indicator `{indicator_text}`, {weights_name} weights, power {power}."
        ),
    })
}

fn order(attribute: &mut Attribute) -> Option<usize> {
    let literal = attribute.require("order", "#[weno(order = 5)]")?;
    let wanted = format!("an odd number from 1 to {MAX_ORDER}, such as 5");
    let in_range = |order: f64| order.fract() == 0.0 && (1.0..=MAX_ORDER as f64).contains(&order);
    let order = attribute.number("order", &wanted, in_range)? as usize;
    if order.is_multiple_of(2) {
        attribute.reject(
            &literal,
            format!("a WENO scheme has odd order; use {} or {}", order - 1, order + 1),
        );
        return None;
    }
    Some(order)
}

fn weighting(attribute: &mut Attribute) -> (&'static str, Weighting) {
    let default = Weighting::NAMED[0];
    let Some(literal) = attribute.text("weights") else { return default };
    let given = literal.value();
    Weighting::NAMED.into_iter().find(|(name, _)| *name == given).unwrap_or_else(|| {
        let hint = suggest(&given, Weighting::NAMED.map(|(name, _)| name));
        attribute.reject(&literal, format!("unknown weights `{given}`; {hint}"));
        default
    })
}
