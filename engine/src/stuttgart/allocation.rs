//! Q11, Q12: who on the long side gets how much.

use crate::Quantity;
use std::cmp::Reverse;

/// An executable order. They come in order of entry.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub wanted: Quantity,
    /// Whether it is a market order or limited better than the price.
    pub is_first_class: bool,
    pub given: Quantity,
}

/// Q11: the first class that cannot fill completely is shared out.
pub(super) fn pro_rata(claims: &mut [Claim], mut volume: Quantity, lot: Quantity) {
    for first_class in [true, false] {
        let mut class: Vec<&mut Claim> =
            claims.iter_mut().filter(|it| it.is_first_class == first_class).collect();
        let wanted: Quantity = class.iter().map(|claim| claim.wanted).sum();
        let available = volume.min(wanted);
        share_out(&mut class, available, wanted, lot);
        volume -= available;
    }
}

/// Rounds down to lots, and hands out the lots that remain by largest remainder, ties by time.
fn share_out(class: &mut [&mut Claim], available: Quantity, wanted: Quantity, lot: Quantity) {
    let lots = |quantity: Quantity| u128::from(quantity.0 / lot.0);
    let exact = |claim: &Claim| lots(claim.wanted) * lots(available);
    let mut left = available;
    for claim in class.iter_mut() {
        claim.given = Quantity((exact(claim) / lots(wanted)) as u64 * lot.0);
        left -= claim.given;
    }
    class.sort_by_key(|claim| Reverse(exact(claim) % lots(wanted)));
    for claim in class.iter_mut().take(lots(left) as usize) {
        claim.given += lot;
    }
}

/// Q12
pub(super) fn by_time(claims: &mut [Claim], mut volume: Quantity) {
    for claim in claims {
        claim.given = claim.wanted.min(volume);
        volume -= claim.given;
    }
}
