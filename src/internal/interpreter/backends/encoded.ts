import type { Clock, Interpreter } from '../../../algebra/Interpreter'
import type { Delivery, LogError, Output } from '../../../algebra/Output'
import { FailureTracker, type Handler } from '../../delivery/FailureTracker'
import { writeFailed } from '../../delivery/LogError'
import { failed, type Outcome } from '../../delivery/Outcome'
import type { InternalDelivery } from '../../delivery/Sink'
import { type Encoder, makeWorkspace, type Workspace } from '../../format/Encoder'
import { copyingWrite, zeroCopyOf } from '../../output/make'
import { ONE_RECORD } from '../../output/records'
import type { InternalRecord, Mode } from '../../record/records'
import { callerOf } from '../accessors'
import { fromSink, hintsOf } from './fromSink'
import { sharing } from './sharedLines'

/** The usual delivery and the urgent one. */
type Pair = readonly [Delivery, Delivery]

interface Prepared extends Readonly<Record<Mode, Pair>> {
  readonly onError: Handler
  readonly clock: Clock
}

const prepare = (
  failures: FailureTracker,
  record: InternalRecord,
  ends: InternalDelivery['ends']
): Prepared => {
  const { onError, clock } = callerOf(record)
  const reportLater = (error: LogError): void => failures.report(error, onError)
  const pair = (canWait: boolean, confirm: boolean): Pair => {
    const usual = { records: 1, urgent: false, canWait, confirm, report: reportLater, clock, ends }
    return [usual, { ...usual, urgent: true }]
  }
  return {
    onError,
    clock,
    wait: pair(true, false),
    go: pair(false, false),
    confirm: pair(true, true)
  }
}

/** The `Delivery` of each record. There are few distinct ones, so they are cached. */
const deliveries = (
  failures: FailureTracker,
  ends: InternalDelivery['ends']
): ((record: InternalRecord) => InternalDelivery) => {
  let prepared: Prepared | undefined
  return (record) => {
    const { onError, clock } = callerOf(record)
    if (prepared === undefined || prepared.onError !== onError || prepared.clock !== clock) {
      prepared = prepare(failures, record, ends)
    }
    const { mode, level } = record
    const pair = mode === 'wait' ? prepared.wait : mode === 'go' ? prepared.go : prepared.confirm
    const delivery = level === 'error' || level === 'fatal' ? pair[1] : pair[0]
    const hints = hintsOf(record)
    return hints === undefined ? delivery : { ...delivery, hints }
  }
}

// A getter may log in the middle of a record, so each level of nesting has its own workspace.
const workspaces: Array<Workspace> = []
const nesting = { depth: 0 }

/** Where the next record will be encoded. */
export const freeWorkspace = (): Workspace => (workspaces[nesting.depth] ??= makeWorkspace())

/** An interpreter that encodes each record and writes the bytes to `output`. */
export const encoded = (encode: Encoder, output: Output): Interpreter => {
  const failures = new FailureTracker()
  const zeroCopy = zeroCopyOf(output)
  const write = zeroCopy ?? copyingWrite(output)
  const deliveryOf = deliveries(failures, zeroCopy && ONE_RECORD)

  const run = (record: InternalRecord): Promise<Outcome> => {
    const workspace = freeWorkspace()
    nesting.depth++
    try {
      if (sharing.line?.workspace === workspace) sharing.line.encode(encode, record)
      else {
        workspace.line.clear()
        encode(record, workspace)
      }
      return write(workspace.line, deliveryOf(record))
    } catch (cause) {
      return failed(writeFailed(cause, 1))
    } finally {
      nesting.depth--
    }
  }

  return fromSink(run, output, failures)
}
