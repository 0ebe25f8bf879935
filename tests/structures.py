"""Random documents of blocks, identifiers, partials, attribute macros and queries in headers, each with the value
that it must have, computed here in Python."""

import random
from typing import Any

ROLES = ["web", "db", "cache"]


class Structure:
    """Top-level declarations, which may stand in any order. Lists whose order would follow theirs are sorted."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.declarations: list[str] = []
        self.output: dict[str, Any] = {}
        self.count = 0
        for _ in range(rng.randrange(1, 5)):
            rng.choice([self.identifiers, self.rounds, self.header, self.decorated])()

    def name(self, stem: str) -> str:
        self.count += 1
        return f"{stem}{self.count}"

    def size(self) -> int:
        """Long lists get an index, and short ones do not."""
        return self.rng.choice([1, 2, 3, 5, 30, 70])

    def attribute(self, text: str, value: Any) -> None:
        name = self.name("v")
        self.declarations.append(f"{name} = {text}")
        self.output[name] = value

    def has_role(self, role: str) -> str:
        return self.rng.choice([
            f'.role == "{role}"', f'where role == "{role}"', f'where .role == "{role}" && true',
            f'.role | .role == "{role}"',
        ])

    def identifiers(self) -> None:
        """Queries and lambdas that read members through identifiers."""
        user, team = self.name("user"), self.name("team")
        roles = {f"{user}_{i}": self.rng.choice(ROLES) for i in range(self.size())}
        leads = {f"t{i}": self.rng.choice(list(roles)) for i in range(self.size())}
        self.declarations += [f'{user} {id_} {{ role = "{role}" }}' for id_, role in roles.items()]
        self.declarations += [f"{team} {id_} {{ lead = #{lead} }}" for id_, lead in leads.items()]
        self.output[user] = {id_: {"role": role} for id_, role in roles.items()}
        self.output[team] = {id_: {"lead": lead} for id_, lead in leads.items()}
        for role in self.rng.choices(ROLES, k=6):
            self.attribute(self.rng.choice([
                f"len(query({team}.lead | {self.has_role(role)}))",
                f'len(query({team} | .lead.role == "{role}"))',
                f'count(query({team} | .lead), lead => lead.role == "{role}")',
            ]), sum(roles[lead] == role for lead in leads.values()))

    def rounds(self) -> None:
        """Each round of a loop, or call of a macro, makes a block of its own, even of literals."""
        outer, inner, count = self.name("tenant"), self.name("store"), self.rng.randrange(2, 5)
        size = self.rng.choice(["5", "2 + 3", "len([1, 2, 3, 4, 5])"])
        made = f"{outer} n${{i}} {{ {inner} main {{ gb = {size} }} }}"
        if self.rng.random() < 0.5:
            self.declarations.append(f"macro make_{outer}(i) {{ {made} }}")
            made = f"make_{outer}(i)"
        self.declarations.append(f"for i in range(0, {count}) {{\n{made}\n}}")
        self.output[outer] = {f"n{i}": {inner: {"main": {"gb": 5}}} for i in range(count)}
        self.attribute(f"len(distinct(query(..{inner})))", count)
        other = self.rng.randrange(count)
        self.attribute(f"{outer}.n0.{inner}.main == {outer}.n{other}.{inner}.main", other == 0)

    def header(self) -> None:
        """A loop adds a fragment to each partial block that the query in its header finds."""
        kind, wanted = self.name("service"), self.rng.choice(ROLES)
        blocks: dict[str, dict[str, Any]] = {}
        for i in range(self.size()):
            role = self.rng.choice([*ROLES, None])
            blocks[f"s{i}"] = {"role": role} if role else {"port": i}
            body = f'role = "{role}"' if role else f"port = {i}"
            self.declarations.append(f"partial {kind} s{i} {{ {body} }}")
            if role == wanted:
                blocks[f"s{i}"]["replicas"] = 3
        self.declarations.append(
            f"for s in query({kind} | {self.has_role(wanted)}) {{ partial {kind} ${{s.id}} {{ replicas = 3 }} }}")
        self.output[kind] = blocks
        self.attribute(f"len(query({kind} | .replicas == 3))", sum("replicas" in block for block in blocks.values()))

    def decorated(self) -> None:
        """An attribute macro stands on a fragment in a branch, whose condition reads a block of the same kind."""
        kind, macro, replicas = self.name("app"), self.name("tag"), self.rng.randrange(6)
        body, made = self.rng.choice([("", {}), ("inject { tagged = true }", {"tagged": True}),
                                      ("set { size = size * 2 }", {"size": 2})])
        self.declarations += [
            f"macro @{macro}() {{ {body} }}",
            f"if true {{ {kind}_n = {replicas} }}",
            f"partial {kind} api {{ replicas = {kind}_n }}",
            f"if {kind}.api.replicas > 2 {{\n@{macro}()\npartial {kind} front {{ size = 1 }}\n}}",
        ]
        self.output[f"{kind}_n"] = replicas
        self.output[kind] = {"api": {"replicas": replicas}} | ({"front": {"size": 1} | made} if replicas > 2 else {})
        self.attribute(f"len(keys({kind}.api))", 1)
