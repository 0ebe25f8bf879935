; A block, a schema or a table is a "class", and a macro or a lambda is a "function".

(block) @class.outer
(block body: (body (_)+ @class.inner))
(schema body: (schema_body (_)+ @class.inner))
(table body: (table_body (_)+ @class.inner))
[(schema) (table)] @class.outer

[(macro) (lambda)] @function.outer
(macro body: (_ (_)+ @function.inner))
(lambda body: (_) @function.inner)

(parameters ((_) @parameter.inner . ","? @parameter.outer) @parameter.outer)
(arguments ((_) @parameter.inner . ","? @parameter.outer) @parameter.outer)

(attribute value: (_) @assignment.inner) @assignment.outer
(let value: (_) @assignment.inner) @assignment.outer
(entry value: (_) @assignment.inner) @assignment.outer
(row cell: (_) @assignment.inner)
(row) @assignment.outer

[(comment) (doc_comment) (block_comment)] @comment.inner
[(comment) (doc_comment) (block_comment)]+ @comment.outer
