// A query string has a parameter for each tag: { country: 'de' } is `tag.country=de`.

export const TAG_PREFIX = 'tag.'

export type Tags = Record<string, string>

export function tagParams(tags: Tags = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(tags).map(([name, value]) => [TAG_PREFIX + name, value]))
}

/** Undefined when no parameter names a tag. */
export function tagsOf(params: [name: string, value: string | undefined][]): Tags | undefined {
  const tags = params.flatMap(([name, value]) =>
    name.startsWith(TAG_PREFIX) && value ? [[name.slice(TAG_PREFIX.length), value]] : [],
  )
  return tags.length > 0 ? Object.fromEntries(tags) : undefined
}

/** A tag as a person types it, `name=value`. Undefined when either half is missing. */
export function parseTag(text: string): Tags | undefined {
  const [name, value] = text.split(/=(.*)/s, 2).map((half) => half.trim())
  return name && value ? { [name]: value } : undefined
}
