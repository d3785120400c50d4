"""DIVINF against a direct reading of Lance and Williams."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy.special import xlogy
from scipy.stats import chi2

from snob_modern.errors import SnobError, UnsuitableData
from snob_modern.rivals.divinf import divide
from snob_modern.table import Attribute, Table

matrices = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=10), fill=st.nothing())


def binary(matrix):
    matrix = np.array(matrix, dtype=float, order="C")
    names = map(str, range(matrix.shape[1]))
    return Table(tuple(Attribute(n, "multistate", states=("0", "1")) for n in names), matrix)


def planted(n_things=60, n_attributes=24, n_classes=4):
    rng = np.random.default_rng(0)
    patterns = rng.random((n_classes, n_attributes)) < 0.5
    return patterns[np.arange(n_things) % n_classes] ^ (rng.random((n_things, n_attributes)) < 0.03)


def information(rows):
    (n, s), a = rows.shape, rows.sum(axis=0)
    return s * xlogy(n, n) - (xlogy(a, a) + xlogy(n - a, n - a)).sum()


def brute_force(matrix, rule):
    """Every division, as (attribute, fall, I), taking the first of equals."""
    groups, made = [matrix], []
    while True:
        options = []
        for place, rows in enumerate(groups):
            for j, has in enumerate(rows.T):
                if has.any() and not has.all():
                    level = information(rows)
                    fall = level - information(rows[has]) - information(rows[~has])
                    rank = -round(fall if rule == 1 else level, 8), place, -round(fall, 8), j
                    options.append((rank, fall, level))
        if not options:
            return made
        (_, place, _, j), fall, level = min(options)
        rows = groups.pop(place)
        groups += [rows[rows[:, j]], rows[~rows[:, j]]]
        made.append((j, fall, level))


@given(matrices, st.sampled_from([1, 2]))
def test_agrees_with_brute_force(matrix, rule):
    found = divide(binary(matrix), "1970", groups=len(matrix), rule=rule)
    ours = [
        (int(d.attribute), d.information_fall, found.groups[d.group].information)
        for d in found.divisions
    ]
    np.testing.assert_allclose(ours, brute_force(matrix, rule))
    assert found.classification.n_classes == len(np.unique(matrix, axis=0))


@given(matrices, st.sampled_from([1, 2]))
def test_levels_never_reverse(matrix, rule):
    found = divide(binary(matrix), "1970", groups=len(matrix), rule=rule)
    for division in found.divisions:
        whole = found.groups[division.group].information
        assert all(0 <= found.groups[part].information < whole for part in division.parts)
    if rule == 2:
        levels = [round(found.groups[d.group].information, 6) for d in found.divisions]
        assert levels == sorted(levels, reverse=True)


@given(matrices, st.integers(1, 6))
def test_following_the_key_leads_each_thing_to_its_class(matrix, groups):
    found = divide(binary(matrix), "1970", groups=groups)
    divisions = {d.group: d for d in found.divisions}
    for row, label in zip(matrix, found.classification.labels, strict=True):
        place = 0
        while division := divisions.get(place):
            state = int(row[int(division.attribute)])
            place = division.parts[1 - state]
            assert found.groups[place].condition == f"{division.attribute} = {state}"
        assert found.groups[place].label == label


def test_the_papers_shape():
    matrix = np.random.default_rng(1).random((18, 818)) < 0.3
    found = divide(binary(matrix), "1970", groups=6)
    assert found.classification.n_classes == 6
    falls = [information(matrix[has]) + information(matrix[~has]) for has in matrix.T]
    assert found.divisions[0].information_fall == pytest.approx(information(matrix) - min(falls))


def test_the_chi_square_stop_loses_a_degree_of_freedom_at_each_level():
    found = divide(binary(planted()), "1970", significance=0.01)
    assert found.rule == 1
    for depth, _, division in found.walk():
        if division:
            assert division.degrees_of_freedom == 24 - depth
            assert division.p_value == pytest.approx(
                chi2.sf(2 * division.information_fall, 24 - depth), abs=0
            )
    following = divide(binary(planted()), "1970", groups=len(found.divisions) + 2, rule=1)
    assert max(d.p_value for d in found.divisions) < 0.01 < following.divisions[-1].p_value


def test_the_type_2_test_is_on_the_information_itself():
    matrix = np.array([[1, 1, 0], [1, 0, 0], [0, 1, 0], [0, 0, 0]])
    p_value = chi2.sf(2 * information(matrix), 2 * 3)
    assert divide(binary(matrix), "1970", rule=2, significance=p_value * 1.01).divisions
    assert not divide(binary(matrix), "1970", rule=2, significance=p_value * 0.99).divisions


def test_with_no_stop_the_cut_is_at_the_shortest_message():
    table = binary(planted())
    cuts = [divide(table, "1970", groups=n).classification.message_length for n in range(1, 15)]
    assert divide(table, "1970").classification.message_length == min(cuts) < cuts[0]


def test_more_groups_than_can_differ():
    found = divide(binary([[0, 1], [0, 1], [1, 1]]), "1970", groups=10**30)
    assert found.classification.labels.tolist() == [0, 0, 1]
    assert "only 2" in found.notices[0]


def test_a_deep_hierarchy():
    found = divide(binary(np.eye(120)), "1970", groups=120)
    assert max(depth for depth, _, _ in found.walk()) == 119


def test_other_attributes_are_refused_by_name_or_recoded():
    legs = Attribute("legs", "multistate", states=("0", "2", "4"))
    tail = Attribute("tail", "multistate", states=("no", "yes"))
    table = Table((legs, tail), np.array([[2, 1], [2, 1], [2, 1], [0, 0], [1, np.nan]]))
    with pytest.raises(UnsuitableData, match="'legs' has 3 states, 'tail' has 1 missing value"):
        divide(table, "1970", groups=2)
    found = divide(table, "1970", groups=2, recode=True)
    assert [group.condition for group in found.groups] == ["", "legs = 4", "legs is not 4"]
    assert "0/1 column" in found.notices[0]
    with pytest.raises(UnsuitableData, match="'mass' is continuous"):
        divide(Table((Attribute("mass", "continuous", 1),), np.ones((3, 1))), "1970", recode=True)


@pytest.mark.parametrize(
    "wrong", [{"groups": 0}, {"rule": 3}, {"significance": 1}, {"significance": float("nan")}]
)
def test_wrong_settings(wrong):
    with pytest.raises(SnobError, match=next(iter(wrong))):
        divide(binary([[0], [1]]), "1970", **wrong)
