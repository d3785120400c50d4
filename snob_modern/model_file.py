"""A `Model` as versioned JSON, in the format that docs/model-format.md describes."""

import json
from math import fsum, isclose
from pathlib import Path
from typing import Any, get_args

import numpy as np

from snob_modern.errors import SnobError
from snob_modern.model import Model
from snob_modern.result import Measure
from snob_modern.table import Attribute

FORMAT = "snob-model"
VERSION = 1
MAX_BYTES = 2**30


class _Unsound(Exception):
    """A part of the file that is not as the format requires."""


def attribute_record(attribute: Attribute) -> dict[str, Any]:
    if attribute.kind == "continuous":
        return {"name": attribute.name, "kind": attribute.kind, "accuracy": attribute.accuracy}
    return {"name": attribute.name, "kind": attribute.kind, "states": list(attribute.states)}


def class_records(model: Model) -> list[dict[str, Any]]:
    def distribution(attribute: Attribute, numbers: list[float]) -> dict[str, Any]:
        if attribute.kind == "continuous":
            return {"mean": numbers[0], "sd": numbers[1]}
        return {"probabilities": dict(zip(attribute.states, numbers, strict=True))}

    pairs = list(zip(model.attributes, model.parameters, strict=True))
    return [
        {"size": size, "parameters": {a.name: distribution(a, p[t].tolist()) for a, p in pairs}}
        for t, size in enumerate(model.sizes)
    ]


def model_text(model: Model) -> str:
    record = {
        "format": FORMAT,
        "version": VERSION,
        "measure": model.measure,
        "message_length": model.message_length,
        "missing": list(model.missing),
        "attributes": [attribute_record(a) for a in model.attributes],
        "classes": class_records(model),
    }
    return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def read_model(path: Path) -> Model:
    """Read and check a model, which may have been written or edited by hand."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise SnobError(f"{path} is over 1 GiB, the limit for a model")
        text = path.read_bytes()
    except OSError as error:
        raise SnobError(f"cannot read {path}: {error.strerror}") from error
    advice = "`snob run DATA --save-model MODEL.json` makes one"
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise SnobError(
            f"{path} is not a model, since it is not JSON ({error}); {advice}"
        ) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise SnobError(f'{path} is not a model: it lacks "format": "{FORMAT}"; {advice}')
    if record.get("version") != VERSION:
        raise SnobError(
            f"{path} is a model of version {record.get('version')!r}, and this Snob reads "
            f"version {VERSION}; upgrade it, or save the model again"
        )
    try:
        return _model(record)
    except _Unsound as error:
        raise SnobError(f"{path} is not a sound model: {error}") from None


def _model(record: dict[str, Any]) -> Model:
    listed = _part(record, "attributes", list, "the model")
    attributes = tuple(_attribute(one, f"attribute {d}") for d, one in enumerate(listed, 1))
    if len({a.name for a in attributes}) < len(attributes):
        raise _Unsound("two attributes have the same name")
    if record.get("measure") not in get_args(Measure):
        raise _Unsound('"measure" must be "1970" or "guarded"')
    sizes, rows = [], []
    for t, one in enumerate(_part(record, "classes", list, "the model"), 1):
        size, given = (
            _number(one, "size", f"class {t}"),
            _part(one, "parameters", dict, f"class {t}"),
        )
        if not (size.is_integer() and size < 2**53):
            raise _Unsound(f'class {t} needs a whole number as its "size"')
        sizes.append(int(size))
        rows.append(
            [_parameters(given.get(a.name), a, f"{a.name!r} in class {t}") for a in attributes]
        )
    parameters = tuple(np.array(each) for each in zip(*rows, strict=True))
    length = _number(record, "message_length", "the model", positive=False)
    missing = record.get("missing", [])
    if not (isinstance(missing, list) and all(isinstance(word, str) for word in missing)):
        raise _Unsound('"missing" must be a list of strings')
    return Model(attributes, tuple(sizes), parameters, record["measure"], length, tuple(missing))


def _attribute(record: Any, place: str) -> Attribute:
    name, kind = _part(record, "name", str, place), record.get("kind")
    if kind == "continuous":
        return Attribute(name, "continuous", _number(record, "accuracy", place))
    if kind != "multistate":
        raise _Unsound(f'{place} needs "continuous" or "multistate" as its "kind"')
    states = _part(record, "states", list, place)
    if not all(isinstance(state, str) for state in states) or len(set(states)) < len(states):
        raise _Unsound(f"the states of {place} must be strings, all different")
    return Attribute(name, "multistate", states=tuple(states))


def _parameters(record: Any, attribute: Attribute, place: str) -> list[float]:
    if attribute.kind == "continuous":
        return [_number(record, "mean", place, positive=False), _number(record, "sd", place)]
    given = _part(record, "probabilities", dict, place)
    probabilities = [_number(given, state, place) for state in attribute.states]
    if max(probabilities) > 1 or not isclose(fsum(probabilities), 1, abs_tol=0.01):
        raise _Unsound(f"the probabilities of {place} do not add up to 1")
    return probabilities


def _part(record: Any, key: str, kind: type, place: str) -> Any:
    found = record.get(key) if isinstance(record, dict) else None
    if not (found and isinstance(found, kind)):
        what = {"list": "a list", "dict": "an object", "str": "a string"}[kind.__name__]
        raise _Unsound(f'{place} needs "{key}", as {what} that is not empty')
    return found


def _number(record: Any, key: str, place: str, positive: bool = True) -> float:
    found: Any = record.get(key) if isinstance(record, dict) else None
    if type(found) not in (int, float) or not abs(found) < 1.79e308 or (positive and found <= 0):
        raise _Unsound(f'{place} needs a number{" above zero" * positive} for "{key}"')
    return float(found)
