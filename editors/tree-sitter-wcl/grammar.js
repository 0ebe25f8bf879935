// WCL for tree-sitter. It accepts what the parser in frontend/syntax accepts, and a little more: rules that need no
// syntax, such as where an `import` may stand, are left to the language server, and a block or a macro may lack the
// body that is yet to be typed.
//
// Whatever depends on line ends, on touching tokens or on the token after a word is decided by src/scanner.c, which
// describes each external token.
//
// A chain of operators or members is as deep a tree as it is long, and a query that starts at a parent takes quadratic
// time there. So the words in such chains have node types of their own: `variable`, `member_name` and `method_name`.

// From the loosest to the tightest.
const PREC = {
  item: 0,
  lambda: 1,
  conditional: 2,
  where: 3,
  or: 4,
  and: 5,
  not: 6,
  equality: 7,
  comparison: 8,
  sum: 9,
  product: 10,
  negation: 11,
  postfix: 12,
};

const BINARY_OPERATORS = [
  [PREC.or, "||"],
  [PREC.and, "&&"],
  [PREC.equality, choice("==", "!=")],
  [PREC.comparison, choice("<", ">", "<=", ">=", "=~")],
  [PREC.sum, choice("+", "-")],
  [PREC.product, choice("*", "/", "%")],
];

const touching = (text) => token.immediate(text);
const assign = choice("=", ":");
const commaList = (rule) => optional(seq(rule, repeat(seq(",", rule)), optional(",")));
// Items need no separator, and each may have a comma after it.
const itemList = (rule) => repeat(seq(rule, optional(",")));
const braced = (rule) => seq("{", itemList(rule), "}");
// A word that the scanner has read, shown as any other word.
const word = ($, rule) => alias(rule, $.identifier);
const idPieces = ($, first, later) => prec.right(seq(first, repeat(choice(later, $.interpolation))));
const leading = ($) => optional($._decorators);
const trailing = ($) => optional($._trailing_decorators);

module.exports = grammar({
  name: "wcl",

  // In the order of `Token` in src/scanner.c.
  externals: ($) => [
    $.block_comment,
    $._string_text,
    $._heredoc_text,
    $._heredoc_marker,
    $._raw_heredoc_marker,
    $._heredoc_end,
    $._doubtful_dollar,
    $._key,
    $._kind,
    $._query_kind,
    $.member_name,
    $.method_name,
    "else",
    "where",
    $._value_id,
    $._bare_id,
    $._selected_id,
    $._id_rest,
    $._header_id,
    $._header_id_rest,
    $._hash,
    $._decorator_name,
    $._example_name,
    $.loose_type,
    $._same_line,
    $._indented,
    $._header_end,
    $._row_end,
    $._let_end,
    $._recovering,
  ],

  extras: ($) => [/\s/, $.comment, $.doc_comment, $.block_comment],

  word: ($) => $.identifier,

  inline: ($) => [$._label, $._name, $._key_name],

  conflicts: ($) => [
    // `(a` starts both a lambda and an expression in parentheses.
    [$._operand, $.parameter],
    [$._before_code, $._before_text],
  ],

  rules: {
    // A decorator that no item follows is the call of a macro.
    source_file: ($) => seq(itemList($._item), leading($)),
    body: ($) => seq("{", itemList($._item), leading($), "}"),

    _item: ($) =>
      choice(
        $.attribute,
        $.block,
        $.let,
        $.import,
        $.export,
        $.table,
        $.for,
        $.if,
        $.assert,
        $.validation,
        $.macro,
        $.macro_call,
        $.schema,
        $.symbol_set,
        $.declare,
      ),

    // Items.

    attribute: ($) => seq(leading($), field("name", $._key_name), assign, field("value", $._expression), trailing($)),

    block: ($) =>
      seq(
        leading($),
        optional("partial"),
        field("kind", choice($.identifier, word($, $._kind))),
        optional($._block_id),
        repeat(choice(field("argument", $._argument), seq($._same_line, $.decorator))),
        $._header_end,
        optional(field("body", $.body)),
      ),
    _block_id: ($) => choice(field("id", $.block_id), seq(alias($._hash, "#"), field("id", $.string))),
    block_id: ($) => idPieces($, $._header_id, $._header_id_rest),
    // A macro may compute an ID, as in `monitor name + "-check"`.
    _argument: ($) => choice($._operand, alias($._signed_argument, $.unary)),
    _signed_argument: ($) => prec(PREC.negation, seq(field("operator", choice("+", "-", "!")), $._operand)),

    let: ($) => seq(leading($), optional(choice("partial", "export")), $._binding, trailing($)),
    _binding: ($) => prec(PREC.item, seq("let", field("name", $.identifier), "=", field("value", $._expression))),

    import: ($) => seq(leading($), choice("import", "import?"), field("path", choice($.string, $.library))),
    library: () => /<[^<>\r\n]*>/,

    export: ($) => seq(leading($), "export", field("name", $.identifier)),

    for: ($) =>
      seq(
        leading($),
        "for",
        field("item", $.identifier),
        optional(seq(",", field("index", $.identifier))),
        "in",
        field("list", $._expression),
        field("body", $.body),
      ),

    if: ($) => seq(leading($), $._branch, repeat(seq("else", $._branch)), optional(seq("else", $.body))),
    _branch: ($) => seq("if", field("condition", $._expression), $.body),

    assert: ($) =>
      seq(
        leading($),
        "assert",
        choice(
          seq(field("condition", $._expression), ":", field("message", $._expression), trailing($)),
          seq("(", field("condition", $._expression), ",", field("message", $._expression), optional(","), ")"),
        ),
      ),

    validation: ($) => seq(leading($), "validation", field("name", $._label), trailing($), field("body", $.body)),

    // Decorators.

    decorator: ($) =>
      choice(
        seq(field("name", alias($._decorator_name, $.decorator_name)), optional($.arguments)),
        prec.right(
          seq(
            field("name", alias($._example_name, $.decorator_name)),
            choice($.body, seq($.arguments, optional($.body))),
          ),
        ),
      ),
    _decorators: ($) => repeat1($.decorator),
    _trailing_decorators: ($) => repeat1(seq($._same_line, $.decorator)),

    // Tables.

    table: ($) =>
      seq(
        leading($),
        optional("partial"),
        "table",
        field("name", choice(word($, $._bare_id), $.string)),
        trailing($),
        optional(seq(":", field("schema", $._label), trailing($))),
        choice(seq("=", field("value", $._expression), trailing($)), field("body", $.table_body)),
      ),
    table_body: ($) => braced(choice($.column, $.row)),
    column: ($) => seq(leading($), $._typed_name, trailing($)),
    row: ($) => seq("|", repeat1(seq(optional(field("cell", $._expression)), "|")), $._row_end),

    // Schemas and other declarations.

    schema: ($) =>
      seq(
        leading($),
        choice("schema", "decorator_schema"),
        field("name", $._label),
        optional($._decorators),
        field("body", $.schema_body),
      ),
    schema_body: ($) => seq("{", itemList(choice($.field, $.targets, $.variant)), leading($), "}"),
    field: ($) => seq(leading($), $._typed_name, repeat(seq(choice($._same_line, $._indented), $.decorator))),
    _typed_name: ($) => seq(field("name", $._key_name), assign, field("type", $.type)),
    targets: ($) => seq(leading($), field("name", $._key_name), assign, "[", commaList(field("target", $._label)), "]"),
    variant: ($) => seq(leading($), "variant", field("name", $._label), trailing($), field("body", $.schema_body)),
    type: ($) => seq($.identifier, optional(seq(touching("("), commaList(choice($.type, $.string)), ")"))),

    symbol_set: ($) => seq(leading($), "symbol_set", field("name", $._label), field("body", $.symbol_list)),
    symbol_list: ($) => braced(seq($.symbol, optional(seq("=", $.string)))),

    declare: ($) => seq(leading($), "declare", field("name", $.identifier), $._signature),
    _signature: ($) => seq(alias($._typed_parameters, $.parameters), optional($._result)),
    _result: ($) => seq("->", field("result", $.loose_type)),
    _typed_parameters: ($) => seq("(", commaList(alias($._typed_parameter, $.parameter)), ")"),
    _typed_parameter: ($) => seq(field("name", $.identifier), optional(seq(":", field("type", $.loose_type)))),

    // Macros.

    macro: ($) => {
      const definition = (name, body) =>
        seq(
          field("name", name),
          optional(alias($._macro_parameters, $.parameters)),
          trailing($),
          optional(field("body", body)),
        );
      return seq(
        leading($),
        "macro",
        choice(definition($.identifier, $.body), definition(alias($._decorator_name, $.decorator_name), $.directives)),
      );
    },
    _macro_parameters: ($) => seq("(", commaList(alias($._macro_parameter, $.parameter)), ")"),
    _macro_parameter: ($) =>
      seq(
        field("name", $.identifier),
        optional(seq(":", field("type", $.type))),
        optional(seq("=", field("default", $._expression))),
      ),
    macro_call: ($) => seq(leading($), field("name", $.identifier), $.arguments),

    directives: ($) =>
      braced(
        choice(
          $.let,
          $.assert,
          $.when,
          $.inject,
          $.set,
          $.remove,
          $.update,
          $.inject_rows,
          $.remove_rows,
          $.update_rows,
          $.clear_rows,
        ),
      ),
    when: ($) => seq($._when_branch, repeat(seq("else", $._when_branch)), optional(seq("else", $.directives))),
    _when_branch: ($) => seq("when", field("condition", $._expression), $.directives),
    inject: ($) => seq("inject", $.body),
    set: ($) => seq("set", $.body),
    remove: ($) => seq("remove", "[", commaList($.selection), "]"),
    update: ($) => seq("update", $.selection, $.directives),
    selection: ($) =>
      seq(field("kind", $._label), optional(choice($._selection_by_id, seq(touching("["), $.number, "]")))),
    inject_rows: ($) => seq("inject_rows", $.table_body),
    remove_rows: ($) => seq("remove_rows", "where", field("condition", $._expression)),
    update_rows: ($) => seq("update_rows", "where", field("condition", $._expression), $.row_changes),
    row_changes: ($) => braced(seq("set", $.map)),
    clear_rows: () => "clear_rows",

    // Expressions.

    _expression: ($) =>
      choice($._operand, $.unary, $.binary, $.conditional, $.lambda, alias($._filtered_query, $.query)),

    _operand: ($) =>
      choice(
        alias($._name, $.variable),
        $.number,
        $.boolean,
        $.null,
        $.string,
        $.heredoc,
        $.symbol,
        $.id,
        $.block_reference,
        $.list,
        $.map,
        $.parenthesized,
        $.if_expression,
        $.member,
        $.index,
        $.call,
        $.query,
        $.item_member,
        $.item_decorator,
      ),

    unary: ($) =>
      choice(
        prec(PREC.negation, seq(field("operator", "-"), $._expression)),
        prec(PREC.not, seq(field("operator", "!"), $._expression)),
      ),
    binary: ($) =>
      choice(
        ...BINARY_OPERATORS.map(([level, sign]) =>
          prec.left(level, seq(field("left", $._expression), field("operator", sign), field("right", $._expression))),
        ),
      ),
    conditional: ($) =>
      prec.right(
        PREC.conditional,
        seq(
          field("condition", $._expression),
          field("operator", "?"),
          field("then", $._expression),
          field("operator", ":"),
          field("else", $._expression),
        ),
      ),

    member: ($) => prec(PREC.postfix, seq(field("object", $._operand), $._dot_name)),
    _dot_name: ($) => prec(PREC.postfix, seq(".", field("name", choice($.member_name, $.method_name, $.string)))),
    index: ($) =>
      prec(PREC.postfix, seq(field("object", $._operand), touching("["), field("index", $._expression), "]")),
    call: ($) => prec(PREC.postfix, seq(field("function", $._operand), $.arguments)),
    arguments: ($) => seq(touching("("), commaList(choice($._expression, $.named_argument)), ")"),
    named_argument: ($) => seq(field("name", word($, $._key)), assign, field("value", $._expression)),

    parenthesized: ($) => seq("(", $._expression, ")"),
    list: ($) => seq("[", commaList($._expression), "]"),
    map: ($) => braced($.entry),
    entry: ($) =>
      seq(field("key", choice($._key_name, alias($.list, $.computed_key))), assign, field("value", $._expression)),
    block_reference: ($) => seq(field("kind", $.identifier), field("id", alias($._selected, $.id))),

    lambda: ($) =>
      prec.right(
        PREC.lambda,
        seq(
          choice(seq(choice($.parameter, $.parameters), "=>"), seq($._typed_lambda_head, optional("=>"))),
          field("body", choice($._expression, $.expression_body)),
        ),
      ),
    _typed_lambda_head: ($) =>
      prec(PREC.postfix, seq("fn", alias($._touching_parameters, $.parameters), optional($._result))),
    _touching_parameters: ($) => seq(touching("("), commaList(alias($._typed_parameter, $.parameter)), ")"),
    parameters: ($) => seq("(", commaList($.parameter), ")"),
    parameter: ($) => field("name", word($, $._name)),

    if_expression: ($) =>
      seq(
        "if",
        field("condition", $._expression),
        field("then", choice($.map, $.expression_body)),
        "else",
        field("else", choice($.map, $.expression_body, $.if_expression)),
      ),
    expression_body: ($) =>
      seq("{", repeat(seq(alias($._local, $.let), optional(choice(",", ";", $._let_end)))), $._expression, "}"),
    _local: ($) => $._binding,

    // Queries.

    query: ($) =>
      choice(
        prec(PREC.postfix, seq("query", touching("("), $._pipeline, ")")),
        seq("query", alias($._bare_selector, $.selector)),
      ),
    _filtered_query: ($) => seq("query", alias($._bare_selector, $.selector), alias($._bare_where, $.where)),
    _bare_where: ($) => prec(PREC.where, seq("where", field("condition", $._expression))),
    _pipeline: ($) =>
      seq(
        $.selector,
        optional($.where),
        repeat(seq("|", choice($.where, $.select, $.order_by, $._expression))),
        optional(","),
      ),

    selector: ($) => choice("*", ".", seq(optional(".."), field("kind", $._label), optional($._selector_rest))),
    _bare_selector: ($) => prec.right(seq(field("kind", word($, $._query_kind)), optional($._selector_rest))),
    _selector_rest: ($) =>
      prec.right(repeat1(choice($._selection_by_id, seq(touching("."), field("part", $._selector_part))))),
    _selector_part: ($) => choice(word($, $._bare_id), $.string, "*"),
    _selection_by_id: ($) => choice(alias($._selected, $.id), seq(alias($._hash, "#"), choice("*", $.string))),

    where: ($) => seq("where", field("condition", $._expression)),
    select: ($) => seq("select", $.path),
    order_by: ($) => seq("order_by", $.path, optional(choice("asc", "desc"))),
    path: ($) => seq(optional("."), $._label, repeat(seq(".", $._label))),
    // A member or a decorator of the item that a query looks at.
    item_member: ($) => $._dot_name,
    item_decorator: ($) => alias($._decorator_name, $.decorator_name),

    // Words and literals.

    identifier: () => /[A-Za-z_][A-Za-z0-9_]*/,
    _name: ($) => choice($.identifier, "query", "fn"),
    _label: ($) => choice($.identifier, $.string),
    _key_name: ($) => choice(word($, $._key), $.string),

    id: ($) => idPieces($, $._value_id, $._id_rest),
    _selected: ($) => idPieces($, $._selected_id, $._id_rest),
    symbol: () => /:[A-Za-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*/,
    boolean: () => choice("true", "false"),
    null: () => "null",
    number: () =>
      token(choice(/0[xX][0-9A-Fa-f_]+/, /0[oO][0-7_]+/, /0[bB][01_]+/, /\d[\d_]*(\.\d[\d_]*)?([eE][+-]?[\d_]+)?/)),

    string: ($) => seq('"', repeat(choice(alias($._string_text, $.text), $.escape, $._dollar)), '"'),
    escape: () => touching(/\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[^uU])/),
    heredoc: ($) =>
      seq(
        choice("<<", "<<-"),
        choice(
          field("marker", alias($._heredoc_marker, $.heredoc_marker)),
          seq("'", field("marker", alias($._raw_heredoc_marker, $.heredoc_marker)), "'"),
        ),
        repeat(choice(alias($._heredoc_text, $.text), alias(touching("\\${"), $.escape), $._dollar)),
        alias($._heredoc_end, $.heredoc_marker),
      ),
    interpolation: ($) => seq(touching("${"), $._expression, "}"),

    // In `@doc`, a `${` that starts no expression is text. Both readings are tried, and code wins if it parses.
    _dollar: ($) =>
      choice(
        $.interpolation,
        prec.dynamic(1, seq($._before_code, $.interpolation)),
        seq($._before_text, alias(touching("${"), $.text)),
      ),
    _before_code: ($) => $._doubtful_dollar,
    _before_text: ($) => $._doubtful_dollar,

    comment: () => token(choice(/\/\/[^\r\n]*/, /#([^A-Za-z_\r\n][^\r\n]*)?/)),
    doc_comment: () => token(prec(1, /\/\/\/[^\r\n]*/)),
  },
});
