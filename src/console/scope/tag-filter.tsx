import { TextInput } from '@mantine/core'
import { Tags } from 'lucide-react'
import { type FormEvent, type ReactNode, useState } from 'react'
import { parseTag, TAG_PREFIX, tagParams } from '../../../supabase/functions/_shared/contract/tag-params.ts'
import { setParams } from '../route.ts'
import { AppliedFilter } from '../ui/filters.tsx'
import { useScope } from './scope.ts'

export function AppliedTags(): ReactNode {
  return Object.keys(useScope().tags ?? {}).map((name) => (
    <AppliedFilter key={name} param={TAG_PREFIX + name} name={name} />
  ))
}

/** The tags in force, and a box that adds one. */
export function TagFilter(): ReactNode {
  const [text, setText] = useState('')
  const [isRefused, setRefused] = useState(false)
  function add(event: FormEvent): void {
    event.preventDefault()
    const tag = parseTag(text)
    setRefused(!tag)
    if (!tag) return
    setParams(tagParams(tag))
    setText('')
  }
  return (
    <>
      <form onSubmit={add}>
        <TextInput
          aria-label="Filter by tag"
          placeholder="tag=value"
          leftSection={<Tags size={15} />}
          autoCapitalize="none"
          enterKeyHint="search"
          w={150}
          value={text}
          error={isRefused && 'Write it as job=daily'}
          onChange={({ target }) => {
            setText(target.value)
            setRefused(false)
          }}
        />
      </form>
      <AppliedTags />
    </>
  )
}
