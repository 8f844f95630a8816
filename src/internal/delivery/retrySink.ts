import type { RetryPolicy } from 'retry-ts'
import type { Clock } from '../../algebra/Interpreter'
import type { LogError, Sink } from '../../algebra/Output'
import { ensure } from '../base/options'
import { sleep, system } from '../effects/Clock'
import { retryLoop } from '../effects/retryLoop'
import { andThen, peek } from '../effects/settled'
import { attemptOf, orderedSink, spillOf, withSpill } from './Attempt'
import { isLogError, lossOf, type WriteError, writeFailed } from './LogError'
import { failed, isFiltered, type Outcome, settledOutcome, tryEffect } from './Outcome'
import { startUnrefTimer } from './processHooks'
import { Queue } from './Queue'
import { DEFAULT_CLOSE_MILLIS, progressOf, type Shutdown } from './Shutdown'
import { type InternalDelivery, lifeCycleOf, type ReusableItemOps, shutdownOf } from './Sink'

export const checkPolicy = (where: string, policy: RetryPolicy): void =>
  ensure(
    typeof policy === 'function',
    `${where}: the policy is no function`,
    'one such as Retry.defaultPolicy'
  )

export interface Retrying<A> {
  readonly sink: Sink<A>
  /** Ends the wait before the next try. */
  readonly tryNow: () => void
  /** What the write under way last failed with. */
  readonly lastError: () => LogError | undefined
}

/** Tries a failed write again, for as long as the policy and the error allow. */
export const retrySink = <A>(
  ops: ReusableItemOps<A>,
  policy: RetryPolicy,
  inner: Sink<A>
): Retrying<A> => {
  const queue = new Queue()
  const controller = new AbortController()
  let last: WriteError | undefined
  let current: A | undefined
  let latestTry: Promise<Outcome> | undefined
  let wake: (() => void) | undefined
  /** From when a write has used up its retries until the destination answers again. */
  let outage: { readonly error: WriteError; readonly nextTryAt: number } | undefined
  let closingAt: number | undefined
  /** Set from when `close` has retried for a whole timeout in vain, until a write succeeds. */
  let overdueAt: number | undefined

  /** A background retry keeps the process alive until the close timeout, and no longer. */
  const withUnrefTimers = (clock: Clock): Clock => ({
    ...system,
    random: () => clock.random(),
    startTimer: (millis, action) => {
      wake = action
      return system.monotonic() + millis - queue.progressAt <= DEFAULT_CLOSE_MILLIS
        ? clock.startTimer(millis, action)
        : startUnrefTimer(clock, millis, action)
    }
  })

  const nextTurn = sleep(1)(withUnrefTimers(system))
  const direct: Parameters<typeof attemptOf<A>>[1] = { sink: inner, run: (_, start) => start() }

  const write = (a: A, delivery: InternalDelivery | undefined): Promise<Outcome> => {
    const records = delivery?.records ?? 1
    const clock = ops.clock(a, delivery)
    const hints = ops.hints(a, delivery)
    // In an outage, a backlog that a fallback can take would only grow if each write were retried.
    const skipsRetries = outage !== undefined && hints?.waited && hints.hasFallback
    const startedAt = skipsRetries ? clock.monotonic() : Infinity
    if (outage !== undefined && startedAt < outage.nextTryAt) {
      const { _tag, message, retryable, cause } = outage.error
      return failed({ _tag, message, lost: records, retryable, cause })
    }
    const { first, again } = attemptOf(ops, direct, a, delivery)
    current = a
    last = undefined
    const running = tryEffect(
      () =>
        retryLoop<WriteError, void>({
          policy,
          leastDelay: (error) => error.retryAfterMillis,
          clock: withUnrefTimers(clock),
          signal: controller.signal,
          nextTurn,
          attempt: (error) => (latestTry = error === undefined ? first() : again(error)),
          when: (error) => (last = error).retryable && !skipsRetries && overdueAt === undefined
        }),
      (cause) =>
        isLogError(cause)
          ? cause
          : { ...writeFailed(cause, last?.lost ?? 1, 'the retry policy'), retryable: false }
    )
    return andThen(running, (outcome) => {
      if (isFiltered(outcome)) return running
      if (outcome._tag === 'Right') overdueAt = undefined
      const error = outcome._tag === 'Left' ? outcome.left : undefined
      // A slow failure, such as a time limit, is followed by as long a pause. So the backlog has
      // half of the time to reach the fallback. The other side of a tee must get every write.
      const pauses = skipsRetries && peek(running) === undefined && error?.sides === undefined
      const nextTryAt = pauses ? 2 * clock.monotonic() - startedAt : -Infinity
      outage = error?.retryable && error.lost >= records ? { error, nextTryAt } : undefined
      return settledOutcome(outcome)
    })
  }

  const stop = (): LogError | undefined => {
    controller.abort()
    return last
  }

  const below = shutdownOf(inner)
  /** Over a tee or a fallback, `abort` would also lose the backlog of a healthy destination. */
  const overBranches: Shutdown = {
    ...below,
    progressAt: () => Math.max(overdueAt ?? -Infinity, progressOf(below)),
    checkDeadlines: (now, millis) => {
      below.checkDeadlines?.(now, millis)
      const since = Math.max((closingAt ??= now), queue.deliveredAt)
      const dueAt = since + (millis ?? below.timeoutMillis ?? DEFAULT_CLOSE_MILLIS)
      if (queue.idle || overdueAt !== undefined || now < dueAt) return
      overdueAt = now
      wake?.()
    }
  }
  const beneath = { ...lifeCycleOf(inner), shutdown: below.checkDeadlines ? overBranches : below }
  const sink = orderedSink(ops, { queue, write, spill: spillOf(inner), beneath, stop })

  /** When `close` gives up, the write under way loses only what no try has delivered. */
  const narrowed = async (error: LogError, records: number): Promise<Outcome> => {
    // An aborted sink says which records are missing. A hand-made one may never answer.
    const aborted = await Promise.race([latestTry, sleep(0)(system)()])
    const isNarrower = aborted?._tag === 'Left' && aborted.left.lost < (last?.lost ?? records)
    const known = isNarrower ? aborted.left : last
    return { _tag: 'Left', left: { ...error, ...(known && lossOf(known, records)) } }
  }

  const narrowing: Sink<A>['write'] = (a, delivery?: InternalDelivery) => {
    const written = sink.write(a, delivery)
    const records = delivery?.records ?? 1
    if (records === 1 || delivery?.unloading) return written
    return () =>
      andThen(written(), (outcome) =>
        outcome._tag === 'Left' && queue.aborted && a === current
          ? narrowed(outcome.left, records)
          : settledOutcome(outcome)
      )
  }

  return {
    sink: { ...sink, write: withSpill(narrowing, spillOf(inner)) },
    tryNow: () => wake?.(),
    lastError: () => last
  }
}
