//! The files of one table: a single file, a list, or a folder with its subfolders.

use crate::{InputError, compression, listed};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

const DATA: &[&str] = &["csv", "tsv", "txt", "xlsx", "dbn", "json", "jsonl"];
/// What a download from Databento or a file manager puts beside the data.
const UNSPOKEN: &[&str] =
    &["metadata.json", "manifest.json", "condition.json", "thumbs.db", "desktop.ini", "__macosx"];
const PROSE: &[&str] = &["readme", "license", "licence", "notes"];

/// There is at least one.
#[derive(Clone, Debug)]
pub struct Files {
    pub(crate) paths: Vec<PathBuf>,
    /// Whether one file was named, and no list or folder.
    pub(crate) is_lone: bool,
    name: PathBuf,
}

impl Files {
    /// `paths` are the files found under `named`. None if there are none.
    pub(crate) fn new(named: &[PathBuf], mut paths: Vec<PathBuf>) -> Option<Self> {
        let is_lone = named.len() == 1 && paths == named;
        let mut seen = BTreeSet::new();
        paths.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
        (!paths.is_empty()).then(|| Self { name: named[0].clone(), paths, is_lone })
    }

    /// From the files and folders of a command line, with warnings of what is skipped.
    pub fn gather(named: &[PathBuf]) -> Result<(Self, Vec<InputError>), InputError> {
        let (mut paths, mut warnings) = (Vec::new(), Vec::new());
        for path in named {
            if !path.is_dir() {
                paths.push(path.clone());
                continue;
            }
            let about = |cause| InputError::in_file(&path.to_string_lossy(), cause);
            let found = walk(path).map_err(about)?;
            if found.files.is_empty() {
                return Err(about(found.lack()));
            }
            warnings.extend(found.warning().map(about));
            paths.extend(found.files);
        }
        let none = || InputError::in_file("the command line", "it names no file");
        Ok((Self::new(named, paths).ok_or_else(none)?, warnings))
    }

    /// The file or folder that was named first, for messages about them all.
    pub fn name(&self) -> &Path {
        &self.name
    }
}

/// What a folder holds, sorted by path.
#[derive(Default)]
pub(crate) struct Found {
    pub files: Vec<PathBuf>,
    /// Relative to the folder.
    skipped: Vec<PathBuf>,
}

impl Found {
    pub fn warning(&self) -> Option<String> {
        let names = listed(self.skipped.iter().map(|path| path.display()))?;
        Some(format!("these files are skipped: {names}. {}", rule()))
    }

    /// For a folder without data.
    pub fn lack(&self) -> String {
        format!("the folder has no data file; {}", self.warning().unwrap_or_else(rule))
    }
}

fn rule() -> String {
    format!(
        "A data file ends in .{}, and may be compressed. Unpack an archive, and save other \
         formats as CSV",
        DATA.join(", .")
    )
}

/// Every file and folder is taken once, however many links lead to it.
pub(crate) fn walk(root: &Path) -> Result<Found, String> {
    let (mut found, mut seen) = (Found::default(), BTreeSet::new());
    let mut open = VecDeque::from([root.to_owned()]);
    while let Some(path) = open.pop_front() {
        let unreadable = |error| format!("cannot read {}: {error}", path.display());
        if path.canonicalize().is_ok_and(|real| !seen.insert(real)) {
            continue;
        }
        if !path.is_dir() {
            if is_data(&path) {
                found.files.push(path);
            } else {
                found.skipped.push(path.strip_prefix(root).unwrap_or(&path).to_owned());
            }
            continue;
        }
        let entries = path.read_dir().map_err(unreadable)?.map(|entry| Ok(entry?.path()));
        let mut entries = entries.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        entries.sort();
        for entry in entries.into_iter().filter(|entry| !is_unspoken(entry)) {
            // Links come last, so that a file keeps its own name, which may hold its date.
            if entry.is_symlink() { open.push_back(entry) } else { open.push_front(entry) }
        }
    }
    found.files.sort();
    found.skipped.sort();
    Ok(found)
}

fn small_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Excel keeps a `~$` file beside a workbook that is open.
fn is_unspoken(path: &Path) -> bool {
    let name = small_name(path);
    name.starts_with('.')
        || name.starts_with("~$")
        || UNSPOKEN.contains(&name.as_str())
        || name.split('.').any(|part| part == "symbology")
}

fn is_data(path: &Path) -> bool {
    let name = small_name(path);
    let mut ends = name.split('.').skip(1).collect::<Vec<_>>().into_iter().rev();
    let extension = ends.find(|end| !compression::EXTENSIONS.contains(end));
    extension.is_some_and(|it| DATA.contains(&it))
        && !name.strip_suffix(".txt").is_some_and(|stem| PROSE.contains(&stem))
}
