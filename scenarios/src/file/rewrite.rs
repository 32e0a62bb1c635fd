//! A scenario's text with some keys changed. Its comments and its order stay.

use super::folder::Folder;
use super::section::Result;
use super::sponsor::{is_of_mandate, is_quoting_key};
use crate::{InputError, Text};
use toml_edit::visit_mut::{self, VisitMut};
use toml_edit::{DocumentMut, Item, KeyMut, TableLike, Value};

const FILE_KEYS: [&str; 4] = ["orders", "reference", "index", "instrument_file"];

/// A section that the scenario has. Instruments and sponsors go by their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Root,
    Instrument(usize),
    Flow(usize),
    Sponsor(usize),
}

#[derive(Clone)]
pub struct Rewrite {
    name: String,
    document: DocumentMut,
}

impl Rewrite {
    /// It names its files by whole paths, so that it can be saved anywhere.
    pub fn new(Text { name, text, folder, .. }: &Text) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut document: DocumentMut = text.parse().map_err(|error: toml_edit::TomlError| {
            let line = text[..error.span().map_or(0, |it| it.start)].matches('\n').count() + 1;
            InputError::in_file(
                name,
                format!("line {line}: {}; put the value in quotes", error.message()),
            )
        })?;
        WholePaths(folder).visit_document_mut(&mut document);
        Ok(Self { name: name.clone(), document })
    }

    fn section(&mut self, part: Part) -> &mut dyn TableLike {
        fn nth(list: &mut Item, place: usize) -> &mut Item {
            if list.is_table_like() { list } else { &mut list[place] }
        }
        let root = self.document.as_item_mut();
        let item = match part {
            Part::Root => root,
            Part::Instrument(place) => nth(&mut root["instrument"], place),
            Part::Flow(place) => &mut nth(&mut root["instrument"], place)["flow"],
            Part::Sponsor(place) => nth(&mut root["sponsor"], place),
        };
        item.as_table_like_mut().expect("the scenario has been read")
    }

    /// A number or a date is written as one, and all else as text.
    pub fn set(&mut self, part: Part, key: &str, value: impl ToString) {
        let text = value.to_string();
        let value = text.parse().unwrap_or_else(|_| Value::from(&text));
        self.section(part).insert(key, Item::Value(value));
    }

    pub fn set_text(&mut self, part: Part, key: &str, text: &str) {
        self.section(part).insert(key, toml_edit::value(text));
    }

    pub fn get_text(&mut self, part: Part, key: &str) -> Option<String> {
        self.section(part).get(key)?.as_str().map(Into::into)
    }

    /// Returns whether the key was there.
    pub fn remove(&mut self, part: Part, key: &str) -> bool {
        self.section(part).remove(key).is_some()
    }

    /// Takes out the keys that say how a sponsor quotes. Returns whether it had any.
    pub fn clear_quoting(&mut self, sponsor: usize) -> bool {
        self.remove_all(Part::Sponsor(sponsor), is_quoting_key)
    }

    /// It stays a sponsor, so that the instrument's liquidity is still measured, and never quotes.
    pub fn silence(&mut self, sponsor: usize) {
        self.remove_all(Part::Sponsor(sponsor), |key| !is_of_mandate(key));
        self.set_text(Part::Sponsor(sponsor), "strategy", "script");
    }

    fn remove_all(&mut self, part: Part, is_meant: impl Fn(&str) -> bool) -> bool {
        let section = self.section(part);
        let keys: Vec<String> = section.iter().map(|(key, _)| key.to_owned()).collect();
        keys.iter().filter(|key| is_meant(key)).filter_map(|key| section.remove(key)).count() > 0
    }

    pub fn text(&self) -> Text {
        let (name, text) = (self.name.clone(), self.document.to_string());
        let text = text.trim_end().to_owned() + "\n";
        Text { name, text, folder: Folder::default(), cache: None }
    }
}

struct WholePaths<'a>(&'a Folder);

impl WholePaths<'_> {
    fn complete(&self, value: &mut Value) {
        match value {
            Value::Array(names) => names.iter_mut().for_each(|it| self.complete(it)),
            Value::String(name) if name.value() != "none" => {
                let path = self.0.find(name.value());
                *value =
                    std::path::absolute(&path).unwrap_or(path).to_string_lossy().as_ref().into();
            }
            _ => {}
        }
    }
}

impl VisitMut for WholePaths<'_> {
    fn visit_table_like_kv_mut(&mut self, key: KeyMut<'_>, item: &mut Item) {
        match item {
            Item::Value(value) if FILE_KEYS.contains(&key.get()) => self.complete(value),
            _ => visit_mut::visit_table_like_kv_mut(self, key, item),
        }
    }
}
