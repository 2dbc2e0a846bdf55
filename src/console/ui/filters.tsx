import { Button, NativeSelect, TextInput } from '@mantine/core'
import { useDebouncedCallback } from '@mantine/hooks'
import { Search, SearchX, X } from 'lucide-react'
import { type ReactNode, useEffect, useState } from 'react'
import { setParams, useRoute } from '../route.ts'
import { Empty } from './states.tsx'

interface FilterProps {
  /** The parameter of the URL that holds the filter. */
  param: string
  name: string
}

export interface Choice {
  value: string
  label: string
}

export function SelectFilter({
  param,
  name,
  all,
  choices,
}: FilterProps & { all: string; choices: Choice[] }): ReactNode {
  const value = useRoute().params[param] ?? ''
  const data = [{ value: '', label: all }, ...choices]
  // A link may hold a value that is not on offer. It still filters, so it must show.
  if (!data.some((choice) => choice.value === value)) data.push({ value, label: value })
  return (
    <NativeSelect
      aria-label={name}
      data={data}
      value={value}
      onChange={(event) => setParams({ [param]: event.target.value })}
      maw={{ sm: 210 }}
    />
  )
}

export function SearchFilter({ param, name }: FilterProps): ReactNode {
  const applied = useRoute().params[param] ?? ''
  const [text, setText] = useState(applied)
  const apply = useDebouncedCallback(
    (typed: string) => setParams({ [param]: typed.trim() }, { replace: true }),
    250,
  )
  useEffect(() => setText((typed) => (typed.trim() === applied ? typed : applied)), [applied])
  return (
    <TextInput
      type="search"
      aria-label={name}
      placeholder={name}
      leftSection={<Search size={15} />}
      maxLength={200}
      w={260}
      value={text}
      onChange={({ target }) => {
        setText(target.value)
        apply(target.value)
      }}
    />
  )
}

/** A filter that a link has set, which can only be taken off. */
export function AppliedFilter({ param, name, text }: FilterProps & { text?: string }): ReactNode {
  const value = useRoute().params[param]
  if (!value) return null
  const description = `${name}: ${text ?? value}`
  return (
    <Button
      variant="light"
      maw={320}
      rightSection={<X size={14} />}
      aria-label={`Remove the filter ${description}`}
      onClick={() => setParams({ [param]: undefined })}
    >
      <span className="clip">{description}</span>
    </Button>
  )
}

interface NoMatchProps {
  /** The filters that can empty the list. */
  params: string[]
  title: string
  /** What to show when none of them is set. */
  otherwise: ReactNode
}

export function NoMatch({ params, title, otherwise }: NoMatchProps): ReactNode {
  const route = useRoute()
  if (!params.some((param) => route.params[param])) return otherwise
  const clear = (): void => setParams(Object.fromEntries(params.map((param) => [param, undefined])))
  const button = (
    <Button variant="default" size="xs" onClick={clear}>
      Clear filters
    </Button>
  )
  return <Empty icon={SearchX} title={title} action={button} />
}
