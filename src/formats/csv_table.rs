//! Writes tables of numbers as CSV.

use std::io::{self, BufWriter, Write};

/// Writes a header and then one line per row, with numbers in their shortest round-trip form.
///
/// A name that a spreadsheet would run as a formula, or that would read back as a number, gets a
/// leading apostrophe, because quotes alone do not make a cell text.
pub fn write_csv(
    out: impl Write,
    header: &[&str],
    rows: impl Iterator<Item = Vec<f64>>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    if !header.is_empty() {
        let names: Vec<_> = header.iter().map(|name| text_cell(name)).collect();
        writeln!(out, "{}", names.join(","))?;
    }
    for row in rows {
        for (column, value) in row.into_iter().enumerate() {
            if column > 0 {
                out.write_all(b",")?;
            }
            if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
                write!(out, "{value}")?;
            } else {
                write!(out, "{value:e}")?;
            }
        }
        out.write_all(b"\n")?;
    }
    out.flush()
}

fn text_cell(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = super::csv_number::Number::parse(name.trim()).is_some();
    let guard = if is_formula || is_number { "'" } else { "" };
    let is_special = |c: char| c.is_control() || matches!(c, ',' | ';' | '"' | '#');
    if name.is_empty() || name.trim() != name || name.contains(is_special) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}
