//! Checks `#[hamiltonian(…)]` and the struct under it.

use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Field, Fields};
use weno_symbolic::MAX_AXES;
use weno_symbolic::formula::{Scope, parse};
use weno_symbolic::graph::{Expr, Graph, Var};

use super::attribute::Attribute;

pub const KEYS: &[&str] = &["formula", "axes", "crate"];
const EXAMPLE: &str = r#"#[hamiltonian(formula = "c * abs(phi_x)", axes = "x")]"#;

pub struct Checked<'g> {
    pub text: String,
    pub formula: Expr<'g>,
    pub scope: Scope<'g>,
    pub axes: Vec<String>,
    /// The struct's fields by name. The graph knows field k as `Var::Uniform(k)`.
    pub parameters: Vec<(String, Field)>,
}

pub fn validate<'g>(
    input: &DeriveInput,
    attribute: &mut Attribute,
    graph: &'g Graph,
) -> Option<Checked<'g>> {
    attribute.require("formula", EXAMPLE);
    attribute.require("axes", EXAMPLE);
    let fields = match &input.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => &data.fields,
        _ => {
            attribute.reject(
                &input.ident,
                "use a struct with named fields, which become the formula's parameters".into(),
            );
            return None;
        }
    };
    let (formula, axes_literal) = attribute.text("formula").zip(attribute.text("axes"))?;
    let axes: Vec<String> =
        axes_literal.value().split(',').map(|name| name.trim().to_owned()).collect();
    if axes.len() > MAX_AXES {
        attribute.reject(
            &axes_literal,
            format!("a grid has at most {MAX_AXES} axes, not {}", axes.len()),
        );
        return None;
    }
    let names: Vec<&str> = axes.iter().map(String::as_str).collect();
    let mut scope = Scope::hamiltonian(graph, &names)
        .map_err(|(_, why)| attribute.reject(&axes_literal, why))
        .ok()?;
    let mut parameters = Vec::new();
    for (index, field) in (0..).zip(fields) {
        let name = field.ident.as_ref()?.unraw().to_string();
        if let Err(why) = scope.define(&name, graph.var(Var::Uniform(index))) {
            attribute.reject(&field.ident, why);
        }
        parameters.push((name, field.clone()));
    }
    let text = formula.value();
    let parsed =
        parse(&text, &scope).map_err(|error| attribute.reject_formula(&formula, &error)).ok()?;
    Some(Checked { text, formula: parsed.root, scope, axes, parameters })
}
