"""Corners of the Revised Report, among them all those where the Kidsgrove compiler goes wrong."""

import pytest

from tests.kdf9.algol.running import output

CASES = {
    "a formal procedure passed on": (
        """real procedure twice(f, x); value x; real procedure f; real x; twice := f(f(x));
        real procedure on(g, x); real procedure g; real x; on := twice(g, twice(g, x));
        integer procedure next(n); value n; integer n; next := n + 1;
        print(on(next, 1))""",
        "5",
    ),
    "standard functions as parameters": (
        """procedure try(f, x); real procedure f; real x; print(f(x));
        try(sqrt, 16); try(abs, -2.5); try(entier, -2.5); try(sign, -7); try(exp, 0)""",
        "4 2.5 -3 -1 1",
    ),
    "a library procedure as a parameter": (
        """procedure use(p); procedure p; p(1, "seen"); use(outstring)""",
        "seen",
    ),
    "one formal procedure, called in two ways": (
        """integer array a[1:2]; switch s := one, two;
        procedure fill(v, n, t); integer array v; integer n; switch t;
           begin n := v[2] := 7; goto t[2] end;
        procedure none; print(0);
        procedure call(p, many); procedure p; Boolean many;
           if many then p(a, a[1], s) else p;
        call(none, false); call(fill, true);
        one: print(1); two: print(a[1], a[2])""",
        "0 7 7",
    ),
    "a label of an older activation": (
        """procedure down(n, out); value n; integer n; label out;
           begin
              if n = 0 then goto out;
              down(n - 1, if n = 3 then here else out); print(-1);
              here: print(n)
           end;
        down(4, last); last:""",
        "3 -1 4",
    ),
    "a label by value is evaluated on entry": (
        """Boolean b; procedure p(l); value l; label l; begin b := false; goto l end;
        b := true; p(if b then one else two); one: print(1); two: print(2)""",
        "1 2",
    ),
    "a jump out of a function leaves its caller's caller intact": (
        """integer procedure risky(n); value n; integer n;
           begin integer procedure out; goto caught;
              risky := 1 + (2 + out);
              caught: risky := n
           end;
        integer procedure sum(n); value n; integer n;
           sum := if n = 0 then 0 else risky(n) + n + sum(n - 1);
        print(sum(3))""",
        "12",
    ),
    "a switch is evaluated where it is declared": (
        """integer k; switch s := if k = 1 then one else two;
        procedure p; begin integer k; k := 1; goto s[1] end;
        k := 2; p; one: print(1); two: print(2)""",
        "2",
    ),
    "an undefined switch designator goes nowhere": (
        "switch s := l; goto s[0]; print(1); goto s[2]; print(2); goto (s[1]); print(3); l:",
        "1 2",
    ),
    "labels in a loop, named by a switch and a procedure outside it": (
        """integer i; switch s := one, two; procedure skip; goto next;
        for i := 1, 2 do begin goto s[i]; one: print(1); skip; two: print(2); next: end""",
        "1 2",
    ),
    "two loops with the same label": (
        """integer i;
        for i := 1, 2 do begin if i = 1 then goto next; print(i); next: end;
        for i := 3, 4 do begin if i = 4 then goto next; print(i); next: end""",
        "2 3",
    ),
    "numeric labels": (
        """procedure p(l); label l; goto l;
        goto 10; print(0); 010: print(1); p(20); print(0); 20: print(2)""",
        "1 2",
    ),
    "rounding": (
        """integer i; real x;
        for x := 0.75, 0.5, 0.49, 0, -0.5, -0.51, -1, 1.5, -1.5, 1e-30, 1e14 do
           begin i := x; print(i) end""",
        "1 1 0 0 0 -1 -1 2 -1 0 100000000000000",
    ),
    "entier": (
        "real x; for x := 0.99, 0, -1e-30, -1, -1.01, 2, 1e13 do print(entier(x))",
        "0 0 -1 -1 -2 2 10000000000000",
    ),
    "integer powers are exact and can be divided": (
        """integer n, i; n := 29; i := 3 ^ n - 1; print(i, 3 ^ n % 3 ^ (n - 1));
        print((if n > 0 then 2 ^ (n - 26) else 1) % 3); i := -i; i := abs(i); print(i)""",
        "68630377364882 3 2 68630377364882",
    ),
    "a negative power of an integer is real": (
        "integer n, i; n := -2; i := 2 ^ n * 100; print(i, 2 ^ n, 2 ^ (-1))",
        "25 0.25 0.5",
    ),
    "a conditional expression of mixed type": ("print(if true then 1 else 2.5, 7 / 2)", "1 3.5"),
    "a name parameter of the other type": (
        """integer i; real x; integer array a[1:1];
        procedure r(y); real y; y := y + 0.75; procedure n(k); integer k; k := k + 1;
        procedure on(z); real z; n(z);
        i := a[1] := 1; x := 1.25; r(i); r(a[1]); n(x); print(i, a[1], x); on(i); print(i)""",
        "2 2 2 3",
    ),
    "an array by value is converted": (
        """integer array a[0:1]; array b[1:1]; integer k;
        real procedure half(v); value v; array v; begin v[1] := v[1] / 2; half := v[1] end;
        integer procedure whole(v); value v; integer array v; whole := v[1];
        a[1] := 5; b[1] := 2.5; print(half(a), a[1], whole(b));
        for k := 1 step 1 until 20000 do b[1] := half(a)""",
        "2.5 5 3",
    ),
    "the step is evaluated twice a turn": (
        """integer i, n; integer procedure one; begin n := n + 1; one := 1 end;
        n := 0; for i := 1 step one until 3 do ; print(n, i)""",
        "7 4",
    ),
    "a subscripted controlled variable": (
        """integer k; integer array a[1:2]; k := 1; a[2] := 2;
        for a[k] := 1 step 1 until 3 do begin print(a[k]); k := 2 end""",
        "1 3",
    ),
    "subscripts on the left come first": (
        """integer i; integer array a[1:2];
        integer procedure f; begin i := 2; f := 9 end;
        i := 1; a[i] := f; print(a[1], a[2]); i := 1; i := a[i] := 2; print(a[1], a[2])""",
        "9 0 2 0",
    ),
    "both operands of and are evaluated": (
        """Boolean procedure noisy; begin print(1); noisy := true end;
        if false and noisy then print(0); if true or noisy then print(2)""",
        "1 1 2",
    ),
    "a guard protects a subscript": (
        "array a[1:2]; integer i; i := 3; print(if i <= 2 and a[i] = 0 then 1 else 0)",
        "0",
    ),
    "extremes can be compared": (
        """real x; integer i; x := maxreal; i := maxint;
        if x > -x and -x < x and i > -i and -i != i then print(1)""",
        "1",
    ),
    "own arrays keep what their old and new bounds share": (
        """procedure p(low, high); value low, high; integer low, high;
           begin own integer array a, b[low:high, 1:2]; integer i;
              for i := low step 1 until high do
                 begin a[i, 2] := a[i, 2] + 1; b[i, 1] := b[i, 1] + i end;
              print(a[low, 2], a[high, 2], b[2, 1])
           end;
        p(1, 2); p(1, 2); p(2, 4); p(-1, 3)""",
        "1 1 2 2 2 4 3 1 6 1 2 8",
    ),
    "a growing own array uses its old space": (
        """integer n; for n := 1000 step 1000 until 12000 do
           begin own integer array a[1:n]; a[n] := n; if n = 12000 then print(a[1000]) end""",
        "1000",
    ),
    "bounds belong to the block outside": (
        "integer n; n := 2; begin integer n; array a[1:n]; n := 9; a[2] := 1; print(a[2]) end",
        "1",
    ),
    "far bounds and empty arrays": (
        """integer array a[1000000000:1000000001, -70000:-69999], none[1:0];
        a[1000000001, -69999] := 5; print(a[1000000001, -69999], a[1000000000, -70000])""",
        "5 0",
    ),
    "a local array beside a for list": (
        """procedure p; begin integer array a[1:3]; integer i;
           for i := 1, 2 step 1 until 3 do a[i] := i; for i := 1, 2, 3 do print(a[i]) end; p""",
        "1 2 3",
    ),
    "a for list in a recursive procedure": (
        """procedure p(n); value n; integer n;
           begin integer i; for i := 1, 2 do if n > 0 then p(n - 1) else print(i) end; p(1)""",
        "1 2 1 2",
    ),
    "a procedure re-entered through its own parameter": (
        """integer i, j; integer procedure sum(k, n, term); value n; integer k, n, term;
           begin integer s; s := 0; for k := 1 step 1 until n do s := s + term; sum := s end;
        print(sum(i, 3, sum(j, i, i * j)))""",
        "25",
    ),
    "library names can be declared afresh": (
        "integer sin; real procedure sqrt(x); real x; sqrt := x; sin := 4; print(sqrt(sin))",
        "4",
    ),
    "a parameter that aliases an array in a loop": (
        """integer array c[1:1], a[1:3]; integer i;
        procedure p(v); integer array v;
           for i := 1 step 1 until 3 do begin v[1] := i; a[c[1]] := i end;
        p(c); print(a[1], a[2], a[3])""",
        "1 2 3",
    ),
    "elements that only some turns of a loop may touch": (
        """integer array a[1:3]; integer i;
        for i := -2 step 1 until 9 do if i >= 1 and i <= 3 then a[i] := i;
        for i := 9 step -1 until -2 do if i >= 1 and i <= 3 then print(a[i])""",
        "3 2 1",
    ),
    "a code body with a name parameter that uses everything": (
        """integer array a[1:3]; integer i;
        integer procedure total; begin integer s; s := 0;
           for i := 1 step 1 until 3 do s := s + a[i]; total := s end;
        integer procedure body(x); integer x;
           KDF9 4/2/1/0; SET 100; SET 20; =C5; JS1; 'EXIT'; 1; {x}; +; C5; +; EXIT 1; ALGOL;
        a[2] := 3; print(1000 + body(total))""",
        "1123",
    ),
    "a code body that leaves rubbish in the nest": (
        """integer i; integer procedure untidy; KDF9 1/0/0/0; ZERO; SET 2; !EXIT; ALGOL;
        for i := 1 step 1 until 20 do untidy; print(1 + untidy)""",
        "3",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    body, expected = CASES[name]
    assert output(f"begin {body} end") == expected


def test_man_or_boy():
    source = """begin
        real procedure A(k, x1, x2, x3, x4, x5); value k; integer k; real x1, x2, x3, x4, x5;
           begin
              real procedure B; begin k := k - 1; B := A := A(k, B, x1, x2, x3, x4) end;
              if k <= 0 then A := x4 + x5 else B
           end;
        outreal(1, A(10, 1, -1, -1, 1, 0)); outreal(1, A(12, 1, -1, -1, 1, 0))
    end"""
    assert output(source) == "-67 -291"


def test_a_chain_of_procedures_longer_than_the_jump_nest():
    chain = "".join(f"procedure p{n}; p{n + 1};" for n in range(60))
    assert output(f"begin {chain} procedure p60; print(2 ^ 0.5 > 1.4); p0 end") == "true"


def test_more_parameters_than_the_nest_holds():
    names = ", ".join(f"x{n}" for n in range(40))
    call = f"f({', '.join(map(str, range(40)))})"
    source = f"""begin
        integer procedure f({names}); value {names}; integer {names}; f := x0 + 2 * x20 + x39;
        procedure g(p); integer procedure p; print(p{call[1:]});
        print({call.replace("20", call)}); g(f)
    end"""
    assert output(source) == "197 79"
