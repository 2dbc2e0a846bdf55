import assert from 'node:assert/strict'
import { test } from 'node:test'
import iconv from 'iconv-lite'
import { readReviews } from '../../../../../tests/support/review-file.ts'

const csv = (...texts) => `date,text\n${texts.map((text) => `2024-01-31,${text}\n`).join('')}`
const textsIn = async (bytes, options) =>
  (await readReviews(bytes, options)).reviews.map((review) => review.content)

test('Unicode is told by its mark, or without one', async () => {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le']) {
    for (const addBOM of encoding === 'utf-32le' ? [true] : [true, false]) {
      assert.deepEqual(await textsIn(iconv.encode(csv('맛있어요 😀'), encoding, { addBOM })), ['맛있어요 😀'])
    }
  }
})

const CODE_PAGES = [
  ['cp949', '맛있어요'],
  ['cp949', '똠양꿍이 정말 맛있고 친절해요 ㅎㅎ'],
  ['shift_jis', 'とても美味しかったです①'],
  ['shift_jis', '表示が丁寧、ソースも最高'],
  ['euc-jp', 'とても美味しかったです'],
  ['gbk', '味道很好，服务也不错'],
  ['big5', '味道很好，服務也不錯，下次還會再來光顧'],
  ['windows-1251', 'Очень вкусно и быстро'],
  ['windows-1252', 'Très bon café'],
  ['windows-1252', 'Größe und Qualität für 5 €'],
  ['windows-1252', 'It’s “fine” and we’ll return'],
  ['windows-1252', 'Ótima refeição; mañana más'],
  ['windows-1250', 'Świetna obsługa i miła atmosfera'],
]
for (const [encoding, text] of CODE_PAGES) {
  test(`${encoding} is told from "${text}"`, async () => {
    const { reviews, notes } = await readReviews(iconv.encode(csv(text), encoding))
    assert.equal(reviews[0].content, text)
    assert.match(notes[0], /If that looks wrong, give --encoding/)
  })
}

test('a header in kanji tells the code page where the text cannot', async () => {
  assert.deepEqual(await textsIn(iconv.encode('日付,本文\n2024/1/31,最高', 'shift_jis')), ['最高'])
})

test('too little text to tell stops the import and shows the choices', async () => {
  const bytes = iconv.encode(csv('榴痢悔德'.repeat(5)), 'gbk')
  await assert.rejects(readReviews(bytes), /--encoding cp949 +"즐점쁘돠.*--encoding gb18030 +"榴痢悔德/s)
  assert.deepEqual(await textsIn(bytes, { shop: 's', encoding: 'gbk' }), ['榴痢悔德'.repeat(5)])
  await assert.rejects(readReviews(bytes, { encoding: 'klingon' }), /--encoding klingon is not known/)
})

test('the only accent may be on the last line of a long file', async () => {
  const texts = await textsIn(
    iconv.encode(csv(...Array(200).fill('plain '.repeat(100)), 'café'), 'windows-1252'),
  )
  assert.equal(texts.at(-1), 'café')
})

test('a stray byte in UTF-8 costs its own row', async () => {
  const bytes = Buffer.concat([
    Buffer.from(csv('맛있어요', 'Très bon')),
    Buffer.from('2024-01-31,caf\xe9', 'latin1'),
  ])
  const { reviews, problems } = await readReviews(bytes)
  assert.deepEqual(
    reviews.map((review) => review.content),
    ['맛있어요', 'Très bon'],
  )
  assert.match(problems.join(), /^4: text: has bytes that are not utf-8/)
})
