import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { readReviews } from '../../../../../tests/support/review-file.ts'
import { readRows } from './delimited.ts'

const texts = ({ reviews }) => reviews.map((review) => review.content)

test('any delimiter, under a title, with decimal commas and empty rows', async () => {
  for (const delimiter of [';', '\t', '|']) {
    const rows = [
      'sep=;',
      'Reviews, January',
      '',
      'id¦text¦rating¦date',
      '1¦Good, fresh¦4,5¦31.01.2024',
      '¦¦¦',
      '  ',
      '2¦¦3¦31.01.2024',
    ]
    const file = await readReviews(rows.join('\r\n').replaceAll('¦', delimiter))
    assert.deepEqual(
      file.reviews.map(({ content, rating }) => [content, rating]),
      [
        ['Good, fresh', 4.5],
        [null, 3],
      ],
    )
    assert.deepEqual([file.lines, file.problems], [[5, 8], []])
  }
})

test('a row is placed on the line where it starts, whatever the line ends', async () => {
  for (const end of ['\n', '\r\n', '\r']) {
    const file = await readReviews(['text,date', '"one', '', 'two",2024-01-31', '', 'three,never'].join(end))
    assert.deepEqual(texts(file), [`one${end}${end}two`])
    assert.deepEqual([file.lines, file.problems], [[2], ['6: date: "never" is not a date']])
  }
})

test('quotes that nobody escaped are kept as text', async () => {
  const file = await readReviews('text\tdate\n"Best" bread\t2024-01-31\nA 12" pizza\t2024-01-31')
  assert.deepEqual(texts(file), ['"Best" bread', 'A 12" pizza'])
})

test('an unclosed quote costs its own row and no other', async () => {
  const rows = [
    'date,text',
    '2024-01-01,"Open',
    '2024-01-02,Plain',
    '2024-01-03,"Quoted, too"',
    '2024-01-04,"Open',
    '2024-01-05,Last',
  ]
  for (const end of ['\n', '\r\n']) {
    const file = await readReviews(rows.join(end))
    assert.deepEqual(
      [texts(file), file.lines],
      [
        ['Plain', 'Quoted, too', 'Last'],
        [3, 4, 6],
      ],
    )
    assert.deepEqual(file.problems, [
      '2: has a quote that is not closed',
      '5: has a quote that is not closed',
    ])
  }
})

test('a row whose values have shifted is rejected', async () => {
  const { problems } = await readReviews(
    'date,text,author\n2024-01-31,Good, fresh,Ann\n2024-01-31,Fine,Bob,,',
  )
  assert.deepEqual(problems, ['2: has 4 values for 3 columns; text that holds the delimiter needs quotes'])
})

test('files that were joined, headers and all, read as one', async () => {
  const file = await readReviews('\uFEFFtext,date\nOne,2024-01-31\n'.repeat(2))
  assert.deepEqual([texts(file), file.problems], [['One', 'One'], []])
})

test('any cells come back as they were written, wherever the stream is cut', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', '한', ' ', ',', '"', '\n', '\r\n', '\t') })
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1 })
  const roundTrips = fc.asyncProperty(table, fc.nat(), async (rows, cut) => {
    const text = rows
      .map((cells) => cells.map((value) => `"${value.replaceAll('"', '""')}"`).join(','))
      .join('\r\n')
    const at = cut % text.length
    const read = await Array.fromAsync(readRows([text.slice(0, at), text.slice(at)], ','))
    assert.deepEqual(
      read.map((row) => row.cells),
      rows,
    )
  })
  await fc.assert(roundTrips, { seed: 1, numRuns: 200 })
})
