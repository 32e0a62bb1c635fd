//! The fields, files and columns in `shapes`. A later version may have more.

use crate::support::{Sandbox, lines, path, read};
use serde_json::{Deserializer, Value, json};

/// Runs the `$` lines of a shape file. Returns their sandbox and outputs, and the other lines.
fn run(name: &str) -> (Sandbox, Vec<String>, Vec<String>) {
    let (sandbox, mut outputs, mut rest) = (Sandbox::of("inputs"), Vec::new(), Vec::new());
    for line in lines(&read(&path("shapes").join(name))) {
        match line.strip_prefix("$ ").map(|line| line.split_once(" > ").ok_or(line)) {
            Some(Ok((arguments, file))) => {
                sandbox.run(arguments);
                outputs.push(sandbox.read(file));
            }
            Some(Err(arguments)) => outputs.push(sandbox.run(arguments)),
            None => rest.push(line.to_owned()),
        }
    }
    assert!(!outputs.is_empty() && !rest.is_empty(), "{name}");
    (sandbox, outputs, rest)
}

fn documents(outputs: &[String]) -> impl Iterator<Item = Value> {
    outputs.iter().flat_map(|text| Deserializer::from_str(text).into_iter().map(Result::unwrap))
}

/// All values at a path such as `sponsors[].days[].date`. Each object on the way must have its key.
fn values_at<'a>(roots: Vec<&'a Value>, path: &str) -> Vec<&'a Value> {
    path.split('.').fold(roots, |parents, step| {
        let key = step.trim_end_matches("[]");
        let field = |it: &'a Value| it.get(key).unwrap_or_else(|| panic!("`{path}` is missing"));
        let values = parents.into_iter().filter(|it| !it.is_null()).map(field);
        if key == step {
            values.collect()
        } else {
            values.flat_map(|list| list.as_array().unwrap()).collect()
        }
    })
}

fn has_type(value: &Value, name: &str) -> bool {
    match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || (name == "integer" && !number.is_f64()),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    }
}

fn assert_field(roots: Vec<&Value>, field: &str) {
    let (path, types) = field.split_once(' ').unwrap();
    let values = values_at(roots, path);
    assert!(!values.is_empty(), "`{path}` never occurs");
    for value in values {
        assert!(types.split('|').any(|it| has_type(value, it)), "{field}, but found {value}");
    }
}

fn assert_objects(name: &str, wrap: fn(Value) -> Value) {
    let (_, outputs, fields) = run(name);
    let objects: Vec<Value> = documents(&outputs).map(wrap).collect();
    fields.iter().for_each(|field| assert_field(objects.iter().collect(), field));
}

fn assert_events(name: &str) {
    let (_, outputs, fields) = run(name);
    let events: Vec<Value> = documents(&outputs).collect();
    for line in fields {
        let (kind, field) = line.split_once('.').unwrap();
        let of_kind: Vec<&Value> = events.iter().filter(|event| event["type"] == kind).collect();
        assert!(!of_kind.is_empty(), "no event has the type `{kind}`");
        assert_field(of_kind, field);
    }
}

#[test]
fn the_summary() {
    assert_objects("summary.txt", |it| it);
}

#[test]
fn a_sweeps_results() {
    assert_objects("sweep.txt", |it| it);
}

#[test]
fn limits() {
    assert_objects("limits-of-a-class.txt", |it| it);
    assert_objects("limits-of-a-row.txt", |it| it);
    assert_objects("limits-of-a-file.txt", |rows| json!({ "rows": rows }));
}

#[test]
fn events() {
    assert_events("events-on-xetra.txt");
    assert_events("events-in-stuttgart.txt");
}

#[test]
fn files_and_their_columns() {
    let (sandbox, _, files) = run("files.txt");
    for line in files {
        let (file, columns) = line.split_once(' ').unwrap_or((&line, ""));
        assert!(sandbox.path(file).is_file(), "`{file}` is missing");
        for column in columns.split_whitespace() {
            let table = sandbox.read(file);
            let mut header = table.lines().next().unwrap_or_default().split(',');
            assert!(header.any(|it| it == column), "`{file}` lacks `{column}`");
        }
    }
}
