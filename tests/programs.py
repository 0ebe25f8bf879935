"""Random well-formed documents, each with the value that it must have, computed here in Python."""

import functools
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Environment = dict[str, Any]
Scope = dict[str, str]  # The type of each visible name.
TYPES = ["int", "bool", "string", "list"]


class Fault(Exception):
    """The document must fail."""


@dataclass(frozen=True)
class Expression:
    text: str
    value: Callable[[Environment], Any]


def checked(number: int) -> int:
    if not -(1 << 63) <= number < 1 << 63:
        raise Fault
    return number


def quotient(a: int, b: int) -> int:
    if b == 0:
        raise Fault
    return checked(abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1))


def element(items: list[int], index: int) -> int:
    if not 0 <= index < len(items):
        raise Fault
    return items[index]


def total(items: list[int]) -> int:
    return functools.reduce(lambda a, b: checked(a + b), items, 0)


# For each type: a template, the types of its operands, which are all evaluated, and its meaning.
STRICT: dict[str, list[tuple[str, str, Callable[..., Any]]]] = {
    "int": [
        ("({} + {})", "int int", lambda a, b: checked(a + b)),
        ("({} - {})", "int int", lambda a, b: checked(a - b)),
        ("({} * {})", "int int", lambda a, b: checked(a * b)),
        ("({} / 3)", "int", lambda a: quotient(a, 3)),
        ("({} % 7)", "int", lambda a: a - quotient(a, 7) * 7),
        ("(-({}))", "int", lambda a: checked(-a)),
        ("max({}, {})", "int int", max),
        ("len({})", "list", len),
        ("len({})", "string", len),
        ("sum({})", "list", total),
        ("index_of({}, {})", "list int", lambda items, a: items.index(a) if a in items else -1),
        ("({{a: {}, b: {}}}).b", "list int", lambda _, b: b),
        ("[{}, {}][0]", "int string", lambda a, _: a),
    ],
    "bool": [
        ("({} < {})", "int int", lambda a, b: a < b),
        ("({} >= {})", "int int", lambda a, b: a >= b),
        ("({} == {})", "int int", lambda a, b: a == b),
        ("({} != {})", "list list", lambda a, b: a != b),
        ("({} < {})", "string string", lambda a, b: a < b),
        ("(!{})", "bool", lambda a: not a),
        ("contains({}, {})", "list int", lambda items, a: a in items),
    ],
    "string": [
        ("({} + {})", "string string", lambda a, b: a + b),
        ('"<${{{}}}:${{{}}}>"', "int string", lambda a, b: f"<{a}:{b}>"),
        ("upper({})", "string", str.upper),
        ("to_string({})", "int", str),
        ('join(map({}, to_string), "-")', "list", lambda items: "-".join(map(str, items))),
    ],
    "list": [
        ("[{}, {}]", "int int", lambda a, b: [a, b]),
        ("({} + {})", "list list", lambda a, b: a + b),
        ("concat({}, [{}])", "list int", lambda items, a: [*items, a]),
        ("range(0, {} % 5)", "int", lambda a: list(range(a - quotient(a, 5) * 5))),
        ("reverse({})", "list", lambda items: items[::-1]),
        ("sort({})", "list", sorted),
        ("distinct({})", "list", lambda items: list(dict.fromkeys(items))),
    ],
}
RISKY = [("({} / {})", "int int", quotient), ("{}[{}]", "list int", element),
         ("({} * 4611686018427387904)", "int", lambda a: checked(a << 62))]
# For each type: a builtin, the type of its lambda's result, and its meaning.
HIGHER_ORDER: dict[str, list[tuple[str, str, Callable[..., Any]]]] = {
    "int": [("count", "bool", lambda items, f: sum([f(x) for x in items]))],
    "bool": [("every", "bool", lambda items, f: all(map(f, items))),
             ("some", "bool", lambda items, f: any(map(f, items)))],
    "list": [("map", "int", lambda items, f: [f(x) for x in items]),
             ("filter", "bool", lambda items, f: [x for x in items if f(x)]),
             ("sort_by", "int", lambda items, f: sorted(items, key=f))],
}
MOST_CHARACTERS = 5_000


class TooLarge(Exception):
    """Doubling within a fold has run away; the generator draws again."""


def bounded(value: Any) -> Any:
    if isinstance(value, (str, list)) and len(value) > MOST_CHARACTERS:
        raise TooLarge
    return value


class Expressions:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.names_made = 0

    def name(self, stem: str) -> str:
        self.names_made += 1
        return f"{stem}{self.names_made}"

    def make(self, type_: str, scope: Scope, depth: int = 4) -> Expression:
        if depth == 0 or self.rng.random() < 0.12:
            return self.leaf(type_, scope)
        forms = [self.strict] * 5 + [self.choice, self.fold, self.call]
        forms += [self.higher_order] * 3 * (type_ in HIGHER_ORDER) + [self.logic] * 2 * (type_ == "bool")
        return self.rng.choice(forms)(type_, scope, depth - 1)

    def leaf(self, type_: str, scope: Scope) -> Expression:
        names = [name for name, its_type in scope.items() if its_type == type_]
        functions = [name for name, its_type in scope.items() if its_type == "function"]
        if type_ == "int" and functions and self.rng.random() < 0.15:
            function, argument = self.rng.choice(functions), self.leaf("int", scope)
            return Expression(f"{function}({argument.text})", lambda env: env[function](argument.value(env)))
        if names and self.rng.random() < 0.7:
            name = self.rng.choice(names[-4:] if self.rng.random() < 0.6 else names)
            return Expression(name, lambda env: env[name])
        value = {"int": self.rng.randrange(-3, 12), "bool": self.rng.random() < 0.5,
                 "string": self.rng.choice(["", "a", "é", "a longer piece of text"]),
                 "list": [self.rng.randrange(9) for _ in range(self.rng.randrange(5))]}[type_]
        return Expression(f'"{value}"' if type_ == "string" else str(value).lower(), lambda _: value)

    def strict(self, type_: str, scope: Scope, depth: int) -> Expression:
        is_risky = type_ == "int" and self.rng.random() < 0.01
        template, types, meaning = self.rng.choice(RISKY if is_risky else STRICT[type_])
        operands = [self.make(each, scope, depth) for each in types.split()]
        return Expression(template.format(*(operand.text for operand in operands)),
                          lambda env: bounded(meaning(*[operand.value(env) for operand in operands])))

    def logic(self, _: str, scope: Scope, depth: int) -> Expression:
        a, b = self.make("bool", scope, depth), self.make("bool", scope, depth)
        if self.rng.random() < 0.5:
            return Expression(f"({a.text} && {b.text})", lambda env: a.value(env) and b.value(env))
        return Expression(f"({a.text} || {b.text})", lambda env: a.value(env) or b.value(env))

    def choice(self, type_: str, scope: Scope, depth: int) -> Expression:
        test, yes, no = (self.make(each, scope, depth) for each in ("bool", type_, type_))
        template = self.rng.choice(["({} ? {} : {})", "(if {} {{ {} }} else {{ {} }})"])
        return Expression(template.format(test.text, yes.text, no.text),
                          lambda env: (yes if test.value(env) else no).value(env))

    def higher_order(self, type_: str, scope: Scope, depth: int) -> Expression:
        builtin, result, meaning = self.rng.choice(HIGHER_ORDER[type_])
        x, items = self.name("x"), self.make("list", scope, depth)
        body = self.make(result, scope | {x: "int"}, depth)
        return Expression(f"{builtin}({items.text}, {x} => {body.text})",
                          lambda env: meaning(items.value(env), lambda item: body.value(env | {x: item})))

    def fold(self, type_: str, scope: Scope, depth: int) -> Expression:
        acc, x = self.name("acc"), self.name("x")
        items, first = self.make("list", scope, depth), self.make(type_, scope, depth)
        body = self.make(type_, scope | {acc: type_, x: "int"}, depth)
        return Expression(
            f"reduce({items.text}, {first.text}, ({acc}, {x}) => {body.text})",
            lambda env: functools.reduce(lambda so_far, item: body.value(env | {acc: so_far, x: item}),
                                         items.value(env), first.value(env)))

    def call(self, type_: str, scope: Scope, depth: int) -> Expression:
        """A lambda with a `let`, which is evaluated even if nothing reads it."""
        x, local, x_type, local_type = self.name("x"), self.name("t"), *self.rng.choices(TYPES, k=2)
        argument, bound = self.make(x_type, scope, depth), self.make(local_type, scope | {x: x_type}, depth)
        body = self.make(type_, scope | {x: x_type, local: local_type}, depth)

        def value(env: Environment) -> Any:
            inner = env | {x: argument.value(env)}
            return body.value(inner | {local: bound.value(inner)})

        return Expression(f"({x} => {{\nlet {local} = {bound.text}\n({body.text})\n}})({argument.text})", value)


class Document:
    """Top-level declarations, which may stand in any order. `output` is None if the document must fail."""

    def __init__(self, rng: random.Random) -> None:
        self.rng, self.expressions = rng, Expressions(rng)
        self.declarations: list[str] = []
        self.scope: Scope = {}
        self.env: Environment = {}
        self.values: dict[str, Any] = {}
        try:
            for _ in range(rng.randrange(4, 14)):
                rng.choice([self.binding] * 4 + [self.function, self.fragments, self.loop, self.branch])()
            self.output: dict[str, Any] | None = self.values
        except Fault:
            self.output = None

    def declare(self, type_: str, name: str, expression: Expression, is_output: bool = True) -> None:
        self.declarations.append(f"{'' if is_output else 'let '}{name} = {expression.text}")
        self.scope[name], self.env[name] = type_, expression.value(self.env)
        if is_output:
            self.values[name] = self.env[name]

    def binding(self) -> None:
        type_ = self.rng.choice(TYPES)
        self.declare(type_, self.expressions.name("v"), self.expressions.make(type_, self.scope),
                     is_output=self.rng.random() < 0.7)

    def function(self) -> None:
        x = self.expressions.name("x")
        body = self.expressions.make("int", self.scope | {x: "int"}, 3)
        lambda_ = Expression(f"{x} => {body.text}", lambda env: lambda given: body.value(env | {x: given}))
        self.declare("function", self.expressions.name("f"), lambda_, is_output=False)

    def body(self, scope: Scope) -> tuple[list[str], Callable[[Environment], dict[str, Any]]]:
        """Attributes that read each other. The last, `size`, is an int."""
        attributes = {}
        for name, type_ in (("first", self.rng.choice(TYPES)), ("second", self.rng.choice(TYPES)), ("size", "int")):
            attributes[name] = self.expressions.make(type_, scope, 3)
            scope = scope | {name: type_}

        def value(env: Environment) -> dict[str, Any]:
            block: dict[str, Any] = {}
            for name, expression in attributes.items():
                block[name] = expression.value(env | block)
            return block

        return self.rng.sample([f"{name} = {each.text}\n" for name, each in attributes.items()], 3), value

    def fragments(self) -> None:
        kind, (lines, value) = self.expressions.name("kind"), self.body(self.scope)
        self.declarations += [f"partial {kind} one {{\n{line}}}" for line in lines]
        self.values[kind] = {"one": value(self.env)}
        path = self.rng.choice([f"{kind}.one.size", f"ref({kind}#one).size"])
        self.declare("int", self.expressions.name("v"), Expression(path, lambda _: self.values[kind]["one"]["size"]))

    def loop(self) -> None:
        kind, x, i = (self.expressions.name(stem) for stem in ("kind", "x", "i"))
        items = self.expressions.make("list", self.scope, 2)
        lines, value = self.body(self.scope | {x: "int", i: "int"})
        made = f"{kind} n${{{i}}} {{\n{''.join(lines)}}}"
        if self.rng.random() < 0.5:
            self.declarations.append(f"macro make_{kind}({x}, {i}) {{\n{made}\n}}")
            made = f"make_{kind}({x}, {i})"
        self.declarations.append(f"for {x}, {i} in {items.text} {{\n{made}\n}}")
        blocks = {f"n{index}": value(self.env | {x: item, i: index}) for index,
                  item in enumerate(items.value(self.env))}
        self.values |= {kind: blocks} if blocks else {}
        sizes, key = [block["size"] for block in blocks.values()], self.expressions.leaf("int", self.scope)
        self.declare("list", self.expressions.name("v"), self.rng.choice([
            Expression(f"query({kind} | .size)", lambda _: sizes),
            Expression(f"query({kind} | .size == {key.text} | .size)",
                       lambda env: [size for size in sizes if size == key.value(env)]),
        ]))

    def branch(self) -> None:
        name, type_ = self.expressions.name("v"), self.rng.choice(TYPES)
        test, yes, no = (self.expressions.make(each, self.scope, 3) for each in ("bool", type_, type_))
        self.declarations.append(f"if {test.text} {{\n{name} = {yes.text}\n}} else {{\n{name} = {no.text}\n}}")
        self.scope[name] = type_
        self.values[name] = self.env[name] = (yes if test.value(self.env) else no).value(self.env)


def random_document(rng: random.Random) -> Document:
    while True:
        try:
            return Document(rng)
        except TooLarge:
            continue
