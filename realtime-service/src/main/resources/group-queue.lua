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

-- XAUTOCLAIM looks at only ten pending entries for each that is asked for, so it is given its cursor back.
local function take(wanted, timeout)
  local taken, cursor = {}, '0-0'
  while #taken < wanted do
    local claimed = redis.call('XAUTOCLAIM', stream, GROUP, CONSUMER, timeout, cursor, 'COUNT', wanted - #taken)
    for _, entry in ipairs(claimed[2]) do
      local deliveries = redis.call('XPENDING', stream, GROUP, entry[1], entry[1], 1)[1][4]
      table.insert(taken, { entry[1], entry[2][2], entry[2][4], deliveries })
    end
    cursor = claimed[1]
    if cursor == '0-0' then break end
  end
  local fresh = #taken < wanted
    and redis.call('XREADGROUP', 'GROUP', GROUP, CONSUMER, 'COUNT', wanted - #taken, 'STREAMS', stream, '>')
  for _, entry in ipairs(fresh and fresh[1][2] or {}) do
    table.insert(taken, { entry[1], entry[2][2], entry[2][4], 1 })
  end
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
  for id in words(ARGV[3]) do
    redis.call('XCLAIM', stream, GROUP, CONSUMER, 0, id, 'IDLE', whole(timeout + 1000), 'JUSTID')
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
