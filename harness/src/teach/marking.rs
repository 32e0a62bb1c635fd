//! The key of a set of problems, and a class's answers against it.

use super::typing;
use crate::base::Result;
use crate::base::format::{counted, table};
use crate::report::text_cell;
use parkett_engine::{Price, Quantity};
use parkett_scenarios::table::{Column, Table};
use parkett_scenarios::{Fault, InputError, printable};
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

const FIELDS: [&str; 3] = ["price", "volume", "left_over"];
const COLUMNS: [Column; 5] = [
    Column::text("problem"),
    Column::number("price"),
    Column::number("volume"),
    Column::number("left_over"),
    Column::text("name"),
];
const NAME: usize = 4;
pub(crate) const KEY_HEADER: &str = "problem,price,volume,left_over\n";
pub(crate) const ANSWERS_HEADER: &str = "name,problem,price,volume,left_over\n";

/// An auction's price, volume and surplus, or an order's last price, its shares traded and its rest.
#[derive(Clone, Copy)]
pub(crate) struct Answer {
    pub price: Price,
    pub volume: Quantity,
    pub left_over: Quantity,
}

impl Answer {
    pub fn key_row(self, problem: u64) -> String {
        format!("{problem},{},{},{}\n", self.price, self.volume, self.left_over)
    }

    fn cells(self) -> [String; 3] {
        [self.price.to_string(), self.volume.to_string(), self.left_over.to_string()]
    }
}

pub(crate) struct Marks {
    /// A name, a problem, its points, and what was wrong.
    rows: Vec<(String, String, usize, String)>,
    pub warnings: Vec<InputError>,
}

/// A field of the present row, spelt as the key spells it.
fn field(table: &Table, field: usize) -> Result<String, Fault> {
    let cell = table.cell(1 + field);
    if field == 0 {
        table.price(cell).map(|it| it.to_string())
    } else {
        shares(table, cell).map(|it| it.to_string())
    }
}

/// As a solution or an auction's table writes them: `3,500 shares`, `20 buy` or `none`.
fn shares(table: &Table, cell: &str) -> Result<Quantity, Fault> {
    const WORDS: [&str; 4] = ["shares", "share", "buy", "sell"];
    let cell = cell.to_lowercase();
    let words = cell.split_whitespace().filter(|word| !WORDS.contains(word));
    match &*Vec::from_iter(words).join(" ") {
        "none" => Ok(Quantity::ZERO),
        number => table.quantity(&typing::quantity(number)),
    }
}

fn problem(table: &Table) -> Result<String, Fault> {
    table.need(0).map(|it| it.trim_end_matches(".0").into())
}

fn read_key(path: &Path) -> Result<BTreeMap<String, [String; 3]>> {
    let (mut table, mut key) = (Table::open(path, &COLUMNS[..NAME])?, BTreeMap::new());
    while table.next_row()? {
        let row = || {
            let answer = Answer {
                price: table.price(table.cell(1))?,
                volume: table.quantity(table.cell(2))?,
                left_over: table.quantity(table.cell(3))?,
            };
            Ok((problem(&table)?, answer.cells()))
        };
        let (problem, answer) = row().map_err(|fault| table.error(fault))?;
        if key.insert(problem, answer).is_some() {
            return Err(table.error(Fault::new("the key has this problem twice")).into());
        }
    }
    Ok(key)
}

impl Marks {
    /// An answer that cannot be read earns nothing, and is named. It does not stop the others' marks.
    pub fn of(key: &Path, answers: &Path) -> Result<Self> {
        let (key, mut table) = (read_key(key)?, Table::open(answers, &COLUMNS)?);
        let (mut rows, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
        while table.next_row()? {
            if (1..=NAME).all(|column| table.cell(column).is_empty()) {
                continue;
            }
            let row = || {
                let (name, problem) = (table.need(NAME)?, problem(&table)?);
                let right = key
                    .get(&problem)
                    .ok_or_else(|| Fault::about(&problem, "the key has no such problem"))?;
                Ok((name.to_owned(), problem, right))
            };
            let (name, problem, right) = row().map_err(|fault| table.error(fault))?;
            if !seen.insert((name.to_lowercase(), problem.clone())) {
                return Err(table
                    .error(Fault::new(
                        "this name has answered this problem before; keep one of the rows",
                    ))
                    .into());
            }
            let mistake = |place: usize| {
                let given = match field(&table, place) {
                    Ok(given) if given == right[place] => return None,
                    Ok(given) => given,
                    Err(_) if table.cell(1 + place).is_empty() => "missing".into(),
                    Err(_) => format!("unreadable (`{}`)", table.cell(1 + place)),
                };
                Some(format!("{} is {given}, and should be {}", FIELDS[place], right[place]))
            };
            let mistakes = Vec::from_iter((0..FIELDS.len()).filter_map(mistake));
            rows.push((name, problem, FIELDS.len() - mistakes.len(), mistakes.join("; ")));
        }
        Ok(Self { rows, warnings: table.take_warnings() })
    }

    pub fn csv(&self) -> String {
        let mut table =
            csv::Writer::from_writer(Vec::from("\u{feff}name,problem,points,of,mistakes\n"));
        for (name, problem, points, mistakes) in &self.rows {
            let cells = [
                text_cell(name),
                text_cell(problem),
                points.to_string(),
                FIELDS.len().to_string(),
                text_cell(mistakes),
            ];
            table.write_record(cells).expect("memory takes it");
        }
        String::from_utf8(table.into_inner().expect("memory takes it"))
            .expect("the cells are UTF-8")
    }
}

impl fmt::Display for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let right = self.rows.iter().filter(|it| it.2 == FIELDS.len()).count();
        writeln!(f, "Wholly right: {right} of {}.", counted(self.rows.len(), "answer"))?;
        let row = |(name, problem, points, mistakes): &(String, String, usize, String)| {
            vec![
                printable(name).into(),
                printable(problem).into(),
                format!("{points} of {}", FIELDS.len()),
                printable(mistakes).into(),
            ]
        };
        writeln!(
            f,
            "{}",
            table(&["name", "problem", "points", "mistakes"], "lrrl", self.rows.iter().map(row))
        )
    }
}
