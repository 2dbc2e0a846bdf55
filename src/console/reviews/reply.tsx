import { Button, Group } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { Reply as ReplyIcon } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import type { Review } from '../../client/reviews.ts'
import { useRoleIn } from '../auth/viewer.ts'
import { ops } from '../backend.ts'
import { label } from '../format.ts'
import { FormDialog } from '../ui/form.tsx'
import { Notice } from '../ui/states.tsx'
import { Conflict } from './conflict.tsx'
import { ReplyEditor } from './reply-editor.tsx'
import { showChanged } from './show-changed.ts'

/** What is on its way to the platform, or else what the platform shows. */
function replyText({ replyState, reply, ownerReply }: Review): string | null {
  if (replyState === 'NONE') return null
  return replyState === 'POSTED' ? (ownerReply ?? reply?.content ?? null) : (reply?.content ?? ownerReply)
}

function Obstacle({ review: { reply, replyState, replyErrorType } }: { review: Review }): ReactNode {
  if (replyState === 'FAILED') {
    return (
      <Notice tone="warn">
        The platform did not take this: {reply?.errorMessage ?? label(replyErrorType ?? 'UNKNOWN')}
      </Notice>
    )
  }
  return (
    reply?.waitingForSession && <Notice tone="warn">This waits until its account can log in again.</Notice>
  )
}

export function Reply({ review }: { review: Review }): ReactNode {
  const [isWriting, editor] = useDisclosure()
  const [isWithdrawing, withdrawal] = useDisclosure()
  const writeButton = useRef<HTMLButtonElement>(null)
  // Staff read every organization, but only its members speak for it.
  const mayReply = useRoleIn(review.organizationId) !== undefined
  const text = replyText(review)
  const isOwnersOwn = review.replyState === 'POSTED' && review.ownerReply !== review.reply?.content

  function closeEditor(): void {
    editor.close()
    requestAnimationFrame(() => writeButton.current?.focus())
  }

  if (isWriting) return <ReplyEditor review={review} text={text ?? ''} onClose={closeEditor} />
  if (review.replyState === 'CONFLICT') {
    return <Conflict review={review} mayReply={mayReply} onEdit={editor.open} />
  }
  return (
    <>
      {text && (
        <blockquote className="reply prose" dir="auto">
          {text}
        </blockquote>
      )}
      <Obstacle review={review} />
      {mayReply && (
        <Group gap="xs">
          <Button
            ref={writeButton}
            variant="default"
            size="xs"
            leftSection={<ReplyIcon size={14} />}
            onClick={editor.open}
          >
            {text ? `Edit ${review.replyState === 'FAILED' ? 'and retry' : 'reply'}` : 'Reply'}
          </Button>
          {text && review.replyState !== 'WITHDRAWING' && (
            <Button variant="subtle" size="xs" onClick={withdrawal.open}>
              Withdraw
            </Button>
          )}
        </Group>
      )}
      <FormDialog
        title="Withdraw this reply?"
        submit="Withdraw"
        danger
        opened={isWithdrawing}
        onClose={withdrawal.close}
        onSubmit={() => ops.replies.withdraw(review.id, { force: isOwnersOwn }).then(showChanged)}
      >
        {isOwnersOwn
          ? 'It was not written here. A worker will delete it from the platform.'
          : 'If it is already posted, it is deleted from the platform.'}
      </FormDialog>
    </>
  )
}
