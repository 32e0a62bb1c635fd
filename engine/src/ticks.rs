//! O3: the prices that a limit may have.

use crate::error::require;
use crate::{Price, SetupError};
use serde::{Deserialize, Serialize};

/// A price's position on the grid. The lowest price is tick 1.
pub(crate) type Tick = u64;

/// The tick grid of an instrument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Source", into = "Source")]
pub struct Ticks {
    source: Source,
    ranges: Vec<Range>,
    /// The range that holds each power of two. A price is mostly in that one or the next.
    by_power: Box<[usize; 64]>,
    last: Tick,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Source {
    Fixed(Price),
    Band(u8),
    Table(Vec<(Price, Price)>),
}

/// The prices from `start` up to `end`, `size` apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Range {
    start: u64,
    end: u64,
    size: u64,
    first: Tick,
    /// For [`steps`](Self::steps): the inverse of the size's odd part, modulo 2 to the 64.
    inverse: u64,
    twos: u32,
    most_steps: u64,
}

impl Range {
    fn new(start: u64, size: u64) -> Self {
        let odd = size >> size.trailing_zeros();
        // Each of Newton's steps doubles the bits that are right, from three.
        let better =
            |inverse: u64, _| inverse.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(inverse)));
        Self {
            start,
            end: u64::MAX,
            size,
            first: 0,
            inverse: (0..5).fold(odd, better),
            twos: size.trailing_zeros(),
            most_steps: u64::MAX / size,
        }
    }

    /// How many whole ticks `offset` is, if it is a whole number of them. Every order asks this, and
    /// a multiplication is much faster than a division (Granlund and Montgomery).
    #[inline(always)]
    fn steps(&self, offset: u64) -> Option<u64> {
        let steps = offset.wrapping_mul(self.inverse).rotate_right(self.twos);
        (steps <= self.most_steps).then_some(steps)
    }
}

impl Ticks {
    /// The same tick size at every price.
    pub fn fixed(size: Price) -> Result<Self, SetupError> {
        Ok(Self { source: Source::Fixed(size), ..Self::table(vec![(Price::from_units(0), size)])? })
    }

    /// The tick sizes of MiFID II RTS 11 for a liquidity band from 1 to 6.
    pub fn band(band: u8) -> Result<Self, SetupError> {
        require((1..=6).contains(&band), "tick_band", "must be from 1 to 6")?;
        // Range starts and tick sizes both climb 0.0001, 0.0002, 0.0005, 0.001, ...
        let rung = |n: usize| Price::from_units([1, 2, 5][n % 3] * 10_i64.pow(4 + n as u32 / 3));
        let start = |range: usize| if range == 0 { Price::from_units(0) } else { rung(range + 8) };
        let ranges =
            (0..19).map(|range| (start(range), rung((range + 3).saturating_sub(band.into()))));
        Ok(Self { source: Source::Band(band), ..Self::table(ranges.collect())? })
    }

    /// Ranges of prices, each as its start and its tick size. The first starts at zero, and each
    /// later start is a tick of both ranges that meet there.
    pub fn table(table: Vec<(Price, Price)>) -> Result<Self, SetupError> {
        require(
            table.first().is_some_and(|(start, _)| start.units() == 0),
            "tick",
            "ranges start at zero",
        )?;
        let mut ranges: Vec<Range> = Vec::new();
        for &(start, size) in &table {
            require(size.is_in_range(), "tick", "must be above zero and at most a billion")?;
            let mut range = Range::new(start.units().unsigned_abs(), size.units().unsigned_abs());
            if let Some(below) = ranges.last_mut() {
                require(
                    start.is_in_range() && range.start > below.start,
                    "tick",
                    "ranges must rise",
                )?;
                let meets = range.start.is_multiple_of(below.size)
                    && range.start.is_multiple_of(range.size);
                require(meets, "tick", "ranges must meet on a tick of both")?;
                range.first = below.first + (range.start - below.start) / below.size;
                below.end = range.start;
            }
            ranges.push(range);
        }
        let holder = |power: usize| ranges.partition_point(|range| range.end <= 1 << power);
        let mut by_power = Box::new(std::array::from_fn(holder));
        // A price of zero is looked up as if it were one.
        by_power[0] = 0;
        let ticks = Self { source: Source::Table(table), ranges, by_power, last: 0 };
        Ok(Self { last: ticks.floor(Price::MAX), ..ticks })
    }

    /// Each range of prices, as its start and its tick size.
    #[doc(hidden)]
    pub fn ranges(&self) -> impl Iterator<Item = (Price, Price)> {
        let price = |units: u64| Price::from_units(units.cast_signed());
        self.ranges.iter().map(move |range| (price(range.start), price(range.size)))
    }

    /// The liquidity band, if the grid was made from one.
    #[doc(hidden)]
    pub fn liquidity_band(&self) -> Option<u8> {
        match self.source {
            Source::Band(band) => Some(band),
            Source::Fixed(_) | Source::Table(_) => None,
        }
    }

    /// The step from `price` to the next tick up.
    #[inline]
    pub fn size_at(&self, price: Price) -> Price {
        Price::from_units(self.range_of(price).0.size.cast_signed())
    }

    /// The highest tick at or below `price`, but never under the lowest tick.
    #[inline]
    pub fn round_down(&self, price: Price) -> Price {
        self.round(price, |offset, size| offset / size)
    }

    /// The lowest tick at or above `price`, but never over the highest tick.
    #[inline]
    pub fn round_up(&self, price: Price) -> Price {
        self.round(price, u64::div_ceil)
    }

    #[inline(always)]
    fn round(&self, price: Price, steps: impl Fn(u64, u64) -> u64) -> Price {
        let (range, offset) = self.range_of(price);
        let steps = steps(offset, range.size);
        match range.first + steps {
            0 => self.price(1),
            tick if tick > self.last => self.price(self.last),
            // The next range starts on a tick of this one.
            _ => Price::from_units((range.start + steps * range.size).cast_signed()),
        }
    }

    /// None if the price is off the grid, or its range would take a search.
    #[inline(always)]
    pub(crate) fn quick_tick(&self, price: Price) -> Option<Tick> {
        let units = price.units().cast_unsigned();
        let range = self.likely_range(units)?;
        let tick = range.first + range.steps(units - range.start)?;
        (tick.wrapping_sub(1) < self.last).then_some(tick)
    }

    #[inline(always)]
    pub(crate) fn contains(&self, price: Price) -> bool {
        let (range, offset) = self.range_of(price);
        range.steps(offset).is_some()
    }

    #[inline(always)]
    pub(crate) fn floor(&self, price: Price) -> Tick {
        let (range, offset) = self.range_of(price);
        range.first + range.steps(offset).unwrap_or_else(|| offset / range.size)
    }

    pub(crate) fn ceiling(&self, price: Price) -> Tick {
        self.floor(price) + Tick::from(!self.contains(price))
    }

    pub(crate) fn last(&self) -> Tick {
        self.last
    }

    pub(crate) fn price(&self, tick: Tick) -> Price {
        let range = self.ranges[self.ranges.partition_point(|range| range.first <= tick) - 1];
        Price::from_units((range.start + (tick - range.first) * range.size).cast_signed())
    }

    /// The range that holds `price`, and how far into it the price lies.
    #[inline(always)]
    fn range_of(&self, price: Price) -> (&Range, u64) {
        let units = price.units().max(0).unsigned_abs();
        let range = self.likely_range(units).unwrap_or_else(|| self.search(units));
        (range, units - range.start)
    }

    #[inline(always)]
    fn likely_range(&self, units: u64) -> Option<&Range> {
        if let [only] = &*self.ranges {
            return Some(only);
        }
        let place = self.by_power[(units | 1).ilog2() as usize];
        let holder = |place: usize| self.ranges.get(place).filter(|range| units < range.end);
        holder(place).or_else(|| holder(place + 1))
    }

    #[cold]
    fn search(&self, units: u64) -> &Range {
        &self.ranges[self.ranges.partition_point(|range| range.end <= units)]
    }
}

/// A cent at every price.
impl Default for Ticks {
    fn default() -> Self {
        Self::fixed(Price::from_cents(1)).expect("a cent is a valid tick")
    }
}

impl TryFrom<Source> for Ticks {
    type Error = SetupError;

    fn try_from(source: Source) -> Result<Self, SetupError> {
        match source {
            Source::Fixed(size) => Self::fixed(size),
            Source::Band(band) => Self::band(band),
            Source::Table(ranges) => Self::table(ranges),
        }
    }
}

impl From<Ticks> for Source {
    fn from(ticks: Ticks) -> Self {
        ticks.source
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_agree_with_division() {
        for size in [1, 2, 3, 7, 10_000, 1_000_000, 2_500_000, 999_999_937, 10_u64.pow(17)] {
            for offset in
                (0..40).flat_map(|steps| [steps * size, steps * size + 1, steps * size + size / 2])
            {
                assert_eq!(
                    Range::new(0, size).steps(offset),
                    (offset % size == 0).then(|| offset / size)
                );
            }
        }
    }

    fn price(text: &str) -> Price {
        text.parse().unwrap()
    }

    #[test]
    fn bands_have_the_tick_sizes_of_rts_11() {
        for (band, at, size) in [
            (3, "21.50", "0.05"),
            (6, "150", "0.02"),
            (1, "0.0999", "0.0005"),
            (1, "0.1", "0.001"),
            (1, "49999", "200"),
            (1, "50000", "500"),
            (1, "900000", "500"),
            (2, "0.05", "0.0002"),
            (6, "0.99", "0.0001"),
            (6, "1", "0.0002"),
            (6, "50000", "10"),
        ] {
            assert_eq!(Ticks::band(band).unwrap().size_at(price(at)), price(size), "{band} {at}");
        }
    }

    #[test]
    fn ticks_are_numbered_without_gaps_across_ranges() {
        let ticks = Ticks::band(1).unwrap();
        for tick in 1..3000 {
            let here = ticks.price(tick);
            assert_eq!(ticks.floor(here), tick);
            assert_eq!(ticks.price(tick + 1).units(), here.units() + ticks.size_at(here).units());
        }
    }

    #[test]
    fn a_price_finds_its_range_around_every_power_of_two() {
        let starts = [0, 1, 2, 3, 4, 5, 7, 8, 9, 1023, 1024, 1025, 1 << 40];
        let table = starts.map(|start| (Price::from_units(start), Price::from_units(1)));
        let ticks = Ticks::table(table.into()).unwrap();
        for units in
            (0..63).flat_map(|it| [(1 << it) - 1, 1 << it, (1 << it) + 1]).chain([i64::MAX])
        {
            let expected = starts.into_iter().rfind(|start| *start <= units).unwrap();
            assert_eq!(ticks.range_of(Price::from_units(units)).0.start, expected.unsigned_abs());
        }
    }

    #[test]
    fn rounding_stays_on_the_grid() {
        let ticks = Ticks::band(3).unwrap();
        assert_eq!(ticks.round_down(price("19.99")), price("19.98"));
        assert_eq!(ticks.round_up(price("19.99")), price("20"));
        assert_eq!(ticks.round_up(price("20.01")), price("20.05"));
        assert_eq!(ticks.round_down(price("-1")), price("0.0001"));
        assert_eq!(ticks.round_up(Price::from_units(i64::MAX)), Price::MAX);
    }
}
