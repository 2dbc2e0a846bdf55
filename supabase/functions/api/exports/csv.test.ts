import assert from 'node:assert/strict'
import { test } from 'node:test'
import { csvLine } from './csv.ts'

test('text that a spreadsheet would run opens as text', () => {
  assert.equal(csvLine(['=1+1', '+1', '-1+1', '@A1', ' =1', '＝1']), "'=1+1,'+1,'-1+1,'@A1,' =1,'＝1\r\n")
  assert.equal(csvLine(['\tx', '\rx']), `"'\tx","'\rx"\r\n`)
})

test('negative numbers stay numbers, in a column of text too', () => {
  assert.equal(csvLine([-1.5, '-105', 0, true, null]), '-1.5,-105,0,true,\r\n')
})

test('no delimiter of any locale can start a new cell', () => {
  assert.equal(csvLine(['a;=1', 'a,"b"', { a: 1 }]), '"a;=1","a,""b""","{""a"":1}"\r\n')
})
