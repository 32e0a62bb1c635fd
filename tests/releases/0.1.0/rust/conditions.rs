//! Execution conditions, with all that they have as a set of flags.

use crate::support::assert_round_trip;
use parkett::engine::Conditions;

const IOC: Conditions = Conditions::IOC;
const FOK: Conditions = Conditions::FOK;
const BOTH: Conditions = IOC.union(FOK);
const NONE: Conditions = Conditions::empty();

#[test]
fn each_has_its_bit_and_its_name() {
    for (flag, bits, name, is_immediate) in [
        (IOC, 1_u8, "IOC", true),
        (FOK, 2, "FOK", true),
        (Conditions::BOC, 4, "BOC", false),
        (Conditions::TOP, 8, "TOP", false),
        (Conditions::TOP_PLUS, 16, "TOP_PLUS", false),
    ] {
        assert_eq!(flag.bits(), bits);
        assert_eq!(Conditions::from_bits(bits), Some(flag));
        assert_eq!(Conditions::from_bits_truncate(bits), flag);
        assert_eq!(Conditions::from_bits_retain(bits), flag);
        assert_eq!(Conditions::from_name(name), Some(flag));
        assert_eq!(flag.iter_names().collect::<Vec<_>>(), [(name, flag)]);
        assert_eq!((flag.is_immediate(), flag.is_passive()), (is_immediate, !is_immediate));
        assert!(Conditions::all().contains(flag));
        assert_round_trip!(Conditions, flag);
    }
    assert_eq!(format!("{0:b} {0:o} {0:x} {0:X}", FOK | Conditions::TOP), "1010 12 a A");
}

#[test]
fn they_combine() {
    assert!(Conditions::default().is_empty() && Conditions::all().is_all());
    assert!(BOTH.intersects(IOC) && !IOC.intersects(FOK));
    assert_eq!([IOC | FOK, IOC ^ FOK, IOC.symmetric_difference(FOK)], [BOTH; 3]);
    assert_eq!([BOTH & IOC, BOTH.intersection(IOC), BOTH - FOK, BOTH.difference(FOK)], [IOC; 4]);
    assert_eq!([BOTH & !IOC, BOTH & IOC.complement()], [FOK; 2]);
    assert_eq!(BOTH.iter().collect::<Vec<_>>(), [IOC, FOK]);
    assert_eq!(BOTH.into_iter().collect::<Conditions>(), BOTH);
}

#[test]
fn they_change_in_place() {
    let changed = |mut flags: Conditions, change: fn(&mut Conditions)| {
        change(&mut flags);
        flags
    };
    assert_eq!(changed(IOC, |it| it.insert(FOK)), BOTH);
    assert_eq!(changed(IOC, |it| it.extend([FOK])), BOTH);
    assert_eq!(changed(IOC, |it| it.set(FOK, true)), BOTH);
    assert_eq!(changed(IOC, |it| it.remove(IOC)), NONE);
    assert_eq!(changed(IOC, |it| it.toggle(BOTH)), FOK);
    assert_eq!(changed(IOC, |it| *it |= FOK), BOTH);
    assert_eq!(changed(IOC, |it| *it &= FOK), NONE);
    assert_eq!(changed(IOC, |it| *it ^= BOTH), FOK);
    assert_eq!(changed(IOC, |it| *it -= IOC), NONE);
}
