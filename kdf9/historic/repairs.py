"""Repairs for three faults of the Kidsgrove compiler as it survives, which large programs meet.

None of them changes an order of the compiled program, and so none changes its time.
"""

import re
from collections import Counter

from kdf9.machine import Machine

# An ALGOL procedure's Usercode runs from its starred number to the V store that holds the size of
# its frame. It begins by passing P216 that size, and the number of words for links and parameters.
_PROCEDURE = re.compile(r"(?sm)^\*\d+;(?P<body>.*?)\bV(?P<store>\d+)=(?P<size>\d+);\s*$")
_ENTRY = re.compile(r"SET(\d+);JSP216;")
_SIZE_FETCH = re.compile(r"V\d+;(?=SET\d+;JSP216;|JSP22[89];)")
_FRAME_WORD = re.compile(r"Y(\d+)M1\b")
_V_STORES = re.compile(r"\bV(\d+);")


def clear_leak(machine: Machine) -> bool:
    """Let brick 20, which checks actual parameters against formal ones, go on after a fault.

    It leaves a word in the nest for every actual parameter that is an array, a switch or a
    procedure, and so overflows after about a dozen. It never looks at them again, so we throw
    away the deepest, which is always one of them.
    """
    overflowed = machine.failure is not None and machine.failure.cause.startswith("nest overflow")
    if not overflowed or re.findall(r"KAB\w\w", machine.typewriter)[-1:] != ["KAB20"]:
        return False
    words = [machine.pop() for _ in machine.nest]
    for word in reversed(words[:-1]):
        machine.push(word)
    return True


def mend_frames(usercode: str) -> str:
    """Give each procedure a frame size of its own, and one that is large enough.

    The size leaves out the working cells of the procedure's for statements, which then overwrite
    its first array. And stray bits get into the number of the V store that holds the size, so that
    two procedures may be given the same store.
    """
    head, resumed, procedures = usercode.rpartition("\nP0;")
    declaration = _V_STORES.search(head)
    if not declaration:
        return usercode
    last_store = int(declaration[1])
    declared = Counter(map(int, re.findall(r"\bV(\d+)=", procedures)))

    def mend(procedure: re.Match[str]) -> str:
        nonlocal last_store
        body, store, size = procedure["body"], int(procedure["store"]), int(procedure["size"])
        if declared[store] > 1 or store > int(declaration[1]):
            store = last_store = last_store + 1
            body = _SIZE_FETCH.sub(f"V{store};", body)
        if entry := _ENTRY.search(body):
            highest = max(map(int, _FRAME_WORD.findall(body)), default=0)
            size = max(size, highest + 1 - int(entry[1]))
        return f"{procedure[0].partition(';')[0]};{body}V{store}={size};"

    procedures = _PROCEDURE.sub(mend, procedures)
    return _V_STORES.sub(f"V{last_store};", head, count=1) + resumed + procedures
