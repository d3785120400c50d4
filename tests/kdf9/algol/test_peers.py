"""Our binaries on ee9, and the sample programs of its distribution on our machine."""

import os
from pathlib import Path

import pytest

from kdf9.algol import compile_algol
from kdf9.algol.scanner import data_after
from kdf9.algol.source import Source
from kdf9.devices import Tape
from kdf9.errors import Fault, SourceError
from kdf9.machine import Machine
from kdf9.usercode import write_binary
from tests.ee9 import needs_ee9, run_ee9
from tests.kdf9.algol.running import PROGRAMS

SOFTWARE = os.environ.get("KDF9_SOFTWARE")
RUNTIME = Path(SOFTWARE or "absent") / "runtime"

NOT_ALGOL = {
    "AMT1": "takes 1 parameter",
    "AMT2": "is a 'begin' missing|must start with 'begin'",
    "barnes": "expected an expression",
}
NEED_THE_PLOTTER = ("PLOT", "PLOTEM")
LONG = ("HAAVIE", "WEEHAAVIE")


@needs_ee9
@pytest.mark.parametrize(
    "name", ["tape_matrix", "io_real_layouts", "round_assign", "div_signs", "power", "man_or_boy"]
)
def test_a_binary_prints_the_same_on_ee9(name):
    binary = write_binary(compile_algol((PROGRAMS / f"{name}.a60").read_bytes()))
    run = run_ee9(binary, tapes=[Tape.labelled(""), Tape.labelled("")])
    assert run.printer == (PROGRAMS / f"{name}.out").read_text(encoding="utf-8")


@needs_ee9
def test_ee9s_departures_from_the_manual_are_avoided():
    source = """begin integer i; real x;
        for x := 0.75, -1, -0.75, -0.5 do
           begin i := x; outinteger(30, i); outinteger(30, entier(x)) end;
        x := -5; if x > -6 and x < -4.5 then outinteger(30, 1)
    end"""
    run = run_ee9(write_binary(compile_algol(source)))
    assert run.printer.split() == ["1", "0", "-1", "-1", "-1", "-1", "0", "-1", "1"]


@needs_ee9
def test_a_binary_fails_on_ee9_with_its_line():
    run = run_ee9(write_binary(compile_algol("begin real x;\n x := 0;\n x := 1 / x end")))
    assert not run.finished
    assert "FAILED IN LINE 3" in run.log
    assert "DIVISION BY ZERO" in run.log


@pytest.mark.skipif(not SOFTWARE, reason="set KDF9_SOFTWARE to an unbuilt ee9 distribution")
@pytest.mark.parametrize(
    "path", sorted(RUNTIME.glob("Kidsgrove/*.a60")) or [None], ids=lambda path: path and path.stem
)
def test_sample_program(path):
    if path.stem in NOT_ALGOL:
        with pytest.raises(SourceError, match=NOT_ALGOL[path.stem]):
            compile_algol(path.read_bytes())
        return
    tape = RUNTIME / "Data" / f"{path.stem}_data.txt"
    own_data = data_after(Source(path.read_bytes(), path.name))
    data = tape.read_text(encoding="latin-1") if tape.exists() else own_data or "27;"
    machine = Machine(compile_algol(path.read_bytes()), data=data)
    if path.stem in NEED_THE_PLOTTER:
        with pytest.raises(Fault, match="device type 16"):
            machine.run()
    else:
        machine.run(20_000_000 if path.stem in LONG else 200_000_000)
        assert machine.finished or (path.stem in LONG and machine.text)
