//! Each participant's result over all its instruments.

use super::Ledger;
use super::bookkeeper::{Accounts, Carry};
use parkett_engine::Money;
use parkett_scenarios::Setup;
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Total {
    pub participant: String,
    pub instruments: usize,
    pub profit: Money,
    pub fees: Money,
    pub refunded: Money,
    #[serde(flatten)]
    pub carry: Carry,
    pub net_profit: Money,
    /// Only if all its instruments are simulated.
    pub net_profit_at_true_value: Option<Money>,
    pub edge: Option<Money>,
    /// The deepest fall of the summed profit from its peak, trade by trade.
    pub drawdown: Money,
    /// The positions' value at the last prices: long plus short, and long less short either way.
    pub largest_exposure: Money,
    pub largest_net_exposure: Money,
}

/// A profit, and a gross and a net exposure.
type Standing = [Money; 3];

#[derive(Clone, Default)]
struct Firm {
    total: Total,
    standing: Standing,
    peak: Money,
}

#[derive(Clone)]
pub(super) struct Totals {
    firms: Vec<Firm>,
    /// For each instrument's posts: whose it is, and what it last added to the standing.
    posts: Vec<Vec<(usize, Standing)>>,
}

fn size(amount: Money) -> Money {
    Money::from_units(amount.units().abs())
}

impl Totals {
    pub fn new(setup: &Setup) -> Self {
        let (mut firms, mut posts) = (Vec::new(), vec![Vec::new(); setup.listings.len()]);
        setup.posts().for_each(|post| posts[post.listing].push((0, Standing::default())));
        for (place, own) in setup.firms().iter().enumerate() {
            own.iter().for_each(|post| posts[post.listing][post.place_in_listing].0 = place);
            let total = Total {
                participant: own[0].participant.into(),
                instruments: own.len(),
                net_profit_at_true_value: Some(Money::default()),
                edge: Some(Money::default()),
                ..Total::default()
            };
            firms.push(Firm { total, ..Firm::default() });
        }
        Self { firms, posts }
    }

    /// After a trade or a close in this instrument.
    pub fn update(&mut self, listing: usize, ledger: &Ledger) {
        for (place, (firm, before)) in self.posts[listing].iter_mut().enumerate() {
            let (Firm { total, standing, peak }, keeper) =
                (&mut self.firms[*firm], ledger.post(place).0);
            let now = [keeper.profit(), size(keeper.exposure()), keeper.exposure()];
            *standing = [0, 1, 2].map(|part| standing[part] + now[part] - before[part]);
            let [profit, gross, net] = *standing;
            (*before, *peak) = (now, profit.max(*peak));
            total.drawdown = total.drawdown.max(*peak - profit);
            total.largest_exposure = total.largest_exposure.max(gross);
            total.largest_net_exposure = total.largest_net_exposure.max(size(net));
        }
    }

    /// `all` are those of the instrument's posts.
    pub fn add_accounts<'a>(&mut self, listing: usize, all: impl Iterator<Item = &'a Accounts>) {
        for ((firm, _), it) in self.posts[listing].iter().zip(all) {
            let total = &mut self.firms[*firm].total;
            total.profit += it.profit;
            total.fees += it.fees;
            total.refunded += it.refunded;
            total.carry.merge(it.carry);
            total.net_profit += it.net_profit;
            total.edge = total.edge.zip(it.edge).map(|(a, b)| a + b);
            total.net_profit_at_true_value =
                total.net_profit_at_true_value.zip(it.net_profit_at_true_value).map(|(a, b)| a + b);
        }
    }

    pub fn finish(self) -> Vec<Total> {
        self.firms.into_iter().map(|firm| firm.total).collect()
    }
}
