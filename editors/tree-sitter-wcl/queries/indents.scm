(body "}" @indent.branch) @indent.begin
(schema_body "}" @indent.branch) @indent.begin
(table_body "}" @indent.branch) @indent.begin
(symbol_list "}" @indent.branch) @indent.begin
(directives "}" @indent.branch) @indent.begin
(row_changes "}" @indent.branch) @indent.begin
(expression_body "}" @indent.branch) @indent.begin
(map "}" @indent.branch) @indent.begin
(list "]" @indent.branch) @indent.begin
(arguments ")" @indent.branch) @indent.begin
(parameters ")" @indent.branch) @indent.begin
(parenthesized ")" @indent.branch) @indent.begin
(query ")" @indent.branch) @indent.begin

; The lines of these are text, which keeps its own indentation.
[(string) (heredoc) (block_comment)] @indent.auto
