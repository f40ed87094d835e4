//! Prints a program as Rust statements over SIMD lanes.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use weno_symbolic::graph::{Binary, Id, Node, Program, Ternary, Unary, Var};

/// The code of each step, which is a `let` or nothing, and an expression for each output. The
/// surrounding code has a vector named `lanes`, from which constants take their width.
pub fn statements(
    program: &Program,
    variable: impl Fn(Var) -> TokenStream,
) -> (Vec<TokenStream>, Vec<TokenStream>) {
    wrapped_statements(program, variable, |_, expression| expression)
}

/// The same, with each step's number and expression passed through `wrap`.
pub fn wrapped_statements(
    program: &Program,
    variable: impl Fn(Var) -> TokenStream,
    wrap: impl Fn(usize, TokenStream) -> TokenStream,
) -> (Vec<TokenStream>, Vec<TokenStream>) {
    let mut values: Vec<TokenStream> = Vec::new();
    let (mut statements, mut names) = (Vec::new(), 0_usize..);
    for step in &program.steps {
        let at = |id: Id| &values[id.index()];
        let expression = match *step {
            Node::Constant(bits) => {
                let value = number(f64::from_bits(bits));
                values.push(quote!(lanes.constant(#value)));
                statements.push(TokenStream::new());
                continue;
            }
            Node::Var(var) => variable(var),
            Node::Unary(op, a) => unary(op, at(a)),
            Node::Binary(op, a, b) => binary(op, at(a), at(b)),
            Node::Ternary(op, a, b, c) => ternary(op, at(a), at(b), at(c)),
        };
        let expression = wrap(values.len(), expression);
        let name = format_ident!("v{}", names.next().unwrap_or_default());
        statements.push(quote!(let #name = #expression;));
        values.push(quote!(#name));
    }
    (statements, program.outputs.iter().map(|id| values[id.index()].clone()).collect())
}

/// The shortest literal that reads back as `value`.
pub fn number(value: f64) -> TokenStream {
    let size = match value.abs() {
        size if size.is_nan() => quote!(::core::primitive::f64::NAN),
        f64::INFINITY => quote!(::core::primitive::f64::INFINITY),
        size => {
            let literal =
                format!("{size:?}").parse().unwrap_or_else(|_| Literal::f64_unsuffixed(size));
            quote!(#literal)
        }
    };
    if value < 0.0 { quote!(-#size) } else { size }
}

fn unary(op: Unary, a: &TokenStream) -> TokenStream {
    match op {
        Unary::Neg => quote!(-#a),
        // Lowering leaves no other power.
        Unary::Power(_) => quote!(#a * #a),
        _ => {
            let method = format_ident!("{}", op.name());
            quote!(#a.#method())
        }
    }
}

fn binary(op: Binary, a: &TokenStream, b: &TokenStream) -> TokenStream {
    match op {
        Binary::Add => quote!(#a + #b),
        Binary::Sub => quote!(#a - #b),
        Binary::Mul => quote!(#a * #b),
        Binary::Div => quote!(#a / #b),
        Binary::Pow => quote!(#a.pow(#b)),
        Binary::Min => quote!(#a.min(#b)),
        Binary::Max => quote!(#a.max(#b)),
        Binary::Atan2 => quote!(#a.atan2(#b)),
        Binary::Less => quote!(#a.less(#b)),
        Binary::LessEqual => quote!(#a.less_equal(#b)),
        Binary::Equal => quote!(#a.equal(#b)),
        Binary::Direction => quote!(#a.direction(#b)),
        Binary::Relative => quote!(#a.relative_to(#b)),
    }
}

fn ternary(op: Ternary, a: &TokenStream, b: &TokenStream, c: &TokenStream) -> TokenStream {
    match op {
        Ternary::DivideBeside => quote!(#a.divide_beside(#b, #c)),
        Ternary::Select => quote!(#a.select(#b, #c)),
        Ternary::MulAdd => quote!(#a.mul_add(#b, #c)),
        Ternary::MulSub => quote!(#a.mul_add(#b, -#c)),
        Ternary::NegMulAdd => quote!((-#a).mul_add(#b, #c)),
        Ternary::Reciprocal(which) => {
            let which = Literal::u8_unsuffixed(which);
            quote!(V::reciprocals(#a, #b, #c)[#which])
        }
    }
}
