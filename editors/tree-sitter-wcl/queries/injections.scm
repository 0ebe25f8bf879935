; A heredoc whose marker names a language, as `<<JSON` or `<<SQL` does, is highlighted as that language.
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "JSON" "json")
  (#set! injection.language "json"))
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "YAML" "yaml")
  (#set! injection.language "yaml"))
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "TOML" "toml")
  (#set! injection.language "toml"))
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "SQL" "sql")
  (#set! injection.language "sql"))
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "SH" "sh" "BASH" "bash")
  (#set! injection.language "bash"))
((heredoc marker: (heredoc_marker) @_marker (text) @injection.content)
  (#any-of? @_marker "LUA" "lua")
  (#set! injection.language "lua"))

; A pattern with an escape or an interpolation is left alone, as its text is not what the expression receives.
((_ operator: "=~" right: (string . (text) @injection.content .))
  (#set! injection.language "regex"))

([(comment) (doc_comment) (block_comment)] @injection.content
  (#set! injection.language "comment"))
