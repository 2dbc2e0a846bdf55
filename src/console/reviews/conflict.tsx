import { Button, Group } from '@mantine/core'
import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import type { Review } from '../../client/reviews.ts'
import { ops } from '../backend.ts'
import { Notice, Refusal } from '../ui/states.tsx'
import { showChanged } from './show-changed.ts'

const WORDING = {
  OWNER_REPLIED: {
    why: 'Someone answered on the platform after your reply was written, so yours has not been sent.',
    drop: "Keep the platform's",
    send: 'Replace it with yours',
  },
  REVIEW_CHANGED: {
    why: "This review has changed so much that it may be someone else's, so your reply has not been sent. History shows what it said.",
    drop: 'Withdraw yours',
    send: 'Send it anyway',
  },
}

function Side({ name, text }: { name: string; text: string }): ReactNode {
  return (
    <figure>
      <figcaption className="muted small">{name}</figcaption>
      <blockquote className="reply prose" dir="auto">
        {text}
      </blockquote>
    </figure>
  )
}

interface ConflictProps {
  review: Review
  mayReply: boolean
  onEdit(): void
}

export function Conflict({ review, mayReply, onEdit }: ConflictProps): ReactNode {
  const { id, ownerReply, reply, replyConflict } = review
  const content = reply?.content ?? ''
  const { why, drop, send } = WORDING[replyConflict ?? 'OWNER_REPLIED']
  const settle = useMutation({
    mutationFn: (keepsOurs: boolean) =>
      keepsOurs ? ops.replies.write(id, { content, replaces: ownerReply }) : ops.replies.withdraw(id),
    onSuccess: showChanged,
  })
  return (
    <>
      <Notice tone="warn">{why}</Notice>
      <div className="conflict">
        {ownerReply && <Side name="On the platform" text={ownerReply} />}
        <Side name="Yours" text={content} />
      </div>
      <Refusal error={settle.error} />
      {mayReply && (
        <Group gap="xs">
          <Button
            variant="default"
            size="xs"
            disabled={settle.isPending}
            onClick={() => settle.mutate(false)}
          >
            {drop}
          </Button>
          <Button variant="default" size="xs" disabled={settle.isPending} onClick={() => settle.mutate(true)}>
            {send}
          </Button>
          <Button variant="subtle" size="xs" onClick={onEdit}>
            Edit yours
          </Button>
        </Group>
      )}
    </>
  )
}
