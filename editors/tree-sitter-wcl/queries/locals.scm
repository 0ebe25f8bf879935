; Only parameters and loop variables are tracked. A `let` or an attribute is visible before its place and in other
; files, which these queries cannot express; the language server's semantic tokens do.

[(lambda) (macro) (declare) (for)] @local.scope

(parameter name: (identifier) @local.definition.parameter)
(for item: (identifier) @local.definition.parameter)
(for index: (identifier) @local.definition.parameter)

(variable) @local.reference
