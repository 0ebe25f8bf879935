"""Texts that several tests share."""

# Its width differs in bytes, in UTF-16 units and in characters.
WIDE = "/*é😀*/ "

# It takes some 10^10 steps, and little memory at a time.
ENDLESS = "let n = range(0, 3000)\na = count(n, x => count(n, y => count(n, z => x + y < z) < 0) < 0)\n"

SHARED = """\
/// Where the ports start.
export let base = 8000
symbol_set tier { :gold :silver }
/// A program that runs.
schema "app" {
  /// What it listens on.
  port: int
  host: string @default("localhost")
  tier: symbol @symbol_set("tier") @optional
  token: string @sensitive @optional
}
@doc("Adds a check.")
macro probe(path, every = 5) {
  check { url = path, seconds = every }
}
declare lookup(key: string, fallback: string) -> string
app db { port = 5432 }
"""

VARIED = """\
import "shared.wcl"
/* outer /* inner é */ 😀 */
let names = ["é", "😀", "c"]
let twice = x => { let y = x
  y * 2 }
table hosts {
  name: string
  size: int @default(1)
  | "a" | twice(2) |
  | "b" | |
}
decorator_schema "owner" { team: string }
macro @scaled(n) {
  inject { replicas = n }
  when self.has("replicas") { set { replicas = n + 1 } }
}
for name, i in names {
  @owner(team = "t")
  app web-${i} {
    port = base + i
    tier = :gold
    probe("/${name}", every = 1)
  }
}
@scaled(2)
partial job nightly { up = if base > 1 { true } else { false } }
text = <<-END
  ${app.db.port} and ${ref(db).host}
  END
ports = query(app | .port > 1 | .port)
sizes = hosts.map(row => { n = row.size, "k-1": #an-id })
assert len(ports) > 0 : "none"
"""


def widened(text):
    """Puts wide characters at the start of the cursor's line."""
    start = text.rfind("\n", 0, text.index("¦")) + 1
    return text[:start] + WIDE + text[start:]


def open_with_shared(editor, text):
    """The text starts in line 2."""
    editor.save("shared.wcl", SHARED)
    editor.open('import "shared.wcl"\n' + widened(text))
