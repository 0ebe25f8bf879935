"""Writes the rules in each highlighter's own format."""

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from model import MARKER, Contexts, Region, Rule, Style, Token, Words

NOTICE = "Made by scripts/reference from editors/generator/rules.py."
LINE_LENGTH = 120


def start_of(rule: Token | Region) -> tuple[str, Style | None]:
    return (rule.pattern, rule.style) if isinstance(rule, Token) else (rule.begin, rule.opener)


def with_prefix(rule: Token | Region) -> tuple[str, int]:
    """The rule's first pattern behind its `after`, and the number of the group that gets the style."""
    pattern, _ = start_of(rule)
    return (f"{rule.after}({pattern})", 1) if rule.after else (pattern, 0)


def inheriting(contexts: Contexts) -> Contexts:
    """For tools in which a region inherits the style around it. A comment in a comment then gets no style of its own,
    since each level of styles would make each token inside cost more."""
    return {name: [replace(rule, style=None) if isinstance(rule, Region) and rule.inside == name else rule
                   for rule in rules] for name, rules in contexts.items()}


def textmate(contexts: Contexts) -> str:
    def convert(rule: Rule) -> dict[str, Any]:
        if isinstance(rule, str):
            return {"include": f"#{rule}"}
        pattern, group = with_prefix(rule)
        if isinstance(rule, Token):
            return {"match": pattern, "captures": {group: {"name": rule.style.scope}}}
        fields = {
            "name": rule.style and rule.style.scope,
            # Themes know this scope, and take the string's colour off what is inside it.
            "contentName": rule.style is Style.INTERPOLATION and "meta.embedded.line.wcl",
            "begin": pattern,
            "end": rule.end,
            "beginCaptures": rule.opener and {group: {"name": rule.opener.scope}},
            "endCaptures": rule.closer and {0: {"name": rule.closer.scope}},
            "patterns": rule.inside and [convert(rule.inside)],
        }
        return {key: value for key, value in fields.items() if value}

    head = {"comment": NOTICE, "name": "WCL", "scopeName": "source.wcl", "fileTypes": ["wcl"],
            "patterns": [convert("root")]}
    repository = ",\n".join(
        f'    "{name}": {{"patterns": [\n' + ",\n".join(f"      {json.dumps(convert(rule))}" for rule in rules)
        + "\n    ]}" for name, rules in inheriting(contexts).items())
    fields = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in head.items())
    return f'{{\n{fields}  "repository": {{\n{repository}\n  }}\n}}\n'


def sublime(contexts: Contexts) -> str:
    def match(pattern: str, group: int, style: Style | None) -> Iterator[str]:
        yield "- match: '" + pattern.replace("'", "''") + "'"
        if style:
            yield f"  captures: {{{group}: {style.scope}}}" if group else f"  scope: {style.scope}"

    def pushed(region: Region) -> Iterator[str]:
        if region.style is Style.INTERPOLATION:
            yield from ("- clear_scopes: true", f"- meta_scope: source.wcl {region.style.scope}")
        elif region.style:
            yield f"- meta_scope: {region.style.scope}"
        yield from (*match(region.end, 0, region.closer), "  pop: true")
        if region.inside:
            yield from convert(region.inside)

    def convert(rule: Rule) -> Iterator[str]:
        if isinstance(rule, str):
            yield f"- include: {rule}"
            return
        yield from match(*with_prefix(rule), start_of(rule)[1])
        if isinstance(rule, Region):
            yield from ("  push:", *(f"    {line}" for line in pushed(rule)))

    lines = ["%YAML 1.2", "---", f"# {NOTICE}", "name: WCL", "file_extensions: [wcl]", "scope: source.wcl", "contexts:"]
    for name, rules in ({"main": ["root"]} | inheriting(contexts)).items():
        lines += [f"  {name}:", *(f"    {line}" for rule in rules for line in convert(rule))]
    return "\n".join(lines) + "\n"


def highlight_js(contexts: Contexts) -> str:
    def literal(pattern: str) -> str:
        return "/" + pattern.replace("/", r"\/") + "/"

    def convert(rule: Rule) -> str:
        if isinstance(rule, str):
            return json.dumps(rule)
        pattern, style = start_of(rule)
        # The first test keeps the look-behind from walking back from each place in a run of blanks.
        fields = {"begin": literal(rf"(?![ \t])(?<={rule.after})(?:{pattern})" if rule.after else pattern)}
        if isinstance(rule, Region):
            fields["end"] = literal(rule.end.replace(MARKER, r"(\w+)"))
            if rule.inside:
                fields["inside"] = json.dumps(rule.inside)
            if rule.is_heredoc:
                fields["isHeredoc"] = "true"
            style = rule.style or style
        if style and style.css_class:
            is_opener = isinstance(rule, Region) and not rule.style
            fields["opener" if is_opener else "className"] = json.dumps(style.css_class)
        return "{ " + ", ".join(f"{key}: {value}" for key, value in fields.items()) + " }"

    body = "".join(f'    "{name}": [\n' + "".join(f"      {convert(rule)},\n" for rule in rules) + "    ],\n"
                   for name, rules in inheriting(contexts).items())
    return f"  const contexts = {{\n{body}  }};\n"


def pygments(contexts: Contexts) -> str:
    # Pygments has one state for each region, as it keeps the region's end and style among the state's rules.
    states: dict[str, list[str]] = {}
    regions: dict[tuple[object, ...], str] = {}

    def entry(pattern: str, *actions: str) -> str:
        """One rule, whose pattern is cut after a `|` or `)` where the line would be too long."""
        pieces = re.findall(r".{1,90}(?:$|[|)])", re.sub(r'(?<!\\)((?:\\\\)*)"', r'\1\\"', pattern))
        text = "(" + "\n ".join(f'r"{piece}"' for piece in pieces) + ","
        rest = " " + ", ".join(actions) + "),"
        fits = len(text.rpartition("\n")[2] + rest) <= LINE_LENGTH - 8
        return text + ("" if fits else "\n") + rest

    def state_of(region: Region) -> str:
        key = (region.end, region.inside, region.style, region.closer)
        if key not in regions:
            regions[key] = name = f"in-{region.inside or 'text'}-{len(regions)}"
            closer = region.closer or region.style
            if region.is_heredoc:
                end = entry(region.end.replace(MARKER, r"(\w+)"), "close_heredoc")
            else:
                end = entry(region.end, closer.token if closer else "Punctuation", '"#pop"')
            if region.style and region.style is not Style.INTERPOLATION:
                rest = entry(r"\w+|[ \t]+|[\s\S]", region.style.token)
            else:
                rest = 'include("other"),'
            states[name] = [end, *([convert(region.inside)] if region.inside else []), rest]
        return regions[key]

    def convert(rule: Rule) -> str:
        if isinstance(rule, str):
            return f'include("{rule}"),'
        pattern, style = start_of(rule)
        style = style or rule.style
        action = style.token if style else "Punctuation"
        if rule.after:
            pattern, action = f"({rule.after})({pattern})", f"bygroups(Text, {action})"
        if isinstance(rule, Token):
            return entry(pattern, action)
        return entry(pattern, "open_heredoc" if rule.is_heredoc else action, f'"{state_of(rule)}"')

    # Pygments starts in "root", which must match any text. Included in another state, it must not.
    named = {"items" if name == "root" else name: [convert("items" if rule == "root" else rule) for rule in rules]
             for name, rules in contexts.items()}
    body = "".join(f'    "{name}": [\n' + textwrap.indent("\n".join(rules), " " * 8) + "\n    ],\n"
                   for name, rules in (named | states).items())
    return f"STATES: dict[str, list[Any]] = {{\n{body}}}\n"


def tree_sitter(words: Words) -> str:
    names = textwrap.fill(" ".join(f'"{name}"' for name in words.builtins), LINE_LENGTH - 2,
                          initial_indent="    ", subsequent_indent="    ")
    return ("([\n  (call function: (variable) @function.builtin)\n  (method_name) @function.builtin\n]\n"
            f"  (#any-of? @function.builtin\n{names}))\n")
