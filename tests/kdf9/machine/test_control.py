"""Running by stretches: limits, steps, breakpoints, snapshots, profiles and changed code."""

import _thread
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kdf9.errors import InputError
from kdf9.machine import Machine, Stop, activity
from kdf9.machine.orders import Instruction, Order
from tests.kdf9.machine.running import CLAIM_SCRATCH, area, integers, load, program, run

COUNT = "SET5; =RC1; ZERO;\n1; SET2; +;\n2; DC1; J1C1NZ;"

# Every kind of device, with lock-outs, and a reel that is written over.
BUSY = program(
    f"""V0=Q0/AV1/AV2; V1=B30; V2=PLINE[2D][C][EM]; V3=P[D]GO[5D];
    SET2; SET5; OUT; =C3; {area("YA0", "YA0", 3)} {area("V3", "V3", 4)} SET3; =RC5;
    {CLAIM_SCRATCH} {area("Y0", "Y99")}
    1; PRQ3; YA0; =Y99; MWQ1; Y0; Y40; +; =Y1; MLWQ1; MBRQ1; Y0; =+M6; V0; SET8; OUT; TWQ4;
    MRWDQ2; MFSKQ2; DC5; J1C5NZ;"""
)


def busy():
    return Machine(BUSY, data="ABCDEFGHIJKLMNOPQRSTUVWX", profile=True)


def everything(machine):
    names = """finished address nest jump_nest q overflow test orders cpu_us elapsed_us profile text
        typewriter decks activity"""
    tapes = [[(block, block.written_us) for block in tape.blocks] for tape in machine.tapes]
    return [getattr(machine, name) for name in names.split()], tapes, machine.words(0, 4096)


def test_an_order_limit_is_exact_and_the_run_can_go_on():
    machine = load(COUNT)
    assert (machine.run(0), machine.orders) == (Stop.LIMIT, 0)
    assert (machine.run(7), machine.orders) == (Stop.LIMIT, 7)
    assert (machine.run(), machine.orders, integers(machine)) == (Stop.FINISHED, 26, [10])
    assert (machine.run(), machine.step(), machine.orders) == (Stop.FINISHED, Stop.FINISHED, 26)


def test_stepping_and_running_end_alike():
    stepped, whole = busy(), busy()
    steps = 1
    while stepped.step() is Stop.LIMIT:
        steps += 1
    whole.run()
    assert everything(stepped) == everything(whole)
    assert steps == whole.orders


@given(st.integers(0, 120), st.integers(0, 120))
def test_a_snapshot_restores_everything(first, further):
    machine = busy()
    machine.run(first)
    early, early_state = machine.snapshot(), everything(machine)
    machine.run(further)
    late, late_state = machine.snapshot(), everything(machine)
    machine.run()
    machine.restore(early)
    assert everything(machine) == early_state
    machine.run(further)
    assert everything(machine) == late_state
    machine.restore(early)
    machine.restore(late)
    assert everything(machine) == late_state


def test_a_breakpoint_stops_every_pass():
    machine = load(COUNT)
    machine.run(8)  # so that the order is already decoded
    machine.breakpoints = [machine.program.listing.labels["2"]]
    seen = []
    while machine.run() is Stop.BREAKPOINT:
        seen += integers(machine)
    assert seen == [4, 6, 8, 10]


def test_a_breakpoint_is_not_missed_between_two_limited_runs():
    machine = load(COUNT)
    machine.breakpoints = [machine.program.listing.labels["2"]]
    assert [machine.run(1) for _ in range(26)].count(Stop.BREAKPOINT) == 5


def test_an_order_held_up_by_a_lock_out_meets_its_breakpoint_once():
    machine = load(CLAIM_SCRATCH + area("Y0", "Y9") + "MWQ1; 1; Y0;")
    machine.breakpoints = [machine.program.listing.labels["1"]]
    assert [machine.run(), machine.run()] == [Stop.BREAKPOINT, Stop.FINISHED]


def test_a_trace_sees_every_order_before_it_is_obeyed():
    seen = []
    load("SET3; NEG;").run(trace=lambda m: seen.append((str(m.instruction), integers(m))))
    assert seen[1:] == [("SET3", []), ("NEG", [3]), ("ZERO", [-3]), ("OUT", [-3, 0])]


def test_the_profile_accounts_for_all_the_processors_time():
    machine = busy()
    machine.run()
    assert sum(machine.profile.values()) == machine.cpu_us
    assert run(COUNT).profile == {}


def test_progress_can_end_an_endless_loop():
    def progress(machine):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        load("1; J1;").run(progress=progress)


def test_ctrl_c_ends_an_endless_loop():
    machine = load("1; J1;")
    machine.run(10)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.02, _thread.interrupt_main).start()
        machine.run()


def test_the_jump_nest_holds_the_addresses_of_the_calls():
    machine = run("1; JS2; 2; JS3; 3;")
    assert machine.jump_nest == [machine.program.listing.labels[label] for label in "21"]


def test_changing_the_tail_of_an_order_in_the_next_word_changes_the_order():
    machine = load("*1; DUMMY; DUMMY; DUMMY; DUMMY; SET1; J1;")
    machine.run(7)
    word = machine.program.listing.labels["1"] // 6 + 1
    machine.set_word(word, machine.word(word) + (1 << 40))
    machine.run(6)
    assert integers(machine) == [1, 2]


def test_a_half_word_store_and_a_tape_read_can_both_change_code():
    set_2 = int.from_bytes(Instruction(Order.SET, n=2).encode(), "big") << 24
    machine = run(
        f"""V0=B{set_2:o}; {CLAIM_SCRATCH} SETAR1; DUP; =I1; =M1; MWQ1;
        JS1; V0; =M1M0H; JS1; MBRQ1; PARQ1; JS1; J2;
        *1; SET1; EXIT1; 2;"""
    )
    assert integers(machine) == [1, 2, 1]


def test_the_nest_can_be_changed_by_hand():
    machine = load("NEG;")
    machine.push(5)
    machine.push(6)
    assert machine.pop() == 6
    machine.run()
    assert integers(machine) == [-5]


def test_q0_stays_zero():
    machine = run("SET9; =RM0; SET9; =+C0; DC0; I0=+2; Y0M0Q; SET7; =Q1; Q1TOQ0; Q0;")
    assert integers(machine) == [0, 0]


@pytest.mark.parametrize("clears", [False, True])
def test_whether_storing_zero_clears_the_test_register_is_a_choice(clears):
    assert run("SET-1; =TR; ZERO; =TR;", period_software=clears).test != clears


def test_the_activity_log_stays_small_and_keeps_its_totals(monkeypatch):
    orders = (
        CLAIM_SCRATCH + area("Y0", "Y9") + "SET300; =RC3; 1; MWQ1; MBRQ1; Y0; =Y0; DC3; J1C3NZ;"
    )
    full = run(orders).activity
    monkeypatch.setattr(activity, "MAX_ENTRIES", 100)
    machine = run(orders)
    assert len(machine.activity) <= 100 < len(full)
    for kind in ("write", "read back", "wait"):
        totals = [sum(a.busy_us for a in log if a.kind == kind) for log in (full, machine.activity)]
        assert totals[0] == totals[1] > 0


@pytest.mark.parametrize(
    "misuse",
    [
        lambda m: m.word(-1),
        lambda m: m.pop(),
        lambda m: m.set_word(32768, 0),
        lambda m: m.set_q(16, 0),
        lambda m: m.tape("ABSENT"),
        lambda m: setattr(m, "breakpoints", [6 * 8192]),
        lambda m: [m.push(0) for _ in range(17)],
    ],
)
def test_misuse_is_refused(misuse):
    with pytest.raises(InputError):
        misuse(load(""))
