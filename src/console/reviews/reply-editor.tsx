import { Textarea } from '@mantine/core'
import { type ReactNode, useId, useState } from 'react'
import type { Review } from '../../client/reviews.ts'
import { ops } from '../backend.ts'
import { countOf } from '../format.ts'
import { Form } from '../ui/form.tsx'
import { showChanged } from './show-changed.ts'

interface ReplyEditorProps {
  review: Review
  text: string
  onClose(): void
}

export function ReplyEditor({ review, text, onClose }: ReplyEditorProps): ReactNode {
  const [content, setContent] = useState(text)
  // The list may refresh under the editor, which would pass off a newer reply as seen.
  const [replaces] = useState(review.ownerReply)
  const countdownId = useId()
  // By code point, as Postgres counts.
  const left = review.replyMaxLength === null ? null : review.replyMaxLength - [...content].length
  const isTooLong = left !== null && left < 0

  return (
    <Form
      submit="Send reply"
      disabled={isTooLong}
      onCancel={onClose}
      onSubmit={() => ops.replies.write(review.id, { content, replaces }).then(showChanged).then(onClose)}
    >
      <Textarea
        aria-label="Your reply"
        aria-details={left === null ? undefined : countdownId}
        value={content}
        onChange={(event) => setContent(event.target.value)}
        error={isTooLong}
        dir="auto"
        required
        autoFocus
        autosize
        minRows={3}
      />
      {left !== null && (
        <span
          id={countdownId}
          className={isTooLong ? 'small strong toned' : 'small muted'}
          data-tone={isTooLong ? 'bad' : undefined}
          aria-live={left < 20 ? 'polite' : 'off'}
        >
          {countOf(Math.abs(left), 'character')} {isTooLong ? "over the platform's limit" : 'left'}
        </span>
      )}
    </Form>
  )
}
