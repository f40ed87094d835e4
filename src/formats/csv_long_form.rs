//! Checks the long form of a CSV field: one row per node, its coordinates and then its value.

use super::csv_sheet::Sheet;
use super::error::excerpt;
use super::{FormatError, element_count};

/// A table whose leading columns are taken as coordinates.
pub(super) struct LongForm<'a> {
    pub sheet: &'a Sheet<'a>,
    /// Every number in the sheet, row after row.
    pub numbers: &'a [f64],
}

impl LongForm<'_> {
    /// The last column, once the coordinates are seen to cover a uniform grid of this shape.
    pub fn values(&self, shape: &[usize]) -> Result<Vec<f64>, FormatError> {
        if let Some((row, axis)) = self.first_misplaced(shape) {
            let row = &self.sheet.data[row];
            let column = self.sheet.columns.start + axis;
            let message = format!(
                "coordinate {} in column {} is out of place for a grid of shape {shape:?}; list \
                 evenly spaced nodes in increasing order, the last coordinate varying fastest",
                excerpt(row.cell(column)),
                column + 1
            );
            return Err(FormatError::at_line(row.line, message));
        }
        let rows = self.numbers.chunks_exact(shape.len() + 1);
        Ok(rows.map(|row| row[shape.len()]).collect())
    }

    /// The coordinates of the first and the last node, by axis.
    pub fn ends(&self) -> Vec<[f64; 2]> {
        let [rows, columns] = self.sheet.size();
        (0..columns - 1).map(|axis| [0, rows - 1].map(|row| self.coordinate(row, axis))).collect()
    }

    /// The shape of the grid that the coordinates cover, if they cover one in C order.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let [rows, columns] = self.sheet.size();
        let mut shape = vec![1; columns - 1];
        let mut stride = 1;
        for (axis, len) in shape.iter_mut().enumerate().rev() {
            let rises =
                |&row: &usize| self.coordinate(row, axis) > self.coordinate(row - stride, axis);
            *len += (stride..rows).step_by(stride).take_while(rises).count();
            stride *= *len;
        }
        (element_count(&shape) == Some(rows) && self.first_misplaced(&shape).is_none())
            .then_some(shape)
    }

    fn coordinate(&self, row: usize, axis: usize) -> f64 {
        self.numbers[row * self.sheet.columns.len() + axis]
    }

    /// The first row, with the axis, that is not nearest to its own node. Rounding is tolerated.
    fn first_misplaced(&self, shape: &[usize]) -> Option<(usize, usize)> {
        let rows = self.sheet.data.len();
        let mut stride = rows;
        let misplaced_on_axis = |(axis, &len): (usize, &usize)| {
            stride /= len;
            let first = self.coordinate(0, axis);
            let step = (self.coordinate((len - 1) * stride, axis) - first) / (len - 1) as f64;
            let is_placed = |row: usize| {
                let offset = self.coordinate(row, axis) - first;
                let index = (row / stride % len) as f64;
                if len == 1 { offset == 0.0 } else { (offset - index * step).abs() < 0.5 * step }
            };
            (1..rows).find(|&row| !is_placed(row)).map(|row| (row, axis))
        };
        shape.iter().enumerate().filter_map(misplaced_on_axis).min()
    }
}
