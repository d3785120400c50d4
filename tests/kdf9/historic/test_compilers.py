import json
import os
from pathlib import Path

import pytest

from kdf9 import InputError, Machine, SourceError, assemble, disassemble, read_binary
from kdf9.algol.scanner import scan
from kdf9.algol.source import Source
from kdf9.historic import compile_kidsgrove, kidsgrove
from tests.kdf9.command import kdf9

SOFTWARE = os.environ.get("KDF9_SOFTWARE")
pytestmark = pytest.mark.skipif(not SOFTWARE, reason="set KDF9_SOFTWARE to the ee9 distribution")

PROGRAMS = Path(__file__).parents[1] / "algol" / "programs"
INDEX = json.loads((PROGRAMS / "index.json").read_text(encoding="utf-8"))
SOURCES = [path for path in sorted(PROGRAMS.glob("*.a60")) if path.name.split(".")[0] in INDEX]
FAILING = """begin real x;
    procedure take log(y); value y; real y;
        x := ln(y);

    open(30); writetext(30, "Before"); take log(-1)
end"""


def run(source, compiler, *options):
    data = source.with_name(source.name.split(".")[0] + ".in")
    options += ("--data", data) if data.exists() else ()
    return kdf9("run", source, "--compiler", compiler, "--software", SOFTWARE, *options)


def expected(source):
    return source.with_name(source.name.split(".")[0] + ".out").read_bytes()


@pytest.fixture
def program(tmp_path):
    def save(text):
        (tmp_path / "p.a60").write_text(text, encoding="utf-8")
        return tmp_path / "p.a60"

    return save


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_kidsgrove(source, tmp_path):
    result = run(source, "kidsgrove", "--state", tmp_path / "state.json")
    assert (result.exit_code, result.stdout_bytes) == (0, expected(source))
    state = json.loads((tmp_path / "state.json").read_text(encoding="utf-8"))
    on_ee9 = INDEX[source.name.split(".")[0]]
    assert state["orders"] == pytest.approx(on_ee9["orders"], rel=0.02)
    assert state["cpu_us"] == pytest.approx(on_ee9["cpu_us"], rel=0.05)


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_whetstone(source):
    result = run(source, "whetstone")
    if source.name.startswith(("code_", "tape_")):
        assert result.exit_code == 2
        assert "FAIL" in result.stderr
    elif source.stem == "div_signs":  # its ÷ is the machine's ÷I, which rounds down
        assert result.stdout.split()[:4] == ["3", "-4", "2", "-3"]
    else:
        assert (result.exit_code, result.stdout_bytes) == (0, expected(source))


@pytest.mark.parametrize(
    ("compiler", "words"), [("kidsgrove", "FAIL 02320"), ("whetstone", "z NOT DECLARED")]
)
def test_the_compilers_own_messages_come_with_ours(program, compiler, words):
    result = run(program(FAILING.replace("ln(y)", "ln(z)")), compiler)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert "p.a60:3:17" in result.stderr


def test_a_failure_at_run_time_is_a_fault(program):
    result = run(program(FAILING), "kidsgrove")
    assert (result.exit_code, "FAIL 001 IN LN" in result.stdout) == (1, True)
    assert "p.a60:2: error: the run failed in take log" in result.stderr
    result = run(program(FAILING.replace("ln(y)", "1 / (y + 1)")), "whetstone")
    assert result.exit_code == 1
    assert "p.a60:3: error: the program failed with error" in result.stderr


def test_usercode_that_will_not_assemble():
    source = "begin real x; Boolean b; L: x := if b then 0 else x; if b then goto L end"
    with pytest.raises(InputError, match="already a label"):
        compile_kidsgrove(source, "p.a60", SOFTWARE)


@pytest.mark.parametrize(
    ("statements", "printed"),
    [
        ("i := 0.75", " 1"),
        ("x := -1; i := x", "-1"),
        ("i := if ln(1) = 0 then 1 else 0", " 1"),
        ("for i := 1, 2 do begin x := i end; begin integer j; j := 7; i := j end", " 7"),
    ],
)
def test_what_goes_wrong_on_ee9_is_right_here(program, statements, printed):
    source = f"begin integer i; real x; {statements}; write(30, format({{-dc}}), i) end"
    assert run(program(source), "kidsgrove").stdout == f"{printed}\n"


def test_any_number_of_arrays_switches_and_procedures_can_be_passed(program):
    source = f"""begin integer array a[1:1]; switch s := L;
        procedure q; a[1] := a[1] + 100; procedure idle; a[1] := a[1];
        procedure p(x, y, z); integer array x; switch y; procedure z;
            begin x[1] := x[1] + 1; z; idle end;
        a[1] := 0; {"p(a, s, q);" * 30} L: write(30, format({{ddddc}}), a[1]) end"""
    assert run(program(source), "kidsgrove").stdout == "3030\n"


def test_a_for_statement_does_not_overwrite_a_local_array(program):
    source = """begin procedure p; begin integer i, j; integer array a[1:3];
        for i := 1 step 1 until 3 do a[i] := i;
        for j := 1, 2 step 1 until 2 do for i := 1 step 1 until 3 do write(30, format({d}), a[i])
        end; p; newline(30, 1) end"""
    assert run(program(source), "kidsgrove").stdout == "123123\n"


def test_time_is_traced_to_procedures():
    source = """begin integer i; real x;
        procedure a long name one; x := x + 1;
        procedure a long name two; for i := 1 step 1 until 1000 do x := x + 1;
        x := 0; a long name one; a long name two end"""
    program = compile_kidsgrove(source, "p.a60", SOFTWARE, core_words=8192)
    machine = Machine(program, core_words=8192, profile=True)
    machine.run()
    busiest = max(machine.profile, key=machine.profile.get)
    lines = {program.algol.procedure_at(at): program.algol.line_at(at) for at in machine.profile}
    assert {"the program": 1, "a long name one": 2, "a long name two": 3}.items() <= lines.items()
    assert program.algol.procedure_at(busiest) not in ("the program", "a long name one")


def test_our_assembler_agrees_with_english_electrics():
    """Left to itself, the compiler calls the Usercode Compiler of the day, and punches a binary."""
    body = """$1; V0U=5; V0L=-2; V1U=0.5/0; V1L=5/23; V2U=F1.5; V2L=F0.1; V3U=B7/5; V3L=AY3L;
        V4D=5; V6D=0.1/0; V8D=F0.1; V10=-74.5; V11=~3; V12=CA1.; V13/14=PA{2S}B{7DC}; V15=AR1;
        ×+; ×+-3; I3=1; JSE100; MANUALQ1; PWCEQ1; MWIPEQ1; TREQ1; MBREQ1; MLWEQ1;"""
    text = f"!begin !library A0; !procedure p; !KDF9 1/1/1/15; {body} !EXIT; !ALGOL; p !end"
    source = Source(text, "p.a60")
    machine = kidsgrove.load_compiler(source, scan(source), Path(SOFTWARE))
    machine.run()
    ours, theirs = assemble(kidsgrove.usercode_on(machine.tapes)), read_binary(machine.punched)
    assert ours.words == theirs.words


def test_the_distributions_usercode_assembles():
    refused = set()
    for path in Path(SOFTWARE).glob("*/Assembly/*.k3"):
        try:
            assemble(path.read_bytes(), path.name, warn=lambda _: None)
        except SourceError:
            refused.add(path.stem)
    # One lacks a semicolon, and two declare a constant outside their V stores.
    assert refused == {"FTT86CSL", "TR2SIC", "TR2SI1C"}


@pytest.mark.parametrize("name", ["KAB00DH--USU", "KMW0201--UPU", "KMW0301--UPU"])
def test_the_compilers_survive_disassembly(name):
    program = read_binary(next(Path(SOFTWARE).glob(f"*/Binary/{name}")).read_bytes())
    assert assemble(disassemble(program)).words == program.words


@pytest.mark.parametrize("compiler", ["kidsgrove", "whetstone"])
def test_layout_codes_may_be_capitals(program, compiler):
    text = """BEGIN OPEN(30); WRITETEXT(30, {A{SS}CD{C}});
        WRITE(30, FORMAT({SNDD.DC}), 3); CLOSE(30) END"""
    assert run(program(text), compiler).stdout == "A  CD\n   3.0\n"
