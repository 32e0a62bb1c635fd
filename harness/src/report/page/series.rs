//! Values over time, in bounded memory: when there are too many points, neighbours merge.

use serde::ser::{Serialize, Serializer};

/// The first columns of a point. The others keep their last value when points merge.
pub(super) const TIME: usize = 0;
pub(super) const LOW: usize = 1;
pub(super) const HIGH: usize = 2;

pub(super) struct Series {
    /// Point after point. NaN is no value.
    values: Vec<f64>,
    columns: usize,
    most_points: usize,
    /// The seconds that one point stands for.
    width: f64,
}

impl Series {
    pub fn new(columns: usize, most_points: usize) -> Self {
        Self { values: Vec::new(), columns, most_points: most_points.max(16), width: 0.001 }
    }

    pub fn push(&mut self, point: &[f64]) {
        self.merge(point);
        while self.values.len() > self.most_points * self.columns {
            self.width *= 2.0;
            std::mem::take(&mut self.values)
                .chunks(self.columns)
                .for_each(|point| self.merge(point));
        }
    }

    fn merge(&mut self, point: &[f64]) {
        let bucket = |point: &[f64]| (point[TIME] / self.width) as i64;
        match self.values.rchunks_mut(self.columns).next() {
            Some(last) if bucket(last) >= bucket(point) => {
                let kept = [last[TIME], last[LOW].min(point[LOW]), last[HIGH].max(point[HIGH])];
                last.copy_from_slice(point);
                last[..kept.len()].copy_from_slice(&kept);
            }
            _ => self.values.extend(point),
        }
    }
}

/// Column by column. A value that repeats the one before is left as `""`, since most do.
impl Serialize for Series {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq((0..self.columns).map(|column| Column(self, column)))
    }
}

struct Column<'a>(&'a Series, usize);

impl Serialize for Column<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut last = None;
        to.collect_seq(self.0.values.chunks(self.0.columns).map(|point| match point[self.1] {
            value if last.replace(value.to_bits()) == Some(value.to_bits()) => "".into(),
            value => serde_json::Value::from(value),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_points_keep_the_extremes_and_the_last_value() {
        let mut series = Series::new(4, 16);
        for second in 0..1000 {
            let price = if second == 333 { 7.0 } else { 50.0 };
            series.push(&[second.into(), price, price, second.into()]);
        }
        let column = |place: usize| series.values.chunks(4).map(move |point| point[place]);
        assert!((8..=16).contains(&column(TIME).count()));
        assert_eq!((column(LOW).reduce(f64::min), column(3).next_back()), (Some(7.0), Some(999.0)));
    }
}
