import { type AnyNode, parse } from 'acorn'
import { full } from 'acorn-walk'

export interface Statement {
  offset: number
  line: number
}

/** The part of a node that does work when it is reached. Imports, blocks and declared functions have none. */
function workOf(node: AnyNode): AnyNode | undefined {
  if (node.type === 'ArrowFunctionExpression') return node.expression ? node.body : undefined
  if (node.type === 'BlockStatement' || node.type === 'EmptyStatement') return undefined
  return node.type.endsWith('Statement') || node.type === 'VariableDeclaration' ? node : undefined
}

/** The statements of a JavaScript module in source order. An arrow function's bare expression is one too. */
export function statementsOf(code: string): Statement[] {
  const statements: Statement[] = []
  full(parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true }), (node) => {
    const work = workOf(node)
    if (work?.loc) statements.push({ offset: work.start, line: work.loc.start.line })
  })
  return statements.sort((a, b) => a.offset - b.offset)
}
