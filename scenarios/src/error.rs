//! Errors that name the file, the line and the cause, and show the line.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// A cause, before it is known which file and line it belongs to.
#[derive(Debug)]
pub struct Fault(
    /// With the word at fault, which is underlined. Boxed, so that a reader's results stay small.
    Box<(String, Option<String>)>,
);

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new((cause.into(), None)))
    }

    pub fn about(word: &str, cause: impl Into<String>) -> Self {
        Self(Box::new((cause.into(), Some(word.to_owned()))))
    }

    /// "`word` is not a price: why".
    pub fn not_a(what: &str, word: &str, why: impl fmt::Display) -> Self {
        Self::about(word, format!("`{}` is not {what}: {why}", shortened(word)))
    }

    pub fn into_cause(self) -> String {
        self.0.0
    }

    pub fn at(self, file: &str, line: usize, text: &str) -> InputError {
        let (cause, word) = *self.0;
        let found = word.filter(|word| !word.is_empty()).and_then(|word| find(text, &word));
        InputError::on_line(file, line, text, found.unwrap_or(0..text.len()), cause)
    }
}

/// Prefers a place where `word` stands on its own.
fn find(text: &str, word: &str) -> Option<Range<usize>> {
    let places = || text.match_indices(word).map(|(start, _)| start..start + word.len());
    let joins = |c: char| c.is_alphanumeric() || matches!(c, ':' | '.');
    places()
        .find(|place| {
            !text[..place.start].ends_with(joins) && !text[place.end..].starts_with(joins)
        })
        .or_else(|| places().next())
}

/// Keeps a message readable whatever the user typed.
pub(crate) fn shortened(word: &str) -> Cow<'_, str> {
    match word.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &word[..end]).into(),
        None => word.into(),
    }
}

/// `a, b and c`, with a count in place of all but the first few. None without any.
pub fn listed(items: impl IntoIterator<Item: fmt::Display>) -> Option<String> {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(6).map(|item| item.to_string()).collect();
    let last = match items.count() {
        0 => shown.pop()?,
        more => format!("{more} more"),
    };
    Some(if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) })
}

/// Escapes what a terminal would obey: control characters and changes of writing direction.
pub fn printable(text: &str) -> Cow<'_, str> {
    let obeyed =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(obeyed) {
        return text.into();
    }
    let escape = |c: char| if obeyed(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect::<String>().into()
}

/// Something wrong with a user's file.
#[derive(Clone, Debug)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    file: String,
    cause: String,
    /// The line's number, its text and the part at fault.
    line: Option<(usize, String, Range<usize>)>,
}

impl InputError {
    pub fn in_file(file: &str, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { file: file.to_owned(), cause: cause.into(), line: None }))
    }

    fn on_line(file: &str, line: usize, text: &str, part: Range<usize>, cause: String) -> Self {
        let line = Some((line, text.to_owned(), part));
        Self(Box::new(Details { file: file.to_owned(), cause, line }))
    }

    /// An error about the bytes `span` of a whole file's text.
    pub(crate) fn in_source(file: &str, source: &str, span: Range<usize>, cause: String) -> Self {
        let last = source.trim_end_matches('\n').len();
        let at = source.floor_char_boundary(span.start.min(last));
        let start = source[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let text = source[start..].lines().next().unwrap_or_default();
        let end = text.floor_char_boundary(span.end.max(at) - start);
        Self::on_line(file, line_at(source, at), text, (at - start).min(end)..end, cause)
    }

    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The message under a heading such as `error` or `warning`.
    pub fn render(&self, heading: &str) -> String {
        let Details { file, cause, line } = &*self.0;
        let title = Level::ERROR.with_name(heading).primary_title(printable(cause));
        let group = Group::with_title(title);
        let frame = frame_key(file).map(|key| match line {
            Some((line @ 2.., ..)) => format!("the table at {key}, row {} (from 0)", line - 2),
            _ => format!("the table at {key}"),
        });
        let group = match line.as_ref().filter(|_| frame.is_none()) {
            None => {
                let group = group.element(Origin::path(printable(frame.as_ref().unwrap_or(file))));
                group.elements(
                    line.iter().map(|(_, row, _)| {
                        Level::NOTE.with_name("its cells").message(printable(row))
                    }),
                )
            }
            Some((number, text, part)) => {
                let show = |part: &str| printable(&part.replace('\t', "    ")).into_owned();
                let span = show(&text[..part.start]).len()..show(&text[..part.end]).len();
                let snippet = Snippet::source(show(text)).line_start(*number).path(printable(file));
                group.element(snippet.annotation(AnnotationKind::Primary.span(span)))
            }
        };
        Renderer::plain().render(&[group])
    }
}

/// The Python package hands over a data frame as a file that is named after its key.
fn frame_key(file: &str) -> Option<&str> {
    file.strip_suffix(".parkett-frame")?.rsplit(['/', '\\']).next()
}

pub(crate) fn line_at(source: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &source.as_bytes()[..offset]).count() + 1
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render("error"))
    }
}

impl std::error::Error for InputError {}
