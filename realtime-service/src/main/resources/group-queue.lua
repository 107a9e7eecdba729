-- The operations of one consumer group's queue; GroupQueue.java states their contracts.
-- An entry is deleted when it is settled, so the first one in the stream is the oldest that is outstanding.
local stream, state = KEYS[1], KEYS[2]

-- Every node reads as one consumer. Which member holds an entry is known to its node alone, so no consumer can
-- die and take its pending entries with it.
local GROUP, CONSUMER = 'members', 'plinth'

-- A queue that nobody uses is dropped, and made again from the checkpoint.
local KEPT_MILLISECONDS = 3600000

local function whole(number)
  return string.format('%.0f', number)
end

local function words(text)
  return string.gmatch(text, '%S+')
end

-- Reads "id=count id=count".
local function counted(text)
  return string.gmatch(text, '(%S+)=(%d+)')
end

-- For how long an entry has been out, and how often it was sent. Nothing when it is settled.
local function pending(id)
  local found = redis.call('XPENDING', stream, GROUP, id, id, 1)[1]
  if found then return found[3], found[4] end
end

local function mark(id, idle, deliveries)
  redis.call('XCLAIM', stream, GROUP, CONSUMER, 0, id, 'IDLE', whole(idle), 'RETRYCOUNT', whole(deliveries), 'JUSTID')
end

local function exists()
  return redis.call('EXISTS', stream, state) == 2
end

local function keep()
  redis.call('PEXPIRE', stream, KEPT_MILLISECONDS)
  redis.call('PEXPIRE', state, KEPT_MILLISECONDS)
end

local function acknowledge(id, replayed)
  local entry = redis.call('XRANGE', stream, id, id)[1]
  if entry and redis.call('XACK', stream, GROUP, id) == 1 then
    redis.call('XDEL', stream, id)
    if string.sub(id, -2) ~= '-0' then
      redis.call('HDEL', state, 'replaying:' .. entry[2][2])
      table.insert(replayed, entry[2][2])
    end
  end
end

-- Redis counts each taking as a delivery. That is undone: only one that a node reports as sent counts.
-- XAUTOCLAIM looks at only ten pending entries for each that is asked for, so it is given its cursor back.
local function take(wanted, timeout)
  local taken, cursor = {}, '0-0'
  while #taken < wanted do
    local claimed = redis.call('XAUTOCLAIM', stream, GROUP, CONSUMER, timeout, cursor, 'COUNT', wanted - #taken)
    for _, entry in ipairs(claimed[2]) do
      local _, takings = pending(entry[1])
      table.insert(taken, { entry[1], entry[2][2], entry[2][4], takings - 1 })
    end
    cursor = claimed[1]
    if cursor == '0-0' then break end
  end
  local fresh = #taken < wanted
    and redis.call('XREADGROUP', 'GROUP', GROUP, CONSUMER, 'COUNT', wanted - #taken, 'STREAMS', stream, '>')
  for _, entry in ipairs(fresh and fresh[1][2] or {}) do
    table.insert(taken, { entry[1], entry[2][2], entry[2][4], 0 })
  end
  for _, entry in ipairs(taken) do mark(entry[1], 0, entry[4]) end
  return taken
end

local operations = {}

function operations.create()
  if not exists() then
    redis.call('DEL', stream, state)
    redis.call('XGROUP', 'CREATE', stream, GROUP, '0', 'MKSTREAM')
    redis.call('HSET', state, 'fed', ARGV[2])
    keep()
  end
  return {}
end

function operations.exchange()
  if not exists() then return {} end
  local wanted, timeout, replayed = tonumber(ARGV[4]), ARGV[5], {}
  for id in words(ARGV[2]) do acknowledge(id, replayed) end
  for id, count in counted(ARGV[6]) do
    local idle, deliveries = pending(id)
    if idle and deliveries < tonumber(count) then mark(id, idle, count) end
  end
  -- The count fences a release: an entry that another node has sent since is no longer this one's to give back.
  for id, count in counted(ARGV[3]) do
    local _, deliveries = pending(id)
    if deliveries == tonumber(count) then mark(id, timeout + 1000, count) end
  end
  local taken = take(wanted, timeout)
  local fed = redis.call('HGET', state, 'fed')
  local oldest = redis.call('XRANGE', stream, '-', '+', 'COUNT', 1)[1]
  keep()
  return { taken, replayed, oldest and whole(string.match(oldest[1], '%d+') - 1) or fed, fed }
end

function operations.feed()
  if exists() and redis.call('HGET', state, 'fed') == ARGV[2] then
    for index = 4, #ARGV, 2 do
      redis.call('XADD', stream, ARGV[index] .. '-0', 'position', ARGV[index], 'event', ARGV[index + 1])
    end
    redis.call('HSET', state, 'fed', ARGV[3])
  end
  return {}
end

-- Ids must rise, so a replayed event goes in after the last one that was fed.
function operations.replay()
  for index = 2, exists() and #ARGV or 0, 2 do
    if redis.call('HSETNX', state, 'replaying:' .. ARGV[index], 1) == 1 then
      local id = redis.call('HGET', state, 'fed') .. '-' .. whole(redis.call('HINCRBY', state, 'replays', 1))
      redis.call('XADD', stream, id, 'position', ARGV[index], 'event', ARGV[index + 1])
    end
  end
  return {}
end

return operations[ARGV[1]]()
