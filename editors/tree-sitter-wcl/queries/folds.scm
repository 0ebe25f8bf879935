[
  (body)
  (schema_body)
  (table_body)
  (symbol_list)
  (directives)
  (row_changes)
  (expression_body)
  (map)
  (list)
  (arguments)
  (heredoc)
  (block_comment)
] @fold
