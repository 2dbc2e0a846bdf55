import assert from 'node:assert/strict'
import { basename } from 'node:path'
import { test } from 'node:test'
import { withOwnStack } from '../../../scripts/test/own-stack.ts'
import { MARKS, PAGES, RUNNABLE, SHELL } from '../../docs/manual.ts'
import { adoptStack, sql } from '../../support/stack.ts'
import { readersCheckout } from './checkout.ts'
import { setUpReader, withClickHouse } from './reader.ts'

/** Their examples change the schema or make a project, so a test of its own follows each step by step. */
const FOLLOWED_ELSEWHERE = ['docs/getting-started.md', 'docs/schema.md']

/** A row that each page's examples must leave behind, since a logger fails without throwing. */
const OUTCOMES = {
  'README.md': "public.operation_logs where proxy_used = 'proxy-1.example.net:8080'",
  'docs/archive.md': "public.operation_logs where created_at < '2026-05-01' and status = 'FAILED'",
  'docs/logger.md': "public.operation_logs where error_type = 'CAPTCHA'",
  'docs/reviews.md': 'public.review_metadata where reply_success',
  'docs/teams.md': 'public.operation_logs where screenshot_path is not null',
}

const TYPE_CHECK = {
  extends: '../tsconfig.json',
  compilerOptions: {
    moduleDetection: 'force',
    paths: { reviewops: ['../src/index.ts'], 'reviewops/*': ['../src/*/index.ts'] },
  },
  include: ['*.ts', '../tests/exclusive/docs/given.ts'],
}

function examplesOf({ path, blocks }) {
  return blocks
    .filter(({ language }) => RUNNABLE.includes(language))
    .map((block, index) => ({
      ...block,
      file: `examples/${basename(path, '.md')}-${index + 1}.${block.language}`,
    }))
}

async function runExample({ language, code, file }, checkout, variables) {
  if (language === 'sql') return sql(code)
  const isShell = SHELL.includes(language)
  const result = await (isShell ? checkout.runShell(code, variables) : checkout.runModule(file, variables))
  assert.equal(result.code, 0, `${code}\n\n${result.stdout}${result.stderr}`)
  if (!isShell) assert.equal(result.stderr, '')
}

async function followPage(t, page, checkout, variables) {
  for (const example of examplesOf(page)) {
    checkout.write(example.file, example.code)
    const name = `${page.path}: ${example.code.split('\n')[0].slice(0, 70)}`
    if (example.mark) t.diagnostic(`Not run: ${name}. ${MARKS[example.mark]}`)
    else await t.test(name, () => runExample(example, checkout, variables))
  }
  // Their addresses are made up, so a later page's maintenance must not call them.
  await sql('delete from private.webhooks')
  const outcome = OUTCOMES[page.path]
  if (outcome)
    await t.test(`${page.path} did what it says`, async () =>
      assert.ok((await sql(`select from ${outcome}`)).length > 0),
    )
}

test("the manual's examples run", (t) =>
  withOwnStack(async (stack) => {
    const checkout = readersCheckout(adoptStack(stack))
    const variables = { ...(await setUpReader(checkout)), REVIEWOPS_URL: stack.url }
    for (const page of PAGES.filter(({ path }) => !FOLLOWED_ELSEWHERE.includes(path))) {
      const follow = (more = {}) => followPage(t, page, checkout, { ...variables, ...more })
      await (page.path === 'docs/scaling.md' ? withClickHouse(stack, follow) : follow())
    }
    await t.test('the TypeScript examples type-check', async () => {
      checkout.write('examples/tsconfig.json', JSON.stringify(TYPE_CHECK))
      const { code, stdout } = await checkout.run('tsc', ['--project', 'examples'])
      assert.equal(code, 0, stdout)
    })
  }))
