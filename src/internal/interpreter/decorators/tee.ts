import type { Decorator, Interpreter } from '../../../algebra/Interpreter'
import type { LogRecord } from '../../../algebra/LogRecord'
import type { Sink } from '../../../algebra/Output'
import { FailureTracker, type Handler } from '../../delivery/FailureTracker'
import { IN_HANDLER, withHidden, type WriteError } from '../../delivery/LogError'
import { teeSinks, withSides } from '../../delivery/teeSinks'
import { system } from '../../effects/Clock'
import { isRoot } from '../../record/contexts'
import { callerOf, checkInterpreter, type InternalInterpreter, type Tracked } from '../accessors'
import { adopt } from '../adopt'
import { freeWorkspace } from '../backends/encoded'
import { captureBoth, fromSink, recordOps, withCaller } from '../backends/fromSink'
import { sharingLines } from '../backends/sharedLines'
import { silent } from '../backends/silent'

/** A side with an `onError` of its own keeps it. */
const handlerOf = (side: InternalInterpreter, outer: Handler): Handler =>
  outer === IN_HANDLER ? outer : (side.onError ?? outer)

const asSide = (side: InternalInterpreter): Sink<LogRecord> => {
  if (side.onError === undefined) return side
  const write = (record: LogRecord): ReturnType<Interpreter['write']> =>
    side.write(withCaller(record, { onError: handlerOf(side, callerOf(record).onError) }))
  return { ...side, write }
}

const both = (left: Tracked, right: Tracked, failures: FailureTracker): Interpreter => {
  const routed = (error: WriteError): WriteError =>
    withHidden(error, {
      route: (outer) =>
        [left, right].forEach((side, index) => {
          const own = error.sides?.[index]
          if (own !== undefined) side.failures.report(own, handlerOf(side, outer))
        })
    })
  const sink = teeSinks(recordOps, asSide(left), asSide(right), routed)
  const whole: InternalInterpreter = {
    ...fromSink((record) => sharingLines(freeWorkspace(), sink.write(record)), sink, failures),
    enabled: (level, context) => left.enabled(level, context) || right.enabled(level, context),
    context: isRoot(left.context) ? right.context : left.context,
    clock: left.clock === system ? right.clock : left.clock,
    limits: left.limits ?? right.limits,
    captureContext: captureBoth(left, right)
  }
  // The tracker is shared, so that this tee's `flush` waits for writes through the rebuilt one.
  return withSides(whole, (decorate) =>
    both(adopt(decorate(left)), adopt(decorate(right)), failures)
  )
}

export const concat = (left: Interpreter, right: Interpreter): Interpreter => {
  if (left === silent || right === silent) return left === silent ? right : left
  return both(adopt(left), adopt(right), new FailureTracker())
}

/**
 * Writes to `other` as well. Both writes start at once, and a stall or failure of one does not
 * affect the other.
 */
export const tee = (other: Interpreter): Decorator => {
  checkInterpreter('Interpreter.tee', other)
  return (inner) => concat(inner, other)
}
