"""Random documents of many blocks that read each other, for the threads that share them out. Some are faulty."""

import random

PRELUDE = """
let base = {cpu: 1, labels: {app: "a"}}
let numbers = map(range(0, 50), n => n * n)
let describe = (name, n) => "${name}/${n}"
let prices = import_table("prices.csv")

@open
schema "node" {
  size: int @validate(min = 0, max = 100 * 100)
  tier: string @default(lower("BRONZE")) @validate(one_of = ["gold", "bronze"])
  old: int @optional @deprecated(message = "use size")
  peer: string @optional @ref("node")
}

macro probe(path) { check_path { url = "/${path}" } }
macro twin(name, n) { node ${name} { size = n  label = describe(name, n) } }
macro @watched(limit) {
  inject { alarm { above = limit } }
  set { watched = true }
  when self.has("note") { remove [note] }
}
macro @wide() { update port#* { set { width = 2 } } }
macro @idle() { remove [absent] }
macro @costed() { update table#costs { inject_rows { | "extra" | 9 | } } }

partial settings { zone = "z${numbers[3]}" }
partial settings { spare = zone + "-b" }
"""
PRICES = "sku,cents\n" + "".join(f"p{i},{i * 7}\n" for i in range(40))


class Crowd:
    """`fault` is "" for a document that evaluates, though perhaps with warnings."""

    def __init__(self, rng: random.Random, fault: str) -> None:
        self.rng = rng
        self.fault = fault
        self.count = rng.choice([4, 13, 40, 91])
        self.parts: list[str] = []
        is_partial = rng.random() < 0.4
        for number in range(self.count):
            self.node(number, is_partial and rng.random() < 0.7)
        for number in range(rng.randrange(3)):
            self.loop(number)
        self.parts.append("total = sum(query(node | .size))")
        if rng.random() < 0.5:
            self.parts.append('validation "sizes" { check = len(query(node | .size >= 0)) > 0  message = "none" }')
        if rng.random() < 0.5:
            rng.shuffle(self.parts)

    def other(self) -> str:
        return f"n{self.rng.randrange(self.count)}"

    def member(self, number: int) -> str:
        """One item. Those that read another block read only what cannot lead back to them."""
        other = self.other()
        return self.rng.choice([
            f"a{number} = ref({other}).size + size",
            f"a{number} = node.{other}.label",
            f'a{number} = ref({other}).tier + "/" + settings.spare',
            f"a{number} = len(query(node | .size == {self.rng.randrange(9)}))",
            f"a{number} = sum(query(node | .size)) - size",
            f"a{number} = len(query(..port))",
            f"a{number} = merge(ref({other}).limits, {{own{number}: size}})",
            f"a{number} = merge(limits, {{more{number}: size}})",
            f"a{number} = deep_merge(ref({other}).limits, {{labels: {{n: size}}}})",
            f"a{number} = reduce(range(0, 30), limits, (all, n) => deep_merge(all, {{labels: {{[to_string(n)]: n}}}}))",
            f"a{number} = ref({other}).trail + [size]",
            f"a{number} = ref({other}).inner",
            f"a{number} = to_string(ref({other}).inner)",
            f"a{number} = keys(ref({other}))[0]",
            f'a{number} = has_decorator(ref({other}), "watched")',
            f'a{number} = to_int(find(prices, "sku", "p{self.rng.randrange(40)}").cents)',
            f'a{number} = len(import_table("prices.csv"))',
            f'a{number} = eval("size + {number}")',
            f'a{number} = len(filter(numbers, n => n % 7 == size))',
            f"port p{number} {{ number = size + {number} }}",
            f"partial pool q {{ v{number} = size }}\n  partial pool q {{ w{number} = v{number} + 1 }}",
            f"for k in range(0, 3) {{ disk d{number}-${{k}} {{ gb = k * size }} }}",
            f"if size > 4 {{ a{number} = ref({other}).size }} else {{ a{number} = 0 }}",
            f'sub{number} {{ probe("p{number}") }}',
        ])

    def flaw(self) -> str:
        other = self.other()
        return self.rng.choice({
            "": ["old = 1", 'hint = "${null}"', "shade { let size = 2  y = size }"],
            "errors": ["bad = 1 / (size - size)", f"bad = ref({other}).missing", 'peer = "nobody"', "bad = nope",
                       'old = "text"', f"bad = ref({other})", "twice = 1\n  twice = 2"],
            "cycles": [f"loop = ref({other}).loop"],
            "limits": ["for k in range(0, 40) { extra { n = k } }"],
        }[self.fault])

    def node(self, number: int, is_partial: bool) -> None:
        rng = self.rng
        own = [
            f"size = numbers[{rng.randrange(4)}]", f'label = describe("n{number}", size)',
            "limits = merge(base, {memory: size})", "trail = numbers + [size]", "inner { depth = size + 1 }",
        ]
        more = [self.member(index) for index in range(rng.randrange(4))]
        if self.fault == "cycles" or rng.random() < (0.3 if self.fault else 0.03):
            more.append(self.flaw())
        macros = rng.choice(["", "", "", "@watched(3)\n", "@wide()\n", "@idle()\n", "@costed()\n"])
        if "watched" in macros and rng.random() < 0.5:
            more.append('note = "gone"')
        if "costed" in macros:
            more.append('table costs {\n    name: string\n    n: int\n    | "first" | size |\n  }')
        keyword = "partial " if is_partial else ""
        for index, items in enumerate([own, more] if is_partial else [own + more]):
            lines = "".join(f"  {item}\n" for item in items)
            self.parts.append(f"{'' if index else macros}{keyword}node n{number} {{\n{lines}}}")

    def loop(self, number: int) -> None:
        rounds = self.rng.choice([2, 7, 30])
        body = self.rng.choice([
            f'twin("t{number}-${{i}}", i)',
            f"job j{number}-${{i}} {{ after = ref({self.other()}).label  n = i }}",
            f"job j{number}-${{i}} {{ n = i  peers = len(query(job | .n == i)) }}",
            f'job j{number}-${{i}} {{ n = i * 2  next = ref("j{number}-${{(i + 1) % {rounds}}}").n }}',
            f"@watched(i)\njob j{number}-${{i}} {{ n = i }}",
            f"partial shared s{number}-${{i % 3}} {{ entry {{ n = i }} }}",
            f"for k in range(0, 4) {{ let both = i * k  cell{number} {{ n = both  link = ref({self.other()}) }} }}",
        ])
        self.parts.append(f"for i in range(0, {rounds}) {{\n{body}\n}}")

    def files(self) -> dict[str, str]:
        return {"main.wcl": PRELUDE + "\n".join(self.parts) + "\n", "prices.csv": PRICES}
