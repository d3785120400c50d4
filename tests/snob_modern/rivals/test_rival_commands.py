"""`snob divinf` and `snob isodata`, and the same methods from Python."""

import re

import numpy as np
import pandas as pd
import pytest

import snob_modern
from tests.snob_modern.commands import sample, snob

COMMON_KEYS = {"message_length", "measure", "labels", "classes", "attributes", "left_out"}


def test_divinf_gives_the_same_from_the_command_and_from_python():
    found = snob("divinf", sample("dune"), "--groups", 4, "--rule", 1, "--json").json
    assert found.keys() >= COMMON_KEYS
    ours = snob_modern.divinf(pd.read_csv(sample("dune")), 4, rule=1, ignore="site")
    assert found["labels"] == (ours.labels + 1).tolist()
    assert [(d["attribute"], d["information_fall"]) for d in found["divisions"]] == [
        (d.attribute, d.information_fall) for d in ours.divisions
    ]
    sizes = {group["label"]: group["size"] for group in found["groups"] if group["label"]}
    assert sizes == {t: one["size"] for t, one in enumerate(found["classes"], 1)}


def test_the_printed_key_leads_each_thing_to_its_class():
    args = "divinf", sample("dune"), "--groups", 6
    leads = re.findall(r"(\w+) = ([01]) +(go to|class) (\d+)", snob(*args).out)
    labels = snob(*args, "--json").json["labels"]
    for (_, site), label in zip(pd.read_csv(sample("dune")).iterrows(), labels, strict=True):
        then, number = "go to", "1"
        while then == "go to":
            couplet = leads[2 * int(number) - 2 :][:2]
            [(then, number)] = [lead[2:] for lead in couplet if site[lead[0]] == int(lead[1])]
        assert int(number) == label


def test_isodata_gives_the_same_from_the_command_and_from_python():
    args = "isodata", sample("iris"), "--against", "group", "--error", "t", "--max-classes", 5
    found = snob(*args, "--json").json
    assert found.keys() >= COMMON_KEYS | {"against"}
    ours = snob_modern.isodata(
        pd.read_csv(sample("iris")), ignore="group", error="t", max_classes=5
    )
    assert found["memberships"] == ours.memberships.tolist()
    assert found["labels"] == (np.argmax(found["memberships"], axis=1) + 1).tolist()
    shortest = min(found["lengths"], key=lambda row: row["model_bits"] + row["t_error_bits"])
    assert re.search(rf"^ +{shortest['classes']} .*<- chosen$", snob(*args).out, re.MULTILINE)


@pytest.mark.parametrize(
    ("command", "name", "words"),
    [
        ("divinf", "penguins", "'bill_length_mm'"),
        ("divinf", "zoo", "'legs' has 6 states"),
        ("divinf", "votes", "'V1' has 12 missing values"),
        ("isodata", "penguins", "'island' has 3 states"),
    ],
)
def test_unsuitable_columns_are_named(command, name, words):
    outcome = snob(command, sample(name))
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_recoding_is_noticed():
    outcome = snob("divinf", sample("zoo"), "--against", "group", "--recode", "--groups", 2)
    assert "milk = true" in outcome.out
    assert "'legs' has 6 states" in outcome.err
    with pytest.warns(UserWarning, match="the mean for a missing number"):
        snob_modern.isodata([[1.5], [2.5], [None], [9.5]], recode=True)
