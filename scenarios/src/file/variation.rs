//! A key of a scenario, set from outside the file, as a sweep does.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// `spread` is a key of the sponsor. `flow.informed`, `instrument.tick`, `rules.random_end` and
/// `fees.rate` name theirs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variation {
    pub key: String,
    pub value: String,
}

impl Variation {
    /// Sets the key in every section that it can mean. Returns how many there were.
    pub(super) fn apply(
        &self,
        root: &mut DeTable<'_>,
        is_meant: &dyn Fn(&DeTable<'_>) -> bool,
    ) -> usize {
        self.set(root, &self.path(), is_meant)
    }

    /// Whether a desk can choose it. Otherwise the market or the exchange does.
    pub fn is_a_choice(&self) -> bool {
        matches!(self.path()[..], ["sponsor" | "trader", ..])
    }

    fn path(&self) -> Vec<&str> {
        let mut path: Vec<&str> = self.key.split('.').collect();
        match path[..] {
            ["flow", ..] => path.insert(0, "instrument"),
            ["days" | "warm_up_days" | "start" | "market"]
            | ["sponsor" | "trader" | "instrument" | "rules" | "fees", _, ..] => {}
            _ => path.insert(0, "sponsor"),
        }
        path
    }

    fn set(
        &self,
        table: &mut DeTable<'_>,
        path: &[&str],
        is_meant: &dyn Fn(&DeTable<'_>) -> bool,
    ) -> usize {
        let (key, rest) = (path[0], &path[1..]);
        let name = Spanned::new(0..0, key.to_owned().into());
        if rest.is_empty() {
            let value = self
                .value
                .parse()
                .map_or_else(|_| DeValue::String(self.value.clone().into()), DeValue::Boolean);
            table.insert(name, Spanned::new(0..0, value));
            return 1;
        }
        let is_a_post = matches!(key, "sponsor" | "trader");
        if !table.contains_key(key) && !is_a_post {
            table.insert(name, Spanned::new(0..0, DeValue::Table(DeTable::new())));
        }
        let mut set = |value: &mut Spanned<DeValue<'_>>| match value.get_mut() {
            DeValue::Table(inner) if !is_a_post || is_meant(inner) => {
                self.set(inner, rest, is_meant)
            }
            _ => 0,
        };
        match table.get_mut(key) {
            Some(value) if value.get_ref().is_array() => {
                let DeValue::Array(items) = value.get_mut() else { unreachable!("it is an array") };
                items.iter_mut().map(&mut set).sum()
            }
            value => value.map_or(0, set),
        }
    }
}
