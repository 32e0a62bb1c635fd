//! The code is a stack, as `docs/design.md` draws it: nothing uses what is above it or beside it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The harness's folders, from the bottom up.
const STACK: [&[&str]; 10] = [
    &["base"],
    &["score"],
    &["strategy"],
    &["traders", "journal"],
    &["sim"],
    &["explain"],
    &["report"],
    &["study", "teach"],
    &["live"],
    &["cli", "bridge"],
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().into()
}

/// The source of a file or of a whole folder, without its comments.
fn source(path: &Path) -> String {
    if path.is_dir() {
        return entries(path).iter().map(|path| source(path)).collect();
    }
    let text = read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first name of each path after `root`, also in a group such as `root::{a::b, c}`.
fn uses(source: &str, root: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for rest in source.split(root).skip(1) {
        let (mut depth, mut starts) = (0, vec![0]);
        for (place, letter) in rest.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match letter {
                _ if depth == 0 => break,
                '{' | ',' if depth == 1 => starts.push(place + 1),
                _ => {}
            }
        }
        let word = |start: usize| {
            let letters = rest[start..].trim_start().chars();
            letters.take_while(|it| it.is_alphanumeric() || *it == '_').collect::<String>()
        };
        found.extend(starts.into_iter().map(word).filter(|word| !word.is_empty()));
    }
    found
}

/// What `folder` uses and may not. A name that `lib.rs` exports would hide its folder, so it counts.
fn upward_uses(folder: &str, source: &str) -> Vec<String> {
    let line = |folder: &str| STACK.iter().position(|line| line.contains(&folder));
    let own = line(folder).unwrap_or_else(|| panic!("`{folder}` has no place in the stack"));
    let is_upward = |used: &String| used != folder && line(used).is_none_or(|line| line >= own);
    uses(source, "crate::").into_iter().filter(is_upward).collect()
}

#[test]
fn a_folder_of_the_harness_uses_only_those_below_it() {
    for path in entries(Path::new("harness/src")) {
        let (name, source) = (name(&path), source(&path));
        if path.is_dir() {
            assert_eq!(upward_uses(&name, &source), [""; 0], "in {name}");
            assert!(!source.contains("super::super"), "{name} must name its way from `crate`");
            let own = format!("{name}/mod.rs");
            let top = read_to_string(path.with_file_name(own)).unwrap();
            assert!(!top.contains("\nuse super::"), "{name} must name its way from `crate`");
        } else {
            assert!(["lib", "main"].contains(&&*name), "{name}.rs belongs into a folder");
        }
    }
}

#[test]
fn a_use_that_points_upwards_or_sideways_is_found() {
    let source = "use crate::{base::{Error, Result}, sim::run};\n\
                  fn f(_: crate::Summary) { crate::journal::replay(crate::traders::X) }";
    assert_eq!(upward_uses("traders", source), ["Summary", "journal", "sim"]);
}

#[test]
fn the_readers_of_scenarios_and_scripts_have_no_circles() {
    for folder in ["scenarios/src/file", "scenarios/src/script"] {
        let files = entries(Path::new(folder)).into_iter().filter(|path| name(path) != "mod");
        let mut left: BTreeMap<String, BTreeSet<String>> =
            files.map(|path| (name(&path), uses(&source(&path), "super::"))).collect();
        let mut peeled = BTreeSet::new();
        while let Some(lowest) =
            left.iter().find(|it| it.1.is_subset(&peeled)).map(|it| it.0.clone())
        {
            left.remove(&lowest);
            peeled.insert(lowest);
        }
        assert!(left.is_empty(), "in {folder}: {left:?}");
    }
}
