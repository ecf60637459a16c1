local STORE_FORMAT = 'netdesign:format'   -- the format of every record
local TURNS = 'netdesign:turns'           -- owners, by when a job of theirs was last claimed
local LEASES = 'netdesign:running'        -- running jobs, by when their lease runs out
local ENDED = 'netdesign:ended'           -- ended jobs that are not kept, by when they ended or were let go
local SLOTS = 'netdesign:ready'           -- solving processes, by when their heartbeat runs out
local DELIVERIES = 'netdesign:deliveries' -- the keys of jobs and sweeps, by when their webhook is due
local COUNTERS = 'netdesign:totals'       -- the last job number, jobs by status, bytes, and totals for metrics
-- A stream, where a channel would need a right that users often lack, and is shared between databases.
local CHANGES = 'netdesign:changes'       -- the ids of the latest jobs and sweeps to change
local PARTS = { 'instance', 'design', 'result', 'baseline', 'outcome', 'flows', 'events' }

local function job_key(id) return 'netdesign:record:' .. id end
-- Formats 1 to 3 kept the record here. A string stands in its place: see `upgrade.lua`.
local function former_key(id) return 'netdesign:job:' .. id end
local function part_key(id, part) return former_key(id) .. ':' .. part end
local function list_key(owner, status) return 'netdesign:jobs:' .. owner .. ':' .. status end
-- An owner's queued jobs, in the order in which they will start.
local function line_key(owner) return list_key(owner, 'line') end
local function study_key(owner, study) return list_key(owner, 'study:' .. study) end
local function idempotency_key(owner, digest) return 'netdesign:idempotency:' .. owner .. ':' .. digest end
local function sweep_key(id) return 'netdesign:sweep:' .. id end
local function points_key(id) return sweep_key(id) .. ':points' end
local function sweep_instance_key(id) return sweep_key(id) .. ':instance' end
local function sweeps_key(owner) return 'netdesign:sweeps:' .. owner end
