//! Finds the rectangle of numbers in CSV rows, below any titles and beside any index column.

use super::FormatError;
use super::csv_number::{MarkSurvey, Number, resembles_number};
use super::csv_rows::{Row, Separator};
use super::error::excerpt;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

/// The rows of a file, divided into headings and data.
pub(super) struct Sheet<'a> {
    /// The titles and the header.
    pub headings: &'a [Row<'a>],
    /// The rows of numbers; never empty.
    pub data: &'a [Row<'a>],
    /// The columns that hold the numbers; never empty.
    pub columns: Range<usize>,
}

impl<'a> Sheet<'a> {
    /// Divides the rows. Numeric labels are told from data by the `[rows, columns]` in `sizes`.
    pub fn locate(rows: &'a [Row<'a>], sizes: &[[usize; 2]]) -> Result<Self, FormatError> {
        let start = rows.iter().position(is_numeric).ok_or_else(|| no_numeric_row(rows))?;
        let (headings, data) = rows.split_at(start);
        let columns = commonest_span(data);
        let mut sheet = Self { headings, data, columns };
        if sheet.starts_with_numeric_header(sizes) {
            (sheet.headings, sheet.data) = rows.split_at(start + 1);
        } else {
            sheet.check_headings(sizes)?;
        }
        sheet.check_rectangle()?;
        if sheet.has_index_column(sizes) {
            sheet.columns.start += 1;
        }
        Ok(sheet)
    }

    /// The number of rows and columns of data.
    pub fn size(&self) -> [usize; 2] {
        [self.data.len(), self.columns.len()]
    }

    /// Whether the row above the data has a name for each column.
    pub fn has_header(&self) -> bool {
        self.headings.last().is_some_and(|row| {
            row.span().end == self.columns.end
                && self.columns.clone().all(|k| !row.cell(k).is_empty())
        })
    }

    /// The numbers, row after row.
    pub fn values(&self, separator: Separator) -> Result<Vec<f64>, FormatError> {
        let mut survey = MarkSurvey::default();
        let mut numbers = Vec::new();
        for row in self.data {
            for column in self.columns.clone() {
                let cell = row.cell(column);
                let number = Number::parse(cell).ok_or_else(|| bad_cell(row, column))?;
                survey.record(number, row.line, cell);
                numbers.push(number);
            }
        }
        survey.resolve(numbers, separator)
    }

    fn starts_with_numeric_header(&self, sizes: &[[usize; 2]]) -> bool {
        let [height, width] = self.size();
        let first = &self.data[0];
        let labels = first.content();
        let is_counting = counts_up(labels.iter().copied());
        if height < 2 {
            false
        } else if first.span() == self.columns {
            // A lone 0 above a column is as likely to be one value too many.
            is_counting && width > 1 && !self.has_header() && sizes.contains(&[height - 1, width])
        } else {
            let has_corner = self.has_empty_corner(first);
            let fits = sizes.contains(&[height - 1, width - 1]);
            let is_numbered =
                counts_up(self.data[1..].iter().map(|row| row.cell(self.columns.start)));
            labels.len() == width - 1
                && ((has_corner && fits) || (is_counting && is_numbered && (has_corner || fits)))
        }
    }

    fn has_empty_corner(&self, header: &Row) -> bool {
        header.span() == (self.columns.start + 1..self.columns.end)
    }

    /// Whether a header is a name followed by numeric labels, such as `y\x,0.5,1.0`.
    fn has_named_corner(&self, header: &Row, sizes: &[[usize; 2]]) -> bool {
        let [height, width] = self.size();
        let [corner, labels @ ..] = header.content() else {
            return false;
        };
        header.span() == self.columns
            && !resembles_number(corner)
            && labels.iter().all(|label| Number::parse(label).is_some())
            && sizes.contains(&[height, width - 1])
    }

    fn has_index_column(&self, sizes: &[[usize; 2]]) -> bool {
        let [height, width] = self.size();
        let Some(header) = self.headings.last().filter(|_| width > 1) else {
            return false;
        };
        let is_numbered = counts_up(self.data.iter().map(|row| row.cell(self.columns.start)));
        let fits = sizes.contains(&[height, width - 1]);
        if self.has_empty_corner(header) {
            return is_numbered || fits;
        }
        // R and `DataFrame.to_string` write no cell at all above the index.
        let names_the_rest =
            self.has_header() || (width > 2 && header.content().len() == width - 1);
        fits && ((is_numbered && names_the_rest)
            || (width > 2 && self.has_named_corner(header, sizes)))
    }

    /// Refuses to skip as a title what looks like a row of data with a mistake in it.
    fn check_headings(&self, sizes: &[[usize; 2]]) -> Result<(), FormatError> {
        for row in self.headings {
            let cells = row.content();
            let numeric = cells.iter().filter(|cell| resembles_number(cell)).count();
            if cells.len() == self.columns.len()
                && 2 * numeric > cells.len()
                && !self.has_named_corner(row, sizes)
                && let Some(column) = first_text_column(row)
            {
                let message = format!(
                    "{} in column {} is not a number, though the line looks like data; correct \
                     it, or start the line with # if it is a title",
                    excerpt(row.cell(column)),
                    column + 1
                );
                return Err(FormatError::at_line(row.line, message));
            }
        }
        Ok(())
    }

    fn check_rectangle(&self) -> Result<(), FormatError> {
        let columns = &self.columns;
        for row in self.data {
            if let Some(column) = first_text_column(row) {
                return Err(bad_cell(row, column));
            }
            let is_hole =
                |&column: &usize| row.cells.get(column).is_some_and(|cell| cell.is_empty());
            if let Some(column) = columns.clone().find(is_hole) {
                return Err(bad_cell(row, column));
            }
            if row.span() != *columns {
                let message = format!(
                    "{} has {} value(s) where other rows have {}; give every row the same number \
                     of values, without thousands marks, or start the line with # if it is not data",
                    excerpt(row.text.trim()),
                    row.content().len(),
                    columns.len()
                );
                return Err(FormatError::at_line(row.line, message));
            }
        }
        // If a named last column is empty, the one before it must not be taken for the values.
        let first = &self.data[0];
        let is_named = |header: &Row| header.span() == (columns.start..columns.end + 1);
        if first.cells.len() > columns.end && self.headings.last().is_some_and(is_named) {
            return Err(bad_cell(first, columns.end));
        }
        Ok(())
    }
}

fn first_text_column(row: &Row) -> Option<usize> {
    row.cells.iter().position(|cell| !cell.is_empty() && Number::parse(cell).is_none())
}

fn is_numeric(row: &Row) -> bool {
    !row.span().is_empty() && first_text_column(row).is_none()
}

/// The span that most rows have, so that messages blame the odd row and not the rest.
fn commonest_span(rows: &[Row]) -> Range<usize> {
    let mut counts = HashMap::new();
    for span in rows.iter().map(Row::span).filter(|span| !span.is_empty()) {
        *counts.entry(span).or_insert(0usize) += 1;
    }
    let commonest =
        counts.into_iter().max_by_key(|(span, count)| (*count, span.len(), Reverse(span.start)));
    commonest.map_or(0..1, |(span, _)| span)
}

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., written as integers.
fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0usize, 1]
        .into_iter()
        .any(|first| cells.clone().zip(first..).all(|(cell, k)| cell.parse() == Ok(k)))
}

fn bad_cell(row: &Row, column: usize) -> FormatError {
    let message = match row.cell(column) {
        "" => {
            format!("column {} is empty; every grid point needs a value, so fill it in", column + 1)
        }
        cell => format!(
            "{} in column {} is not a number; write a plain number such as -1.5e-3, or start the \
             line with # if it is not data",
            excerpt(cell),
            column + 1
        ),
    };
    FormatError::at_line(row.line, message)
}

fn no_numeric_row(rows: &[Row]) -> FormatError {
    let has_number = |row: &&Row| row.cells.iter().any(|cell| resembles_number(cell));
    let likeliest_data = rows.iter().find(has_number);
    likeliest_data.and_then(|row| Some(bad_cell(row, first_text_column(row)?))).unwrap_or_else(
        || FormatError::invalid("the file has no numbers; give one for each grid point"),
    )
}
