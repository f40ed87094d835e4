//! Reads the values of a field on a grid from CSV text.

use super::csv_long_form::LongForm;
use super::csv_number::Number;
use super::csv_rows::{Row, Separator, detect_separator, split_rows};
use super::csv_sheet::Sheet;
use super::error::excerpt;
use super::{FormatError, element_count};

#[derive(Debug)]
pub struct CsvField {
    /// In C order.
    pub values: Vec<f64>,
    /// The first and last coordinate along each axis. Only the long form has them.
    pub ends: Vec<[f64; 2]>,
}

/// Reads a field of the given shape.
///
/// Shape `[n]` is one column or one row, and `[n0, n1]` is `n0` rows of `n1` numbers. Any shape may
/// come in long form: a header, then one row per node in C order with its coordinates and value.
/// The coordinates must form a uniform grid of this shape.
pub fn parse_csv_field(text: &str, shape: &[usize]) -> Result<CsvField, FormatError> {
    let nodes = element_count(shape)
        .filter(|&nodes| nodes > 0 && !shape.is_empty())
        .ok_or_else(|| FormatError::invalid(format!("no CSV field can have shape {shape:?}")))?;
    let mut separator = detect_separator(text);
    let mut rows = split_rows(text, separator);
    if separator == Separator::Char(',') && shape[0] == nodes && is_decimal_comma_column(&rows)? {
        separator = Separator::Nothing;
        rows = split_rows(text, separator);
    }

    let plain_sizes = match *shape {
        [n] => vec![[n, 1], [1, n]],
        [n0, n1] => vec![[n0, n1]],
        _ => Vec::new(),
    };
    let long_size = [nodes, shape.len() + 1];
    let sheet = Sheet::locate(&rows, &plain_sizes)?;
    let numbers = sheet.values(separator)?;
    if plain_sizes.contains(&sheet.size()) {
        return Ok(CsvField { values: numbers, ends: Vec::new() });
    }
    if sheet.has_header() && sheet.columns.len() == long_size[1] {
        let table = LongForm { sheet: &sheet, numbers: &numbers };
        match table.shape() {
            Some(found) if found != shape => return Err(long_form_mismatch(&sheet, &found, shape)),
            _ if sheet.size() == long_size => {
                return Ok(CsvField { values: table.values(shape)?, ends: table.ends() });
            }
            _ => {}
        }
    }
    Err(shape_mismatch(&sheet, shape, long_size))
}

/// Whether lines such as `0,5` are single numbers. A spreadsheet saves one column with no
/// separator at all, so nothing marks its commas as decimal.
fn is_decimal_comma_column(rows: &[Row]) -> Result<bool, FormatError> {
    let is_number = |row: &Row| {
        let text = row.text.trim();
        text.trim_matches(',') == text && Number::parse(text).is_some()
    };
    let start = rows.iter().position(is_number).unwrap_or(rows.len());
    let (headings, data) = rows.split_at(start);
    let names_columns = headings.last().is_some_and(|row| row.span().end > 1);
    // A minority of bad lines is left for the reader to name.
    let numbers = data.iter().filter(|row| is_number(row)).count();
    if names_columns || data.len() < 2 || 2 * numbers <= data.len() {
        return Ok(false);
    }
    let leading: Option<Vec<f64>> = (data.iter())
        .map(|row| Number::parse(row.cell(0)).filter(|_| row.cells.len() == 2))
        .map(|number| Some(number?.value))
        .collect();
    if leading.is_some_and(|x| x.is_sorted_by(|a, b| a < b) || x.is_sorted_by(|a, b| a > b)) {
        let message = format!(
            "{} could be one number or a coordinate and a value; add a first line `sep=;` if it \
             is one number, or a header such as `x,value` if it is two",
            excerpt(data[0].text.trim())
        );
        return Err(FormatError::at_line(data[0].line, message));
    }
    Ok(true)
}

fn long_form_mismatch(sheet: &Sheet, found: &[usize], shape: &[usize]) -> FormatError {
    let fix = if found.iter().rev().eq(shape) {
        "it looks transposed, so put the coordinate columns and the rows in the order of the axes"
    } else {
        "give one row for each grid point, or change the grid to match"
    };
    let skipped = skipped_line_hint(sheet, shape);
    FormatError::invalid(format!(
        "the coordinates from line {} on cover shape {found:?}, but the grid has shape \
         {shape:?}; {fix}{skipped}",
        sheet.data[0].line
    ))
}

fn shape_mismatch(sheet: &Sheet, shape: &[usize], long_size: [usize; 2]) -> FormatError {
    let [rows, columns] = sheet.size();
    let (first, last) = (&sheet.data[0], &sheet.data[rows - 1]);
    let fix = match *shape {
        [n0, n1] if [n1, n0] == [rows, columns] => {
            "it looks transposed, so save it with one row for each point of the first axis".into()
        }
        _ if sheet.size() == long_size => {
            "if each row is coordinates and then a value, add a header that names the columns"
                .into()
        }
        [n] if [rows - 1, columns] == [n, 1] && first.content() == ["0"] => {
            format!("if the `0` on line {} is a header and not a value, delete it", first.line)
        }
        [n] => format!("give one column or one row of {n} numbers, or change the grid to match"),
        [n0, n1] => format!("give {n0} rows of {n1} numbers, or change the grid to match"),
        _ => format!(
            "use a .npy file, or give a header and {} rows of {} coordinates and a value",
            long_size[0],
            shape.len()
        ),
    };
    let skipped = skipped_line_hint(sheet, shape);
    FormatError::invalid(format!(
        "the numbers on lines {} to {} have shape [{rows}, {columns}] (rows, columns), but the \
         grid has shape {shape:?}; {fix}{skipped}",
        first.line, last.line
    ))
}

/// When exactly one row is missing, the likeliest cause is a typo that made it look like a title.
fn skipped_line_hint(sheet: &Sheet, shape: &[usize]) -> String {
    let with_skipped = sheet.data.len() + 1;
    match sheet.headings.last() {
        Some(row) if with_skipped == shape[0] || Some(with_skipped) == element_count(shape) => {
            format!(
                " (line {}, {}, was skipped as a title or header: correct it if it is data)",
                row.line,
                excerpt(row.text.trim())
            )
        }
        _ => String::new(),
    }
}
