//! The public `Strategy` trait, as a program uses it.

use parkett::engine::{Conditions, Limit, OrderId, Phase, Quantity, Side};
use parkett::strategy::{Desk, Fill, Strategy};
use parkett::{Run, Scenario};
use std::cell::RefCell;
use std::time::Duration;

fn scenario(script: &str) -> Scenario {
    let instrument = "[[instrument]]\nsymbol = 'X'\nreference_price = 20";
    let sponsor = "[[sponsor]]\nfeed_delay = '1s'\norder_delay = '2s'";
    Scenario::parse(&format!("{instrument}\nscript = '''\n{script}'''\n{sponsor}")).unwrap()
}

/// Notes all that its desk shows.
struct Watcher<'a>(&'a RefCell<Vec<String>>);

impl Strategy for Watcher<'_> {
    fn on_update(&mut self, desk: &mut Desk) {
        self.0.borrow_mut().push(format!("{desk:?}"));
    }
}

#[test]
fn hidden_size_leaves_no_trace_on_the_desk() {
    let seen = |script: &str| {
        let (notes, quiet_close) = (RefCell::default(), "\n17:00:00 a cancel x");
        let scenario = scenario(&(script.to_owned() + quiet_close));
        Run::new(&scenario).strategy("ds", || Watcher(&notes)).finish().unwrap();
        notes.take()
    };
    let plain = seen("10:00:00 a buy 500 @ 19.90 id=x");
    assert!(plain == seen("10:00:00 a buy 9000 @ 19.90 peak=500 id=x"));
    let hidden = "10:00:00 a buy 500 @ 19.90 id=x\n11:00:00 b buy 99000 @ 19.95 hidden id=y";
    assert!(plain == seen(&format!("{hidden}\n12:00:00 b cancel y")));
    assert!(plain != seen("10:00:00 a buy 600 @ 19.90 id=x"));
}

/// Sends one good and one bad order, an hour into continuous trading.
struct Buyer<'a>(&'a RefCell<Vec<String>>);

impl Strategy for Buyer<'_> {
    fn on_update(&mut self, _: &mut Desk) {}

    fn on_phase(&mut self, desk: &mut Desk, phase: Phase) {
        if phase == Phase::PreTrading {
            desk.wake_after(Duration::from_secs(3 * 3600));
        }
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        for price in ["20.05", "20.001"] {
            let limit = Limit::At(price.parse().unwrap());
            desk.enter(Side::Buy, Quantity(70), limit, Conditions::IOC);
        }
    }

    fn on_fill(&mut self, desk: &mut Desk, fill: Fill) {
        let (time, position) = (desk.now().time_of_day(), desk.position());
        self.0.borrow_mut().push(format!("{time} {} {position}", fill.price));
    }

    fn on_rejection(&mut self, _: &mut Desk, _: OrderId, reason: &str) {
        self.0.borrow_mut().push(reason[..2].into());
    }
}

#[test]
fn timers_fills_and_rejections_arrive_after_their_delays() {
    let (notes, scenario) = (RefCell::default(), scenario("10:00:00 a sell 100 @ 20.05"));
    Run::new(&scenario).strategy("ds", || Buyer(&notes)).finish().unwrap();
    // Pre-trading starts at 07:30. Then come the feed, the timer, the order and the feed again.
    assert_eq!(notes.take(), ["10:30:04.000000000 20.05 70", "O2"]);
}

struct Runaway;

impl Strategy for Runaway {
    fn on_update(&mut self, desk: &mut Desk) {
        self.on_timer(desk);
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        desk.wake_after(Duration::ZERO);
    }
}

#[test]
fn a_runaway_or_misplaced_strategy_is_an_error() {
    let error = |name| Run::new(&scenario("")).strategy(name, || Runaway).finish().unwrap_err();
    assert!(error("ds").to_string().contains("a million times"));
    assert!(error("nobody").to_string().contains("no sponsor `nobody`"));
}

#[test]
fn a_summary_says_who_made_money_and_kept_the_mandate() {
    let text = "fees = { rate = '0%', minimum = 0 }\n\
        [[instrument]]\nsymbol = 'X'\nreference_price = 20\nscript = '''\n\
        08:00 ds quote 500 @ 19.90 / 500 @ 20.10\n\
        10:00 a buy 100 @ 20.10\n10:01 b sell 100 @ 19.90\n'''\n\
        [[sponsor]]\nstrategy = 'script'\n[[sponsor]]\nparticipant = 'idle'\nstrategy = 'script'";
    let summary = Scenario::parse(text).unwrap().run().unwrap();
    let results: Vec<_> = (summary.sponsors())
        .map(|it| {
            (it.participant(), it.instrument(), it.net_profit().to_string(), it.is_compliant())
        })
        .collect();
    // 100 shares went round a spread of 0.20.
    assert_eq!(results, [("ds", "X", "20.00".into(), true), ("idle", "X", "0.00".into(), false)]);
}

/// Notes the best bid and the bids' depth at each update, with the phase.
struct Reader<'a>(&'a RefCell<Vec<String>>);

impl Strategy for Reader<'_> {
    fn on_update(&mut self, desk: &mut Desk) {
        let depth: Vec<_> =
            desk.depth(Side::Buy).iter().map(|(price, size)| format!("{size}@{price}")).collect();
        let best = desk.best(Side::Buy).map_or("-".into(), |price| price.to_string());
        self.0
            .borrow_mut()
            .push(format!("{} {best} {}", desk.phase().name(), depth.join(" ")).trim().into());
    }
}

#[test]
fn the_book_is_closed_in_pre_trading_and_calls_unless_auctions_are_open() {
    let seen = |rules: &str| {
        let script = "08:00 a buy 70 @ 19.50\n08:52 a buy 900 @ 19.90 peak=100\n08:53 a buy 5 @ 19.80 hidden\n08:55 b sell 10 @ 19.90";
        let text = format!(
            "[rules]\n{rules}\n[[instrument]]\nsymbol = 'X'\nreference_price = 20\nscript = '''\n{script}'''\n[[sponsor]]"
        );
        let notes = RefCell::default();
        Run::new(&Scenario::parse(&text).unwrap())
            .strategy("ds", || Reader(&notes))
            .finish()
            .unwrap();
        let mut notes: Vec<String> = notes.take();
        notes.dedup();
        notes
    };
    let closed = [
        "pre_trading -",
        "opening_call 19.50",
        "opening_call 19.90",
        "opening_call -",
        "continuous 19.90 90@19.90 70@19.50",
    ];
    assert_eq!(seen("")[..5], closed);
    let open = [
        "pre_trading -",
        "opening_call 19.50 70@19.50",
        "opening_call 19.90 900@19.90 70@19.50",
        closed[4],
    ];
    assert_eq!(seen("open_auctions = true")[..4], open);
}

#[test]
fn an_order_behind_the_best_leaves_no_trace_in_a_closed_call() {
    let seen = |more: &str| {
        let (notes, script) = (RefCell::default(), format!("08:00 a buy 70 @ 19.50\n{more}"));
        Run::new(&scenario(&script)).strategy("ds", || Watcher(&notes)).finish().unwrap();
        notes.take()
    };
    assert!(
        seen("")
            == seen("08:10 b buy 9 @ 19.40 id=b\n08:55 b amend b 99 @ 19.50\n08:58 b cancel b")
    );
}
