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


def test_absence_costs(day):
    total, card = episode(day, [0, 0, -1], absence_cost=1)
    assert total == pytest.approx(-card["months"][0]["effective_seconds"])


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
