"""Random pipelines over mixed and faulty rows, at sizes around the edges of a batch. They have no expected value:
the plain code is the reference for what indexes, batches and remembered results must give."""

import random
from collections.abc import Sequence

SIZES = [0, 1, 23, 24, 25, 60, 300, 1023, 1024, 1025, 2047, 2049]
# What a field may hold in place of its usual value. None leaves the field out.
ODDITIES = [None, "null", "1.0", "2.5", '"1"', "#k1", "true", "[1]", "9223372036854775807", "-9223372036854775807", "0"]
USUAL = {"n": "i", "g": "i % 7", "f": "i * 0.5", "s": '"k${i % 11}"', "u": '"u${i}"', "on": "i % 3 == 0"}


class Pipelines:
    """A document, as files by their names."""

    def __init__(self, rng: random.Random, sizes: Sequence[int] = SIZES) -> None:
        self.rng = rng
        self.size = rng.choice(sizes)
        self.files: dict[str, str] = {}
        self.source = rng.choice([self.maps, self.maps, self.csv, self.typed_csv, self.blocks])
        lines = [self.source(), "let limit = 40", 'let names = ["k1", "k4"]', "let twice = x => x * 2"]
        lines += [f"v{i} = {self.repeated()}" for i in range(rng.randrange(1, 3))]
        self.files["main.wcl"] = "\n".join(lines) + "\n"

    def odd_rows(self) -> dict[int, dict[str, str | None]]:
        places = [self.rng.choice([0, self.size - 1, 1023, 1024, self.rng.randrange(self.size + 1)])
                  for _ in range(self.rng.choice([0, 0, 1, 3]))]
        return {place: USUAL | {self.rng.choice(list(USUAL)): self.rng.choice(ODDITIES)} for place in places}

    @staticmethod
    def entries(fields: dict[str, str | None]) -> str:
        return ", ".join(f"{name} = {value}" for name, value in fields.items() if value)

    def maps(self) -> str:
        odd = "".join(f"i == {place} ? {{{self.entries(fields)}}} : " for place, fields in self.odd_rows().items())
        return f"let rows = map(range(0, {self.size}), i => {odd}{{{self.entries(dict(USUAL))}}})"

    def blocks(self) -> str:
        partial = self.rng.choice(["", "partial "])
        branches = [f"if i == {place} {{ {partial}row r${{i}} {{ {self.entries(fields)} }} }} else "
                    for place, fields in self.odd_rows().items()]
        usual = f"{partial}row r${{i}} {{ {self.entries(dict(USUAL))} }}"
        body = f"{''.join(branches)}{{ {usual} }}" if branches else usual
        return f"let rows = query(row)\nlet _made = rows\nfor i in range(0, {self.size}) {{ {body} }}"

    def write_csv(self, odd: dict[int, str]) -> None:
        self.files["rows.csv"] = "n,g,f,s,u,on\n" + "".join(
            f"{odd.get(i, i)},{i % 7},{i * 0.5},k{i % 11},u{i},{str(i % 3 == 0).lower()}\n" for i in range(self.size))

    def csv(self) -> str:
        self.write_csv({place: self.rng.choice(["x", "1.5", "9223372036854775807"]) for place in self.odd_rows()})
        return 'let rows = import_table("rows.csv")'

    def typed_csv(self) -> str:
        self.write_csv({place: self.rng.choice(["", "9223372036854775807"]) for place in self.odd_rows()})
        return ('schema "r" { n: int @optional, g: int, f: float, s: string, u: string, on: bool }\n'
                'table rows : r = import_table("rows.csv")')

    def field(self, name: str) -> str:
        read = self.rng.choice([f"r.{name}", f"r.{name}", f'r["{name}"]'])
        convert = {"n": "to_int", "g": "to_int", "f": "to_float", "on": "to_bool"}.get(name)
        return f"{convert}({read})" if convert and self.source == self.csv else read

    def number(self, depth: int = 2) -> str:
        if depth == 0 or self.rng.random() < 0.3:
            return self.rng.choice([self.field("n"), self.field("n"), self.field("g"), self.field("f"), "k", "3"])
        a, b, n = self.number(depth - 1), self.number(depth - 1), self.field("n")
        return self.rng.choice([
            f"({a} + {b})", f"({a} - {b})", f"({a} * {b})", f"({a} / 4)", f"(({n} - 500) % 9)", f"(({n} - 500) / -3)",
            f"({a} / ({self.field('g')} + {self.rng.choice([0, 1, 1, 1])}))", f"twice({a})", f"max({a}, {b})",
            f"({self.test(depth - 1)} ? {a} : {b})", f"len({self.field('u')})", f"(-{n})",
        ])

    def key(self) -> str:
        own, other = self.rng.choice([
            (self.field("g"), "k"), (self.field("n"), "k * 3"), (self.field("s"), '"k${k}"'),
            (f"{self.field('n')} % 5", "k % 5"), (f"upper({self.field('s')})", '"K${k}"'), (self.field("f"), "k * 1.0"),
            (f"[{self.field('g')}, {self.field('on')}]", "[k, true]"), (self.field("g"), "12 / (k - 20)"),
            (f"{self.field('n')} % limit", "k"), (self.field("g"), self.rng.choice(["k", "k", "1 / (k - 9)"])),
        ])
        return self.rng.choice([f"{own} == {other}", f"{other} == {own}", f"!({own} != {other})"])

    def test(self, depth: int = 2) -> str:
        if depth == 0 or self.rng.random() < 0.3:
            return self.rng.choice([
                self.key(), self.key(), self.field("on"), f"{self.field('n')} >= k", f"{self.field('f')} < limit",
                f"{self.field('n')} != k", f"contains(names, {self.field('s')})", "has(r.g)",
                f"contains({self.rng.choice(['[k, 3]', 'range(0, k * 3)', '[k * 1.0, null]'])}, {self.field('n')})",
                f'contains(k == 9 ? "k1k2" : ["k${{k}}"], {self.field("s")})',
                f'{self.field("s")} < "k5"',
                f'{self.field("u")} =~ "1$"', "k > 2",
            ])
        a, b = self.test(depth - 1), self.test(depth - 1)
        return self.rng.choice([f"{a} && {b}", f"{a} && {self.key()}", f"{self.key()} && {b}", f"({a} || {b})",
                                f"({self.key()} || {self.key()})", f"({self.key()} || {a} || {self.key()})",
                                f"({self.key()} ? {a} : false)", f"!({a} && !({self.key()}))",
                                f"!({a})", f"{self.number(depth - 1)} > 10"])

    def call(self, name: str, first: str, *others: str) -> str:
        """Either spelling of a call."""
        if self.rng.random() < 0.25:
            return f"{first}.{name}({', '.join(others)})"
        return f"{name}({', '.join([first, *others])})"

    def chosen(self) -> str:
        rows = "rows"
        for _ in range(self.rng.choice([0, 1, 1, 1, 2])):
            rows = self.call("filter", rows, f"r => {self.test()}")
        return rows

    def query(self) -> str:
        steps = self.rng.choices([
            ".g == k", '.s == "k${k}"', "where g == k", "where n >= k && g == k % 7", ".on == true", "where !(g != k)",
            "where f < limit || g == k", "where n == k || g == k",
            ".n > 5", "order_by g desc", "has(.f)", 'where s == "k${k}" && n % 2 == 0',
        ], k=self.rng.randrange(1, 4))
        found = f"query({'row' if self.source == self.blocks else 'table#rows'} | {' | '.join(steps)} | .n)"
        return self.rng.choice([f"sum({found})", f"len({found})", f"take({found}, 3)"])

    def pipeline(self) -> str:
        if self.source in (self.blocks, self.typed_csv) and self.rng.random() < 0.4:
            return self.query()
        call, rows = self.call, self.chosen()
        numbers = call("map", rows, f"r => {self.number()}")
        key = self.rng.choice([self.number(), self.field("s"), f"{self.field('s')} + {self.field('u')}"])
        ordered = call("sort_by", rows, f"r => {key}")
        count = self.rng.choice(["0", "1", "3", "k", "limit"])
        return self.rng.choice([
            call("sum", numbers), call("len", rows), call("count", rows, f"r => {self.test()}"),
            call("some", rows, f"r => {self.test()}"), call("every", rows, f"r => !({self.test()})"),
            f"sha256(to_string({numbers}))", f"len(distinct({numbers}))",
            call("distinct", call("map", rows, f"r => {self.field('s')}")),
            f"take(sort({numbers}), {count})",
            call("sum", call("map", rows, f"r => {self.test()} ? {self.number(1)} : {self.rng.choice(['0', '0.0'])}")),
            call("reduce", rows, "0", f"(t, r) => {self.test()} ? t / 2 + {self.number(1)} : t"),
            call("reduce", rows, "0", f"(t, r) => {self.field('n')} != t + k ? t : t + 1"),
            call("reduce", numbers, "0", "(total, x) => (total + x) / 2"),
            f"map(take({ordered}, {count}), r => r.u)", f"map(take(reverse({ordered}), {count}), r => r.u)",
            f'sha256(join(map({rows}, r => "${{r.s}}-${{{self.number(1)}}}"), ","))',
            f'reduce({rows}, {{}}, (seen, r) => merge(seen, {{["${{r.g}}"]: has(seen, "${{r.g}}") ? r.u : "first"}}))',
        ])

    def repeated(self) -> str:
        """An index or a remembered result only comes with repeated use."""
        return f"map(map(range(0, {self.rng.choice([1, 14, 30])}), i => i % 12), k => {self.pipeline()})"
