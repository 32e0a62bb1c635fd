//! How far a run departed from its record. Journals of format 1 store these fields in this order.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Departure {
    pub messages: u64,
    /// The visible ones.
    pub executions: u64,
    pub executed_volume: u128,
    /// What of that traded in the run at the recorded price.
    pub reproduced_volume: u128,
    pub executions_on_recorded_order: u64,
    /// What of it went to other traders' orders, and what other traders took from recorded ones.
    pub volume_to_others: u128,
    pub volume_taken_by_others: u128,
    pub hidden_executions: u64,
    pub hidden_volume: u128,
    /// Orders that the record implies without an add, and those that it drops without a cancel.
    pub inferred_orders: u64,
    pub dropped_orders: u64,
    /// The book file's rows: those that follow from the messages, and those that had to be set.
    pub rows_computed: u64,
    pub rows_set_from_book: u64,
    /// Those that the venue's own book then matched.
    pub rows_matched: u64,
}
