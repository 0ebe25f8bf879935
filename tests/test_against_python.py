"""Builtins whose results Python's standard library also computes."""

import ipaddress
import json
import random
import sys
import unicodedata

import pytest
from case_file import run_wcl


def apply(wcl, folder, expression, inputs):
    (folder / "in.json").write_text(json.dumps(inputs))
    (folder / "main.wcl").write_text(f'x = map(import_json("in.json"), v => {expression})')
    outcome = run_wcl(wcl, folder, "eval", "--compact", "main.wcl")
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)["x"]


def test_letter_case(wcl, folder):
    """Each character that Python's version of Unicode knows, alone and around a sigma."""
    characters = [chr(code) for code in range(sys.maxunicode + 1)
                  if unicodedata.category(chr(code)) not in ("Cn", "Cs", "Co")]
    texts = [text for one in characters for text in (one, f"{one}Σ", f"A{one}Σ", f"AΣ{one}")]
    results = apply(wcl, folder, "[upper(v), lower(v)]", texts)
    assert [text for text, found in zip(texts, results, strict=True) if found != [text.upper(), text.lower()]] == []


def random_network(rng):
    """Many groups of an IPv6 address are zero, so that each way of shortening it is met."""
    if rng.random() < 0.4:
        return ipaddress.IPv4Network((rng.getrandbits(32) & rng.choice([-1, 0xFF]), rng.randrange(33)), strict=False)
    address = sum(rng.choice([0, 0, rng.randrange(0xFFFF)]) << shift for shift in range(0, 128, 16))
    return ipaddress.IPv6Network((address, rng.randrange(129)), strict=False)


@pytest.mark.parametrize("seed", range(3))
def test_networks(seed, wcl, folder):
    rng = random.Random(seed)
    inputs, wanted = [], []
    for _ in range(3000):
        network = random_network(rng)
        bits = rng.randint(0, network.max_prefixlen - network.prefixlen)
        number = rng.randrange(min(2**bits, 2**63))
        subnet = type(network)((network[number * (network.num_addresses >> bits)], network.prefixlen + bits))
        reach = min(network.num_addresses, 2 ** rng.randrange(64))
        host = rng.choice([rng.randrange(-reach, reach), -reach, reach - 1])
        other = rng.choice([random_network(rng), subnet, network.supernet(min(network.prefixlen, 3))])
        if any(getattr(address, "ipv4_mapped", None) for address in (network[host], subnet[0])):
            continue  # Versions of Python spell these differently.
        alike = other.version == network.version
        written = rng.choice([str(network), network.exploded.upper()])
        inputs.append([written, bits, number, host, str(other),
                       str(other[0])])
        wanted.append([str(subnet), str(network[host]), alike and other.subnet_of(network),
                       alike and network.overlaps(other), other[0] in network])
    expression = ("[cidr_subnet(v[0], v[1], v[2]), cidr_host(v[0], v[3]), cidr_contains(v[0], v[4]),"
                  "cidr_overlaps(v[0], v[4]), cidr_contains(v[0], v[5])]")
    assert apply(wcl, folder, expression, inputs) == wanted


def test_the_same_addresses_are_refused(wcl, folder):
    rng = random.Random(1)
    pieces = ["1:", "1:", "1:2:3:", "0a", "fffff", "1", ":", "::", "1.2.", "3.4", "1.2.3.4", "01", "256", "-", " "]
    texts = sorted({"".join(rng.choices(pieces, k=rng.randint(1, 4))) for _ in range(110)})[:99]
    lines = [f'a{i} = cidr_contains("::/0", "{text}")' for i, text in enumerate(texts)]
    (folder / "main.wcl").write_text("\n".join(lines))
    outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--diagnostics", "json")
    refused = {texts[json.loads(line)["line"] - 1] for line in outcome.stderr.splitlines()}

    def is_address(text):
        try:
            return ipaddress.ip_address(text) is not None
        except ValueError:
            return False

    assert refused == {text for text in texts if not is_address(text)} != set(texts)


@pytest.mark.parametrize("call", [
    'cidr_host("10.0.0.0/24", 256)', 'cidr_host("10.0.0.0/24", -257)', 'cidr_host("10.0.0.1", 0)',
    'cidr_subnet("10.0.0.0/24", 9, 0)', 'cidr_subnet("10.0.0.0/24", 1, 2)', 'cidr_subnet("::/0", 1, -1)',
    'cidr_overlaps("::/129", "::/0")',
])
def test_out_of_range(call, wcl, folder):
    (folder / "main.wcl").write_text(f"x = {call}")
    assert run_wcl(wcl, folder, "eval", "main.wcl").has_codes("error", ["E050"])
