"""Gao's ISODATA against its equations, written out again here."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import minmax_scale

from snob_modern.errors import SnobError, UnsuitableData
from snob_modern.rivals import isodata
from snob_modern.rivals.isodata import Settings, fit, principal_components, settled_spreads
from snob_modern.table import Attribute, Table

SQUARE = [(0, 0), (0, 1), (1, 0), (1, 1)]
RING = [(x, y) for x in range(3) for y in range(3) if (x, y) != (1, 1)]


def continuous(values, accuracy=0.001):
    values = np.array(values, dtype=float, order="C")
    names = (f"x{d}" for d in range(values.shape[1]))
    return Table(tuple(Attribute(name, "continuous", accuracy) for name in names), values)


def around(centres, n, noise=0.05):
    planted = np.arange(n) % len(centres)
    return np.array(centres)[planted] + np.random.default_rng(7).normal(0, noise, (n, 2)), planted


@pytest.mark.parametrize("error", ["normal", "t"])
@pytest.mark.parametrize(("centres", "n"), [(SQUARE, 31), (RING, 59)])
def test_the_papers_experiments(centres, n, error):
    values, planted = around(centres, n)
    found = fit(continuous(values), "1970", Settings(error=error))
    assert found.chosen == len(centres)
    assert adjusted_rand_score(planted, found.classification.labels) == 1


def test_every_equation_holds_at_the_result():
    values, _ = around(SQUARE, 31, noise=0.12)
    table = continuous(values)
    found = fit(table, "1970", Settings(classes=4))
    z, v, r, trial = found.coordinates, found.centres, found.memberships, found.trials[3]
    deviations = z[:, None, :] - v[None, :, :]
    squares = (deviations**2).sum(axis=2)

    ratios = squares[:, :, None] / squares[:, None, :]
    np.testing.assert_allclose(r, 1 / (ratios ** (1 / 0.7)).sum(axis=2))  # (12)
    np.testing.assert_allclose(v, (r**1.7).T @ z / (r**1.7).sum(axis=0)[:, None], atol=1e-3)  # (13)
    assert trial.entropy_bits == pytest.approx(-(r * np.log2(r)).sum() / 4)  # (2)
    normal = np.log2(np.e) * (r[:, :, None] * (deviations / found.sigmas) ** 2 / 2).sum()
    assert trial.error_bits == trial.normal_error_bits == pytest.approx(normal)  # (6)
    s = np.sqrt((r[:, :, None] * deviations**2).sum(axis=(0, 1)) / (31 - 4))  # (8)
    np.testing.assert_allclose(trial.spreads, s)
    chances = stats.t.pdf(deviations, 31 - 4, scale=s) * principal_components(table, 2).accuracy
    assert trial.t_error_bits == pytest.approx(-(r[:, :, None] * np.log2(chances)).sum())  # (7)
    assert trial.model_bits == 32 * 4 * 2  # (9)
    assert trial.total_bits == pytest.approx(trial.model_bits + normal)
    assert trial.message_length == pytest.approx(found.classification.message_length)
    assert r.argmax(axis=1).tolist() == found.classification.labels.tolist()


def test_components_are_those_of_the_range_scaled_table():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, 5)) @ rng.normal(size=(5, 5)) * [1, 10, 100, 1e3, 1e4]
    peer = PCA(3).fit(minmax_scale(values))
    ours = principal_components(continuous(values), 3)
    np.testing.assert_allclose(abs(ours.z), abs(peer.transform(minmax_scale(values))), atol=1e-9)
    np.testing.assert_allclose(ours.explained, peer.explained_variance_ratio_)
    explained = principal_components(continuous(values), None).explained
    assert explained[:-1].sum() < 0.9 <= explained.sum()
    assert principal_components(continuous(rng.normal(size=(40, 9))), None).z.shape == (40, 4)


def test_rule_10_waits_for_every_component_to_stay_settled():
    spreads = np.array([[10, 5], [4, 5], [3.9, 4.8], [3.8, 3], [3.5, 2.9], [3.4, 2.8]])
    for rows, sigmas, settled in (
        (1, [10, 5], 0),
        (4, [3.8, 3], 0),
        (5, [3.5, 2.9], 0),
        (6, [3.5, 2.9], 1),
    ):
        found = settled_spreads(spreads[:rows])
        assert (found[0].tolist(), found[1]) == (sigmas, settled)


def test_two_clusters_although_one_component_is_never_divided():
    assert fit(continuous(around([(0, 0), (1, 1)], 40)[0]), "1970").chosen == 2


def test_it_stops_when_the_model_alone_is_longer_than_the_best_total():
    *earlier, last = fit(continuous(around([(0, 0), (1, 1), (2, 0)], 45)[0]), "1970").trials
    assert last.classes < 20
    assert last.model_bits > min(trial.total_bits for trial in earlier)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_units_do_not_matter(scale):
    values, _ = around(SQUARE, 31)
    plain = fit(continuous(values), "1970")
    scaled = fit(continuous(values * scale, 0.001 * scale), "1970")
    np.testing.assert_allclose(scaled.memberships, plain.memberships, atol=1e-6)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(
    arrays(int, st.tuples(st.integers(1, 7), st.integers(1, 9)), elements=st.integers(0, 2)),
    st.sampled_from([None, 3, 50]),
    st.sampled_from([1.001, 1.7, 10]),
    st.sampled_from(["normal", "t"]),
)
def test_tiny_tied_and_constant_tables(values, classes, fuzziness, error):
    found = fit(continuous(values, 1), "1970", Settings(classes, fuzziness=fuzziness, error=error))
    np.testing.assert_allclose(found.memberships.sum(axis=1), 1)
    assert all(0 <= trial.error_bits < np.inf for trial in found.trials)
    assert found.chosen <= len(np.unique(values, axis=0))
    assert classes in (None, found.chosen) or "asked for" in found.notices[0]


def test_a_large_table_is_classified_from_a_sample(monkeypatch):
    monkeypatch.setattr(isodata, "SAMPLE", 50)
    values, planted = around(SQUARE, 300)
    found = fit(continuous(values), "1970", Settings(max_classes=4))
    assert adjusted_rand_score(planted, found.classification.labels) == 1
    assert "the most that were tried" in found.notices[0]
    assert "sample of 50" in found.notices[1]


def test_missing_values_are_refused_by_name_or_recoded():
    values, planted = around(SQUARE, 60)
    values[0, 1] = np.nan
    with pytest.raises(UnsuitableData, match="'x1' has 1 missing value"):
        fit(continuous(values), "1970")
    found = fit(continuous(values), "1970", Settings(classes=4), recode=True)
    assert adjusted_rand_score(planted[1:], found.classification.labels[1:]) == 1
    assert "the mean" in found.notices[0]


@pytest.mark.parametrize(
    "wrong",
    [
        {"classes": 0},
        {"classes": 201},
        {"components": 0},
        {"fuzziness": 1},
        {"bits": float("nan")},
        {"error": "cauchy"},
        {"seed": -1},
    ],
)
def test_wrong_settings(wrong):
    with pytest.raises(SnobError, match=next(iter(wrong))):
        fit(continuous([[0], [1]]), "1970", Settings(**wrong))
