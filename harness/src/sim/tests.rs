//! However a simulation is driven, it gives the events of one run from start to end.

use super::{Simulation, run};
use crate::base::Result;
use parkett_engine::{Side, Time};
use parkett_scenarios::Scenario;
use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

/// Two instruments with every kind of Xetra's traders. The table is longer than a reader's buffer.
fn busy(folder: &Path, script: &str) -> Scenario {
    let mut orders = String::from("time,participant,action,id,quantity,price\n");
    for row in 0..4000 {
        let (side, cents) = (Side::BOTH[row % 2].name(), row * 7 % 10);
        let time = format!("{}:{:02}:{:02}", 10 + row / 3600, row / 60 % 60, row % 60);
        writeln!(orders, "{time},p{},{side},a-long-id-{row},10,20.0{cents}", row % 5).unwrap();
    }
    std::fs::write(folder.join("orders.csv"), orders).unwrap();
    let text = format!(
        "[[instrument]]\nsymbol = 'A'\nreference_price = 20\norders = 'orders.csv'\n\
         [[instrument]]\nsymbol = 'B'\nreference_price = 20\nflow = {{}}\nscript = '{script}'\n\
         [[sponsor]]\ninstrument = 'A'\n[[sponsor]]\ninstrument = 'B'\njitter = '9ms'"
    );
    Scenario::parse("test", &text, folder).unwrap()
}

fn at(time: &str) -> Time {
    format!("2026-03-02T{time}").parse().unwrap()
}

fn summary(simulation: Simulation) -> Result<String> {
    Ok(serde_json::to_string(&simulation.finish(&mut [], &mut [])?.summary).unwrap())
}

fn in_one_go(scenario: &Scenario) -> String {
    serde_json::to_string(&run(scenario, &mut []).unwrap().summary).unwrap()
}

#[test]
fn steps_and_clones_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let stuttgart = Scenario::load(Path::new("stuttgart-day")).unwrap();
    for scenario in [busy(folder.path(), "09:30 ann buy 50 @ market"), stuttgart] {
        let (whole, mut simulation) =
            (in_one_go(&scenario), Simulation::new(&scenario, &mut []).unwrap());
        for step in 0..100 {
            let time = at("07:00") + Duration::from_secs(step * 433);
            simulation.advance_to(time, &mut [], &mut []).unwrap();
            if step % 14 == 0 {
                assert_eq!(summary(simulation.clone()).unwrap(), whole, "from {time}");
            }
        }
        assert_eq!(summary(simulation).unwrap(), whole);
    }
}

#[test]
fn a_command_from_outside_takes_the_path_of_a_scripted_one() {
    let folder = tempfile::tempdir().unwrap();
    let scripted = busy(folder.path(), "11:00:00.5 ann buy 900 @ market id=a");
    let command = scripted.inputs[1].script.lines[0].command.clone().unwrap();
    let mut simulation = Simulation::new(&busy(folder.path(), ""), &mut []).unwrap();
    simulation.advance_to(at("11:00:00.5"), &mut [], &mut []).unwrap();
    let untouched = simulation.clone();
    simulation.names_mut(1).participant("ann");
    simulation.send(1, &command, &mut []).unwrap();
    assert_eq!(summary(simulation).unwrap(), in_one_go(&scripted));
    assert_ne!(summary(untouched).unwrap(), in_one_go(&scripted));
}

#[test]
fn a_clone_refuses_a_file_that_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let clone = Simulation::new(&busy(folder.path(), ""), &mut []).unwrap().clone();
    std::fs::write(folder.path().join("orders.csv"), "time").unwrap();
    assert!(summary(clone).unwrap_err().cause().contains("has changed since the run began"));
}
