// The truth about tasks is a Redis hash per id, changed only by these scripts, each of which is atomic.
// docs/tasks.md describes the format. Every later release must read it, so a change needs a new version.
//
// Two rules hold for the order of their commands:
// - A script writes before it answers, if only to delete nothing. A replica then refuses it, where it would otherwise
//   answer from stale records.
// - All but SCHEDULE delete before they add. A Redis that is out of memory refuses a script only if its first write
//   adds, and it must still let tasks be worked off.

export const FORMAT_VERSION = 1;

/** How many final failures are kept, in our list and among BullMQ's failed jobs. */
export const FAILURES_KEPT = 1000;

const READ_RECORD = `
local record, outbox, token = KEYS[1], KEYS[2], ARGV[1]
local version, pending, running, dueAt =
  unpack(redis.call('HMGET', record, 'v', 'pending', 'running', 'dueAt'))
if version and version ~= '${FORMAT_VERSION}' then
  return redis.error_reply('FORMAT this id is stored in format version ' .. version .. ', which needs a newer rxjs-windowing')
end`;

export const SCHEDULE = `${READ_RECORD}
local newDueAt, payload, ifPending, reminder = ARGV[2], ARGV[3], ARGV[4], ARGV[5]
if pending and ifPending == 'keep' then
  redis.call('HDEL', outbox, token)
  return {'kept', dueAt}
end
redis.call('HSET', record, 'v', '${FORMAT_VERSION}', 'pending', token, 'dueAt', newDueAt, 'pendingPayload', payload)
redis.call('HSET', outbox, token, reminder)
if not pending then return {'scheduled', newDueAt} end
redis.call('HDEL', outbox, pending)
return {'replaced', newDueAt, pending}`;

export const CANCEL = `${READ_RECORD}
redis.call('HDEL', outbox, pending or '')
if not pending then return {running and 'running' or 'not_found'} end
if running then redis.call('HDEL', record, 'pending', 'dueAt', 'pendingPayload') else redis.call('DEL', record) end
return {'cancelled', pending}`;

export const CLAIM = `${READ_RECORD}
if token == pending and not running then
  local payload = redis.call('HGET', record, 'pendingPayload')
  redis.call('HDEL', record, 'pending', 'dueAt', 'pendingPayload')
  redis.call('HSET', record, 'running', token, 'runningPayload', payload)
  return {'claimed', '0', '0', payload}
end
redis.call('HDEL', outbox, token)
local retryAt, failures, payload = unpack(redis.call('HMGET', record, 'retryAt', 'failures', 'runningPayload'))
if token == pending then return {'blocked', retryAt or '0'} end
if token == running then return {'claimed', retryAt or '0', failures or '0', payload} end
return {'gone'}`;

export const RETRY = `${READ_RECORD}
redis.call('HDEL', outbox, token)
if token == running then redis.call('HSET', record, 'failures', ARGV[2], 'retryAt', ARGV[3]) end
return {}`;

export const FINISH = `${READ_RECORD}
local failed, failure = KEYS[3], ARGV[2]
redis.call('HDEL', outbox, token)
if token ~= running then return {} end
if pending then redis.call('HDEL', record, 'running', 'runningPayload', 'failures', 'retryAt')
else redis.call('DEL', record) end
if failure then
  redis.call('LPUSH', failed, failure)
  redis.call('LTRIM', failed, 0, ${FAILURES_KEPT - 1})
end
return pending and {pending, dueAt} or {}`;

// A task that was replaced or cancelled has left the outbox already. So may one that has run, but its job has been
// handed out, and must stay if it has failed.
export const CONFIRM = `
local outbox, jobStem, needless = KEYS[1], ARGV[1], {}
for i = 2, #KEYS do
  local record, token = KEYS[i], ARGV[i]
  if redis.call('HDEL', outbox, token) == 0 then
    local pending, running = unpack(redis.call('HMGET', record, 'pending', 'running'))
    if token ~= pending and token ~= running and redis.call('HEXISTS', jobStem .. token, 'processedOn') == 0 then
      table.insert(needless, token)
    end
  end
end
return needless`;

// It only reads, and a stale answer costs only a job too many. A lock means that a worker is still on the task.
export const FIND_JOBLESS = `
local jobStem, jobless = ARGV[1], {}
local function check(record, token, dueAt)
  if token and redis.call('EXISTS', jobStem .. token, jobStem .. token .. ':lock') == 0 then
    table.insert(jobless, {record, token, dueAt or '0'})
  end
end
for _, record in ipairs(KEYS) do
  local version, pending, dueAt, running, retryAt =
    unpack(redis.call('HMGET', record, 'v', 'pending', 'dueAt', 'running', 'retryAt'))
  if version == '${FORMAT_VERSION}' then
    check(record, running, retryAt)
    check(record, pending, dueAt)
  end
end
return jobless`;

/** It deletes nothing, since no token is empty. But it is a write, so a replica refuses the script. */
const REFUSE_ON_REPLICA = `redis.call('HDEL', outbox, '')`;

export const TAKE_SEARCH_TURN = `
local turn, cursor, outbox, duration = KEYS[1], KEYS[2], KEYS[3], ARGV[1]
${REFUSE_ON_REPLICA}
if not redis.call('SET', turn, '', 'NX', 'PX', duration) then return {} end
return {redis.call('GET', cursor) or '0'}`;

export const SAVE_SEARCH_CURSOR = `
redis.call('DEL', KEYS[1])
if ARGV[1] ~= '0' then redis.call('SET', KEYS[1], ARGV[1]) end
return {}`;
