import type { Field } from './column-names.ts'

// Spreadsheets name columns freely: "Date of review", "Owner's reply", "Stars given". Such a name is
// taken only if every word in it is accounted for, so that "Reply status" and "Rating count" are not.

const REVIEW = 'review comment feedback'
const REPLY = 'reply response answer replied responded'
const OWNER = 'owner company business store shop manager management merchant seller host hotel restaurant our'
const PERSON = 'reviewer author customer user guest consumer client buyer'
const SHOP = 'shop store place location branch outlet restaurant'
const TEXT = 'text content body message comment'
const TIME = 'date time datetime timestamp at on'
const WRITTEN = 'created creation posted post published publish submitted submission written reviewed'
const NUMBER = 'id no number code'
const FILLER = /^(s|of|from|to|by|the|out|utc|iso|unix|local|\d+)$/

/** A name needs a word from each of `needs`, and may have those of `allows`. */
const RULES: Partial<Record<Field, { needs: string[]; allows: string }>> = {
  id: { needs: ['review', NUMBER], allows: 'external' },
  shop: { needs: [SHOP, NUMBER], allows: 'external' },
  rating: { needs: ['rating stars star score overall'], allows: `${REVIEW} ${PERSON} given` },
  text: { needs: [`${REVIEW} ${TEXT} comments`], allows: `${PERSON} full original` },
  author: { needs: [PERSON], allows: 'review name full display nickname' },
  date: { needs: [`date time datetime timestamp ${WRITTEN}`], allows: `${REVIEW} at on and` },
  reply: { needs: ['reply response answer'], allows: `${OWNER} ${REVIEW} ${TEXT}` },
  replyDate: { needs: [REPLY, TIME], allows: `${OWNER} ${REVIEW} ${WRITTEN} and` },
}

export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase()
  return (spaced.match(/\p{L}+|\d+/gu) ?? []).filter((word) => !FILLER.test(word))
}

/** Whether the words of a column's name say that it holds this field. */
export function wordsDescribe(words: string[], field: Field): boolean {
  const rule = RULES[field]
  if (!rule) return false
  const isIn = (choices: string, word: string): boolean => ` ${choices} `.includes(` ${word} `)
  return (
    rule.needs.every((choices) => words.some((word) => isIn(choices, word))) &&
    words.every((word) => isIn(rule.allows, word) || rule.needs.some((choices) => isIn(choices, word)))
  )
}
