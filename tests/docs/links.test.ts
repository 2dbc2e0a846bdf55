import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { ROOT } from '../../scripts/stack/project.ts'
import { MARKS, PAGES, PYTHON, RUNNABLE, SHOWN_ONLY } from './manual.ts'

function resolves(page, link) {
  const [file, anchor] = link.split('#').map(decodeURIComponent)
  const path = file ? join(dirname(page.path), file) : page.path
  const target = PAGES.find((each) => each.path === path)
  return target && anchor ? target.anchors.includes(anchor) : existsSync(join(ROOT, path))
}

test('every relative link and anchor resolves', () => {
  const broken = PAGES.flatMap((page) =>
    page.links
      .filter((link) => !URL.canParse(link) && !resolves(page, link))
      .map((link) => `${page.path}: ${link}`),
  )
  assert.deepEqual(broken, [])
})

test('the README links to every page', () => {
  const { links } = PAGES.find(({ path }) => path === 'README.md')
  const unlisted = PAGES.filter(({ path }) => path !== 'README.md' && !links.includes(path))
  assert.deepEqual(
    unlisted.map(({ path }) => path),
    [],
  )
})

test('no block escapes the tests by a language or a mark that they do not know', () => {
  for (const { path, blocks } of PAGES) {
    for (const { language, mark } of blocks) {
      assert.ok(
        [...RUNNABLE, PYTHON, ...SHOWN_ONLY].includes(language),
        `${path} has a block of "${language}"`,
      )
      assert.ok(mark === undefined || mark in MARKS, `${path} has a block marked "${mark}"`)
    }
  }
})
