"""Reading a procedure body in Usercode, as the KDF9 ALGOL manual defines it (section 2.1).

Most of the text is left for the assembler. What is picked out here is the description, the word
symbol EXIT, and the orders that name a parameter between string quotes.
"""

import re

from kdf9.algol import syntax
from kdf9.algol.check.context import Context
from kdf9.algol.check.wording import a
from kdf9.algol.spellings import SIGNS, WORDS
from kdf9.algol.syntax import Form, Type
from kdf9.algol.tree import Code, CodeOrder, Procedure, Variable

_DESCRIPTION = re.compile(r"\s*(\d{1,4})\s*/\s*\d+\s*/\s*(\d{1,4})\s*/\s*(\d{1,4})\s*;")
_ITEM = re.compile(
    r"(?P<comment>\((?:[^()]|\([^()]*\))*\))|(?:[^;{\s]|\{[^{}]*\})(?:[^;{]|\{[^{}]*\})*"
)
_EXIT = re.compile("(?i)!EXIT|'EXIT'|_E_X_I_T|E\u0332X\u0332I\u0332T\u0332|𝐄𝐗𝐈𝐓")
_QUOTED = re.compile(r"(?s)(=|JS|J|FAIL[A-Z ]*)?\s*(?:\{|_\[|‘)(.*)(?:\}|_\]|’)")
_ALGOL_SIGN = re.compile(r"%|#|!=|<=|>=|_<|_>|[!'](?:div|ne|le|ge)'?")
_ACTIONS = {"": "fetch", "=": "store", "J": "jump", "JS": "call"}


def code_body(context: Context, node: syntax.Code) -> Code:
    description = _DESCRIPTION.match(node.text)
    if not description:
        raise context.error(
            node.position,
            "a code body starts with the nest cells, Q stores and jump-nest cells that it uses and"
            " its highest V store, as in 2/0/0/0;",
        )
    orders = [
        _order(context, item[0].strip(), node.position + item.start())
        for item in _ITEM.finditer(node.text, description.end())
        if not item["comment"]
    ]
    nest, jump_nest, v_stores = map(int, description.groups())
    return Code(nest, jump_nest, v_stores, orders)


def _usercode(text: str) -> str:
    """An order with the signs that ALGOL spells in its own way put back as the manual has them."""
    text = " ".join(text.split())
    if re.fullmatch(r"\* ?(D|F|DF|\+ ?F|\+[-+ C\d]*)?", text):
        return "×" + text[1:]
    if re.match(r"V[\d/ ]+= ?[PC]", text):
        return text
    return _ALGOL_SIGN.sub(lambda sign: SIGNS.get(sign[0]) or WORDS[sign[0].strip("!'")], text)


def _order(context: Context, text: str, position: int) -> CodeOrder:
    if _EXIT.fullmatch(text):
        return CodeOrder(position, "exit")
    quoted = _QUOTED.fullmatch(text)
    if not quoted:
        if re.fullmatch(r"(P\d+(V\d+)?|FINISH)", "".join(text.split())):
            raise context.error(position, "a code body is one routine, and cannot start another")
        return CodeOrder(position, "", _usercode(text))
    prefix, name = (quoted[1] or "").strip(), "".join(quoted[2].split())
    if context.in_library and prefix.startswith("FAIL"):
        return CodeOrder(position, prefix.lower(), " ".join(quoted[2].split()))
    action = _ACTIONS.get(prefix)
    subject = context.find(name) if context.in_library else context.scope.names.get(name)
    if action and context.in_library and isinstance(subject, Procedure):
        return CodeOrder(position, action, subject=subject)
    if not isinstance(subject, Variable) or action is None:
        message = f"'{name[:60]}' is not a parameter, and a code body can name nothing else"
        raise context.error(position, message)
    kind = subject.kind
    allowed = {
        "fetch": kind.form is not Form.PROCEDURE and kind.type is not Type.LABEL,
        "store": kind.form is Form.SIMPLE and kind.type not in (Type.LABEL, Type.STRING),
        "jump": kind.form is Form.SIMPLE and kind.type is Type.LABEL,
    }
    if not allowed.get(action):
        raise context.error(position, f"a code body cannot {action} '{name}', which is {a(kind)}")
    return CodeOrder(position, action, subject=subject)
