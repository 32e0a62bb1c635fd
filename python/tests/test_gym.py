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
