-- Drives wrk for Wrk.java. Arguments: method, path, body, lowest and highest value of {n}, and the text that every
-- answer must hold (empty to skip reading the answers, which costs processor time).

local PREPARED = 100000
local requests, position, threads = {}, 0, {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(arguments)
  local method, path, body = arguments[1], arguments[2], arguments[3]
  local lowest, span = tonumber(arguments[4]), tonumber(arguments[5]) - tonumber(arguments[4]) + 1
  expected = arguments[6]
  if expected == "" then
    response = nil
  end
  math.randomseed(1105)
  for index = 1, span == 1 and 1 or PREPARED do
    local n = string.format("%.0f", lowest + math.random(span) - 1)
    requests[index] = wrk.format(method, (path:gsub("{n}", n)), nil, body ~= "" and (body:gsub("{n}", n)) or nil)
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end

function response(status, _, body)
  if status < 200 or status > 299 or not body:find(expected, 1, true) then
    wrong = wrong + 1
    example = status .. " " .. body:sub(1, 300)
  end
end

function done(summary, latency)
  local errors, thread = summary.errors, threads[1]
  local failed = errors.connect + errors.read + errors.write + errors.timeout + math.max(errors.status, thread:get("wrong"))
  print(string.format("RESULT %d %d %d %d", summary.requests, summary.duration, latency:percentile(99), failed))
  print(thread:get("example") or "")
end
