"""Each way of failing says what happened and where, and leaves the machine before the order."""

import pytest

from kdf9.errors import Fault, InputError
from kdf9.machine import Machine, room
from kdf9.machine.orders import Instruction, Order
from kdf9.program import Program
from tests.kdf9.machine.running import CLAIM_SCRATCH, area, integers, load, program, run

PRINTER = "SET3; SET5; OUT; =C1;"
READER = "SET2; SET5; OUT; =C1;"


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ("ERASE;", "nest underflow"),
        ("1; ZERO; J1;", "nest overflow"),
        ("LINK;", "jump nest underflow"),
        ("1; ZERO; =LINK; J1;", "jump nest overflow"),
        ("SET-1; =LINK; EXIT;", "syllable beyond 5"),
        ("E4096;", "E4096 is beyond"),
        ("SET-1; =M1; ZERO; =M0M1;", "E32767 is beyond"),
        ("SET8192; =M1; M0M1H;", "E4096 is beyond"),
        ("JE5000;", "next order lies beyond"),
        ("SET77; OUT;", "no service OUT 77"),
        ("SET4; OUT;", "nest underflow: OUT 4"),
        ("ZERO; " * 15 + "SET17; OUT;", "nest overflow: OUT 17"),
        ("SET4; SET5; OUT;", "device type 4"),
        (PRINTER + PRINTER, "another line printer"),
        ("SET5; SET6; OUT;", "not claimed a device on buffer 5"),
        (PRINTER + "C1; SET6; OUT; LPQ1;", "not claimed"),
        (PRINTER + "C1; SET7; OUT;", "buffer 5 is the line printer"),
        (PRINTER + "PRQ1;", "printer cannot read"),
        (PRINTER + "MRWDQ1;", "cannot obey PMD"),
        (PRINTER + area("Y9", "Y0") + "LPQ1;", "runs backwards"),
        (READER + area("Y0", "Y0") + "PREQ1;", "past the data in the paper-tape reader"),
        (CLAIM_SCRATCH + "MFSKQ2;", "past the data on the scratch tape"),
        ("V0=PABSENT00; V0; SET4; OUT;", "no free tape is labelled 'ABSENT00'"),
        ("V0=Q0/AY0/AY1; SETB20; =Y0; V0; SET8; OUT;", "no stream 20"),
        ("TREQ0;", "typewriter is waiting for input"),
    ],
)
def test_fault(orders, cause):
    machine = load(orders)
    with pytest.raises(Fault, match=cause) as first:
        machine.run(1000)
    state = machine.address, machine.orders, machine.nest
    with pytest.raises(Fault) as second:
        machine.step()
    assert str(second.value) == str(first.value)
    assert (machine.address, machine.orders, machine.nest) == state


def test_a_fault_shows_the_order_the_line_and_the_nest():
    with pytest.raises(Fault) as fault:
        run("V0=F2.5; SET-7; V0;\n  +D; (too few)")
    assert str(fault.value).splitlines() == [
        "nest underflow: the order needs 4 in the nest, which holds 2 (NOUV)",
        "  order +D at word 41, syllable 0",
        "  <usercode>:5: +D; (too few)",
        "  N1  2025000000000000   71811853189120  2.5",
        "  N2  7777777777777771               -7",
    ]


def test_rearranging_too_few_cells_can_be_allowed():
    assert integers(run("REV; DUP; ERASE; SET7; REV; REV; DUPD;", period_software=True)) == [
        0,
        0,
        0,
    ]
    assert integers(run("SET7; DUPD;", period_software=True)) == [7, 0, 7]
    for orders in ("ERASE;", "1; DUP; J1;"):
        with pytest.raises(Fault, match="nest"):
            run(orders, period_software=True)


def test_code_cannot_run_past_word_8191():
    machine = Machine(Program("BLANK", [0]))
    with pytest.raises(Fault, match="beyond word 8191"):
        machine.run()
    assert machine.orders == 6 * 8192


def test_a_short_loop_cannot_start_at_the_last_syllable():
    first, second = Instruction(Order.J_CNZS, q=1).encode()
    with pytest.raises(Fault, match="short loop"):
        Machine(Program("SPLIT", [0, first, second << 40])).run()


def test_the_store_is_what_the_program_declares_unless_told_otherwise():
    assert integers(run("SET9; =E4095; E4095;")) == [9]
    assert integers(run("SET9; =E32767; E32767;", enforce_store=False)) == [9]
    with pytest.raises(Fault, match="8,192 words"):
        run("E8192;", enforce_store=False, core_words=8192)


def test_a_program_that_declares_no_store_is_told_the_size_of_the_core():
    machine = Machine(program("E1;", store=0), core_words=16384)
    machine.run()
    assert machine.nest == [60 << 24 | 16384]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"core_words": 2048}, "needs 4,096 words"),
        ({"core_words": 5000}, "multiple of 32"),
        ({"core_words": 65536}, "up to 32,768"),
        ({"decks": 11}, "0 to 10 tape decks"),
        ({"data": "1\n2 €"}, "data:2:3: the KDF9 has no character '€'"),
        ({"data": ["", "", ""]}, "only 2 paper-tape readers"),
        ({"answers": ["é"]}, "no character"),
    ],
)
def test_a_machine_that_cannot_be_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        load("", **options)


def test_endless_output_runs_out_of_paper_and_is_kept(monkeypatch):
    monkeypatch.setattr(room, "MAX_OUTPUT", 10_000)
    machine = load("V0=PAGAIN[2D][C];" + PRINTER + area("V0", "V0") + "1; LPQ1; J1;")
    with pytest.raises(Fault, match="out of paper"):
        machine.run()
    assert machine.printer.startswith("AGAIN\nAGAIN\n")
