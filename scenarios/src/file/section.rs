//! Typed access to TOML that keeps a number's own digits and every value's place in the file.

use super::folder::Folder;
use crate::error::{Fault, InputError, line_at, shortened};
use crate::files::{self, Files};
use crate::text::{Keyword, unknown};
use jiff::SignedDuration;
use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(crate) type Result<T> = std::result::Result<T, InputError>;

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
    /// Where the files that it names are looked for.
    pub folder: &'a Folder,
    pub notes: &'a RefCell<Notes>,
}

/// What is gathered on the way through a file.
#[derive(Default)]
pub(crate) struct Notes {
    pub warnings: Vec<InputError>,
    pub files: Vec<PathBuf>,
}

impl Source<'_> {
    pub fn error(self, span: Range<usize>, cause: impl Into<String>) -> InputError {
        InputError::in_source(self.name, self.text, span, cause.into())
    }
}

pub(crate) struct Section<'a> {
    source: Source<'a>,
    table: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Section<'a> {
    pub fn root(source: Source<'a>, table: &'a DeTable<'a>) -> Self {
        Self { source, table, span: 0..0 }
    }

    /// Refuses any other key, and suggests the nearest of these.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        let strangers = self.table.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        match strangers.min_by_key(|key| key.span().start) {
            Some(key) => Err(self
                .source
                .error(key.span(), unknown("key", key.get_ref(), known).into_cause())),
            None => Ok(()),
        }
    }

    /// Warns of those of `keys` that are there. They stay allowed, so that one file can be run on
    /// both venues.
    pub fn disregard(&self, keys: &[&str], market: &str) {
        for key in keys.iter().filter(|key| self.table.contains_key(**key)) {
            let warning = self.error(key, format!("`{key}` has no effect in {market}"));
            self.pass_on(vec![warning]);
        }
    }

    pub fn pass_on(&self, warnings: Vec<InputError>) {
        self.source.notes.borrow_mut().warnings.extend(warnings);
    }

    pub fn get(&self, key: &'a str) -> Option<Value<'a>> {
        self.table.get(key).map(|value| Value { source: self.source, key, value })
    }

    /// Reads a key that may be missing.
    pub fn read<T>(
        &self,
        key: &'a str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Overwrites a default, if the key is there.
    pub fn set<T>(
        &self,
        key: &'a str,
        target: &mut T,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<()> {
        if let Some(value) = self.read(key, read)? {
            *target = value;
        }
        Ok(())
    }

    pub fn require(&self, key: &'a str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| self.error(key, format!("`{key}` is missing")))
    }

    /// An error at `key`, or at the section's heading if the key is not there.
    pub fn error(&self, key: &str, cause: impl Display) -> InputError {
        let span = self.table.get(key).map_or(self.span.clone(), Spanned::span);
        self.source.error(span, cause.to_string())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    source: Source<'a>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub fn error(self, cause: impl Display) -> InputError {
        self.source.error(self.value.span(), format!("`{}`: {cause}", self.key))
    }

    fn wrong_type(self, wanted: &str) -> InputError {
        self.error(format!(
            "expected {wanted}, but this is a TOML {}",
            self.value.get_ref().type_str()
        ))
    }

    /// A string, or a number or date as it was written.
    pub fn text(self) -> Result<Cow<'a, str>> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text.as_ref().into()),
            DeValue::Integer(number) if number.radix() == 10 => {
                Ok(number.as_str().trim_start_matches('+').into())
            }
            DeValue::Float(number) => Ok(without_exponent(number.as_str().trim_start_matches('+'))),
            DeValue::Datetime(time) => Ok(time.to_string().into()),
            _ => Err(self.wrong_type("a string, a decimal number or a date")),
        }
    }

    pub fn name(self) -> Result<String> {
        let text = self.text()?;
        if text.trim().is_empty() { Err(self.error("it is empty")) } else { Ok(text.trim().into()) }
    }

    pub fn parse<T: FromStr<Err: Display>>(self) -> Result<T> {
        let text = self.text()?;
        let cannot = |why| self.error(format!("cannot read `{}`: {why}", shortened(&text)));
        text.trim().parse().map_err(cannot)
    }

    /// A value that must lie in `range`.
    pub fn within<T: FromStr + PartialOrd + Display>(self, range: RangeInclusive<T>) -> Result<T> {
        let text = self.text()?;
        let value = text.trim().parse().ok().filter(|value| range.contains(value));
        let (low, high) = (range.start(), range.end());
        value.ok_or_else(|| {
            // Only a percentage reads "1%", and its range does not show how to write one.
            let is_misspelt = "1%".parse::<T>().is_ok() && text.trim().parse::<T>().is_err();
            let hint = if is_misspelt { "; write a percentage like \"1.5%\"" } else { "" };
            self.error(format!("expected {low} to {high}, not `{}`{hint}", shortened(&text)))
        })
    }

    pub fn keyword<T: Keyword>(self) -> Result<T> {
        let located = |fault: Fault| self.source.error(self.value.span(), fault.into_cause());
        T::from_word(self.text()?.trim()).map_err(located)
    }

    /// A file that exists, relative to the scenario.
    pub fn file(self) -> Result<PathBuf> {
        self.existing(self.source.folder.find(&self.name()?))
    }

    /// A file, or the data files of a folder and its subfolders, sorted by path.
    pub fn files(self) -> Result<Vec<PathBuf>> {
        let path = self.source.folder.find(&self.name()?);
        if !path.is_dir() {
            return Ok(vec![self.existing(path)?]);
        }
        let found = files::walk(&path).map_err(|cause| self.error(cause))?;
        if found.files.is_empty() {
            return Err(self.error(found.lack()));
        }
        self.source.notes.borrow_mut().warnings.extend(found.warning().map(|it| self.error(it)));
        found.files.into_iter().map(|path| self.existing(path)).collect()
    }

    /// A table in a file, a folder, or a list of either.
    pub fn table(self) -> Result<Files> {
        let named = self.list(|item| Ok(self.source.folder.find(&item.name()?)))?;
        Files::new(&named, self.list(Self::files)?.concat())
            .ok_or_else(|| self.error("it names no file"))
    }

    fn existing(self, path: PathBuf) -> Result<PathBuf> {
        let found = path
            .metadata()
            .map_err(|error| self.error(format!("cannot read {}: {error}", path.display())))?;
        if !found.is_file() {
            return Err(self.error(format!("{} is not a regular file", path.display())));
        }
        self.source.notes.borrow_mut().files.push(path.clone());
        Ok(path)
    }

    pub fn flag(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.wrong_type("true or false"))
    }

    pub fn duration(self) -> Result<Duration> {
        let length = self.text()?.trim().parse::<SignedDuration>().ok();
        let length = length.and_then(|length| Duration::try_from(length).ok());
        length
            .ok_or_else(|| self.error(r#"expected a length of time such as "30s", "2m" or "50ms""#))
    }

    pub fn is_none(self) -> bool {
        self.value.get_ref().as_str().is_some_and(|text| text.trim().eq_ignore_ascii_case("none"))
    }

    /// `"none"`, or what `read` makes of it.
    pub fn or_none<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_none() { Ok(None) } else { read(self).map(Some) }
    }

    /// An array, a single item, or `"none"`.
    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let items = match self.value.get_ref() {
            DeValue::Array(items) => &items[..],
            _ if self.is_none() => &[],
            _ => std::slice::from_ref(self.value),
        };
        items.iter().map(|value| Self { value, ..self }).map(read).collect()
    }

    pub fn section(self) -> Result<Section<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.wrong_type("a table"))?;
        Ok(Section { source: self.source, table, span: self.value.span() })
    }

    /// A string's lines, each with its number in the file.
    pub fn lines(self) -> Result<impl Iterator<Item = (usize, &'a str)>> {
        let text = self.value.get_ref().as_str().ok_or_else(|| self.wrong_type("a string"))?;
        let written = &self.source.text[self.value.span()];
        let skipped = usize::from(written.get(3..4) == Some("\n"));
        let first = line_at(self.source.text, self.value.span().start) + skipped;
        // Escaped line ends put several lines on one of the file's.
        let last = first - skipped + written.matches('\n').count();
        Ok(text.lines().enumerate().map(move |(index, line)| (last.min(first + index), line)))
    }
}

/// Moves the point of `1e-05` within the text, so that no float is involved.
fn without_exponent(number: &str) -> Cow<'_, str> {
    let parts = number.split_once(['e', 'E']).filter(|_| !number.starts_with('-'));
    let Some((mantissa, Ok(exponent @ -40..=40))) = parts.map(|(m, e)| (m, e.parse::<isize>()))
    else {
        return number.into();
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let padding = "0".repeat(41);
    let digits = format!("{padding}{whole}{fraction}{padding}");
    let (whole, fraction) = digits.split_at((41 + whole.len()).saturating_add_signed(exponent));
    let number = format!("0{}.{}", whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    number.trim_end_matches('.').to_owned().into()
}
