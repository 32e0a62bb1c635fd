import copy
import threading

import gymnasium
import numpy as np
import parkett.gym
import pytest
from gymnasium.utils.env_checker import check_env


@pytest.mark.filterwarnings("error")
def test_gymnasiums_checker_passes(day):
    threads = threading.active_count()
    with gymnasium.make("parkett/Sponsor-v0", scenario=day) as environment:
        check_env(environment.unwrapped)
        environment.reset()
        assert threading.active_count() == threads


def episode(scenario, action, **options):
    environment = parkett.gym.SponsorEnv(scenario, **options)
    environment.reset(seed=1)
    total, is_over = 0, False
    while not is_over:
        _, reward, is_over, _, info = environment.step(np.array(action))
        total += reward
    return total, info["summary"]["sponsors"][0]


def test_the_rewards_add_up_to_the_net_profit(day):
    total, card = episode({**day, "days": 2}, [-0.7, 0, 0], absence_cost=0)
    assert card["months"][0]["compliant"] and card["months"][0]["trades"] > 0
    assert total == pytest.approx(float(card["net_profit"]))


@pytest.mark.parametrize("interval", [60, 3600, 40_000])
def test_absence_costs_the_same_at_any_interval(day, interval):
    total, card = episode({**day, "warm_up_days": 1}, [0, 0, -1], interval=interval)
    assert total == pytest.approx(-0.1 * card["months"][0]["effective_seconds"])


def ten_minutes(script="", days=1, **sponsor):
    return {
        "days": days,
        "rules": {"opening": "10:00", "intraday": "none", "closing": "10:10"},
        "instrument": [{"symbol": "X", "reference_price": 100, "script": script}],
        "sponsor": [{"feed_delay": "0s", "order_delay": "0s", **sponsor}],
    }


def play(environment, policy):
    """The rewards, the last observation and the scorecard."""
    (seen, _), rewards, info = environment.reset(seed=1), [], {}
    while not info:
        seen, reward, _, _, info = environment.step(policy(seen, len(rewards)))
        rewards.append(reward)
    return rewards, seen, info["summary"]["sponsors"][0]


def test_absence_is_charged_in_its_own_step():
    environment = parkett.gym.SponsorEnv(ten_minutes(), interval=30)
    rewards, *_ = play(environment, lambda _, step: [0, 0, -1 if step == 7 else 0])
    assert rewards == pytest.approx([0] * 7 + [-3] + [0] * 12)


def test_skipping_the_calls_scores_below_keeping_the_mandate(day):
    environment = parkett.gym.SponsorEnv({**day, "days": 3})
    kept = play(environment, lambda *_: [1, 0, -0.4])
    lost = play(environment, lambda seen, _: [1, 0, -1 if seen[7] else -0.4])
    assert [it[2]["months"][0]["compliant"] for it in (kept, lost)] == [True, False]
    assert sum(lost[0]) <= -0.1 * lost[2]["months"][0]["effective_seconds"] + 1e-6 < sum(kept[0])


def test_at_its_position_limit_the_other_side_stays_in_the_book():
    script = "10:01:30 a sell 50 @ 90 ioc\n2026-03-03T10:05:00 b buy 50 @ 150 ioc"
    environment = parkett.gym.SponsorEnv(ten_minutes(script, 2, position_limit=50))
    card = play(environment, lambda *_: [0, 0, -0.5])[2]
    assert [day["position"] for day in card["days"]] == [50, 0]


def test_the_last_observation_is_of_the_end():
    environment = gymnasium.make(
        "parkett/Sponsor-v0", scenario=ten_minutes("10:09:30 a sell 100 @ 90"), render_mode=None
    )
    _, seen, card = play(environment, lambda *_: [0, 0, 0])
    assert card["position"] == 100 and seen[4] == 100 / card["days"][0]["minimum_size"]


def rest(environment, action):
    steps = [environment.step(action)]
    while not steps[-1][2]:
        steps.append(environment.step(action))
    return [(seen.tolist(), reward) for seen, reward, *_ in steps], steps[-1][4]["summary"]


def test_a_copy_goes_on_from_the_same_moment(day, tmp_path):
    # Longer than a reader's buffer, so that the copy must find its place in the file.
    rows = [f"11:{n // 100:02}:00,a,buy,order-number-{n},1,1.00" for n in range(6000)]
    (tmp_path / "orders.csv").write_text("time,participant,action,id,quantity,price\n")
    with (tmp_path / "orders.csv").open("a") as orders:
        orders.write("\n".join(rows))
    instrument = {**day["instrument"][0], "orders": tmp_path / "orders.csv"}
    environment = gymnasium.make("parkett/Sponsor-v0", scenario={**day, "instrument": [instrument]})
    environment.reset(seed=1)
    for _ in range(160):
        environment.step([-0.7, 0, 0])
    same, other = copy.deepcopy(environment), copy.deepcopy(environment)
    expected = rest(environment, [-0.7, 0, 0])
    assert rest(other, [1, 0, 0]) != expected
    assert rest(same, [-0.7, 0, 0]) == expected


def test_holding_the_price_up_earns_nothing(day):
    with pytest.warns(UserWarning, match="better than the true value"):
        total, card = episode({**day, "days": 3}, [1, 1, 1])
    assert total <= float(card["net_profit_at_true_value"]) < 0
