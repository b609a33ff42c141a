"""The benchmark of every feature calls much of the app, so a change of name or signature can break it."""

import pytest

pytest.importorskip("resource")

from benchmarks.features import FEATURES, measure


@pytest.mark.slow
def test_every_feature_of_the_benchmark_runs():
    outcomes = {feature: measure(feature, feature, 12, "dense").outcome for feature in FEATURES}
    refused = {feature for feature, outcome in outcomes.items() if outcome != "finished"}
    assert not refused, outcomes
