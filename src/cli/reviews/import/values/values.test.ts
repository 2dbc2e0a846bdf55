import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readApproximateDate, readDate } from './date.ts'
import { readId } from './id.ts'
import { readRating } from './rating.ts'
import { readText } from './text.ts'

const utc = { order: 'dmy', timeZone: 'UTC' }
const moment = (cell, conventions = utc) => new Date(readDate(cell, conventions)).toISOString()

test('the common spellings of a day', () => {
  const spellings = [
    ...[
      '2024-01-31',
      '2024/1/31',
      '2024.01.31.',
      '2024. 1. 31.',
      '20240131',
      '31/01/2024',
      '31.1.24',
      '31-01-2024',
      '31 01, 2024',
      '31. ledna 2024',
    ],
    ...[
      '31 Jan 2024',
      '31-Jan-24',
      'January 31st, 2024',
      'Wednesday, Jan. 31, 2024',
      '2024-Jan-31',
      '31. Januar 2024',
    ],
    ...[
      '31 janvier 2024',
      '31 de enero de 2024',
      '2024年1月31日',
      '２０２４／１／３１',
      '令和6年1月31日',
      '2024/01/31(水)',
    ],
    ...['2024년 1월 31일 수요일', '24년 1월 31일', '2024.1.31.수', '45322', '45322.0'],
  ]
  for (const cell of spellings) assert.equal(moment(cell), '2024-01-31T00:00:00.000Z', cell)
})

test('the common spellings of a time and its zone', () => {
  const spellings = [
    ...['2024-01-31T15:04:00Z', '2024-01-31 15:04', '2024-02-01T00:04:00+09:00', '2024-01-31 10:04:00-0500'],
    ...[
      '2024-01-31 15:04:00+00',
      '2024-01-31 15:04:00 UTC',
      '2024-02-01 00:04 KST',
      '2024-01-31 15:04:00 +0000 UTC',
    ],
    ...[
      '31/1/2024 3:04 PM',
      'Jan 31, 2024 at 3:04\u202fp.m.',
      '31.01.2024, 15:04 Uhr',
      'Wed, 31 Jan 2024 15:04:00 GMT',
    ],
    ...['Thu Feb 01 2024 00:04:00 GMT+0900 (Korean Standard Time)', 'Wed Jan 31 15:04:00 +0000 2024'],
    ...[
      '2024. 1. 31. 오후 3:04:00',
      '2024년 1월 31일 15시 4분',
      '2024年1月31日 午後3時04分',
      '20240131150400',
    ],
    ...[
      '1706713440',
      '1706713440000',
      '1706713440000000',
      '1706713440.0',
      '45322.627777777778',
      '45322,627777777778',
    ],
  ]
  for (const cell of spellings) assert.equal(moment(cell), '2024-01-31T15:04:00.000Z', cell)
  assert.equal(moment('2024-01-31 12:30 AM'), '2024-01-31T00:30:00.000Z')
  assert.equal(readDate('2024-01-31T15:04:00.123456789Z', utc), '2024-01-31T15:04:00.123456Z')
})

test('a time with no zone is in the given one, summer time included', () => {
  const berlin = { order: 'dmy', timeZone: 'Europe/Berlin' }
  assert.equal(moment('2024-01-31 12:00', berlin), '2024-01-31T11:00:00.000Z')
  assert.equal(moment('2024-07-31 12:00', berlin), '2024-07-31T10:00:00.000Z')
  assert.equal(moment('2024-07-31 12:00Z', berlin), '2024-07-31T12:00:00.000Z')
  assert.equal(moment('1706713440', berlin), '2024-01-31T15:04:00.000Z')
})

test('what is not one exact date is refused', () => {
  const cells = [
    '2024-02-30',
    '2024-01-31 25:00',
    '2024-01-31 10:00 CST',
    'Jan 2024',
    '1.31.',
    '2024',
    '1.70671E+12',
    '0001-01-01',
  ]
  for (const cell of cells) assert.throws(() => readDate(cell, utc), /is not a date/, cell)
  assert.throws(() => readDate('1/31/2024', utc), /in the order dmy/)
})

test('a day is found in a sentence that has no other number', () => {
  const sentences = [
    ...['Bewertet in Deutschland am 31. Januar 2024', 'Commenté en France le 31 janvier 2024'],
    ...['Revisado en España el 31 de enero de 2024', 'Reviewed in Japan 🇯🇵 on January 31, 2024'],
    ...[
      '2024年1月31日に日本でレビュー済み',
      '31 января 2024 г.',
      'Opinia z 31 stycznia 2024',
      'Date of stay: 31/01/2024',
    ],
  ]
  for (const cell of sentences) assert.equal(moment(cell), '2024-01-31T00:00:00.000Z', cell)
  assert.throws(() => readDate('from 3 May 2024 to 5 May 2024', utc), /is not a date/)
})

test('ages, months and days with no year are approximate', () => {
  const spellings = {
    '2026-02-10': [
      ...[
        'a month ago',
        'Edited a month ago',
        'last month',
        'vor einem Monat',
        'il y a un mois',
        'hace un mes',
      ],
      ...[
        'un mese fa',
        '1mo',
        'miesiąc temu',
        'um mês atrás',
        'месяц назад',
        '1개월 전',
        '한 달 전',
        '1 か月前',
        '1ヶ月前',
        '1个月前',
        '4 weeks ago',
      ],
    ],
    '2026-03-07': [
      '3 days ago',
      '3d ago',
      '3d',
      '3 hari lalu',
      'vor 3 Tagen',
      '3 дня назад',
      '3일 전',
      '3天前',
      'March 7',
      '3.7.토',
      '3月7日',
    ],
    '2026-03-09': ['yesterday', 'Yesterday at 3:04 PM', 'gestern', '어제', '昨日'],
    '2026-03-10': ['just now', 'today', 'an hour ago', '방금 전'],
    '2025-08-20': ['Aug 20', '20 August'],
    '2025-01-01': [
      'Jan 2025',
      'Stayed in January 2025',
      'enero de 2025',
      '2025-01',
      '01/2025',
      '2025年1月',
      'Jan-2025',
      'Jan-25',
      '3 nights · January 2025',
    ],
  }
  const dayOf = (cell) => readApproximateDate(cell, '2026-03-10T12:00:00Z')?.slice(0, 10)
  for (const [day, cells] of Object.entries(spellings)) {
    for (const cell of cells) assert.equal(dayOf(cell), day, cell)
  }
  const others = [
    '31 Jan 2024',
    '31-Jan-24',
    'Jan 31, 24',
    '1/2/24',
    '2024',
    '4.5',
    'in 3 days',
    'May',
    'sun',
    'I came 2 days ago',
    '',
  ]
  for (const cell of others) assert.equal(dayOf(cell), undefined, cell)
})

test('markup and machine translations go, and what people typed stays', () => {
  const texts = {
    'One.<br>Two.<BR />\nThree': 'One.\nTwo.\nThree',
    '<p>One</p><p class="x"><b>Two</b> &amp; <3 <love></p>': 'One\nTwo & <3 <love>',
    'It&#39;s <span data-x>fine</span><script>a()</script>': "It's fine",
    '(Translated by Google) Good\n\n(Original)\nGut': 'Gut',
    'Gut\n\n(Translated by Google)\nGood': 'Gut',
    '(Google 번역 제공) 좋아요\n\n(원문)\nGut': 'Gut',
  }
  for (const [cell, text] of Object.entries(texts)) assert.equal(readText(cell), text)
  for (const cell of ['<3 it', 'a<b and c>d', 'B&B, R&D;', 'x.example/?a=1&copy=2', 'The (Original) recipe'])
    assert.equal(readText(cell), cell)
})

test('ratings are read in any spelling, out of five', () => {
  const fours = [
    '4',
    '4.0',
    '4,0',
    '４',
    '4/5',
    '8 / 10',
    '4.0 out of 5 stars',
    '4 stars',
    '★★★★☆',
    '⭐️⭐️⭐️⭐️',
    'FOUR',
    '4점',
    '★4',
    '4E+0',
    ...['Four stars', '4 gwiazdki', '80%', 'ui_bubble_rating bubble_40', '****'],
    ...[
      '5つ星のうち4.0',
      '별 5개 중 4.0개',
      '10점 만점에 8점',
      '5 yıldız üzerinden 4,0',
      '4.0 颗星，最多 5 颗星',
    ],
    ...['4,0 van 5 sterren', 'Bewertet mit 4 von 5 Sternen', '4,0 из 5 звезд'],
  ]
  for (const cell of fours) assert.equal(readRating(cell, 5), 4, cell)
  assert.equal(readRating('8,3', 10), 4.15)
  assert.equal(readRating('4/5', 10), 4)
  for (const cell of ['', 'n/a', 'NaN', '-', '#N/A', '#DIV/0!', '#NV', '?', 'No rating available'])
    assert.equal(readRating(cell, 5), null, cell)
  for (const cell of ['good', '-1', '0/0'])
    assert.throws(() => readRating(cell, 5), { name: 'ValueProblem' }, cell)
  assert.throws(() => readRating('9', 5), /--rating-scale/)
})

test('ids keep every character, and a rounded one is refused', () => {
  for (const id of ['123456789012345678901', '007', '12345e67', '1.50']) assert.equal(readId(id), id)
  for (const cell of ['1001.0', '1.001E+3', '="1001"', "'1001", ' 1001 ']) assert.equal(readId(cell), '1001')
  for (const cell of ['1.23E+17', '1,23457E+11', '1.2345678901234568e+17'])
    assert.throws(() => readId(cell), /rounded/)
})
