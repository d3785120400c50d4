"""Random ALGOL programs, each with its meaning.

Every phrase is made as a pair: its text, and a Python function that obeys it in an environment,
following the Revised Report. Nothing of the compiler is used. An environment maps each identifier
to a Cell, an Array, a function, or the exception that stands for a jump to a label.
"""

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from kdf9.machine.words import from_float, to_float

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}
LOGICAL = {"and": operator.and_, "or": operator.or_, "imp": operator.le, "eqv": operator.eq}


class Failure(Exception):
    """The program fails here."""


class Undecided(Exception):
    """The program runs too long, or may either fail or go on."""


class Jump(Exception):
    """One instance for each activation of a label."""


def convert(value, type_):
    """A value as the machine would hold it: integers are int, and reals Fraction."""
    if type_ == "Boolean":
        return value
    if type_ == "integer":
        whole = math.floor(value + Fraction(1, 2))
        if not -(2**47) <= whole < 2**47:
            raise Failure
        return whole
    if 0 < abs(value) < 1e-20:
        raise Undecided
    try:
        return Fraction(to_float(from_float(Fraction(value))))
    except OverflowError:
        raise Failure from None


def sign(value):
    return (value > 0) - (value < 0)


def arithmetic(symbol, left, right):
    if symbol in "/%" and right == 0:
        raise Failure
    if symbol == "%":
        return math.trunc(Fraction(left, right))
    if symbol != "/" and isinstance(left, int) and isinstance(right, int):
        return convert(ARITHMETIC[symbol](left, right), "integer")
    function = ARITHMETIC.get(symbol, operator.truediv)
    return convert(function(convert(left, "real"), convert(right, "real")), "real")


def compare(symbol, left, right):
    if not (isinstance(left, int) and isinstance(right, int)):
        left, right = convert(left, "real"), convert(right, "real")
    return RELATIONS[symbol](left, right)


@dataclass
class Cell:
    type: str
    value: object = 0

    def get(self):
        return self.value

    def place(self):
        return self

    def set(self, value):
        self.value = convert(value, self.type)


@dataclass
class ByName:
    type: str
    actual: object
    environment: dict

    def get(self):
        return convert(self.actual.run(self.environment), self.type)

    def place(self):
        if not self.actual.place:
            raise Failure
        return self.actual.place(self.environment)


@dataclass
class Phrase:
    text: str
    run: object
    place: object = None
    type: str = ""


@dataclass
class Name:
    text: str
    form: str
    type: str = ""
    shape: object = None
    """An array's number of subscripts, or a procedure's formals."""
    by_value: bool = False


class Author:
    def __init__(self, random):
        self.random, self.count, self.budget = random, 0, 45
        self.printed, self.steps = [], 0

    def program(self):
        body = self.block([], 0)
        self.text = f"begin integer fuel; fuel := 25;\n{body.text}\nend"
        self.body = body
        return self.text

    def evaluate(self):
        """What the program prints, and whether it then fails."""
        try:
            self.body.run({"fuel": Cell("integer", 25)})
        except Failure:
            return self.printed, True
        return self.printed, False

    def chance(self, percent):
        return self.random.randrange(100) >= 100 - percent

    def fresh(self, form, type_="", shape=None):
        self.count += 1
        return Name(f"{form[0]}{self.count}", form, type_, shape)

    def pick(self, names, form, types=None):
        found = [n for n in names if n.form == form and (types is None or n.type in types)]
        return self.random.choice(found[-4:] if self.chance(50) else found) if found else None

    def any_type(self):
        return self.random.choice(["integer", "integer", "integer", "real", "Boolean"])

    def tick(self):
        self.steps += 1
        if self.steps > 3000:
            raise Undecided

    # Expressions

    def constant(self, type_, low=-3, high=9):
        number = self.random.randint(low, high)
        if type_ == "Boolean":
            return Phrase(["false", "true"][number % 2], lambda _: bool(number % 2), type=type_)
        value = number if type_ == "integer" else Fraction(number, 4)
        text = str(number) if type_ == "integer" else str(number / 4)
        return Phrase(f"({text})" if number < 0 else text, lambda _: value, type=type_)

    def subscript(self, names, depth):
        """Mostly a loop's counter or a small number, so that it is seldom out of bounds."""
        counters = [name for name in names if name.form == "counter"]
        if counters and self.chance(75):
            name = counters[-1] if self.chance(70) else self.random.choice(counters)
            shift = self.random.choice([0, 0, 0, 1, -1])
            text = f"{name.text} {shift:+}" if shift else name.text
            return Phrase(text, lambda e: arithmetic("+", e[name.text].get(), shift))
        if self.chance(88):
            return self.constant("integer", 1, 3)
        inner = self.expression(names, "integer", depth + 1)
        return Phrase(f"sign({inner.text}) + 2", lambda e: sign(inner.run(e)) + 2)

    def variable(self, names, type_, depth):
        array = self.pick(names, "array", [type_])
        if array and self.chance(50):
            subscripts = [self.subscript(names, depth) for _ in range(array.shape)]

            def place(e):
                key = tuple(each.run(e) for each in subscripts)
                if key not in e[array.text]:
                    raise Failure
                return e[array.text][key]

            text = f"{array.text}[{', '.join(each.text for each in subscripts)}]"
            return Phrase(text, lambda e: place(e).get(), place, type_)
        name = self.pick(names, "variable", [type_])
        return Phrase(
            name.text, lambda e: e[name.text].get(), lambda e: e[name.text].place(), type_
        )

    def number(self, names, depth):
        return self.expression(names, self.random.choice(["integer", "real"]), depth)

    def expression(self, names, type_, depth=0):
        choice = self.random.randrange(12 if depth < 3 else 5)
        if choice < 1:
            return self.constant(type_)
        if choice < 5:
            return self.variable(names, type_, depth)
        if choice == 5 and (procedure := self.pick(names, "procedure", [type_])):
            return self.call(names, procedure, depth + 1)
        if choice == 6:
            test = self.expression(names, "Boolean", depth + 1)
            one, other = (self.expression(names, type_, depth + 1) for _ in range(2))
            text = f"(if {test.text} then {one.text} else {other.text})"
            return Phrase(text, lambda e: (one if test.run(e) else other).run(e), type=type_)
        if type_ == "Boolean":
            return self.condition(names, depth + 1)
        if choice == 7:
            return self.function(names, type_, depth + 1)
        if choice == 8 and depth == 0:
            return self.deep_sum(names, type_)
        symbol = self.random.choice("++--*" + ("%" if type_ == "integer" else "/"))
        left = self.expression(names, type_, depth + 1)
        right = self.expression(names, self.random.choice(["integer", type_]), depth + 1)
        if symbol in "/%" and self.chance(90):
            right = self.constant("integer", 1, 8)
        return self.binary(symbol, left, right, type_)

    def binary(self, symbol, left, right, type_):
        text = f"({left.text} {symbol} {right.text})"
        return Phrase(text, lambda e: arithmetic(symbol, left.run(e), right.run(e)), type=type_)

    def deep_sum(self, names, type_):
        """Brackets to the right, so that every left operand waits in the nest."""
        total = self.expression(names, type_, 1)
        for _ in range(self.random.randint(5, 22)):
            total = self.binary("-", self.expression(names, type_, 3), total, type_)
        return total

    def function(self, names, type_, depth):
        x = self.number(names, depth)
        if type_ == "real":
            return Phrase(f"abs({x.text})", lambda e: convert(abs(x.run(e)), "real"), type=type_)
        name, function = self.random.choice([("entier", math.floor), ("sign", sign)])
        return Phrase(f"{name}({x.text})", lambda e: convert(function(x.run(e)), type_), type=type_)

    def condition(self, names, depth):
        if self.chance(55):
            symbol = self.random.choice(list(RELATIONS))
            x, y = self.number(names, depth), self.number(names, depth)
            text = f"({x.text} {symbol} {y.text})"
            return Phrase(text, lambda e: compare(symbol, x.run(e), y.run(e)), type="Boolean")
        symbol = self.random.choice([*LOGICAL, "not"])
        p, q = (self.expression(names, "Boolean", depth) for _ in range(2))
        if symbol == "not":
            return Phrase(f"(not {p.text})", lambda e: not p.run(e), type="Boolean")

        def run(e):
            left = p.run(e)
            try:
                return LOGICAL[symbol](left, q.run(e))
            except Failure:
                # An operand that cannot matter need not be evaluated.
                if LOGICAL[symbol](left, True) == LOGICAL[symbol](left, False):
                    raise Undecided from None
                raise

        return Phrase(f"({p.text} {symbol} {q.text})", run, type="Boolean")

    def destination(self, names):
        switch = self.pick(names, "switch")
        if switch and self.chance(40):
            index = self.constant("integer", 1, 2)
            return Phrase(f"{switch.text}[{index.text}]", lambda e: e[switch.text](index.run(e)))
        one, other = self.pick(names, "label").text, self.pick(names, "label").text
        if self.chance(70):
            return Phrase(one, lambda e: e[one]())
        test = self.expression(names, "Boolean", 2)
        text = f"(if {test.text} then {one} else {other})"
        return Phrase(text, lambda e: e[one if test.run(e) else other]())

    # Calls

    def call(self, names, procedure, depth):
        actuals = [self.actual(names, formal, depth) for formal in procedure.shape]
        if None in actuals:
            return self.constant(procedure.type)
        text = f"({', '.join(each.text for each in actuals)})" if actuals else ""
        return Phrase(
            procedure.text + text, lambda e: e[procedure.text](actuals, e), type=procedure.type
        )

    def actual(self, names, formal, depth):
        if formal.form == "label":
            return self.destination(names)
        if formal.form == "variable":
            other = formal.type != "Boolean" and self.chance(25)
            type_ = self.random.choice(["integer", "real"]) if other else formal.type
            if self.chance(50) and not formal.by_value:
                return self.variable(names, type_, depth)
            return self.expression(names, type_, depth + 1)
        if formal.form == "array":
            fitting = [n for n in names if n.shape == formal.shape and n.type == formal.type]
        else:
            fitting = [n for n in names if n.form == "procedure" and self.takes_a_number(n)]
        name = self.pick(fitting, formal.form)
        return name and Phrase(name.text, lambda e: e[name.text])

    def takes_a_number(self, procedure):
        formals = [(formal.form, formal.type != "Boolean") for formal in procedure.shape]
        return procedure.type != "Boolean" and formals == [("variable", True)]

    def formal(self):
        form = self.random.choice(["variable"] * 6 + ["array", "label", "procedure"])
        name = self.fresh(form, self.any_type())
        name.by_value = form != "procedure" and self.chance(50)
        if form == "array":
            name.type, name.shape = "integer", self.random.randint(1, 2)
        if form == "procedure":
            name.type, name.shape = "integer", [self.fresh("variable", "integer")]
        return name

    def bind(self, formal, actual, e):
        if formal.form == "variable":
            cell = ByName(formal.type, actual, e)
            return Cell(formal.type, cell.get()) if formal.by_value else cell
        if formal.form == "label":
            target = formal.by_value and actual.run(e)
            return lambda: target or actual.run(e)
        if formal.form == "procedure":
            return lambda actuals, caller: convert(actual.run(e)(actuals, caller), "integer")
        return actual.run(e)

    def procedure(self, names, depth):
        count = self.random.choice([0, 1, 1, 1, 2, 3, 4, 14])
        name = self.fresh("procedure", self.any_type(), [self.formal() for _ in range(count)])
        inside = [n for n in names if n.form != "counter"] + [name] * self.chance(50) + name.shape
        body = (
            self.block(inside, depth + 1) if self.chance(50) else self.statement(inside, depth + 1)
        )
        value, default = self.expression(inside, name.type, 1), self.constant(name.type)
        text = f"{name.type} procedure {name.text}"
        text += f"({', '.join(n.text for n in name.shape)}); " if count else "; "
        if values := [n.text for n in name.shape if n.by_value]:
            text += f"value {', '.join(values)}; "
        for n in name.shape:
            word = {"variable": n.type, "label": "label"}.get(n.form, f"{n.type} {n.form}")
            text += f"{word} {n.text}; "
        text += (
            f"\nif fuel <= 0 then {name.text} := {default.text} else begin fuel := fuel - 1;\n"
            f"{body.text};\n{name.text} := {value.text} end"
        )

        def declare(home):
            def obey(actuals, caller):
                self.tick()
                pairs = zip(name.shape, actuals, strict=True)
                e = home | {formal.text: self.bind(formal, each, caller) for formal, each in pairs}
                for n in name.shape:
                    if n.form == "array" and n.by_value:
                        e[n.text] = {key: Cell(c.type, c.value) for key, c in e[n.text].items()}
                if e["fuel"].value <= 0:
                    return default.run(e)
                e["fuel"].value -= 1
                body.run(e)
                return value.run(e)

            home[name.text] = obey

        return name, Phrase(text, declare)

    # Statements

    def statement(self, names, depth):
        self.budget -= 1
        choice = self.random.randrange(14 if depth < 5 and self.budget > 0 else 6)
        if choice < 3:
            return self.assignment(names)
        if choice < 6:
            return self.print(self.expression(names, self.any_type()))
        if choice < 9:
            return self.loop(names, depth)
        if choice == 9:
            return self.block(names, depth + 1)
        if choice == 10 and (procedure := self.pick(names, "procedure")):
            return self.print(self.call(names, procedure, 0))
        test = self.expression(names, "Boolean")
        if choice == 11:
            target = self.destination(names)

            def jump(e):
                if test.run(e):
                    raise target.run(e)

            return Phrase(f"if {test.text} then goto {target.text}", jump)
        one, other = self.statement(names, depth + 1), self.statement(names, depth + 1)
        text = f"if {test.text} then begin\n{one.text} end\nelse {other.text}"
        return Phrase(text, lambda e: (one if test.run(e) else other).run(e))

    def print(self, value):
        if value.type == "Boolean":
            text, shown = f"if {value.text} then 1 else 0", int
        elif value.type == "real":
            text, shown = f"{value.text} * 64", lambda x: convert(64 * x, "integer")
        else:
            text, shown = value.text, int
        return Phrase(f"outinteger(1, {text})", lambda e: self.printed.append(shown(value.run(e))))

    def assignment(self, names):
        type_ = self.any_type()
        targets = [self.variable(names, type_, 1) for _ in range(1 + self.chance(15))]
        value = self.expression(names, type_) if type_ == "Boolean" else self.number(names, 0)
        if type_ != "Boolean" and self.chance(30):
            value = self.binary("+", targets[0], value, type_)

        def run(e):
            places = [target.place(e) for target in targets]
            result = convert(value.run(e), type_)
            for place in places:
                place.set(result)

        return Phrase(" := ".join(each.text for each in [*targets, value]), run)

    def loop(self, names, depth):
        counter = self.fresh("counter", "integer")
        inside = [*names, counter]
        if self.chance(15):
            inside.append(Name(counter.text, "variable", "integer"))
        elements = [self.for_element(names, counter.text) for _ in range(1 + 2 * self.chance(15))]
        if self.chance(50):
            inside = [name for name in inside if name.form != "procedure"]
        body = [self.statement(inside, depth + 2) for _ in range(self.random.randint(1, 3))]

        def run(outer):
            e = outer | {counter.text: Cell("integer")}
            for element in elements:
                for _ in element.run(e):
                    self.tick()
                    for statement in body:
                        statement.run(e)

        heading = f"for {counter.text} := {', '.join(each.text for each in elements)} do"
        statements = ";\n".join(each.text for each in body)
        return Phrase(f"begin integer {counter.text}; {heading} begin\n{statements} end end", run)

    def for_element(self, names, name):
        low, high = self.random.randint(1, 2), self.random.choice([0, 2, 3, 3, 4, 4, 4, 6])
        step = self.random.choice([1, 1, 1, -1, 2])
        start, limit = (low, high) if step > 0 else (high, low)
        # An unknown step, so that its sign must be found on each turn.
        unknown = self.expression(names, "Boolean", 2) if self.chance(15) else None

        def next_step(e):
            if unknown:
                unknown.run(e)
            return step

        def steps(e):
            e[name].set(start)
            while (e[name].value - limit) * next_step(e) <= 0:
                yield
                e[name].set(e[name].value + next_step(e))

        text = f"(if {unknown.text} then {step} else {step})" if unknown else step
        return Phrase(f"{start} step {text} until {limit}", steps)

    def array(self):
        name = self.fresh("array", self.any_type(), self.random.choice([1, 1, 2, 2, 3]))
        bounds = [
            (self.random.randint(-1, 0), self.random.randint(4, 5)) for _ in range(name.shape)
        ]
        unknown = " + 0 * fuel" * self.chance(50)
        pairs = ", ".join(f"{low}{unknown}:{high}{unknown}" for low, high in bounds)

        def declare(e):
            keys = product(*(range(low, high + 1) for low, high in bounds))
            zero = {"integer": 0, "real": Fraction(0), "Boolean": False}[name.type]
            e[name.text] = {key: Cell(name.type, zero) for key in keys}

        return name, Phrase(f"{name.type} array {name.text}[{pairs}]", declare)

    def switch(self, names):
        name = self.fresh("switch")
        entries = [self.destination([n for n in names if n.form != "counter"]) for _ in range(2)]

        def declare(e):
            e[name.text] = lambda index: entries[index - 1].run(e)

        return name, Phrase(f"switch {name.text} := {entries[0].text}, {entries[1].text}", declare)

    def block(self, names, depth):
        self.budget -= 2
        label = self.fresh("label")
        variables = [self.fresh("variable", type_) for type_ in ("integer", "real", "Boolean")]
        values = [self.constant(name.type) for name in variables]
        names, declarations = [*names, *variables, label], []
        for _ in range(self.random.randint(0, 3) + 4 * (depth == 0)):
            if self.chance(50) or self.budget <= 0:
                name, declaration = self.array()
            elif self.chance(80):
                name, declaration = self.procedure(names, depth)
            else:
                name, declaration = self.switch(names)
            names = [*names, name]
            declarations.append(declaration)
        count = self.random.randint(1, 3) + 5 * (depth == 0)
        self.budget += 20 * (depth == 0)
        body = [self.statement(names, depth + 1) for _ in range(count)]
        last = self.print(self.expression(names, "integer", 3))

        def run(outer):
            here = Jump()
            e = outer | {label.text: lambda: here}
            for name, value in zip(variables, values, strict=True):
                e[name.text] = Cell(name.type, value.run(e))
            for declaration in declarations:
                declaration.run(e)
            try:
                for statement in body:
                    statement.run(e)
            except Jump as jump:
                if jump is not here:
                    raise
            last.run(e)

        lines = [f"{name.type} {name.text}" for name in variables]
        lines += [each.text for each in declarations]
        lines += [f"{n.text} := {value.text}" for n, value in zip(variables, values, strict=True)]
        lines += [*(each.text for each in body), f"{label.text}: {last.text}"]
        return Phrase("begin " + ";\n".join(lines) + " end", run)
