import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import GithubSlugger from 'github-slugger'
import { marked } from 'marked'
import { ROOT } from '../../scripts/stack/project.ts'

/** After a fence's language, one of these says why the tests do not run the block. */
export const MARKS = {
  hosted: 'It needs hosted Supabase or GitHub.',
  docker: 'It needs Docker.',
  slow: 'It takes minutes, and other tests cover what it calls.',
  server: 'It stays up until it is stopped.',
}

export const SHELL = ['sh', 'bash', 'console']
export const RUNNABLE = [...SHELL, 'ts', 'js', 'sql']
export const SHOWN_ONLY = ['', 'text', 'json', 'mermaid', 'ini', 'dotenv', 'yaml', 'toml', 'diff', 'promql']
/** tests/python runs these. */
export const PYTHON = 'python'

const plainText = (token) => token.tokens?.map(plainText).join('') ?? token.text

function toBlock(token) {
  const [language = '', mark] = (token.lang ?? '').split(/\s+/)
  // A console block shows its output too, and only the lines after a prompt are typed.
  const code = language === 'console' ? (token.text.match(/(?<=^\$ ).*/gm) ?? []).join('\n') : token.text
  return { language, mark, code }
}

function readPage(path) {
  const tokens = []
  marked.walkTokens(marked.lexer(readFileSync(join(ROOT, path), 'utf8')), (token) => tokens.push(token))
  const ofType = (...types) => tokens.filter(({ type }) => types.includes(type))
  const slugger = new GithubSlugger()
  return {
    path,
    blocks: ofType('code').map(toBlock),
    spans: ofType('codespan').map(({ text }) => text),
    links: ofType('link', 'image').map(({ href }) => href),
    anchors: ofType('heading').map((heading) => slugger.slug(plainText(heading))),
  }
}

export const PAGES = globSync(['README.md', 'docs/*.md'], { cwd: ROOT }).sort().map(readPage)
