//! Each rule in a sentence or two, for whoever clicks on its id.

/// The id, the name and the text of each.
pub(crate) fn rules() -> impl Iterator<Item = [&'static str; 3]> {
    let lines = include_str!("../../assets/rules.tsv").lines();
    lines.map(|line| Vec::from_iter(line.split('\t')).try_into().expect("a rule has three fields"))
}
