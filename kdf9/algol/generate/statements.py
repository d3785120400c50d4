"""Code for statements. The nest is empty between one and the next.

Arrays are made on the stack, so each block that has any notes the new top in its frame. Leaving the
block, by its end or by a jump, puts back the top that was noted outside it.
"""

from collections.abc import Callable, Hashable

from kdf9.algol import tree
from kdf9.algol.generate import walkers
from kdf9.algol.generate.arrays import bound_offset, dope_cell
from kdf9.algol.generate.expressions import ExpressionWriter
from kdf9.algol.generate.frames import Cell, is_local
from kdf9.algol.generate.module import Haste, Module
from kdf9.algol.generate.routines import Mark, Routine
from kdf9.algol.syntax import Type
from kdf9.algol.tree import Effect, Element, Expression, Label, Variable


class StatementWriter(ExpressionWriter):
    def __init__(self, module: Module, routine: Routine, depth: int = 0) -> None:
        super().__init__(module, routine, depth)
        self.top: Cell | None = None
        """Where the top of the stack is noted for the block in hand."""
        self._labels: dict[Label, tuple[Mark, Cell | None]] = {}

    def statement(self, node: tree.Statement | None) -> None:
        if node is None:
            return
        self.at(node.position)
        match node:
            case tree.Assignment():
                self._assign(node)
            case tree.Evaluation():
                self.push(node.call)
                self.test_overflow()
                if node.call.type:
                    self.emit("ERASE")
            case tree.Jump():
                self._go_to(node)
            case tree.Conditional():
                self._conditional(node)
            case tree.Loop():
                self._loop(node)
            case tree.Labelled():
                self._labelled(node)
            case tree.Block():
                self._block(node)
        assert self.depth == 0, "a statement has left something in the nest"

    # Assignment (section 4.2.3): first the subscripts on the left, then the value

    def _assign(self, node: tree.Assignment) -> None:
        targets, value = node.targets, node.value
        if len(targets) > 1:
            self._assign_many(node)
            return
        target = targets[0]
        if isinstance(target, tree.Word):
            self._push_result(node)
            self.store(target.variable)
        elif isinstance(target, Element) and self._is_update(target, value):
            self.push_address(target)
            self.emit("Y0M3")
            self.finish_operation(value)
            self.at(node.position)
            self.test_overflow()
            self.emit("REV")
            self.store_at_address(target)
        elif isinstance(target, Element) and not target.effect and value.effect < Effect.ANY:
            self._push_result(node)
            self.access(target, "=")
            self.test_overflow()
        else:
            self.push_address(target)
            self._push_result(node)
            self.emit("REV")
            self.store_at_address(target)

    def _is_update(self, target: Element, value: Expression) -> bool:
        """Whether this is like `a[i] := a[i] + x`, where the element need be found only once."""
        if target.effect or target.size > walkers.SMALL or self.walkers.find(target):
            return False
        arithmetic = isinstance(value, tree.Operation) and value.operator in ("+", "-", "×", "/")
        return arithmetic and value.operands[0] == target

    def _assign_many(self, node: tree.Assignment) -> None:
        placed = [target for target in node.targets if not isinstance(target, tree.Word)]
        with self.temporaries(len(placed)) as cells:
            for target, cell in zip(placed, cells, strict=True):
                self.push_address(target)
                self.store(cell)
            self._push_result(node)
            addresses = iter(cells)
            for target in node.targets:
                if target is not node.targets[-1]:
                    self.emit("DUP")
                if isinstance(target, tree.Word):
                    self.store(target.variable)
                else:
                    self.fetch(next(addresses))
                    self.store_at_address(target)

    def _push_result(self, node: tree.Assignment) -> None:
        self.push(node.value)
        self.at(node.position)
        self.test_overflow()

    def store_at_address(self, target: Expression) -> None:
        """Store N2 at the address in N1."""
        if isinstance(target, tree.ByName) and target.type is not Type.BOOLEAN:
            self.runtime("store real" if target.type is Type.REAL else "store integer")
        else:
            self.emit("=M3", "=Y0M3")

    # Jumps and conditions

    def _go_to(self, node: tree.Jump) -> None:
        if is_local(node, self.procedure) and isinstance(node.destination, tree.LabelValue):
            mark, top = self._labels[node.destination.label]
            self._cut_stack(top if top != self.top else None)
            self.jump(mark)
        else:
            self.push(node.destination)
            self.go_to_word()

    def go_to_word(self) -> None:
        """Go to the label in N1. An undefined switch designator goes nowhere (section 4.3.5)."""
        self.emit("DUP")
        self.branch(self.runtime_entry("go to"), "NEZ")
        self.emit("ERASE")

    def _labelled(self, node: tree.Labelled) -> None:
        mark = self._labels[node.label][0]
        self.place(mark)
        if node.label in self.frames.remote_labels:
            with self.aside(self.module.landing(node.label)):
                self._cut_stack(self.top)
                if not self.frames[self.procedure].dynamic:
                    self.fetch(self.frames.cell(self.procedure, "M1"))
                    self.emit("=M1")
                self.jump(mark)
        self.statement(node.statement)

    def _conditional(self, node: tree.Conditional) -> None:
        second, end = self.mark(), self.mark()
        then = node.then
        if then is None and node.otherwise:
            opposite = tree.Operation(Type.BOOLEAN, "not", operands=(node.condition,))
            self._conditional(tree.Conditional(node.position, opposite, node.otherwise, None))
            return
        if isinstance(then, tree.Jump) and isinstance(then.destination, tree.LabelValue):
            mark, top = self._labels.get(then.destination.label, (None, None))
            if mark and top == self.top and not node.otherwise:
                self.jump_if(node.condition, True, mark)
                return
        self.jump_if(node.condition, False, second)
        with self.walkers.perhaps():
            self.statement(then)
        if node.otherwise:
            self.jump(end)
        self.place(second)
        with self.walkers.perhaps():
            self.statement(node.otherwise)
        self.place(end)

    # For statements (section 4.6)

    def _loop(self, node: tree.Loop) -> None:
        if len(node.elements) > 1:
            self._loop_over_list(node)
            return
        planned = walkers.plan(node) if self.haste >= Haste.WALKERS else walkers.Walkers()
        planned.reset(self)

        def body() -> None:
            self.walkers = planned
            self.statement(node.body)
            self.at(node.position)
            planned.advance(self)
            self.walkers = walkers.Walkers()

        self._for_element(node.elements[0], body)

    def _loop_over_list(self, node: tree.Loop) -> None:
        """The body is written once, and a word in the frame says where to go on from it."""
        start, end = self.mark(), self.mark()
        with self.temporaries(1) as (way_back,):

            def body() -> None:
                back = self.mark()
                self.emit(f"SETAR{back.name(self.routine)}")
                self.store(way_back)
                self.jump(start)
                self.place(back)

            for element in node.elements:
                self._for_element(element, body)
            self.jump(end)
            self.place(start)
            self.statement(node.body)
            self.at(node.position)
            self.fetch(way_back)
            self.emit("=LINK")
            self.leave("EXIT")
        self.place(end)

    def _for_element(self, node: tree.ForElement, body: Callable[[], None]) -> None:
        if not node.test:
            self.statement(node.first)
            body()
            return
        turn, test = self.mark(), self.mark()
        if node.advance:
            self.statement(node.first)
        self.jump(test)
        self.place(turn)
        body()
        self.statement(node.advance)
        self.place(test)
        if not node.advance:
            self.statement(node.first)
        self.at(node.position)
        self.jump_if(node.test, True, turn)

    # Blocks

    def _block(self, node: tree.Block) -> None:
        outer_scope, outer_top = self.scope, self.top
        for shape in node.shapes:
            self.make_arrays(shape)
        if any(not shape.own for shape in node.shapes):
            self.note_top(("top", node.scope))
        if node.scope:
            self.scope = node.scope
            for entity in node.scope.names.values():
                if isinstance(entity, Label):
                    self._labels[entity] = self.mark(), self.top
                elif isinstance(entity, Variable):
                    self.cell(entity)
        for statement in node.statements:
            self.statement(statement)
        if node.scope:
            self.at(node.end)
        if self.top != outer_top and self.reachable:
            self._cut_stack(outer_top)
        self.scope, self.top = outer_scope, outer_top

    def make_arrays(self, shape: tree.Shape) -> None:
        dope, subscripts = dope_cell(self.frames, shape), len(shape.bounds)
        self.at(shape.position)
        for place, pair in enumerate(shape.bounds):
            for upper, bound in enumerate(pair):
                self.push(bound)
                self.test_overflow()
                self.store(dope + bound_offset(subscripts, place, bool(upper)))
        self.address(dope)
        self.integer(subscripts)
        self.runtime("complete dope")
        for array in shape.arrays:
            if shape.own:
                self.fetch(array)
            self.address(dope)
            self.runtime("own array" if shape.own else "new array")
            self.store(array)

    def note_top(self, use: Hashable) -> None:
        self.top = self.frames.cell(self.procedure, use)
        self.emit("M2")
        self.store(self.top)

    def _cut_stack(self, top: Cell | None) -> None:
        if top:
            self.fetch(top)
            self.emit("=M2")
